"""How long computations say how far they are, without each one taking a callback."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from compute.support.arrays import Floats, by_rows

# Work of unknown length is shown as half done after about this many pulses.
PULSES_TO_HALF = 50


@dataclass
class _Stage:
    listener: Callable[[float], object]
    creep: float = 0.0
    fraction: float = 0.0

    def report(self, fraction: float) -> None:
        self.fraction = fraction
        self.listener(fraction)


_stage: ContextVar[_Stage | None] = ContextVar("stage", default=None)


def report(fraction: float) -> None:
    """Tell the listener, if any, how much is done. It may raise, to stop the computation."""
    if stage := _stage.get():
        stage.report(fraction)


def pulse() -> None:
    """Report from work that cannot tell how far it is. Only in a `step` does the fraction move."""
    if stage := _stage.get():
        stage.report(stage.fraction + stage.creep * (1 - stage.fraction) ** 2)


def listen() -> None:
    """Give the listener a chance to stop the computation, without saying that more is done."""
    if stage := _stage.get():
        stage.report(stage.fraction)


def over_rows(work: Callable[[Floats], NDArray[Any]], rows: Floats, cost: int = 1) -> NDArray[Any]:
    """Do as `by_rows` does, with a `pulse` before each piece."""

    def piece(some: Floats) -> NDArray[Any]:
        pulse()
        return work(some)

    return by_rows(piece, rows, cost)


@contextmanager
def _within(stage: _Stage | None) -> Iterator[None]:
    token = _stage.set(stage)
    try:
        yield
    finally:
        _stage.reset(token)


def listening(listener: Callable[[float], object]) -> AbstractContextManager[None]:
    """Send reports made inside the block to `listener`."""
    return _within(_Stage(listener))


def _share(done: float, size: float, creep: float) -> _Stage | None:
    outer = _stage.get()
    return outer and _Stage(lambda fraction: outer.report(done + size * fraction), creep)


def part(done: float, size: float) -> AbstractContextManager[None]:
    """Count the block as the next `size` of the whole, after `done`."""
    report(done)
    return _within(_share(done, size, 0.0))


def step(done: int, steps: int) -> AbstractContextManager[None]:
    """Count the block as the next of so many `steps`. Each `pulse` brings its end nearer."""
    return _within(_share(done / steps, 1 / steps, 1 / PULSES_TO_HALF))
