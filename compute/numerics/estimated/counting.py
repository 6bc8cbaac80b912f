"""Exact one-sided tests between systems whose outputs are 0 or 1, with Bonferroni's correction."""

import numpy as np
from scipy.special import bdtrc, gammaln

from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints, Mask


def _log_choose(n: Floats, some: Floats) -> Floats:
    return gammaln(n + 1) - gammaln(some + 1) - gammaln(n - some + 1)


def _fisher(ones: Floats, n: Floats, rival_ones: float, rival_n: float) -> Floats:
    """Return the chance that a rival which is ahead gets as many of the pair's ones, by luck.

    `scipy.stats` has this law, but takes as long to import as all else in screening a file.
    """
    total = ones + rival_ones
    # Ten standard deviations past its mean, the hypergeometric law has nothing left.
    steps = np.arange(30 + 5 * np.sqrt(min(rival_n, n.max())))
    theirs = rival_ones + steps[:, None]
    is_possible = theirs <= np.minimum(total, rival_n)
    theirs = np.where(is_possible, theirs, rival_ones)
    ways = _log_choose(np.array(rival_n), theirs) + _log_choose(n, total - theirs)
    return (np.exp(ways - _log_choose(n + rival_n, total)) * is_possible).sum(axis=0)


def levels(ones: Ints, n: Ints) -> Floats:
    """Return the α at which each independent system is screened out, by Fisher's test."""
    kinds, kind = np.unique(np.array([ones, n], dtype=np.float64), axis=1, return_inverse=True)
    least = np.ones(kinds.shape[1])
    # Of the rivals with one sample size, the one with most ones is the hardest.
    for size in np.unique(n).tolist():
        most = float(ones[n == size].max())
        if (behind := kinds[0] * size < most * kinds[1]).any():
            found = _fisher(kinds[0, behind], kinds[1, behind], most, size)
            least[behind] = np.minimum(least[behind], found)
    return (len(n) - 1) * least[kind.ravel()]


def paired_levels(table: Mask) -> Floats:
    """Return the same for the columns of a `table`, by the sign test on the rows that differ."""
    (n, k), ones = table.shape, table.sum(axis=0)
    order = np.argsort(ones)
    totals, starts = np.unique(ones[order], return_index=True)
    # Single precision counts exactly up to 2²⁴.
    columns: Floats = table.T[order].astype(np.float32 if n < 2**24 else np.float64)
    least, step = np.ones(k), max(1, 64 * CHUNK // k)
    for start in range(0, k, step):
        progress.report(start / k)
        some = order[start : start + step]
        # Of the rivals with one total, the hardest differs from a system in the fewest rows.
        both = np.maximum.reduceat(columns[start : start + step] @ columns.T, starts, axis=1)
        wins, losses = (count - both.astype(np.intp) for count in (ones[some, None], totals))
        tails, behind = np.ones(both.shape), losses > wins
        tails[behind] = bdtrc(losses[behind] - 1, (wins + losses)[behind], 0.5)
        least[some] = tails.min(axis=1)
    return (k - 1) * least
