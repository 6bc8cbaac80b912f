"""What is sent to an executor, and what comes back: some replications of one system."""

import pickle
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from compute.procedures.streams import BadOutput, Draw

# Beyond this a square overflows, and below its inverse a square is lost.
LARGEST = 1e150


def checked_output(value: Any, largest: float = LARGEST) -> float:
    """Return what a simulator gave, if it is one number of a usable size."""
    if isinstance(value, float) and -largest < value < largest:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real | np.bool_ | Decimal):
        if abs(number := float(value)) < largest:
            return number
        if abs(number) < inf:
            raise BadOutput(f"must return a number under {largest:g} in size, but gave {value!r}")
    raise BadOutput(f"must return one finite number, but gave {value!r}")


@dataclass(frozen=True)
class Batch:
    """Some replications as far as they went, and the error that stopped them."""

    values: list[float]
    error: BaseException | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the error's traceback, which pickling drops, and spare the pool one that fails."""
        if self.error is None:
            return Batch, (self.values,)
        try:
            sent = pickle.loads(pickle.dumps(self.error))
        except Exception:
            sent = RuntimeError(repr(self.error))
        sent.add_note(f"In the worker:\n{''.join(traceback.format_tb(self.error.__traceback__))}")
        return Batch, (self.values, sent)


def run_batch(new_draw: Callable[[], Draw], what: Any, system: int, runs: Sequence[int]) -> Batch:
    """Simulate some `runs` of a system, whose configuration is `what`."""
    draw, values = new_draw(), []
    try:
        for run in runs:
            values.append(checked_output(draw(what, system, run)))
    except BaseException as error:
        return Batch(values, error)
    return Batch(values)
