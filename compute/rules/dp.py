"""dᴾ, P for pairwise: the largest gap to a rival, in standard errors of that gap."""

import math

import numpy as np

from compute.numerics.estimated.uniform_tails import largest_tail
from compute.numerics.known import correlated, discrepancies, uniform_cutoffs
from compute.rules.declarations import Wording
from compute.rules.discrepancy import EVERY, WEAK_IF_UNIFORM, LargestGap
from compute.support.arrays import Floats, Ints


class DP(LargestGap):
    """The largest gap to a rival, over that gap's standard error, which correlation changes."""

    name = "dp"
    wording = Wording("dᴾ", "takes the largest gap", caveat=WEAK_IF_UNIFORM)

    def width(self, first: Floats, second: Floats) -> Floats:
        if self.rho:
            return correlated.gap_error(first, second, self.rho)
        return discrepancies.quadrature_sum(first, second)

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        if self.rho:
            return correlated.dp(x, s, self.rho)[:, systems]
        return super().index(x, s, systems)

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.dp(k, alpha)

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        if np.isinf(df).all():
            return self._inverted_uniform(index, len(df))
        return largest_tail(index / math.sqrt(2), df)


RULE = DP()
