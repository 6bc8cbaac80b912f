"""Exact tests for outputs of 0 and 1: Fisher's or, on common random numbers, the sign test."""

import numpy as np

from compute.numerics.estimated import counting
from compute.rules.declarations import Terms, Wording
from compute.rules.from_replications import INDEPENDENT, FromReplications
from compute.rules.problem import Problem
from compute.support.arrays import Floats
from compute.support.phrases import named

# Each pair of systems is compared when they are paired, and each pair of sample sizes when not.
MOST_TO_CHECK, MOST_PAIRED_SYSTEMS = 250_000, 30_000


class Binary(FromReplications):
    """A system is screened out when some rival beats it at level α/(k − 1)."""

    name = "binary"
    terms = Terms(outputs="binary", is_pairable=True)
    wording = Wording(
        "Binary",
        assumes=INDEPENDENT,
        assumes_if_known=INDEPENDENT,
        caveat="That is exact at any sample size.",
    )

    def levels(self, problem: Problem) -> Floats:
        samples = problem.replications(self.name, "to count their 0s and 1s")
        if not samples.is_binary:
            others = [bool(np.setdiff1d(own, (0, 1)).size) for own in samples.by_name().values()]
            raise ValueError(
                f"binary needs every output to be 0 or 1, but there are other values in "
                f"{named(samples.names, np.array(others))}. Use resampled or esttb."
            )
        if not self.terms.independent:
            if len(samples.n) > MOST_PAIRED_SYSTEMS:
                raise ValueError(
                    f"binary, paired, takes at most {MOST_PAIRED_SYSTEMS:,} systems, and there "
                    f"are {len(samples.n):,}. Use the method paired."
                )
            table = problem.pairs()
            return counting.paired_levels(table > 0 if problem.sign > 0 else table == 0)
        ones = np.rint(samples.mean * samples.n).astype(np.intp)
        return counting.levels(ones if problem.sign > 0 else samples.n - ones, samples.n)

    def is_slow(self, problem: Problem) -> bool:
        n = problem.samples.n
        kinds = len(np.unique(n)) if self.terms.independent else len(n) / 4
        return bool(kinds * min(len(n), kinds * n.max()) > MOST_TO_CHECK)


RULE = Binary()
