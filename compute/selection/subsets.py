"""Indices, cutoffs and subsets, for known variances."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compute.selection import bayes
from compute.selection.methods import DISCREPANCIES, METHODS, Discrepancy, applies, is_valid, under
from compute.selection.posterior import best_probabilities
from compute.support import validate
from compute.support.arrays import Floats, Mask, by_rows
from compute.support.memory import Recall

# For each discrepancy, the first that has the same index.
SAME_SCORES = {
    name: next(first for first, other in DISCREPANCIES.items() if other.index is own.index)
    for name, own in DISCREPANCIES.items()
}


def check_method(method: str, variances: Floats, rule: str, rho: float = 0.0) -> None:
    """Refuse an unknown method or rule, and a method that does not exist for these variances."""
    validate.choice("method", method, METHODS)
    validate.choice("rule", rule, validate.RULES)
    if not applies(method, variances):
        raise ValueError(
            f"Method 'gupta' needs equal variances, but they range from {variances.min():.12g} "
            f"to {variances.max():.12g}. Use 'dp', which extends it to unequal ones."
        )
    if not is_valid(method, rule, len(variances), rho):
        raise ValueError(
            f"The uniform cutoff of 'd1' does not hold with correlation = {rho:g} and more than "
            "three systems. Use rule='tightest', or another method."
        )


def _discrepancy(method: str, rho: float = 0.0) -> Discrepancy:
    if validate.choice("method", method, METHODS) == "bayes":
        raise ValueError(
            "Method 'bayes' has no index or cutoff. Use posterior_pcs for its probabilities, "
            "or select for its subset."
        )
    return under(method, rho)


def _over_batch(work: Callable[[Floats], NDArray[Any]], means: ArrayLike, k: int) -> NDArray[Any]:
    x = validate.means(means, k)
    return by_rows(work, x.reshape(-1, k)).reshape(x.shape)


def scores(method: str, x: Floats, s: Floats, rho: float = 0.0) -> Floats:
    """Return what a method judges by at every α: its indices, or the posterior probabilities."""
    return best_probabilities(x, s, rho) if method == "bayes" else under(method, rho).index(x, s)


@dataclass(frozen=True)
class Selector:
    """A method with its cutoffs worked out, ready for any number of samples."""

    method: str
    s: Floats
    alpha: float
    cutoffs: Floats | None
    rho: float = 0.0

    @classmethod
    def of(
        cls,
        variances: Floats,
        alpha: float,
        method: str,
        rule: str,
        recall: Recall | None = None,
        *,
        rho: float = 0.0,
    ) -> "Selector":
        """Calibrate a method. `recall` keeps the part of that work which α does not change."""
        rho = validate.correlation(rho)
        check_method(method, variances, rule, rho)
        s, alpha = np.sqrt(variances), validate.alpha(alpha)
        if method == "bayes":
            return cls(method, s, alpha, None, rho)
        return cls(
            method, s, alpha, under(method, rho).cutoffs(s / s.max(), alpha, rule, recall), rho
        )

    def __call__(self, x: Floats) -> Mask:
        """Return the subset of each row of `x`."""
        if self.cutoffs is None:
            return bayes.select(x, self.s, self.alpha, self.rho)
        return scores(self.method, x, self.s, self.rho) <= self.cutoffs

    def from_scores(self, known: Floats) -> tuple[Mask, Mask]:
        """Return each row's subset given its `scores`, and the rows that only a call can settle."""
        if self.cutoffs is None:
            return bayes.reselect(known, self.alpha, self.rho)
        return known <= self.cutoffs, np.zeros(len(known), bool)


def indices(
    means: ArrayLike, variances: ArrayLike, method: str, *, correlation: float = 0.0
) -> Floats:
    """Return each system's index: how far the data are from making it the best.

    Parameters
    ----------
    means : array_like, shape (..., k)
        Sample means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    method : {"d1", "d2", "dinf", "dp", "esttb", "gupta"}
        The last two use the ``"dp"`` index.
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
    index = _discrepancy(method, validate.correlation(correlation)).index
    return _over_batch(lambda x: index(x, s), means, len(s))


def cutoffs(
    variances: ArrayLike,
    alpha: float,
    method: str,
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
    method : {"d1", "d2", "dinf", "dp", "esttb", "gupta"}
        ``"gupta"`` needs equal variances.
    rule : {"tightest", "uniform"}
        The least valid cutoff for each system, or one that is valid for any variances.
        ``"esttb"`` and ``"gupta"`` ignore it.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` ignore it.

    Returns
    -------
    ndarray, shape (k,)
        Tightest ``"d1"`` and ``"d2"`` cutoffs for k > 3 are simulated from a fixed seed.
        All others are integrated.

    Examples
    --------
    >>> cutoffs([1, 2, 3], 0.05, "d2").round(4)
    array([4.0102, 3.8037, 3.6309])
    """
    v = validate.variances(variances)
    _discrepancy(method)
    return cast(Floats, Selector.of(v, alpha, method, rule, rho=correlation).cutoffs)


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
    method: str,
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
    method : {"d1", "d2", "dinf", "dp", "bayes", "esttb", "gupta"}
        All but ``"bayes"`` keep the best system with probability at least 1 − α.
    rule : {"tightest", "uniform"}
        See `cutoffs`. The last three methods ignore it.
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
    return _over_batch(Selector.of(v, alpha, method, rule, rho=correlation), x, len(v))
