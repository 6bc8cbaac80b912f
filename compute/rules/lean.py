"""The lean rule: ESTTB, with Student's penalty paid on one variance of each pair."""

from compute.numerics.estimated import lean
from compute.rules import esttb
from compute.rules.base import SelectionRule
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Ints


class Lean(SelectionRule):
    """With known variances it is ESTTB."""

    name = for_short_samples = "lean"
    title = "Lean"
    caveat = "That is checked by integration for one pair of systems, and proved from there to k."

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        if problem.known:
            return esttb.RULE.screen(problem, alpha, cutoff_rule)
        return Verdicts(*lean.verdicts(problem.x, problem.s, problem.df, alpha))

    def quiet_best(self, n: Ints, alpha: float, cutoff_rule: str) -> float | None:
        return esttb.RULE.quiet_best(n, alpha, cutoff_rule)


RULE = Lean()
