"""The counterexamples on a user's own simulator, and the subset rules on their own means."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from compute.procedures.one_stage import bechhofer_constant, bechhofer_sizes
from compute.procedures.result import KNOWN_SIGMA, conclude, promise
from compute.procedures.sampler import Data
from compute.procedures.streams import Simulator
from compute.support import progress, validate
from compute.support.arrays import Mask
from compute.support.validate import positive
from compute.topics.sampling import Selection, TopicSampler


def bechhofer_size(k: int, delta: float, alpha: float) -> int:
    """Return Bechhofer's sample size. Here and below, δ is in units of σ."""
    return int(bechhofer_sizes(k, delta, alpha, np.array(1.0)))


def first_plan(k: int, delta: float, alpha: float, r: float) -> tuple[int, float]:
    """Return Procedure 1's sample size, and the lead that it calls clear."""
    n = math.ceil(2 * ((bechhofer_constant(k, alpha) + r) / delta) ** 2)
    return n, r * math.sqrt(2 / n)


def second_plan(k: int, delta: float, alpha: float) -> tuple[int, int]:
    """Return the size of Procedure 2's first stage, and of its second after a clear lead."""
    each_stage = math.log1p(-alpha) / 2
    n0 = math.ceil(16 * (ndtri(-math.expm1(each_stage / k) / 2) / delta) ** 2)
    return n0, bechhofer_size(k, delta, -math.expm1(each_stage))


def counterexample(
    number: int,
    simulate: Simulator,
    k: int,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    r: float = 1.0,
    seed: int = 0,
    data: Data = None,
) -> Selection:
    """Run a procedure that keeps the PCS guarantee and breaks the PGS one. For teaching only.

    For normal systems with a known common variance, a best system that leads by δ or more is
    selected with probability at least 1 − α. When the top two look close, Procedure 1 picks at
    random from the others, and Procedure 2 decides on one fresh replication of each system.

    Parameters
    ----------
    number : {1, 2}
        Which procedure.
    simulate : callable
        ``simulate(system, rng)`` returns one replication of a system numbered from 0.
    k : int
        The number of systems, at least 3.
    sigma, delta : float
        The standard deviation of one replication, and the least difference worth detecting.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    r : float
        Procedure 1 calls a lead clear when it exceeds r standard errors.
    seed : int
        Fixes each system's own random stream, and the pick at random.
    data : k lists of numbers, optional
        Replications in hand, as from the ``data`` of an exception.

    Returns
    -------
    Selection
        ``best`` is the system selected, ``means`` the sample means that decided it, and ``sizes``
        all the replications taken.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees" (2019), section 2.3.1.

    Examples
    --------
    >>> def tied(system, rng):
    ...     return rng.normal([0, 0, -5][system])
    >>> counterexample(1, tied, k=3, sigma=1, delta=1, r=3).best
    2
    """
    if number not in (1, 2):
        raise ValueError(f"number must be 1 or 2, but is {number!r}.")
    k, alpha = validate.whole("k", k, least=3), validate.alpha(alpha)
    sigma, delta, r = positive("sigma", sigma), positive("delta", delta), positive("r", r)
    with TopicSampler(simulate, k, seed, data) as sampler:
        if number == 1:
            n, clear = first_plan(k, delta / sigma, alpha, r)
            sampler.fill(float(n))
            means = np.array([row.mean() for row in sampler.used()])
            *others, second, first = np.argsort(means)
            is_clear = means[first] - means[second] > clear * sigma
            among = None if is_clear else np.array([np.random.default_rng(seed).choice(others)])
        else:
            n0, n1 = second_plan(k, delta / sigma, alpha)
            with progress.part(0, 0.9):
                sampler.fill(float(n0))
            runner_up, leader = np.sort([row.mean() for row in sampler.used()])[-2:]
            with progress.part(0.9, 0.1):
                sampler.fill(float(n0 + (n1 if leader - runner_up >= delta / 2 else 1)))
            means, among = np.array([row[n0:].mean() for row in sampler.used()]), None
        guarantee = promise(alpha, delta, KNOWN_SIGMA, any_means=False)
        found = conclude(sampler, f"Procedure {number}", guarantee, among=among, means=means)
    return Selection(**vars(found))


def keep_subset(means: ArrayLike, m: int | None = None, allowance: ArrayLike | None = None) -> Mask:
    """Apply the fixed-number, fixed-threshold, restricted or pairwise subset rule.

    Give `m` for the first, one `allowance` for the second, both for the third, and a matrix of
    allowances for the fourth. `design` calibrates them for three systems. With independent means,
    a rule that keeps a best system δ ahead with probability 1 − α keeps a good one, whatever the
    true means, with at least that probability. A matrix needs Wᵢⱼ + Wⱼₗ ≥ Wᵢₗ, and no m.

    Parameters
    ----------
    means : array_like, shape (..., k)
        Sample means; larger is better.
    m : int, optional
        The most to keep. A tie for the last place goes to the earlier system.
    allowance : float or array_like of shape (k, k), optional
        System i is dropped if it trails some system j by more than this, or than its entry i, j.

    Returns
    -------
    ndarray of bool, shaped like `means`

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees" (2019), section 2.4 and Theorem 4.

    Examples
    --------
    >>> keep_subset([1.0, 0.9, 0.8, 0.1], allowance=0.5)
    array([ True,  True,  True, False])
    >>> keep_subset([1.0, 0.9, 0.8, 0.1], m=2, allowance=0.5)
    array([ True,  True, False, False])
    """
    x = validate.finite("means", means)
    if x.ndim == 0 or (k := x.shape[-1]) < 2:
        raise ValueError(f"means must list at least 2 systems, but has shape {x.shape}.")
    if m is None and allowance is None:
        raise ValueError("Give m, an allowance or both: with neither, every system is kept.")
    kept = np.ones(x.shape, dtype=bool)
    if m is not None:
        ranks = np.argsort(np.argsort(-x, axis=-1, kind="stable"), axis=-1)
        kept &= ranks < validate.whole("m", m, least=1)
    if isinstance(allowance, Real):
        kept &= x >= x.max(axis=-1, keepdims=True) - positive("allowance", allowance, or_zero=True)
    elif allowance is not None:
        w = validate.finite("allowance", allowance)
        if w.shape != (k, k) or (w < 0).any() or not np.allclose(w, w.T):
            raise ValueError(
                f"allowance must be one number, or a symmetric {k} × {k} matrix with no negative "
                f"entry. This one has shape {w.shape}."
            )
        for rival in range(k):
            kept &= x >= x[..., rival, None] - w[:, rival]
    return kept
