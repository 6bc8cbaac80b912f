"""How many replications each procedure takes and what it keeps, for a batch of samples at once.

Means and variances have shape (rows, k). The public procedures and the experiment share these.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy.special import stdtrit

from compute.numerics.known.uniform_cutoffs import sidak
from compute.rules import DEFAULT_METHODS, for_means
from compute.rules.base import Selector
from compute.support.arrays import Floats, Mask, by_rows
from compute.topics.search.constants import bechhofer_constant, rinott_constant


@dataclass(frozen=True)
class Rule:
    """A procedure for k systems. This one takes n₀ of each, and picks the highest mean."""

    k: int
    delta: float
    alpha: float
    n0: int
    estimates_variances: ClassVar[bool] = False

    def sizes(self, variances: Floats) -> Floats:
        """Return the replications that each system needs in all."""
        return np.full_like(variances, self.n0)

    def subset(self, x: Floats, variances: Floats) -> Mask:
        """Return which systems are kept."""
        return np.arange(self.k) == x.argmax(axis=1)[:, None]

    def keeps_any(self, x: Floats, variances: Floats, wanted: Mask) -> Mask:
        """Tell, for each row, whether one of the `wanted` systems is kept."""
        return np.any(self.subset(x, variances) & wanted, axis=1)


class Bechhofer(Rule):
    """One stage, for a known common variance."""

    def sizes(self, variances: Floats) -> Floats:
        """Return ⌈2h²σ²/δ²⌉."""
        h = bechhofer_constant(self.k, self.alpha)
        return np.maximum(1, np.ceil(2 * (h / self.delta) ** 2 * variances))


class Rinott(Rule):
    """Two stages, for unknown variances."""

    estimates_variances = True

    def sizes(self, variances: Floats) -> Floats:
        """Return ⌈h²S²/δ²⌉, or n₀ if that is more."""
        h = rinott_constant(self.k, 1 - self.alpha, self.n0)
        return np.maximum(self.n0, np.ceil((h / self.delta) ** 2 * variances))


def gupta_allowances(
    k: int, alpha: float, n0: int, delta: float, variances: Floats | float
) -> tuple[Floats, Floats]:
    """Return how far behind the leader Gupta keeps a system, and how far Modified Gupta does."""
    yardstick = bechhofer_constant(k, alpha) * np.sqrt(2 * np.asarray(variances) / n0)
    return yardstick, np.maximum(yardstick - delta, 0)


class ModifiedGupta(Rule):
    """Gupta's yardstick, shortened by δ."""

    def subset(self, x: Floats, variances: Floats) -> Mask:
        """Keep the systems within (W − δ)⁺ of the highest mean."""
        _, allowance = gupta_allowances(self.k, self.alpha, self.n0, self.delta, variances)
        return x >= x.max(axis=1, keepdims=True) - allowance


class ScreenToTheBest(Rule):
    """A yardstick for each pair, from their sample variances."""

    estimates_variances = True

    def _allowance(self, summed_variances: Floats) -> Floats:
        t = -stdtrit(self.n0 - 1, sidak(self.alpha, self.k - 1))
        return np.maximum(t / math.sqrt(self.n0) * np.sqrt(summed_variances) - self.delta, 0)

    def subset(self, x: Floats, variances: Floats) -> Mask:
        """Compare with the highest mean, then the highest among quieter systems, and so on."""
        kept = np.ones(x.shape, dtype=bool)
        rows, rivals = np.arange(len(x)), kept.copy()
        while len(rows):
            rival = np.where(rivals, x[rows], -np.inf).argmax(axis=1)
            mean, variance = x[rows, rival, None], variances[rows, rival, None]
            kept[rows] &= x[rows] >= mean - self._allowance(variances[rows] + variance)
            rivals = variances[rows] < variance
            more = rivals.any(axis=1)
            rows, rivals = rows[more], rivals[more]
        return kept

    def keeps_any(self, x: Floats, variances: Floats, wanted: Mask) -> Mask:
        """Try the best-looking wanted system first: that one pass settles nearly every row."""
        first = np.arange(len(x)), np.where(wanted, x, -np.inf).argmax(axis=1)
        bar = x - self._allowance(variances + variances[first][:, None])
        found = x[first] >= bar.max(axis=1)
        unsettled = ~found & (wanted.sum(axis=1) > 1)
        found[unsettled] = super().keeps_any(x[unsettled], variances[unsettled], wanted[unsettled])
        return found


@dataclass(frozen=True)
class Plausible(Rule):
    """A discrepancy with its tightest cutoff, or Bayes, at σ² = 1. These make no use of δ."""

    method: str

    def subset(self, x: Floats, variances: Floats) -> Mask:
        """Return what `compute.select` keeps."""
        return by_rows(_selector(self.method, self.k, self.alpha, self.n0), x)


@lru_cache(maxsize=64)
def _selector(method: str, k: int, alpha: float, n0: int) -> Selector:
    return for_means(method).calibrate(np.full(k, 1 / n0), alpha, "tightest")


CLASSICS: dict[str, type[Rule]] = {
    "bechhofer": Bechhofer,
    "rinott": Rinott,
    "modified_gupta": ModifiedGupta,
    "screen_to_the_best": ScreenToTheBest,
}
PROCEDURES = (*CLASSICS, *DEFAULT_METHODS)


def rule_for(procedure: str, k: int, delta: float, alpha: float, n0: int) -> Rule:
    """Return one of the `PROCEDURES`, set up for k systems."""
    if procedure in CLASSICS:
        return CLASSICS[procedure](k, delta, alpha, n0)
    return Plausible(k, delta, alpha, n0, procedure)
