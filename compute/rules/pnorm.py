"""The p-norms of the moves, which run from d¹ through the root of d² to d∞."""

import math
from numbers import Real

from compute.numerics.known import costs, geometry, norm_geometry
from compute.rules import d1, d2, dinf
from compute.rules.base import Selector
from compute.rules.declarations import Wording
from compute.rules.discrepancy import EVERY, WEAK_IF_UNIFORM, Discrepancy
from compute.rules.moves import CostOfMoves
from compute.support.arrays import Floats, Ints, Mask


class PNorm(CostOfMoves):
    """The p-norm of the moves. At p = 1, 2 or ∞ it takes the exact routes of its `twin`."""

    def __init__(self, p: float) -> None:
        self.p = self.norm = p
        self.name = f"p_norm({repr(p).removesuffix('.0')})"
        does = f"takes the {f'{p:g}' if p < math.inf else '∞'}-norm of the moves"
        self.wording = Wording("p-norm", does, caveat=WEAK_IF_UNIFORM)

    @property
    def twin(self) -> Discrepancy | None:
        """The rule with the same regions. Correlation gives d² another index."""
        twins = {1: d1.RULE, math.inf: dinf.RULE} | ({} if self.rho else {2: d2.RULE})
        return twins[self.p].under(self.rho) if self.p in twins else None

    def _has_exact_uniform(self) -> bool:
        return self.twin is not None and not (self.rho and self.p == 1)

    def cost(self, moves: Floats) -> Floats:
        return costs.norm(moves, self.p)

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        if twin := self.twin:
            return twin.radius(twin.index(x, s, systems))
        return super().index(x, s, systems)

    def keep(self, x: Floats, selector: Selector) -> Mask:
        return (Discrepancy if self.twin else CostOfMoves).keep(self, x, selector)

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        if cutoff_rule == "uniform":
            return not self._has_exact_uniform()
        return self.twin.is_simulated(k, cutoff_rule) if self.twin else k > 3

    def rough_index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        return self.index(x, s, systems) if self.twin else super().rough_index(x, s, systems)

    def uniform(self, k: int, alpha: float) -> float:
        if (twin := self.twin) and self._has_exact_uniform():
            return float(twin.radius(twin.uniform(k, alpha)))
        return super().uniform(k, alpha)

    def tightest(self, s: Floats, alpha: float) -> Floats:
        if twin := self.twin:
            return twin.radius(twin.tightest(s, alpha))
        return super().tightest(s, alpha)

    def tightest_of_three(self, s: Floats, alpha: float) -> float:
        if twin := self.twin:
            return float(twin.radius(twin.tightest_of_three(s, alpha)))
        return super().tightest_of_three(s, alpha)

    def unit_outline(self, s: Floats, points: int) -> Floats:
        if twin := self.twin:
            return twin.unit_outline(s, points)
        return norm_geometry.outline(s, self.p, points, geometry.cholesky(s, self.rho))

    def unit_shadow(self, s: Floats) -> Floats:
        return self.twin.unit_shadow(s) if self.twin else norm_geometry.shadow(tuple(s), self.p)


def p_norm(p: float) -> PNorm:
    """Return the discrepancy (Σzⱼᵖ)^(1/p) of the standardized moves z, to give as a `method`.

    It is not ``"dp"``, whose P stands for pairwise.

    Parameters
    ----------
    p : float
        From 1 to ``math.inf``. Its subsets are those of ``"d1"`` at 1, ``"dinf"`` at infinity and,
        for independent systems, ``"d2"`` at 2.

    Returns
    -------
    method
        Its ``name``, under which `run_experiment` lists it, is such as ``"p_norm(1.5)"``.

    Examples
    --------
    >>> from compute import cutoffs
    >>> cutoffs([1, 2, 3], 0.05, p_norm(3)).round(3)
    array([1.772, 1.732, 1.71 ])
    """
    if isinstance(p, bool) or not isinstance(p, Real) or not float(p) >= 1:
        raise ValueError(f"p must be a number from 1 to infinity, but is {p!r}.")
    return PNorm(float(p))
