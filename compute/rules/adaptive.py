"""The adaptive rule: d²'s index, against a cutoff that counts only the rivals which matter.

From Cox and Shi, "Simple Adaptive Size-Exact Testing for Full-Vector and Subvector Inference in
Moment Inequality Models" (2023), who prove it valid for known variances.
"""

from compute.numerics.known.adaptive import Statistics
from compute.rules import d2
from compute.rules.base import MeansRule, Selector
from compute.rules.declarations import Refusal, Terms, Wording
from compute.rules.discrepancy import Discrepancy
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Mask


class Adaptive(MeansRule):
    """The adaptive rule. Its scores are the α past which each system is screened out."""

    name = "adaptive"
    terms = Terms(known_variances=True)
    wording = Wording("Adaptive", stand_in="d2")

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
        return Statistics.of(x, s).levels

    def keep(self, x: Floats, selector: Selector) -> Mask:
        return self.scores(x, selector.s) >= selector.alpha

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
