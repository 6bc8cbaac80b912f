"""Starting a process quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collections() -> Iterator[None]:
    """Load what will stay for good. Collecting garbage meanwhile would take a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # Later collections pass it by, and so pause no visitor for long.
        gc.freeze()
        if was_enabled:
            gc.enable()
