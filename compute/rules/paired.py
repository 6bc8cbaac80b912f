"""Paired t tests with Bonferroni's correction, for common random numbers."""

from compute.numerics.estimated.pairwise_rules import paired_levels
from compute.rules.declarations import Terms, Wording
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats

ASSUMES = "replications are independent of each other and paired differences are normal"


class Paired(FromReplications):
    """Paired t tests. They need every replication, and allow any dependence between systems."""

    name = "paired"
    terms = Terms(independent=False)
    wording = Wording(
        "Paired",
        assumes=ASSUMES,
        assumes_if_known=f"{ASSUMES} with exactly the variances seen",
        for_short_samples="paired",
    )

    def levels(self, problem: Problem) -> Floats:
        return paired_levels(problem.pairs(), problem.df)

    def verdicts(self, levels: Floats, alpha: float) -> Verdicts:
        return Verdicts(levels >= alpha, levels)


RULE = Paired()
