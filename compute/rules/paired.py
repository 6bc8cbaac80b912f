"""Paired t tests with Bonferroni's correction, for common random numbers."""

from compute.numerics.estimated.pairwise_rules import paired_levels
from compute.rules.base import SelectionRule
from compute.rules.problem import Problem, Verdicts


class Paired(SelectionRule):
    """It needs every replication of every system, and allows any dependence between systems."""

    name = for_short_samples = "paired"
    title, assumes_independence = "Paired", False

    def on_pairs(self) -> SelectionRule:
        return self

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        levels = problem.fact(self.name, lambda: paired_levels(problem.pairs(), problem.df))
        return Verdicts(levels >= alpha, levels)

    def assumes(self, known: bool) -> str:
        normal = "replications are independent of each other and paired differences are normal"
        return normal + " with exactly the variances seen" * known


RULE = Paired()
