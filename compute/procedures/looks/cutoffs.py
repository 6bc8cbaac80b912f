"""Cutoffs that hold over several planned looks at once.

An index is at most that of the noise alone, and screening a rival out can only lower it. So a
quantile of the largest index over all looks, at equal means, is a valid cutoff at every one.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known.simulated_cutoffs import normal_batches
from compute.rules import for_means
from compute.rules.base import Method
from compute.rules.discrepancy import Discrepancy
from compute.support import progress, validate
from compute.support.arrays import Floats

MOST_LOOKS = 100
# Paths are drawn until so many lie past the cutoff: more for few systems, which cost little.
IN_THE_TAIL, FEWEST_IN_THE_TAIL = 40_000, 1500
MOST_PATHS = 2**21


def checked_looks(looks: Iterable[int], least: int = 1) -> tuple[int, ...]:
    """Check the running totals at which to look."""
    if isinstance(looks, str) or not isinstance(looks, Iterable):
        raise ValueError(f"looks must list running totals, such as [10, 20, 40], not {looks!r}.")
    totals = tuple(validate.whole("Each of the looks", one, least) for one in looks)
    if not 0 < len(totals) <= MOST_LOOKS or (np.diff(totals) <= 0).any():
        raise ValueError(
            f"looks must be 1 to {MOST_LOOKS} running totals that rise, such as 10, 20, 40, but "
            f"are {validate.abridged(list(map(str, totals))) or 'empty'}."
        )
    return totals


def known_variances(variances: ArrayLike, k: int) -> Floats:
    """Check known variances, given as one for all systems or one for each."""
    return validate.variances(np.full(k, variances) if np.ndim(variances) == 0 else variances, k)


def discrepancy_of(method: Method) -> Discrepancy:
    """Return a method that judges an index by one cutoff, or refuse any other."""
    if not isinstance(rule := for_means(method), Discrepancy):
        raise ValueError(
            f"{rule.name} has no one cutoff to widen for several looks. Use a discrepancy, such as "
            "dp or d2."
        )
    return rule


def mean_errors(normals: Floats, s: Floats, looks: tuple[int, ...]) -> Floats:
    """Turn standard normals of shape (paths, looks, k) into the sample means' error at each look.

    The result has shape (looks, paths, k). `s` is the standard deviation of one replication.
    """
    totals = np.array(looks, dtype=float)[:, None, None]
    steps = normals.swapaxes(0, 1) * np.sqrt(np.diff(totals, axis=0, prepend=0))
    return s * steps.cumsum(axis=0) / totals


def largest_indices(rule: Discrepancy, means: Floats, s: Floats, looks: tuple[int, ...]) -> Floats:
    """Return each system's largest index over the looks, for each path of `means`."""
    each = [rule.rough_index(x, s / math.sqrt(n)) for x, n in zip(means, looks, strict=True)]
    return np.max(each, axis=0)


@lru_cache(maxsize=32)
def _simulated(
    rule: Discrepancy, errors: tuple[float, ...], looks: tuple[int, ...], alpha: float, paths: int
) -> Floats:
    s, tail, done = np.array(errors), math.floor(alpha * (paths + 1)), 0
    found: list[Floats] = []
    for batch in normal_batches(len(looks) * len(s)):
        normals = batch[: paths - done].reshape(-1, len(looks), len(s))
        found.append(largest_indices(rule, mean_errors(normals, s, looks), s, looks))
        progress.report((done := done + len(found[-1])) / paths)
        if done == paths or sum(map(len, found)) > 2 * tail:
            found = [np.partition(np.concatenate(found), -tail, axis=0)[-tail:]]
        if done == paths:
            break
    cutoffs = found[0].min(axis=0)
    # Under a norm, systems that are alike share a cutoff. A user's cost may tell them apart.
    if rule.reordered(np.arange(len(s))[::-1]) is rule:
        _, alike = np.unique(s, return_inverse=True)
        cutoffs = (np.bincount(alike, cutoffs) / np.bincount(alike))[alike]
    return cutoffs


def joint_cutoffs(
    variances: ArrayLike, looks: Iterable[int], alpha: float, method: Method
) -> Floats:
    """Return one cutoff for each system that holds over all the planned looks.

    If a system is screened out at the first look at which its index passes its cutoff, the best
    survives every look with probability at least 1 − α. Systems that are screened out need not be
    simulated further. Replications must be independent and normal.

    Parameters
    ----------
    variances : array_like, shape (k,)
        Of one replication, and not of a sample mean.
    looks : sequence of int
        The running totals of replications at which to look, fixed before any is seen.
    alpha : float
        The error rate over all the looks, 0 < α ≤ 0.5.
    method : str
        A discrepancy: ``d1``, ``d2``, ``dinf``, ``dp``, or what `compute.p_norm` or
        `compute.discrepancy` returns.

    Returns
    -------
    ndarray, shape (k,)
        Simulated from a fixed seed. The error rate that they give has a standard error of under
        3% of α, and under 1% for three systems at α ≥ 0.005. One look gives `compute.cutoffs`.
        Below α = 0.001 they are the cutoffs at α split over the looks, which are cautious.

    References
    ----------
    Eckman, Plumlee and Nelson, "Revisiting Subset Selection", 2020, which poses the problem.
    Pocock, "Group sequential methods in the design and analysis of clinical trials", 1977.

    Examples
    --------
    >>> joint_cutoffs([1, 2, 3], [10, 20, 30, 40, 50], 0.05, "dp")[0].round(1)
    np.float64(2.4)
    """
    v, totals, alpha = validate.variances(variances), checked_looks(looks), validate.alpha(alpha)
    rule = discrepancy_of(method)
    rule.check(v, "tightest")
    s = np.sqrt(v / v.max())
    if len(totals) == 1 or alpha < 0.001:
        return rule.cutoffs(s, alpha / len(totals), "tightest")
    paths = min(MOST_PATHS, math.ceil(max(FEWEST_IN_THE_TAIL, IN_THE_TAIL / len(v)) / alpha))
    return _simulated(rule, tuple(s.tolist()), totals, alpha, paths).copy()
