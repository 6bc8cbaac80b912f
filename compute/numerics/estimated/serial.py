"""Serial correlation within samples: a test that sorting does not fool, and a batch size."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from compute.support.arrays import Floats, Ints

FEWEST = 20
# In standard errors, for all series together and for the most correlated one.
POOLED, SINGLE = 3.2, 4.0
LEAST_CORRELATION = 0.12
# Nine steps in ten of a sorted sample go one way, even if it is stacked from short sorted parts.
ONE_WAY = 0.85
LAGS = 4


def any_sorted(values: Floats, n: Ints) -> bool:
    """Tell whether any run of `n` consecutive values nearly always rises, or falls."""
    starts = np.cumsum(n) - n
    rises, falls = (np.append(way(values[1:], values[:-1]), False) for way in (np.greater, np.less))
    rises[starts + n - 1] = falls[starts + n - 1] = False
    up, down = (np.add.reduceat(steps, starts, dtype=np.int64) for steps in (rises, falls))
    found = np.flatnonzero((np.maximum(up, down) > ONE_WAY * (up + down)) & (n >= FEWEST))
    # One odd value at an end is no sign of sorting.
    each = (values[starts[at] : starts[at] + n[at]] for at in found)
    return any(np.sum(own != np.median(own)) > 2 for own in each)


def _trends(n: int) -> Floats:
    """Return an orthonormal basis of the trends that sorting by a related column leaves."""
    place = (np.arange(n) + 0.5) / n
    score = ndtri(place)
    return np.linalg.qr(np.column_stack([np.vander(place - 0.5, 4), score, score**2]))[0]


def _ranks(values: Floats) -> Floats:
    _, at, times = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((times.cumsum() - times / 2)[at] / len(values))


def correlations(series: Sequence[Floats]) -> Floats | None:
    """Return the autocorrelations at lags 1 to LAGS, if the first is plainly positive.

    They are those of ranks, so that heavy tails raise no alarm, about a smooth trend.
    """
    bases = {n: _trends(n) for n in set(map(len, series)) if n >= FEWEST}
    series = [own for own in series if len(own) >= FEWEST]
    # A few odd values among ties would give a statistic that is far from normal.
    series = [own for own in series if np.sum(own != np.median(own)) >= FEWEST / 2]
    if not series:
        return None
    n = np.array([len(own) for own in series])
    left, bias = np.zeros((len(series), n.max())), np.zeros(len(series))
    for at, own in enumerate(series):
        basis, ranks = bases[len(own)], _ranks(own)
        rest = ranks - basis @ (basis.T @ ranks)
        left[at, : len(own)] = rest / max(float(np.linalg.norm(rest)), 1e-6)
        bias[at] = np.sum(basis[1:] * basis[:-1]) / (len(own) - basis.shape[1])
    found = np.array([np.sum(left[:, lag:] * left[:, :-lag], 1) for lag in range(1, LAGS + 1)]).T
    # What is left of sorted ranks is larger in the middle, which widens the statistic's law.
    variance = np.maximum(np.sum((left[:, 1:] * left[:, :-1]) ** 2, axis=1), 1 / n)
    scores = (found[:, 0] + bias) / np.sqrt(variance)
    # Series that move together have statistics that do, by the square of their correlation.
    pooled = scores.sum() / max(float(np.linalg.norm(left @ left.T)), 1.0)
    if pooled < POOLED and scores.max() < SINGLE:
        return None
    # Taking out the trend takes more from a series with a longer memory.
    found = found + bias[:, None] * (1 + found[:, :1])
    worst = found[scores > scores.max() / 2].mean(axis=0)
    return worst if worst[0] > LEAST_CORRELATION else None


def batch_size(correlations: Floats, shortfall: float) -> float:
    """Return the batch size at which batch means understate the variance by a share `shortfall`.

    With ρₖ = ρ₁ φᵏ⁻¹, that share is about 2 Σ k ρₖ / (b (1 + 2 Σ ρₖ)) for batches of b. Noise on
    top of a slow process leaves ρ₁ well below φ.
    """
    first = min(float(correlations[0]), 0.99)
    decay = correlations[1:].sum() / max(correlations[:-1].sum(), first)
    rest = 1 - max(first, min(float(decay), 0.95))
    return 2 * first / (rest * (rest + 2 * first)) / shortfall
