"""An experiment's progress bar. Set-up says nothing of how long the replications will take."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from compute.support import progress


@contextmanager
def shown(methods: int, blocks: int) -> Iterator[None]:
    """Show the progress of `run_experiment`, which counts each method and each block as a step."""
    look: dict[str, Any] = {"leave": False, "delay": 0.5, "miniters": 0, "smoothing": 0}
    pause = 0.1 if sys.stderr.isatty() else 5
    with tqdm(total=blocks, bar_format="Setting up: {elapsed}", mininterval=pause, **look) as bar:
        is_set_up = False

        def update(fraction: float) -> None:
            nonlocal is_set_up
            done = max(0.0, round(fraction * (methods + blocks) - methods, 9))
            if done and not is_set_up:
                is_set_up, bar.bar_format = True, "{l_bar}{bar}| {elapsed}"
                bar.reset()
            # Within the first block, progress is only a guess.
            if done >= 1:
                bar.bar_format = "{l_bar}{bar}| {elapsed}<{remaining}"
            bar.update(min(done, blocks) - bar.n)

        with progress.listening(update):
            yield
