"""The root of one function, or an error that says which constant has none."""

from collections.abc import Callable
from typing import Any

from scipy.optimize import brentq

from compute.support.roots import SolverError

MOST_WIDENINGS = 100


def root(
    what: str, excess: Callable[[float], float], low: float, high: float, **tolerances: Any
) -> float:
    """Return where `excess` crosses 0 between `low` and `high`."""
    try:
        return float(brentq(excess, low, high, **tolerances))
    except (ValueError, RuntimeError) as error:
        raise SolverError(what) from error


def positive_root(
    what: str, rising: Callable[[float], float], near: float, **tolerances: Any
) -> float:
    """Return the least point from 0 up at which a `rising` function reaches 0."""
    low, high = 0.0, near
    if rising(low) >= 0:
        return low
    for _ in range(MOST_WIDENINGS):
        if rising(high) >= 0:
            return root(what, rising, low, high, **tolerances)
        low, high = high, 4 * high
    raise SolverError(what)
