"""dᴾ with sample variances, against a cutoff found by resampling the replications."""

import math

import numpy as np

from compute.numerics.estimated import resampling
from compute.numerics.estimated.resampling import RESAMPLES
from compute.rules.assumption_free import AssumptionFree
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence

LEAST_ALPHA = 1 / RESAMPLES
MOST_SYSTEMS = 10_000
FEWEST_TO_TRUST = 5
# In standard errors. Normal samples pass it in 0.5% of files.
PLAIN_SKEW = 2.6
# In multiplications for each resample, of which a random draw costs about a hundred.
MOST_TO_CHECK, MOST_CHECKED_SYSTEMS = 3_000_000, 3000


def _shows_a_bad_tail(problem: Problem) -> bool:
    """Tell whether the samples are plainly skewed when taken together, though each is short."""
    n = problem.samples.n
    if n.min() < FEWEST_TO_TRUST:
        return False
    score = problem.fact("skew", lambda: resampling.skew_score(problem.values(), problem.x, n))
    return bool(score[0] < -PLAIN_SKEW)


class Resampled(AssumptionFree):
    """It allows for a long bad tail, which flatters a short sample."""

    name, title, needs = "resampled", "Resampled", "to draw from"

    def _levels(self, problem: Problem, systems: Ints | None, alpha: float) -> Floats:
        if not self.assumes_independence:
            return resampling.paired_levels(problem.pairs(), systems)
        x, s, n = problem.x, problem.s, problem.samples.n
        # Only systems that are alike in all else are told apart by name.
        order = np.lexsort((np.array(problem.samples.names, object), n, s, x))
        return resampling.levels(
            problem.values(), x, s, n, order, known=problem.supplied, systems=systems, alpha=alpha
        )

    def levels(self, problem: Problem) -> Floats:
        if len(problem.x) > MOST_SYSTEMS:
            raise ValueError(
                f"resampled takes at most {MOST_SYSTEMS:,} systems, and there are "
                f"{len(problem.x):,}. Use esttb."
            )
        return self._levels(problem, None, 0)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        if alpha < LEAST_ALPHA:
            raise ValueError(
                f"resampled draws {RESAMPLES:,} resamples, so it needs alpha of at least "
                f"{LEAST_ALPHA:g}, but it is {alpha:g}. Give a larger one, or use esttb."
            )
        return super().screen(problem, alpha, cutoff_rule)

    def fewest_to_check(self, k: int) -> int:
        """Return the sample size from which it doubts at most about 5% of normal data.

        Below that, what it keeps says more about the samples' length than about their shape, so it
        checks only samples that look skewed. More systems reach further into the tails. The curves
        are fitted to `benchmarks/skew.py`.
        """
        if self.assumes_independence:
            return min(30, max(10, math.ceil(10 + 5 * math.log(k / 11))))
        return max(10, math.ceil(8 + 6 * math.log(k)))

    def unfit_to_check(self, problem: Problem, alpha: float) -> str:
        n = problem.samples.n
        if n.min() < (fewest := self.fewest_to_check(len(n))) and not _shows_a_bad_tail(problem):
            return f"with {len(n):,} systems, samples of under {fewest} replications are too short"
        if alpha < LEAST_ALPHA:
            return f"an error rate under {LEAST_ALPHA:g} is too small"
        return super().unfit_to_check(problem, alpha)

    def is_slow(self, problem: Problem) -> bool:
        n = problem.samples.n
        work = (n + 20).sum() + 100 * np.unique(n).sum()
        if not self.assumes_independence:
            work *= len(n)
        return bool(work > MOST_TO_CHECK or len(n) > MOST_CHECKED_SYSTEMS)

    def keeps(self, problem: Problem, alpha: float, systems: Ints) -> Mask:
        if problem.has_fact(self.form) or problem.samples.is_withheld:
            return super().keeps(problem, alpha, systems)
        return self._levels(problem, systems, alpha) > alpha

    def doubts(self, problem: Problem) -> list[str]:
        if problem.samples.n.min() >= FEWEST_TO_TRUST:
            return []
        return [
            f"Samples of under {FEWEST_TO_TRUST} replications give resampling too little to go on: "
            "it may keep nearly everything, or miss its promise. Run more."
        ]

    def guarantee(self, alpha: float, cutoff_rule: str, known: bool) -> str:
        return (
            f"The best system is kept with probability about {confidence(alpha)}, if "
            f"{self.assumes(known)}. That is approximate, and improves with more replications. It "
            "cannot mend a rare good result that never showed: a best system with a long good "
            "tail is lost more often."
        )


RULE = Resampled()
