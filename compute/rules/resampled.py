"""dᴾ with sample variances, against a cutoff found by resampling the replications."""

import numpy as np

from compute.numerics.estimated import resampling
from compute.numerics.estimated.resampling import RESAMPLES
from compute.rules.declarations import Terms, Wording
from compute.rules.from_replications import INDEPENDENT, FromReplications
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask

LEAST_ALPHA = 1 / RESAMPLES
MOST_SYSTEMS = 10_000
FEWEST_TO_TRUST = 5
# In multiplications for each resample, of which a random draw costs about a hundred.
MOST_TO_CHECK, MOST_CHECKED_SYSTEMS = 3_000_000, 3000


class Resampled(FromReplications):
    """It allows for a long bad tail, which flatters a short sample."""

    name = "resampled"
    terms = Terms(outputs="any", is_pairable=True)
    wording = Wording(
        "Resampled",
        promise="{best} kept with probability about {confidence}, if {assumptions}. That is "
        "approximate, and improves with more replications. It cannot mend a rare good result that "
        "never showed: a best system with a long good tail is lost more often.",
        assumes=INDEPENDENT,
        assumes_if_known=INDEPENDENT,
    )

    def _levels(self, problem: Problem, systems: Ints | None, alpha: float) -> Floats:
        samples = problem.replications(self.name, "to draw from")
        if not self.terms.independent:
            return resampling.paired_levels(problem.pairs(), systems)
        x, s, n = problem.x, problem.s, samples.n
        # Only systems that are alike in all else are told apart by name.
        order = np.lexsort((np.array(samples.names, object), n, s, x))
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

    def verdicts(self, levels: Floats, alpha: float) -> Verdicts:
        if alpha < LEAST_ALPHA:
            raise ValueError(
                f"resampled draws {RESAMPLES:,} resamples, so it needs alpha of at least "
                f"{LEAST_ALPHA:g}, but it is {alpha:g}. Give a larger one, or use esttb."
            )
        return super().verdicts(levels, alpha)

    def is_slow(self, problem: Problem) -> bool:
        n = problem.samples.n
        work = (n + 20).sum() + 100 * np.unique(n).sum()
        if not self.terms.independent:
            work *= len(n)
        return bool(work > MOST_TO_CHECK or len(n) > MOST_CHECKED_SYSTEMS)

    def keeps(self, problem: Problem, alpha: float, systems: Ints) -> Mask:
        return self._levels(problem, systems, alpha) > alpha

    def doubts(self, problem: Problem) -> list[str]:
        if problem.samples.n.min() >= FEWEST_TO_TRUST:
            return []
        return [
            f"Samples of under {FEWEST_TO_TRUST} replications give resampling too little to go on: "
            "it may keep nearly everything, or miss its promise. Run more."
        ]


RULE = Resampled()
