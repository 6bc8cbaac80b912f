"""The Bayesian subset: the most probable systems, until their probabilities pass 1 − α."""

from functools import partial
from itertools import pairwise

import numpy as np

from compute.numerics.known.posterior import (
    best_probabilities,
    columns,
    graded_grid,
    integrate_at_once,
    over_shared_noise,
)
from compute.support.arrays import Floats, Mask

TIE = 1e-12
# `rough_probabilities` errs by less than half of this, summed over any set of systems.
ROUGH_MARGIN = 5e-4
# The same for `fine_probabilities`.
FINE_MARGIN = 2e-5
# Rows integrated together share a number of nodes, so a row's company moves it, by about 10⁻¹⁰.
GRID_MARGIN = 1e-8
# With more systems than this, neighbouring probabilities are too close for it to settle much.
MOST_ROUGH = 50
# Φ(z) ≈ 1 / (1 + exp(−z·P(z²))); P's coefficients, fitted for the least largest error.
LOGIT = (1.59542817, 0.0736082511, -0.000634266865)
FINE_LOGIT = (1.59573942, 0.0727845723, -0.000175652994, -7.33869146e-05, 2.85001295e-06)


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


def rough_probabilities(
    x: Floats, s: Floats, reach: float = 4.4, step: float = 1.3, logit: tuple[float, ...] = LOGIT
) -> Floats:
    """Estimate the posterior in single precision, on a coarse grid, with a logistic curve for Φ."""
    # Single precision must hold each error, and the ratio of any two.
    if s.min() < 1e-12 or s.max() > 1e12:
        return integrate_at_once(x, s)
    floor, heights, weights = graded_grid(x, s, reach, step)
    inverse = (1 / columns(s)).astype(np.float32)
    start = np.minimum(floor / columns(s), 12).astype(np.float32, order="C")
    total = np.zeros_like(start)
    for height, weight in zip(heights.astype(np.float32), weights.astype(np.float32), strict=True):
        z = np.minimum(start + height * inverse, 12)
        square = z * z
        fitted = np.minimum(square, 36)
        exponent = -logit[-1] * fitted
        for coefficient in logit[-2:0:-1]:
            exponent -= coefficient
            exponent *= fitted
        below = 1 / (1 + np.exp(z * (exponent - logit[0])))
        total += np.exp(-0.5 * square) / below * (weight * below.prod(axis=0))
    total *= inverse
    return (total / total.sum(axis=0)).T.astype(np.float64)


def is_estimated(k: int, rho: float) -> bool:
    """Tell whether posteriors kept for any α are `fine_probabilities`, as full ones are slow."""
    return rho > 0 and 3 < k <= MOST_ROUGH


def fine_probabilities(x: Floats, s: Floats, rho: float) -> Floats:
    """Estimate the posterior so well that few verdicts at any α are close."""
    estimate = partial(rough_probabilities, reach=4.9, step=1.05, logit=FINE_LOGIT)
    return over_shared_noise(estimate, x, s, rho, reach=4.7, step=1.2) if rho else estimate(x, s)


def close_calls(fine: Floats, alpha: float) -> Mask:
    """Return the rows whose `fine_probabilities` do not settle the subset."""
    return _with_slack(fine, alpha)[1] < FINE_MARGIN


def _is_screened(k: int, alpha: float) -> bool:
    """Tell whether `select` starts from the rough probabilities."""
    return 3 < k <= MOST_ROUGH and alpha >= 4 * ROUGH_MARGIN


def _with_slack(probabilities: Floats, alpha: float) -> tuple[Mask, Floats]:
    """Return each row's subset, and the least error in its probabilities that could change it."""
    # Sums over a few systems are much faster down columns than along rows.
    ranked = np.sort(probabilities, axis=1).T
    totals, rows = ranked.copy(), np.arange(len(probabilities))
    for before, total in pairwise(totals):
        total += before
    dropped = (totals < alpha).sum(axis=0)
    least_kept, reached = ranked[dropped, rows], totals[dropped, rows]
    most_dropped = np.where(dropped > 0, ranked[dropped - 1, rows], 0)
    margins = [alpha - (reached - least_kept), reached - alpha, least_kept - most_dropped]
    return probabilities >= least_kept[:, None] - TIE, np.minimum.reduce(margins)


def select(x: Floats, s: Floats, alpha: float, rho: float = 0.0) -> Mask:
    """Return the Bayesian subset of each row of `x`, integrating in full only the close calls."""
    if _is_screened(len(s), alpha):
        margin = ROUGH_MARGIN
        if rho:
            estimates = over_shared_noise(rough_probabilities, x, s, rho, reach=4.0, step=1.4)
        else:
            estimates = rough_probabilities(x, s)
    elif is_estimated(len(s), rho) and alpha >= 4 * FINE_MARGIN:
        margin, estimates = FINE_MARGIN, fine_probabilities(x, s, rho)
    else:
        return subset(best_probabilities(x, s, rho), alpha)
    kept, slack = _with_slack(estimates, alpha)
    close = slack < margin
    if close.any():
        kept[close] = subset(best_probabilities(x[close], s, rho), alpha)
    return kept


def reselect(probabilities: Floats, alpha: float, rho: float) -> tuple[Mask, Mask]:
    """Return the subsets from full probabilities, and the rows on which `select` might differ."""
    k = probabilities.shape[1]
    if not (_is_screened(k, alpha) or is_estimated(k, rho)):
        return subset(probabilities, alpha), np.zeros(len(probabilities), bool)
    kept, slack = _with_slack(probabilities, alpha)
    return kept, slack < GRID_MARGIN
