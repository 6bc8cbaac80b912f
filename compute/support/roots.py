"""Roots of many functions of one variable, found together, and the error of any solver."""

from collections.abc import Callable

import numpy as np

from compute.support.arrays import Floats, Ints

MOST_STEPS = 200


class SolverError(ValueError):
    """A numerical search did not settle, so there is no answer that can be trusted."""

    def __str__(self) -> str:
        return (
            f"Could not work out {self.args[0]} for these inputs. Try another method, an error "
            "rate nearer 0.05, or variances that are more alike."
        )


def chandrupatla(
    function: Callable[[Floats, Ints], Floats], low: Floats, high: Floats, tolerance: float
) -> Floats:
    """Return a point between `low` and `high` at which each function is within `tolerance` of 0.

    `function` takes a point for each of some of them, and their numbers. The steps are those of
    SciPy's `find_root`, whose bookkeeping takes three times as long as a cutoff's own sums.
    """
    todo, found = np.arange(len(low)), np.empty(len(low))
    # The newest point, the other end of the bracket, and the point that was last dropped.
    new, far = np.array([low, function(low, todo)]), np.array([high, function(high, todo)])
    old = far
    for turn in range(MOST_STEPS):
        best = np.where(np.abs(new[1]) < np.abs(far[1]), new, far)
        found[todo] = best[0]
        if not (going := np.abs(best[1]) > tolerance).all():
            if not going.any():
                return found
            todo, new, far, old = todo[going], new[:, going], far[:, going], old[:, going]
        x = new[0] + (_share(new, far, old) if turn else 0.5) * (far[0] - new[0])
        value = function(x, todo)
        is_same_side = (value > 0) == (new[1] > 0)
        old, far = np.where(is_same_side, new, far), np.where(is_same_side, far, new)
        new = np.array([x, value])
    raise SolverError("a cutoff")


def _share(new: Floats, far: Floats, old: Floats) -> Floats:
    """Return how far across the bracket to step: by an inverse quadratic if that is safe."""
    (x1, f1), (x2, f2), (x3, f3) = new, far, old
    with np.errstate(divide="ignore", invalid="ignore"):
        along, up = (new - far) / (old - far)
        is_safe = (1 - np.sqrt(1 - along) < up) & (up < np.sqrt(along))
        first = f1 / (f1 - f2) * f3 / (f3 - f2)
        second = (x3 - x1) / (x2 - x1) * f1 / (f3 - f1) * f2 / (f2 - f3)
        return np.where(is_safe, first - second, 0.5)
