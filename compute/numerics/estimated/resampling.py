"""The law of each system's largest studentized gap at equal means, by resampling.

Each system's mean is taken off its replications, which are then drawn with replacement. A resample
may have no spread: a gap over no spread is as good as infinite, and no gap over no spread is 0.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from compute.numerics.estimated.pairwise_rules import ROUNDING, largest_ratio, standardized
from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints, Mask

# For `first_kept` alone. A file's own resamples are seeded by its data.
SHARED_SEED = 1979
# The same at every α, so that a system screened out at one is screened out at any larger one.
RESAMPLES = 1000
BLOCK = 250
# The most random draws that are held at once.
LOT = 32 * CHUNK
# Coarse data give resampled indices that equal the observed one, but for rounding.
TIE = 1 - 1e-9
# The least variance of a resample, as a share of its sample's. Less is lost in rounding.
NO_SPREAD = 1e-13


def _seed(values: Floats, x: Floats, n: Ints) -> int:
    """Return a seed from the shapes of the samples, which no order, unit or direction changes.

    With one seed for all data, sorted residuals would meet the same draws in every file, and the
    simulation's error would be a bias. Under normality, shapes say nothing of means or variances.
    """
    sizes, starts = np.abs(values - np.repeat(x, n)), n.cumsum() - n
    largest = np.maximum.reduceat(sizes, starts)
    varies = largest > ROUNDING * np.abs(x)
    # π keeps the sums of round data away from whole numbers, where rounding would decide.
    return int(1000 * np.pi * (np.add.reduceat(sizes, starts)[varies] / largest[varies]).sum())


def _order(names: tuple[str, ...], x: Floats, s: Floats, n: Ints) -> Ints:
    """List the systems by their statistics, and by name only where those tie but for rounding."""
    keys = np.rint(np.array([s, x - x.max()]) / (s.max() or 1) * (1e4 * np.pi))
    return np.lexsort((np.array(names, object), n, *keys))


def _drawn(n: int, block: int, seed: int, lot: int = LOT) -> Iterator[Floats]:
    """Yield a block of resamples, a column each, as every replication's share of them."""
    rng, rows = np.random.default_rng([seed, n, block]), max(1, lot // n)
    for start in range(0, BLOCK, rows):
        progress.listen()
        count = min(rows, BLOCK - start)
        picks = rng.integers(n, size=(count, n)) + n * np.arange(count)[:, None]
        yield np.bincount(picks.ravel(), minlength=count * n).reshape(count, n).T / n


def _moments(residuals: Floats, draws: Iterable[Floats]) -> tuple[Floats, Floats]:
    """Return the mean and its squared standard error in some resamples of each row.

    Every row is resampled by the same draws, which makes that one product of matrices.
    """
    (rows, n), both = residuals.shape, np.vstack([residuals, residuals**2])
    parts = [both @ shares for shares in draws]
    found = parts[0] if len(parts) == 1 else np.hstack(parts)
    mean, square = found[:rows], found[rows:]
    square -= mean * mean
    np.maximum(square, NO_SPREAD * both[rows:].mean(axis=1, keepdims=True), out=square)
    square /= n - 1
    return mean, square


def _staggered(rows: int) -> Ints:
    """Return flat positions that turn each row of `_moments` by its own amount.

    The rows of a column then come from different draws, as independent systems need.
    """
    row = np.arange(rows)[:, None]
    return (np.arange(BLOCK) + np.arange(BLOCK)[:, None]).take(
        row[:, 0] % BLOCK, 0
    ) % BLOCK + BLOCK * row


def _residuals(
    values: Floats, x: Floats, n: Ints, order: Ints, seed: int
) -> list[tuple[Ints, Floats]]:
    """Return the systems of each sample size, by their place in `order`, and their residuals."""
    starts, rng, groups = n.cumsum() - n, np.random.default_rng(seed), []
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
    names: tuple[str, ...],
    *,
    known: bool = False,
    systems: Ints | None = None,
    alpha: float = 0.0,
) -> Floats:
    """Return the α at which each of `systems` is screened out, when they are independent.

    If standard errors `s` are `known`, residuals are scaled to them. Levels that cannot pass
    `alpha` are only bounded.
    """
    systems = np.arange(len(x)) if systems is None else systems
    index, order, seed = largest_ratio(x, s)[systems], _order(names, x, s, n), _seed(values, x, n)
    needed, places = np.minimum(TIE * index, 1e150), np.argsort(order)[systems]
    groups, turn = _residuals(values, x, n, order, seed), _staggered(len(x))
    for at, residuals in groups if known else ():
        spread = residuals.std(axis=1, keepdims=True) / residuals.shape[1] ** 0.5
        residuals *= s[order[at], None] / np.where(spread > 0, spread, np.inf)

    def resampled(block: int) -> tuple[Floats, Floats]:
        progress.report(block * BLOCK / RESAMPLES)
        if len(groups) == 1:
            mean, variance = _moments(groups[0][1], _drawn(int(n[0]), block, seed))
        else:
            mean, variance = np.empty((2, len(x), BLOCK))
            for at, residuals in groups:
                mean[at], variance[at] = _moments(
                    residuals, _drawn(residuals.shape[1], block, seed)
                )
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


