"""Indices, cutoffs, subsets and the floor, for known variances."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from compute.numerics.known.posterior import best_probabilities
from compute.rules import for_means, measure_of
from compute.rules.base import Method
from compute.support import validate
from compute.support.arrays import Floats, Mask, by_rows


def _over_batch(work: Callable[[Floats], NDArray[Any]], means: ArrayLike, k: int) -> NDArray[Any]:
    x = validate.means(means, k)
    return by_rows(work, x.reshape(-1, k)).reshape(x.shape)


def indices(
    means: ArrayLike, variances: ArrayLike, method: Method, *, correlation: float = 0.0
) -> Floats:
    """Return each system's index: how far the data are from making it the best.

    Parameters
    ----------
    means : array_like, shape (..., k)
        Sample means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    method : {"d1", "d2", "dinf", "dp", "esttb", "gupta", "adaptive"}, `p_norm` or `discrepancy`
        ``"esttb"`` and ``"gupta"`` use the ``"dp"`` index, and ``"adaptive"`` that of ``"d2"``.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` ignore it.

    Returns
    -------
    ndarray, shaped like `means`

    Examples
    --------
    >>> indices([0, 2.4, 2.9], [1, 2, 3], "dp").round(3)
    array([1.45 , 0.224, 0.   ])
    """
    s = np.sqrt(validate.variances(variances))
    index = measure_of(method, validate.correlation(correlation)).index
    return _over_batch(lambda x: index(x, s), means, len(s))


def cutoffs(
    variances: ArrayLike,
    alpha: float,
    method: Method,
    rule: str = "tightest",
    *,
    correlation: float = 0.0,
) -> Floats:
    """Return the largest index at which each system is kept.

    Parameters
    ----------
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    method : {"d1", "d2", "dinf", "dp", "esttb", "gupta"}, `p_norm` or `discrepancy`
        ``"gupta"`` needs equal variances.
    rule : {"tightest", "uniform"}
        The least valid cutoff for each system, or one that is valid for any variances.
        ``"esttb"`` and ``"gupta"`` ignore it.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` ignore it.

    Returns
    -------
    ndarray, shape (k,)
        Simulated from a fixed seed: tightest cutoffs for k > 3 of ``"d1"``, ``"d2"``, `p_norm` and
        `discrepancy`, and uniform cutoffs of the last two. All others are integrated.

    Examples
    --------
    >>> cutoffs([1, 2, 3], 0.05, "d2").round(4)
    array([4.0102, 3.8037, 3.6309])
    """
    v = validate.variances(variances)
    chosen = for_means(method, validate.correlation(correlation))
    measure_of(chosen)
    if (found := chosen.calibrate(v, alpha, rule).cutoffs) is None:
        raise ValueError(
            f"Method {chosen.name!r} has no fixed cutoffs: they depend on the sample means. "
            "Use select for its subset, or boundary for its region."
        )
    return found


def posterior_pcs(means: ArrayLike, variances: ArrayLike, *, correlation: float = 0.0) -> Floats:
    """Return each system's posterior probability of being best, under a flat prior.

    Parameters
    ----------
    means : array_like, shape (..., k)
        Sample means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    correlation : float
        Between every two sample means, from 0 to 0.95.

    Returns
    -------
    ndarray, shaped like `means`

    Examples
    --------
    >>> posterior_pcs([0, 2.4, 2.9], [1, 2, 3]).round(4)
    array([0.0141, 0.404 , 0.5819])
    """
    s = np.sqrt(validate.variances(variances))
    rho = validate.correlation(correlation)
    return _over_batch(lambda x: best_probabilities(x, s, rho), means, len(s))


def select(
    means: ArrayLike,
    variances: ArrayLike,
    alpha: float,
    method: Method,
    rule: str = "tightest",
    *,
    correlation: float = 0.0,
) -> Mask:
    """Return which systems are kept.

    Parameters
    ----------
    means : array_like, shape (..., k)
        Sample means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    method : {"d1", "d2", "dinf", "dp", "bayes", "esttb", "gupta", "adaptive"}
        Or what `p_norm` or `discrepancy` returns. All but ``"bayes"`` keep the best system with
        probability at least 1 − α. ``"adaptive"`` refuses a correlation.
    rule : {"tightest", "uniform"}
        See `cutoffs`. The last four named methods ignore it.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` ignore it.

    Returns
    -------
    ndarray of bool, shaped like `means`

    References
    ----------
    Eckman, Plumlee and Nelson, "Revisiting Subset Selection", 2020.

    Examples
    --------
    >>> select([0, 2.4, 2.9], [1, 2, 3], 0.05, "bayes")
    array([False,  True,  True])
    """
    v = validate.variances(variances)
    x = validate.means(means, len(v))
    selector = for_means(method, validate.correlation(correlation)).calibrate(v, alpha, rule)
    return _over_batch(selector, x, len(v))


def inclusion_floor(
    means: ArrayLike, variances: ArrayLike, alpha: float, correlation: float = 0.0
) -> Floats:
    """Return the least probability with which any valid rule can keep each system.

    A rule is valid if it keeps each best system with probability at least 1 − α, whatever the true
    means. It must do so at the nearest means that make system i best, and by Neyman and Pearson's
    lemma it cannot tell those from the true ones much better than a z test does.

    Parameters
    ----------
    means : array_like, shape (..., k)
        True means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    correlation : float
        Between every two sample means, from 0 to 0.95.

    Returns
    -------
    ndarray, shaped like `means`
        Φ(z₁₋α − √Dᵢ), where Dᵢ is the ``"d2"`` index of the true means. Its sum is a floor on the
        mean subset size. No one rule reaches it for all true means.

    Examples
    --------
    >>> inclusion_floor([0, 2, 1], [1, 2, 3], 0.05).round(3)
    array([0.683, 0.95 , 0.884])
    """
    distance = np.sqrt(indices(means, variances, "d2", correlation=correlation))
    return ndtr(-ndtri(validate.alpha(alpha)) - distance)
