"""dᴾ with sample variances, against a cutoff found by resampling the replications."""

import math

import numpy as np

from compute.numerics.estimated import resampling
from compute.numerics.estimated.resampling import RESAMPLES
from compute.rules.declarations import Terms, Wording
from compute.rules.from_replications import INDEPENDENT, FromReplications
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask

LEAST_ALPHA = 1 / RESAMPLES
MOST_SYSTEMS = 10_000
# Paired, every two systems are compared in each resample. The work is systems² × replications.
MOST_PAIRED_SYSTEMS, MOST_PAIRED_WORK = 1000, 10**8
FEWEST_TO_TRUST = 5
# In multiplications for each resample, of which a random draw costs about a hundred.
MOST_TO_CHECK, MOST_CHECKED_SYSTEMS = 3_000_000, 3000


class Resampled(FromReplications):
    """The resampled rule. It allows for a long tail of bad results, which a short sample misses."""

    name = "resampled"
    terms = Terms(outputs="any", is_pairable=True)
    wording = Wording(
        "Resampled",
        promise="{best} kept with probability about {confidence}, if {assumptions}. That is "
        "approximate, and improves with more replications. It cannot allow for a rare result "
        "that never showed: the best is lost more often if it has a rare good one, or if a rival "
        "has a rare bad one.",
        assumes=INDEPENDENT,
        assumes_if_known=INDEPENDENT,
    )

    def _levels(self, problem: Problem, systems: Ints | None, alpha: float) -> Floats:
        samples = problem.replications(self.name, "to draw from")
        x, s, n, names = problem.x, problem.s, samples.n, samples.names
        if len(x) > (most := self._most_systems(int(n.max()))):
            form = "" if self.terms.independent else f", paired on {n.max():,} replications,"
            raise ValueError(
                f"resampled{form} takes at most {most:,} systems, and there are {len(x):,}. "
                f"Use {'esttb' if self.terms.independent else 'the method paired'}."
            )
        if not self.terms.independent:
            return resampling.paired_levels(problem.pairs(), x, s, names, systems)
        return resampling.levels(
            problem.values(), x, s, n, names, known=problem.supplied, systems=systems, alpha=alpha
        )

    def _most_systems(self, n: int) -> int:
        if self.terms.independent:
            return MOST_SYSTEMS
        return max(2, min(MOST_PAIRED_SYSTEMS, math.isqrt(MOST_PAIRED_WORK // n)))

    def levels(self, problem: Problem) -> Floats:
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
