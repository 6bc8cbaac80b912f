"""d¹: the least sum of standardized moves."""

import numpy as np

from compute.numerics.estimated.uniform_tails import sum_tail
from compute.numerics.known import discrepancies, geometry, uniform_cutoffs
from compute.rules.declarations import Refusal, Wording
from compute.rules.discrepancy import EVERY, WEAK_IF_UNIFORM, Discrepancy
from compute.support.arrays import Floats, Ints


class D1(Discrepancy):
    """The least sum of moves that makes a system best. Correlation changes only its cutoffs."""

    name, norm = "d1", 1
    wording = Wording("d¹", "adds the moves", caveat=WEAK_IF_UNIFORM)

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        return discrepancies.d1(x, s, systems)

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.d1(k, alpha)

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        if np.isinf(df).all():
            return self._inverted_uniform(index, len(df))
        return sum_tail(index, df, power=1)

    def unit_outline(self, s: Floats, points: int) -> Floats:
        return geometry.d1_outline(s)

    def unit_shadow(self, s: Floats) -> Floats:
        return geometry.d1_shadow(s)

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        if not (self.rho and len(variances) > 3 and cutoff_rule == "uniform"):
            return None
        return Refusal(
            "its uniform cutoff does not hold with correlation and more than three systems",
            f"The uniform cutoff of 'd1' does not hold with correlation = {self.rho:g} and more "
            "than three systems. Use rule='tightest', or another method.",
        )


RULE = D1()
