"""Hsu's constrained multiple comparisons with the best (1984)."""

import numpy as np

from compute.numerics.estimated import mcb
from compute.rules import dp
from compute.rules.base import SelectionRule
from compute.rules.declarations import NORMAL, Terms, Wording
from compute.rules.problem import Problem, Verdicts, require_alpha


class MCB(SelectionRule):
    """Hsu's rule, which pools the sample variances. With known ones it is tightest dᴾ."""

    name = "mcb"
    terms = Terms(equal_variances=True)
    wording = Wording(
        "MCB",
        assumes=f"{NORMAL} with equal variances",
        caveat="It is lost if a small sample has the larger variance, even when no test "
        "detects that.",
    )

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        require_alpha(self.name, alpha)
        s, df, n, cutoffs = problem.s, problem.df, problem.samples.n, None
        if problem.known:
            problem.require_noise(self.name)
            cutoffs = dp.RULE.cutoffs(s / s.max(), alpha, "tightest")
        else:
            s = np.sqrt(df @ (n * s**2) / df.sum() / n)
        kept, levels, low, high = mcb.comparisons(problem.x, s, df.sum(), alpha, cutoffs)
        low, high = (low, high) if problem.sign > 0 else (0.0 - high, 0.0 - low)
        return Verdicts(kept, levels, (low * problem.unit, high * problem.unit))

    def doubts(self, problem: Problem) -> list[str]:
        samples = problem.samples
        if problem.known:
            return []
        if mcb.variances_differ(problem.s**2 * samples.n, problem.df):
            least, most = samples.variance.argmin(), samples.variance.argmax()
            return [
                f"The variances look very unequal, from {samples.variance[least]:.3g} (system "
                f"{samples.names[least]}) to {samples.variance[most]:.3g} (system "
                f"{samples.names[most]}), but mcb assumes that they are equal. Use esttb."
            ]
        if 2 * samples.n.min() > samples.n.max():
            return []
        return [
            f"The sample sizes range from {samples.n.min():,} to {samples.n.max():,}. If a small "
            "sample has the larger variance, mcb loses its guarantee, and these data are too few "
            "to rule that out. Use esttb, unless you know the variances to be equal."
        ]


RULE = MCB()
