"""How long computations say how far they are, without each one taking a callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], object] | None] = ContextVar("listener", default=None)


def report(fraction: float) -> None:
    """Tell the listener, if any, how much is done. It may raise, to stop the computation."""
    if listener := _listener.get():
        listener(fraction)


@contextmanager
def listening(listener: Callable[[float], object]) -> Iterator[None]:
    """Send reports made inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def part(done: float, size: float) -> Iterator[None]:
    """Count the block as the next `size` of the whole, after `done`."""
    outer = _listener.get() or (lambda fraction: None)
    outer(done)
    with listening(lambda fraction: outer(done + size * fraction)):
        yield
