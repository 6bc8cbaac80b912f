"""The law of each system's largest studentized gap at equal means, by resampling.

Each system's mean is taken off its replications, which are then drawn with replacement. A resample
may have no spread: a gap over no spread is as good as infinite, and no gap over no spread is 0.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from compute.numerics.estimated.pairwise_rules import ROUNDING, largest_ratio, standardized
from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints

SEED = 1979
# The same at every α, so that a system screened out at one is screened out at any larger one.
RESAMPLES = 1000
BLOCK = 250
# Coarse data give resampled indices that equal the observed one, but for rounding.
TIE = 1 - 1e-9
# The least variance of a resample, as a share of its sample's. Less is lost in rounding.
NO_SPREAD = 1e-13


def _drawn(n: int, block: int) -> Iterator[Floats]:
    rng, rows = np.random.default_rng([SEED, n, block]), max(1, 32 * CHUNK // n)
    for start in range(0, BLOCK, rows):
        count = min(rows, BLOCK - start)
        picks = rng.integers(n, size=(count, n)) + n * np.arange(count)[:, None]
        yield np.bincount(picks.ravel(), minlength=count * n).reshape(count, n).T / n


@lru_cache(maxsize=256)
def _drawn_once(n: int, block: int) -> tuple[Floats, ...]:
    return tuple(_drawn(n, block))


def moments(residuals: Floats, block: int) -> tuple[Floats, Floats]:
    """Return the mean and its squared standard error in a block of resamples of each row.

    Every row is resampled by the same draws, which makes that one product of matrices.
    """
    rows, n = residuals.shape
    both, parts = np.vstack([residuals, residuals**2]), []
    for shares in (_drawn_once if n <= 100 else _drawn)(n, block):
        progress.listen()
        parts.append(both @ shares)
    found = parts[0] if len(parts) == 1 else np.hstack(parts)
    mean, square = found[:rows], found[rows:]
    square -= mean * mean
    np.maximum(square, NO_SPREAD * both[rows:].mean(axis=1, keepdims=True), out=square)
    square /= n - 1
    return mean, square


def staggered(rows: int) -> Ints:
    """Return flat positions that turn each row of `moments` by its own amount.

    The rows of a column then come from different draws, as independent systems need.
    """
    row = np.arange(rows)[:, None]
    return (np.arange(BLOCK) + np.arange(BLOCK)[:, None]).take(
        row[:, 0] % BLOCK, 0
    ) % BLOCK + BLOCK * row


def _residuals(values: Floats, x: Floats, n: Ints, order: Ints) -> list[tuple[Ints, Floats]]:
    """Return the systems of each sample size, by their place in `order`, and their residuals."""
    starts, rng, groups = n.cumsum() - n, np.random.default_rng(SEED), []
    for size in np.unique(n).tolist():
        places = np.flatnonzero(n[order] == size)
        systems = order[places]
        ranked = np.sort(values[starts[systems, None] + np.arange(size)], axis=1)
        # Shuffled from a sorted order, so that the file's own does not matter.
        groups.append((places, rng.permuted(ranked - x[systems, None], axis=1)))
    return groups


def _reached(mean: Floats, variance: Floats, systems: Ints, needed: Floats) -> Ints:
    """Count the resamples, a column each, in which each of `systems` has an index of `needed`.

    Only a rival that no other beats on both a high mean and a low variance can be the hardest.
    """
    own, own_variance = mean[systems], variance[systems]
    reached, columns = np.zeros(own.shape, bool), np.arange(BLOCK)
    left, spreads = np.ascontiguousarray(mean.T), np.ascontiguousarray(variance.T)
    lowest, at = own.min(axis=0), columns
    while len(at):
        rival = left.argmax(axis=1)
        top, spread = left[columns[: len(at)], rival], spreads[columns[: len(at)], rival]
        gap = top - own[:, at]
        reached[:, at] |= gap > needed[:, None] * np.sqrt(spread + own_variance[:, at])
        left[spreads >= spread[:, None]] = -np.inf
        if not (going := top > lowest[at]).all():
            left, spreads, at = left[going], spreads[going], at[going]
    return reached.sum(axis=1)


def _may_reach(mean: Floats, variance: Floats, systems: Ints, needed: Floats) -> Ints:
    """Bound `_reached`: an index is at most the hypotenuse of the two systems' own t statistics."""
    squares = mean * np.abs(mean)
    squares /= variance + 1e-300
    rivals, own = np.maximum(squares.max(axis=0), 0), np.minimum(squares[systems], 0)
    return (rivals - own >= np.minimum(needed, 1e150)[:, None] ** 2).sum(axis=1)


