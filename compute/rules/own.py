"""A user's own cost of moves, as a discrepancy."""

import copy
import uuid
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, Self

import numpy as np

from compute.numerics.known import cost_checks, cost_geometry, cost_laws, geometry
from compute.numerics.known.cost_checks import CostError
from compute.numerics.known.cost_laws import Law
from compute.numerics.known.integrated_cutoffs import Spacing
from compute.numerics.known.simulated_cutoffs import spacing
from compute.rules import NAMES
from compute.rules.declarations import Refusal, Terms
from compute.rules.discrepancy import EVERY
from compute.rules.moves import CostOfMoves
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing

USUAL_SIZES = (3, 2, 5, 20)


class _Function:
    """The user's function, with what trials have shown of it for each number of systems."""

    def __init__(self, call: Callable[..., Any]) -> None:
        self.call = call
        # No hash of a function sees all that it depends on, so none shares another's cache.
        self.token = uuid.uuid4().hex
        self.faults: dict[int, str] = {}
        self.is_symmetric: dict[int, bool] = {}

    def fault(self, k: int) -> str:
        """Return what is wrong with it for k systems, if anything."""
        if k not in self.faults:
            try:
                cost_checks.check(self.call, k)
                self.is_symmetric[k], self.faults[k] = cost_checks.is_symmetric(self.call, k), ""
            except CostError as error:
                self.faults[k] = str(error)
        return self.faults[k]

    def __getstate__(self) -> bytes:
        # By value, so that a lambda, or a file that a worker lacks, reaches that worker.
        import cloudpickle

        return cloudpickle.dumps(vars(self))

    def __setstate__(self, state: bytes) -> None:
        import pickle

        vars(self).update(pickle.loads(state))


class OwnCost(CostOfMoves):
    """A user's cost, which need be neither homogeneous nor the same for every system."""

    terms, degree = Terms(cutoffs="either", is_quick=False), None

    def __init__(self, function: _Function, name: str) -> None:
        self._function, self.name = function, name
        # Where each of the systems, as the user's function knows them, is listed here.
        self._places: tuple[int, ...] = ()

    @property
    def identity(self) -> Hashable:
        return self.name, self._function.token, self.rho, self._places

    def _is_symmetric(self, k: int) -> bool:
        return not self._function.fault(k) and self._function.is_symmetric[k]

    def reordered(self, order: Ints) -> Self:
        if self._is_symmetric(len(order)):
            return self
        changed, places = copy.copy(self), np.argsort(order)
        changed._places = tuple(places[list(self._places or range(len(order)))].tolist())
        return changed

    def cost(self, moves: Floats) -> Floats:
        listed = moves[..., self._places] if self._places else moves
        return cost_checks.evaluated(self._function.call, listed)

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        if not (fault := self._function.fault(k := len(variances))):
            return None
        reason = f"it does not work for {k:,} systems"
        if not cost_checks.takes(self._function.call, k):
            sizes = [str(size) for size, found in self._function.faults.items() if not found]
            fault = f"It raises an error there, and works for {listing(sizes)}."
        return Refusal(f"{reason}. {fault.removesuffix('.')}", f"{self.name!r}: {reason}. {fault}")

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        self.check(s, "tightest")
        return super().index(x, s, systems)

    def tightest_of_three(self, s: Floats, alpha: float) -> float:
        return cost_geometry.tightest(self.cost, s, geometry.cholesky(s, self.rho), alpha)

    def _spacing(self, s: Floats) -> Spacing:
        # Sorting makes the result independent of the order in which the systems are listed.
        return spacing(np.sort(s), self.rho) if self._is_symmetric(len(s)) else Spacing.each(s)

    def at_equal_means(self, s: Floats, draws: int = cost_laws.DRAWS) -> Floats:
        """Return simulated indices at equal means, from which `cutoffs_from` takes any α."""
        plan = self._spacing(s)
        return cost_laws.equal_means_indices(self.cost, plan.s, plan.systems, draws, self.rho)

    def tightest(self, s: Floats, alpha: float) -> Floats:
        rows = self.at_equal_means(s, cost_laws.draws_for(alpha, self.name))
        return self.cutoffs_from(rows, s, alpha)

    def cutoffs_from(self, rows: Floats, s: Floats, alpha: float) -> Floats:
        """Return every system's tightest cutoff, given the indices `at_equal_means`."""
        found = self._spacing(s).filled(np.array([Law.of(row).cutoff(alpha) for row in rows]))
        return found[np.searchsorted(np.sort(s), s)] if self._is_symmetric(len(s)) else found

    def _tightest_levels(
        self, index: Floats, s: Floats, alpha: float
    ) -> tuple[Mask | None, Floats]:
        rows = cost_laws.equal_means_indices(self.cost, s, np.arange(len(s)), cost_laws.DRAWS, 0)
        return None, np.array([Law.of(row).level(at) for row, at in zip(rows, index, strict=True)])

    def unit_outline(self, s: Floats, points: int) -> Floats:
        return cost_geometry.outline(self.cost, s, geometry.cholesky(s, self.rho), 1, points)

    def unit_shadow(self, s: Floats) -> Floats:
        return cost_geometry.shadow(self.cost, s, 1)


def discrepancy(cost: Callable[[Floats], Any], name: str | None = None) -> OwnCost:
    """Turn a cost of moves into a discrepancy, to give as a `method`. Its cutoffs are worked out.

    To make a system best, it rises to some level and every rival above that falls to it. Each move,
    in standard errors, is a zⱼ ≥ 0. The system's index is the least cost over all levels.

    Parameters
    ----------
    cost : callable
        Maps moves of shape (..., k) to costs of shape (...). It must be convex, nondecreasing in
        each move and zero at zero, and charge for a long move of any system.
    name : str, optional
        What results list it under; by default, the function's own name.

    Returns
    -------
    method

    Raises
    ------
    ValueError
        If a trial finds one of those properties missing. The message shows the failing input.
        Trials are repeated for each number of systems, and are evidence rather than proof.

    Examples
    --------
    >>> from compute import select
    >>> cubes = discrepancy(lambda z: (z**3).sum(axis=-1), name="cubes")
    >>> select([0, 2.4, 3.9], [1, 2, 3], 0.05, cubes)
    array([False,  True,  True])
    """
    if not callable(cost):
        raise ValueError(f"cost must be a function of the moves, but is {cost!r}.")
    if name is None:
        name = own if (own := getattr(cost, "__name__", "")).isidentifier() else "own"
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"name must be some text, but is {name!r}.")
    if name in NAMES:
        raise ValueError(f"{name!r} is a built-in method. Give the cost another name.")
    function, takes = _Function(cost), partial(cost_checks.takes, cost)
    # A cost that weighs each system may be defined for only one number of them.
    for k in [*filter(takes, USUAL_SIZES)] or [next(filter(takes, range(4, 1001)), 3)]:
        if fault := function.fault(k):
            raise CostError(fault)
    return OwnCost(function, name)
