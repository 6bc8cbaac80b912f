"""Gupta's rule (1965): dᴾ with its tightest cutoff, for equal variances."""

import math

from compute.rules.declarations import Refusal, Terms, Wording
from compute.rules.dp import DP
from compute.support.arrays import Floats


class Gupta(DP):
    """Gupta's rule as published. It ignores correlation, which only makes it cautious."""

    name = "gupta"
    terms = Terms(
        equal_variances=True, known_variances=True, cutoffs="tightest", correlation="harmless"
    )
    wording = Wording("Gupta", DP.wording.does)

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        if math.isclose(variances.min(), variances.max(), rel_tol=1e-9):
            return None
        return Refusal(
            "it exists only for equal variances",
            f"Method 'gupta' needs equal variances, but they range from {variances.min():.12g} "
            f"to {variances.max():.12g}. Use 'dp', which extends it to unequal ones.",
        )


RULE = Gupta()
