"""Mapping over any executor, in bounded memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

# Enough to keep a large cluster busy. `Executor.map` would submit every item at once.
WINDOW = 512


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
                yield window.popleft().result()
        while window:
            yield window.popleft().result()
    finally:
        for future in window:
            future.cancel()
