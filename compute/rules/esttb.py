"""Extended Screen-to-the-Best, of Boesel, Nelson and Kim (2003)."""

from compute.numerics.estimated import pairwise_rules
from compute.numerics.known import uniform_cutoffs
from compute.rules.dp import DP
from compute.rules.problem import Problem, Verdicts


class ESTTB(DP):
    """dᴾ with a cutoff that treats the comparisons as independent. It takes constant systems."""

    name, title, caveat = "esttb", "ESTTB", ""
    has_cutoff_rule, ignores_correlation = False, True

    def followed(self, cutoff_rule: str) -> str:
        return "uniform"

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.esttb(k, alpha)

    def is_valid_under(self, rho: float) -> bool:
        # Correlation can turn two comparisons against each other.
        return not rho

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        x, s, df = problem.x, problem.s, problem.df
        if problem.known and s.all():
            kept = self.select_known(problem, alpha, cutoff_rule)
        else:
            kept = pairwise_rules.esttb_kept(x, s, df, alpha)
        return Verdicts(kept, pairwise_rules.esttb_levels(x, s, df))


RULE = ESTTB()