def first_kept(files: Floats, alpha: float) -> Mask:
    """Tell in which `files`, of shape (files, k, n), the first system is kept.

    To be quick the files share their draws, so a close call may not go as it does in `levels`.
    Their replications must be in a random order, as simulated ones are.
    """

    def first_index(mean: Floats, variance: Floats) -> Floats:
        return ((mean[:, 1:] - mean[:, :1]) / np.sqrt(variance[:, :1] + variance[:, 1:])).max(1)

    (_, k, n), counts = files.shape, np.full(len(files), RESAMPLES)
    index = first_index(files.mean(axis=2), files.var(axis=2, ddof=1) / n)
    blocks = [list(_drawn(n, block, SHARED_SEED)) for block in range(RESAMPLES // BLOCK)]
    # At any α that is in use, a cutoff is above one standard error.
    behind = np.flatnonzero(index > 1)
    for some in np.array_split(behind, 1 + len(behind) // 25):
        residuals = (files[some] - files[some].mean(axis=2, keepdims=True)).reshape(-1, n)
        turn, counts[some] = _staggered(len(residuals)), 0
        for draws in blocks:
            drawn = (part.take(turn).reshape(-1, k, BLOCK) for part in _moments(residuals, draws))
            counts[some] += (first_index(*drawn) >= index[some, None]).sum(axis=1)
    return _level(counts) > alpha


def paired_levels(
    table: Floats, x: Floats, s: Floats, names: tuple[str, ...], systems: Ints | None = None
) -> Floats:
    """Do as `levels` does for the columns of a `table`, whose rows are resampled whole.

    Each gap is divided by the standard error of the paired differences.
    """
    (n, k), sizes = table.shape, np.full(len(x), len(table))
    # The rows are sorted, so that the file's order does not matter.
    columns = np.ascontiguousarray(table[np.lexsort(table.T[_order(names, x, s, sizes)])].T)
    slack, seed = ROUNDING * np.abs(columns).max(axis=1), _seed(columns.ravel(), x, sizes)

    noise = columns - columns.mean(axis=1, keepdims=True)
    wanted = range(k) if systems is None else systems.tolist()
    index, spreads = np.zeros(len(wanted)), np.zeros((len(wanted), k))
    for at, own in enumerate(wanted):
        progress.listen()
        differences = columns - columns[own]
        gaps = differences.mean(axis=1)
        residuals = differences - gaps[:, None]
        # What rounding leaves of a constant difference is no spread.
        varies = np.abs(residuals).max(axis=1) > slack + slack[own]
        spreads[at] = (residuals**2).mean(axis=1) * varies
        index[at] = standardized(gaps - slack[own], spreads[at] / (n - 1)).max()
    behind, counts, done = np.flatnonzero(index).tolist(), np.where(index, 0, RESAMPLES), 0
    # Drawing is dear, so every system has its turn at one lot before the next is drawn.
    for block in range(RESAMPLES // BLOCK) if behind else ():
        for shares in _drawn(n, block, seed, 4 * LOT):
            drawn = noise @ shares
            for at in behind:
                own, spread = wanted[at], spreads[at, :, None]
                gaps, squares = np.maximum(drawn - drawn[own], 0), noise - noise[own]
                squares *= squares
                gaps *= gaps
                variance = np.maximum(squares @ shares - gaps, NO_SPREAD * spread)
                needed = min(TIE * index[at], 1e100) ** 2 / (n - 1)
                reached = (gaps > needed * variance)[spread[:, 0] > 0].any(axis=0)
                counts[at] += np.count_nonzero(reached)
                progress.report((done := done + len(reached)) / (RESAMPLES * len(behind)))
    return _level(counts)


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
