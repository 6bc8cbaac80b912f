"""Successes out of trials, which stand for that many replications of 1 and 0."""

from functools import cache

import numpy as np

from compute.data.samples import Counts, Summary
from compute.support.arrays import Floats, Ints

# A few bytes can ask for any number of replications.
MOST_TRIALS = 5_000_000


def _in_order(codes: Ints, won: Ints, tried: Ints) -> Floats:
    """Return each system's trials, row by row, so that a further row leaves the earlier ones be."""
    order = np.argsort(codes, kind="stable")
    codes, won, tried = codes[order], won[order], tried[order]
    values = np.repeat(np.tile([1.0, 0.0], len(won)), np.c_[won, tried - won].ravel())
    # Given their count, independent successes are as likely in one order as in any other.
    streams, ends = cache(np.random.default_rng), tried.cumsum()
    for row in np.flatnonzero((won > 0) & (won < tried)).tolist():
        streams(int(codes[row])).shuffle(values[ends[row] - tried[row] : ends[row]])
    return values


def expanded(
    names: tuple[str, ...], codes: Ints, won: Ints, tried: Ints, notes: list[str]
) -> Summary:
    """Return rows of counts as replications or, if there are too many to hold, their summary."""
    successes, n = (np.bincount(codes, counts).astype(np.int64) for counts in (won, tried))
    mean = successes / n
    variance = mean * (n - successes) / (n - 1)
    if n.sum(dtype=float) > MOST_TRIALS:
        notes.append(
            f"With over {MOST_TRIALS:,} trials only each system's mean and variance are kept, so "
            "methods that need the replications cannot be used."
        )
        return Summary(names, n, mean, variance, np.sqrt(variance))
    values = _in_order(codes, won, tried)
    unmatched = "Counts of successes cannot be paired. Use a table with a row for each trial."
    return Counts(names, n, mean, variance, np.sqrt(variance), values, None, unmatched)
