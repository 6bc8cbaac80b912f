"""The Bayesian subset: the most probable systems, until their probabilities pass 1 − α."""

import numpy as np

from compute.selection.posterior import best_probabilities, columns, graded_grid, over_shared_noise
from compute.support.arrays import Floats, Mask

TIE = 1e-12
# `rough_probabilities` errs by less than half of this, summed over any set of systems.
ROUGH_MARGIN = 5e-4
# Rows integrated together share a number of nodes, so a row's company moves it, by about 10⁻¹⁰.
GRID_MARGIN = 1e-8
# With more systems than this, neighbouring probabilities are too close for it to settle much.
MOST_ROUGH = 50
# Φ(z) ≈ 1 / (1 + exp(−z·P(z²))); P's coefficients, fitted for the least largest error.
LOGIT = (1.59542817, 0.0736082511, -0.000634266865)


def subset(probabilities: Floats, alpha: float) -> Mask:
    """Keep each system whose strictly more probable rivals sum to at most 1 − α."""
    ranked = np.sort(probabilities, axis=1)
    # Summing the unlikely end keeps the digits of a small α.
    dropped = (ranked.cumsum(axis=1) < alpha).sum(axis=1, keepdims=True)
    return probabilities >= np.take_along_axis(ranked, dropped, axis=1) - TIE


def levels(probabilities: Floats) -> Floats:
    """Return the α past which `subset` drops each system: the mass of those no more probable."""
    ranked = np.sort(probabilities)
    return ranked.cumsum()[np.searchsorted(ranked, probabilities + TIE, side="right") - 1]


def rough_probabilities(x: Floats, s: Floats) -> Floats:
    """Estimate the posterior in single precision, on a coarse grid, with a logistic curve for Φ."""
    floor, heights, weights = graded_grid(x, s, reach=4.4, step=1.3)
    inverse = (1 / columns(s)).astype(np.float32)
    start = np.minimum(floor / columns(s), 12).astype(np.float32, order="C")
    total = np.zeros_like(start)
    first, third, fifth = LOGIT
    for height, weight in zip(heights.astype(np.float32), weights.astype(np.float32), strict=True):
        z = np.minimum(start + height * inverse, 12)
        square = z * z
        fitted = np.minimum(square, 36)
        below = 1 / (1 + np.exp(z * (-first - fitted * (third + fifth * fitted))))
        total += np.exp(-0.5 * square) / below * (weight * below.prod(axis=0))
    total *= inverse
    return (total / total.sum(axis=0)).T.astype(np.float64)


def _is_screened(k: int, alpha: float) -> bool:
    """Tell whether `select` starts from the rough probabilities."""
    return 3 < k <= MOST_ROUGH and alpha >= 4 * ROUGH_MARGIN


def _with_slack(probabilities: Floats, alpha: float) -> tuple[Mask, Floats]:
    """Return each row's subset, and the least error in its probabilities that could change it."""
    kept = subset(probabilities, alpha)
    # Reductions over a few systems are much faster down columns than along rows.
    chances, inside = np.ascontiguousarray(probabilities.T), np.ascontiguousarray(kept.T)
    dropped = chances * ~inside
    least_kept, lost = np.maximum(chances, ~inside).min(axis=0), dropped.sum(axis=0)
    margins = [alpha - lost, lost + least_kept - alpha, least_kept - dropped.max(axis=0)]
    return kept, np.minimum.reduce(margins)


def select(x: Floats, s: Floats, alpha: float, rho: float = 0.0) -> Mask:
    """Return the Bayesian subset of each row of `x`, integrating in full only the close calls."""
    if not _is_screened(len(s), alpha):
        return subset(best_probabilities(x, s, rho), alpha)
    if rho:
        rough = over_shared_noise(rough_probabilities, x, s, rho, reach=4.0, step=1.4)
    else:
        rough = rough_probabilities(x, s)
    kept, slack = _with_slack(rough, alpha)
    close = slack < ROUGH_MARGIN
    if close.any():
        kept[close] = subset(best_probabilities(x[close], s, rho), alpha)
    return kept


def reselect(probabilities: Floats, alpha: float) -> tuple[Mask, Mask]:
    """Return the subsets from full probabilities, and the rows on which `select` might differ."""
    if not _is_screened(probabilities.shape[1], alpha):
        return subset(probabilities, alpha), np.zeros(len(probabilities), bool)
    kept, slack = _with_slack(probabilities, alpha)
    return kept, slack < GRID_MARGIN
