"""Taking replications from a user's simulator."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.support import progress, validate
from compute.support.arrays import Floats, Ints

Simulator = Callable[[int, np.random.Generator], float]
MOST_REPLICATIONS = 10**8
# The usual type comes first, since testing for Real is slow.
_NUMBERS = (float, Real, np.bool_)


@dataclass(frozen=True)
class Selection:
    """The outcome of a selection procedure.

    Attributes
    ----------
    best : int
        The system selected, counted from 0.
    means, sizes : ndarray, shape (k,)
        Each system's overall sample mean, and the number of replications in it.
    stopped_by : {"rule", "budget"}
        Only "rule" carries the procedure's guarantee.
    """

    best: int
    means: Floats
    sizes: Ints
    stopped_by: str = "rule"


class SimulationError(RuntimeError):
    """The simulator raised an error, or returned something other than a finite number.

    ``data`` holds every replication taken so far; pass it to the same function to carry on.
    """

    def __init__(self, message: str, data: tuple[Floats, ...] = ()) -> None:
        super().__init__(message)
        self.data = data

    @classmethod
    def after(cls, what: str, system: int, data: tuple[Floats, ...]) -> "SimulationError":
        """Say `what` the simulator did, and how to carry on."""
        return cls(
            f"simulate {what} for system {system}. The {sum(map(len, data)):,} replications taken "
            "so far are in this error's .data: pass them as data= to carry on.",
            data,
        )


def is_replication(value: object) -> bool:
    """Tell whether a simulator has returned one number of a usable size."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    number: Any = value
    return isinstance(value, _NUMBERS) and bool(abs(number) < 1e150)


def stream(seed: int, *key: int) -> np.random.Generator:
    """Return the random stream that a key names, whatever has been drawn elsewhere."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


class Sampler:
    """Each system's replications so far, and its own random stream for more."""

    def __init__(
        self, simulate: Simulator, k: int, seed: int, data: Iterable[ArrayLike] | None
    ) -> None:
        if not callable(simulate):
            raise ValueError(f"simulate must be a function (system, rng), but is {simulate!r}.")
        rows = [()] * k if data is None else list(data) if isinstance(data, Iterable) else []
        self.values = [validate.finite(f"data[{i}]", row) for i, row in enumerate(rows)]
        if len(self.values) != k or any(row.ndim != 1 for row in self.values):
            raise ValueError(f"data must hold one list of replications for each of {k} systems.")
        self.simulate = simulate
        self.streams = np.random.default_rng(validate.whole("seed", seed, least=0)).spawn(k)

    def one(self, system: int, rng: np.random.Generator | None = None) -> float:
        """Return a replication without keeping it, by default from the system's own stream."""
        value = self.simulate(system, rng or self.streams[system])
        if not isinstance(value, _NUMBERS) or not math.isfinite(value):
            raise ValueError(
                f"simulate must return one finite number, but gave {value!r} for system {system}."
            )
        return float(value)

    def top_up(self, sizes: Floats) -> None:
        """Simulate until each system has at least its size."""
        missing = np.maximum(sizes - [len(row) for row in self.values], 0)
        total, done = missing.sum(), 0
        if not total <= MOST_REPLICATIONS:
            raise ValueError(
                f"This needs {total:.3g} more replications, and the limit is "
                f"{MOST_REPLICATIONS:.0e}. Raise delta: they fall with its square."
            )
        for system, count in enumerate(missing.astype(np.intp)):
            more = np.empty(count)
            for at in range(count):
                more[at] = self.one(system)
                progress.report((done := done + 1) / total)
            self.values[system] = np.append(self.values[system], more)

    def selection(self) -> Selection:
        """Pick the highest mean."""
        means = np.array([row.mean() for row in self.values])
        return Selection(int(means.argmax()), means, np.array([len(row) for row in self.values]))
