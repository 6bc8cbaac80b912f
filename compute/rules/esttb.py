"""Extended Screen-to-the-Best, of Boesel, Nelson and Kim (2003)."""

from compute.numerics.estimated import pairwise_rules
from compute.numerics.known import uniform_cutoffs
from compute.rules.declarations import Terms, Wording
from compute.rules.dp import DP
from compute.rules.problem import Problem, Verdicts


class ESTTB(DP):
    """dᴾ with a cutoff that treats the comparisons as independent. It takes constant systems."""

    name = "esttb"
    # Correlation can turn two comparisons against each other.
    terms = Terms(cutoffs="uniform", correlation="harmful")
    wording = Wording("ESTTB", DP.wording.does)

    def uniform(self, k: int, alpha: float) -> float:
        return uniform_cutoffs.esttb(k, alpha)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        x, s, df = problem.x, problem.s, problem.df
        if problem.known and s.all():
            kept = self.calibrate(s**2, alpha, cutoff_rule)(x[None])[0]
        else:
            kept = pairwise_rules.esttb_kept(x, s, df, alpha)
        return Verdicts(kept, pairwise_rules.esttb_levels(x, s, df))


RULE = ESTTB()
