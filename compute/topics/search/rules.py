"""How many replications each procedure takes and what it keeps, for a batch of samples at once.

Means and variances have shape (rows, k). The public procedures and the experiment share these.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from compute.numerics.estimated.pairwise_rules import esttb_kept
from compute.procedures.one_stage import bechhofer_constant, bechhofer_sizes
from compute.procedures.two_stage import rinott_sizes
from compute.rules import DEFAULT_METHODS, for_means
from compute.rules.base import Selector
from compute.support.arrays import Floats, Ints, Mask, by_rows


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
        return bechhofer_sizes(self.k, self.delta, self.alpha, variances)


class Rinott(Rule):
    """Two stages, for unknown variances."""

    estimates_variances = True

    def sizes(self, variances: Floats) -> Floats:
        """Return ⌈h²S²/δ²⌉, or n₀ if that is more."""
        return rinott_sizes(self.k, self.delta, self.alpha, self.n0, variances)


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

    def subset(self, x: Floats, variances: Floats, only: Ints | None = None) -> Mask:
        """Return which systems are kept, or the verdict on `only` one of each row."""
        s, df = np.sqrt(variances / self.n0), np.array([self.n0 - 1.0])
        return esttb_kept(x, s, df, self.alpha, self.delta, only)

    def keeps_any(self, x: Floats, variances: Floats, wanted: Mask) -> Mask:
        """Try the best-looking wanted system first: that one pass settles nearly every row."""
        found = self.subset(x, variances, np.where(wanted, x, -np.inf).argmax(axis=1))[:, 0]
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
