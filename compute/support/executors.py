"""Mapping over any executor, in bounded memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from typing import TypeVar

from compute.support import progress

T = TypeVar("T")
R = TypeVar("R")

# Enough to keep a large cluster busy. `Executor.map` would submit every item at once.
WINDOW = 512
PULSE_SECONDS = 0.25


def _first_result(window: deque[Future[R]]) -> R:
    """Wait for the oldest future, which stays in the window to be cancelled if the wait is."""
    while True:
        try:
            window[0].exception(PULSE_SECONDS)
        except TimeoutError:
            # A later failure need not wait its turn.
            for future in window:
                if future.done():
                    future.result()
        else:
            return window.popleft().result()
        progress.pulse()


def in_order(
    work: Callable[[T], R], items: Iterable[T], executor: Executor | None
) -> Generator[R, None, None]:
    """Yield ``work(item)`` for each item. Whatever is left when the caller stops is cancelled."""
    if executor is None:
        yield from map(work, items)
        return
    window: deque[Future[R]] = deque()
    try:
        for item in items:
            window.append(executor.submit(work, item))
            if len(window) == WINDOW:
                yield _first_result(window)
        while window:
            yield _first_result(window)
    finally:
        for future in window:
            future.cancel()
