"""d²: the least sum of squared standardized moves."""

import numpy as np
from scipy.special import chdtrc

from compute.numerics.estimated.uniform_tails import sum_tail
from compute.numerics.known import (
    correlated,
    discrepancies,
    geometry,
    integrated_cutoffs,
    uniform_cutoffs,
)
from compute.rules.declarations import Wording
from compute.rules.discrepancy import EVERY, WEAK_IF_UNIFORM, Discrepancy
from compute.support.arrays import Floats, Ints


class D2(Discrepancy):
    """The least sum of squared moves; under correlation, the squared Mahalanobis distance."""

    name, norm, degree = "d2", 2, 2
    wording = Wording("d²", "adds their squares", caveat=WEAK_IF_UNIFORM)

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        if self.rho:
            return correlated.d2(x, s, systems, rho=self.rho)
        return discrepancies.d2(x, s, systems)

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.d2(k, alpha)

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        return chdtrc(len(df), index) if np.isinf(df).all() else sum_tail(index, df, power=2)

    def unit_outline(self, s: Floats, points: int) -> Floats:
        return geometry.d2_outline(s, points, self.rho)

    def unit_shadow(self, s: Floats) -> Floats:
        return geometry.d2_shadow(s, self.rho)

    def tightest_of_three(self, s: Floats, alpha: float) -> float:
        return integrated_cutoffs.ellipse_cutoff(geometry.cholesky(s, self.rho), alpha)


RULE = D2()
