"""d∞: the least that the largest standardized move can be."""

import math

from compute.numerics.estimated.uniform_tails import largest_tail
from compute.numerics.known import uniform_cutoffs
from compute.rules.declarations import Wording
from compute.rules.discrepancy import WEAK_IF_UNIFORM, LargestGap
from compute.support.arrays import Floats


class DInf(LargestGap):
    """The smallest largest move that makes a system best. Correlation changes only its cutoffs."""

    name, norm = "dinf", math.inf
    wording = Wording("d∞", "takes the largest move", caveat=WEAK_IF_UNIFORM)

    def width(self, first: Floats, second: Floats) -> Floats:
        return first + second

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.dinf(k, alpha)

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        return largest_tail(index, df)


RULE = DInf()
