"""The lean rule: ESTTB, with Student's penalty paid on one variance of each pair."""

from compute.numerics.estimated import lean
from compute.rules import esttb
from compute.rules.base import SelectionRule
from compute.rules.declarations import Wording
from compute.rules.problem import Problem, Verdicts


class Lean(SelectionRule):
    """The lean rule. With known variances it is ESTTB."""

    name = "lean"
    wording = Wording(
        "Lean",
        caveat="That is checked by integration for one pair of systems, and proved from there "
        "to k.",
        for_short_samples="lean",
    )

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        if problem.known:
            return esttb.RULE.screen(problem, alpha, cutoff_rule)
        return Verdicts(*lean.verdicts(problem.x, problem.s, problem.df, alpha))


RULE = Lean()