def levels(
    values: Floats,
    x: Floats,
    s: Floats,
    n: Ints,
    order: Ints,
    *,
    known: bool = False,
    systems: Ints | None = None,
    alpha: float = 0.0,
) -> Floats:
    """Return the α at which each of `systems` is screened out, when they are independent.

    `order` lists all systems in an order that does not depend on the file's. If standard errors `s`
    are `known`, residuals are scaled to them. Levels that cannot pass `alpha` are only bounded.
    """
    systems = np.arange(len(x)) if systems is None else systems
    index = largest_ratio(x, s)[systems]
    needed, places = np.minimum(TIE * index, 1e150), np.argsort(order)[systems]
    groups, turn = _residuals(values, x, n, order), staggered(len(x))
    for at, residuals in groups if known else ():
        spread = residuals.std(axis=1, keepdims=True) / residuals.shape[1] ** 0.5
        residuals *= s[order[at], None] / np.where(spread > 0, spread, np.inf)

    def resampled(block: int) -> tuple[Floats, Floats]:
        if len(groups) == 1:
            mean, variance = moments(groups[0][1], block)
        else:
            mean, variance = np.empty((2, len(x), BLOCK))
            for at, residuals in groups:
                mean[at], variance[at] = moments(residuals, block)
        if known:
            variance[:] = s[order, None] ** 2
        return mean.take(turn), variance.take(turn)

    blocks = [resampled(block) for block in range(RESAMPLES // BLOCK)]
    counts = np.sum([_may_reach(*block, places, needed) for block in blocks], axis=0)
    counts[index == 0] = RESAMPLES
    if len(open_ := np.flatnonzero((index > 0) & (counts > 0) & (_level(counts) > alpha))):
        counts[open_] = sum(_reached(*block, places[open_], needed[open_]) for block in blocks)
    # Systems with the same statistics stay or go together, whatever luck their draws had.
    _, twins = np.unique(np.array([x, s, n])[:, systems], axis=1, return_inverse=True)
    most = np.zeros_like(counts)
    np.maximum.at(most, twins.ravel(), counts)
    return _level(most[twins.ravel()])


def _level(counts: Ints) -> Floats:
    return (1 + counts) / (RESAMPLES + 1)


def paired_levels(table: Floats, systems: Ints | None = None) -> Floats:
    """Return the same for the columns of a `table`, whose rows are resampled whole.

    Each gap is divided by the standard error of the paired differences.
    """
    n, columns = len(table), np.ascontiguousarray(table.T)
    slack = ROUNDING * np.abs(columns).max(axis=1)
    counts = []
    for own in range(len(columns)) if systems is None else systems.tolist():
        differences = columns - columns[own]
        gaps = differences.mean(axis=1)
        residuals = differences - gaps[:, None]
        # What rounding leaves of a constant difference is no spread.
        residuals[np.abs(residuals).max(axis=1) <= slack + slack[own]] = 0
        errors = (residuals**2).sum(axis=1) / (n * (n - 1))
        index = standardized(gaps - slack[own], errors).max()
        blocks = range(RESAMPLES // BLOCK) if index else ()
        each = [standardized(*moments(residuals, block)).max(axis=0) for block in blocks]
        counts.append(np.count_nonzero(np.array(each) >= TIE * index) if index else RESAMPLES)
    return _level(np.array(counts))


def skew_score(values: Floats, x: Floats, n: Ints) -> Floats:
    """Return the sum of the samples' skewnesses, in standard errors under normality."""
    starts, residuals = n.cumsum() - n, values - np.repeat(x, n)
    largest = np.maximum.reduceat(np.abs(residuals), starts)
    varies = largest > ROUNDING * np.abs(x)
    residuals /= np.repeat(np.where(varies, largest, np.inf), n)
    second, third = (np.add.reduceat(residuals**power, starts)[varies] for power in (2, 3))
    m = n[varies].astype(float)
    variance = (6 * (m - 2) / ((m + 1) * (m + 3))).sum()
    return np.array([(np.sqrt(m) * third / second**1.5).sum() / np.sqrt(variance or 1)])
