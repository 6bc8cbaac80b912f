"""The adaptive rule: d²'s index, against a cutoff that counts only the rivals which matter.

From Cox and Shi, "Simple Adaptive Size-Exact Testing for Full-Vector and Subvector Inference in
Moment Inequality Models" (2023), who prove it valid for known variances.
"""

import numpy as np

from compute.numerics.known import adaptive, adaptive_slice
from compute.numerics.known.adaptive import Evidence
from compute.numerics.known.slices import Rings
from compute.rules import d2
from compute.rules.base import MeansRule, Refusal, Selector
from compute.rules.discrepancy import Discrepancy
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Mask


class Adaptive(MeansRule):
    """Its scores are the α past which each system is screened out."""

    name, title, stand_in, is_monotone = "adaptive", "Adaptive", "d2", False

    @property
    def measure(self) -> Discrepancy:
        return d2.RULE.under(self.rho)

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        if not self.rho:
            return None
        return Refusal(
            "it is only for independent systems",
            f"Method 'adaptive' needs independent systems, but correlation = {self.rho:g}. "
            "Use 'd2' or 'dp', which allow for it.",
        )

    def scores(self, x: Floats, s: Floats) -> Floats:
        return Evidence.of(x, s).levels

    def from_scores(self, scores: Floats, selector: Selector) -> tuple[Mask, Mask]:
        return scores >= selector.alpha, np.zeros(len(scores), bool)

    def evidence(self, x: Floats, selector: Selector) -> tuple[Floats, Floats, Mask]:
        found = Evidence.of(x, selector.s)
        return found.index, found.cutoffs(selector.alpha), found.levels >= selector.alpha

    def outline(self, s: Floats, alpha: float, cutoff: float | None, points: int) -> Floats:
        return adaptive.outline(s, alpha, points)

    def sliced(self, selector: Selector, leads: Floats) -> Rings:
        return adaptive_slice.rings(selector.s, leads, selector.alpha)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        if not problem.known:
            raise ValueError(
                "adaptive keeps its promise only for known variances, and these are estimated. "
                "Use esttb or lean, or give the true variances."
            )
        problem.require_noise(self.name)
        levels = self.scores(problem.x[None], problem.s)[0]
        return Verdicts(levels >= alpha, levels)


RULE = Adaptive()
