"""The table of methods. A new discrepancy is its index, its cutoffs, a row here and a name."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.special import ndtri

from compute.selection import (
    correlated,
    correlated_cutoffs,
    discrepancies,
    geometry,
    integrated_cutoffs,
    simulated_cutoffs,
    uniform_cutoffs,
)
from compute.support.arrays import Floats
from compute.support.memory import Recall
from compute.support.names import DEFAULT_METHODS as DEFAULT_METHODS
from compute.support.names import METHODS as METHODS


@dataclass(frozen=True)
class Discrepancy:
    """The mathematics of one index. Its functions take standard errors, not variances."""

    index: Callable[..., Floats]
    uniform: Callable[[int, float], float]
    outline: Callable[..., Floats]
    """System 1's level set at index 1 for k = 3, with so many `points` to a curved piece."""
    shadow: Callable[[Floats], Floats]
    """The shadow of its unit ball on the plane."""
    width: discrepancies.Width | None = None
    """The denominator of an index that is a largest pairwise gap. Its cutoffs are integrated."""
    degree: int = 1
    """Doubling every gap multiplies the index by 2 to this power."""
    trio_cutoff: Callable[[Floats, float], float] | None = None
    """System 1's tightest cutoff for k = 3, where the outline is not a polygon."""
    norm: float | None = None
    """The order of the norm, for an index that measures a move of each mean."""
    own_rule: str | None = None
    """The cutoff rule of a classical procedure, which ignores the one asked for."""
    rho: float = 0.0
    """The correlation between sample means that its cutoffs allow for."""

    def cutoffs(self, s: Floats, alpha: float, rule: str, recall: Recall | None = None) -> Floats:
        """Return every system's cutoff."""
        if (self.own_rule or rule) == "uniform":
            return np.full(len(s), self.uniform(len(s), alpha))
        if len(s) == 2:
            gap = -ndtri(alpha) * correlated.gap_error(s[0], s[1], self.rho)
            return self.index(np.array([[0.0, gap], [gap, 0.0]]), s).diagonal().copy()
        if len(s) == 3:
            # Rivals in a fixed order give equal systems exactly equal cutoffs.
            orders = (
                np.array([own, *sorted(rivals)]) for own, *rivals in s[geometry.ORDERS].tolist()
            )
            return np.array([self.first_of_three(order, alpha, rule) for order in orders])
        if self.width and self.rho:
            return correlated_cutoffs.pairwise_cutoffs(s, alpha, self.width, self.rho)
        if self.width:
            return integrated_cutoffs.pairwise_cutoffs(s, alpha, self.width)
        return simulated_cutoffs.simulated_cutoffs(
            s, [alpha], self.index, self.degree, recall, self.rho
        )[0]

    def first_of_three(self, s: Floats, alpha: float, rule: str) -> float:
        """Return system 1's cutoff for k = 3."""
        if (self.own_rule or rule) == "uniform":
            return self.uniform(3, alpha)
        root = geometry.cholesky(s, self.rho)
        if self.trio_cutoff:
            return self.trio_cutoff(root, alpha)
        return integrated_cutoffs.polygon_cutoff(self.outline(s), root, alpha)

    def is_simulated(self, k: int, rule: str) -> bool:
        """Tell whether the cutoffs come from simulation rather than from integration."""
        return k > 3 and rule == "tightest" and self.width is None


def _pairwise(width: discrepancies.Width, cutoff: Callable[[int, float], float]) -> Discrepancy:
    index = partial(discrepancies.largest_gap, width=width)
    outline = partial(geometry.pairwise_outline, width=width)
    return Discrepancy(
        index, cutoff, outline, partial(geometry.pairwise_shadow, width=width), width
    )


_DP = _pairwise(discrepancies.quadrature_sum, uniform_cutoffs.dp)
DISCREPANCIES = {
    "d1": Discrepancy(
        discrepancies.d1, uniform_cutoffs.d1, geometry.d1_outline, geometry.d1_shadow, norm=1
    ),
    "d2": Discrepancy(
        discrepancies.d2,
        uniform_cutoffs.d2,
        geometry.d2_outline,
        geometry.d2_shadow,
        norm=2,
        degree=2,
        trio_cutoff=integrated_cutoffs.ellipse_cutoff,
    ),
    "dinf": replace(_pairwise(np.add, uniform_cutoffs.dinf), norm=math.inf),
    "dp": _DP,
    "esttb": replace(_DP, uniform=uniform_cutoffs.esttb, own_rule="uniform"),
    "gupta": replace(_DP, own_rule="tightest"),
}


@lru_cache(maxsize=64)
def under(method: str, rho: float) -> Discrepancy:
    """Return a discrepancy for sample means with correlation ρ. The classical rules ignore it."""
    plain = DISCREPANCIES[method]
    if not rho or plain.own_rule:
        return plain
    if method == "d2":
        parts = (correlated.d2, geometry.d2_outline, geometry.d2_shadow)
        index, outline, shadow = (partial(part, rho=rho) for part in parts)
        return replace(plain, index=index, outline=outline, shadow=shadow, rho=rho)
    if method == "dp":
        scaled = _pairwise(partial(correlated.gap_error, rho=rho), plain.uniform)
        return replace(scaled, index=partial(correlated.dp, rho=rho), rho=rho)
    # d¹ and d∞ price each mean's move on its own, so only their cutoffs change.
    return replace(plain, rho=rho)


def is_valid(method: str, rule: str, k: int, rho: float) -> bool:
    """Tell whether a cutoff rule holds under correlation: uniform d¹ does only up to k = 3."""
    return not (rho and k > 3 and (method, rule) == ("d1", "uniform"))


def rule_of(method: str, rule: str) -> str | None:
    """Return the cutoff rule that a method follows when asked for `rule`. Bayes has none."""
    return (DISCREPANCIES[method].own_rule or rule) if method in DISCREPANCIES else None


def applies(method: str, variances: Floats | tuple[float, ...]) -> bool:
    """Tell whether a method exists for these variances: Gupta's needs them equal."""
    return method != "gupta" or math.isclose(min(variances), max(variances), rel_tol=1e-9)
