"""Standard streams that may be closed, full, or no longer read."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from components.kit.errors import UserError


class _Guarded:
    """A stream that hands its first failure to `on_error`, and then discards all it is given."""

    def __init__(self, stream: TextIO, on_error: Callable[[OSError], None]) -> None:
        self._stream, self._on_error = stream, on_error

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _trying(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python would otherwise try again as it exits, and complain.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            self._on_error(error)

    def write(self, text: str) -> int:
        with self._trying():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._trying():
            self._stream.flush()


def _refuse(error: OSError) -> None:
    if isinstance(error, BrokenPipeError):
        raise error
    raise UserError(f"cannot write standard output ({error.strerror}). Send it elsewhere.")


def can_read_input() -> bool:
    """Tell whether standard input is open for reading. Under `nohup` it may not be."""
    try:
        os.read(sys.stdin.fileno(), 0)
    except OSError as error:
        return isinstance(error, io.UnsupportedOperation)
    return True


@contextmanager
def guarded() -> Iterator[set[str]]:
    """Make a failure to write results a `UserError`, and a failure to write messages harmless.

    Yields the names of the streams that were closed. They now lead nowhere.
    """
    closed = [name for name in ("stdin", "stdout", "stderr") if getattr(sys, name) is None]
    for name in closed:
        # Opened in order, each takes its own number, which a file or a worker's pipe would get.
        number = os.open(os.devnull, os.O_RDWR)
        os.set_inheritable(number, True)
        setattr(sys, name, os.fdopen(number, "r" if name == "stdin" else "w", errors="replace"))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe cannot spell α, or every name.
        sys.stdout.reconfigure(errors="backslashreplace")
    with (
        redirect_stdout(_Guarded(sys.stdout, _refuse)),
        redirect_stderr(_Guarded(sys.stderr, lambda error: None)),
    ):
        yield set(closed)
