"""Successes out of trials, which stand for that many replications of 1 and 0."""

import numpy as np

from compute.data.samples import Counts, Summary
from compute.support.arrays import Ints

# A few bytes can ask for any number of replications.
MOST_TRIALS = 5_000_000


def expanded(names: tuple[str, ...], successes: Ints, n: Ints, notes: list[str]) -> Summary:
    """Return the replications or, if there are too many to hold, their summary."""
    mean = successes / n
    variance = mean * (n - successes) / (n - 1)
    if n.sum(dtype=float) > MOST_TRIALS:
        notes.append(
            f"With over {MOST_TRIALS:,} trials only each system's mean and variance are kept, so "
            "methods that need the replications cannot be used."
        )
        return Summary(names, n, mean, variance, np.sqrt(variance))
    values = np.repeat(np.tile([1.0, 0.0], len(n)), np.c_[successes, n - successes].ravel())
    # Given their count, independent successes are as likely in one order as in any other.
    rng = np.random.default_rng(0)
    for own in np.split(values, n.cumsum()[:-1]):
        rng.shuffle(own)
    unmatched = "Counts of successes cannot be paired. Use a table with a row for each trial."
    return Counts(names, n, mean, variance, np.sqrt(variance), values, None, unmatched)
