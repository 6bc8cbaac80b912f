"""The four procedures, on a user's own simulator or replications. Larger is better."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from compute.support import progress, validate
from compute.support.arrays import Floats, Mask
from compute.support.validate import positive
from compute.topics.sampling import Sampler, Selection, Simulator
from compute.topics.search.rules import Bechhofer, ModifiedGupta, Rinott, ScreenToTheBest


def bechhofer(
    simulate: Simulator,
    k: int,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    data: Iterable[ArrayLike] | None = None,
) -> Selection:
    """Select the best of k normal systems with a known common variance, in one stage.

    If the best leads by δ or more, it is selected with probability at least 1 − α.

    Parameters
    ----------
    simulate : callable
        ``simulate(system, rng)`` returns one replication of a system numbered from 0.
    k : int
        The number of systems.
    sigma, delta : float
        The standard deviation of one replication, and the least difference worth detecting.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    seed : int
        Fixes each system's own random stream.
    data : k lists of numbers, optional
        Replications in hand. All are used, and only the shortfall is simulated. The guarantee
        is lost if they steered the search that found these systems.

    Returns
    -------
    Selection
        With ``best``, ``means`` and ``sizes``.

    References
    ----------
    Bechhofer, "A single-sample multiple decision procedure for ranking means of normal
    populations with known variances", 1954.

    Examples
    --------
    >>> found = bechhofer(lambda system, rng: rng.normal(system), k=3, sigma=1, delta=1)
    >>> found.best, found.sizes
    (2, array([8, 8, 8]))
    """
    k = validate.whole("k", k, least=2)
    rule = Bechhofer(k, positive("delta", delta), validate.alpha(alpha), n0=1)
    sampler = Sampler(simulate, k, seed, data)
    sampler.top_up(rule.sizes(np.full(k, positive("sigma", sigma) ** 2)))
    return sampler.selection()


def rinott(
    simulate: Simulator,
    k: int,
    delta: float,
    alpha: float = 0.05,
    n0: int = 10,
    *,
    seed: int = 0,
    data: Iterable[ArrayLike] | None = None,
) -> Selection:
    """Select the best of k normal systems with unknown variances, in two stages.

    If the best leads by δ or more, it is selected with probability at least 1 − α.

    Parameters
    ----------
    simulate, k, delta, alpha, seed, data
        See `bechhofer`.
    n0 : int
        The size of the first stage. Each variance is estimated from the first n₀ replications.

    Returns
    -------
    Selection
        With ``best``, ``means`` and ``sizes``.

    References
    ----------
    Rinott, "On two-stage selection procedures and related probability inequalities", 1978.

    Examples
    --------
    >>> rinott(lambda system, rng: rng.normal(system, 1 + system), k=3, delta=1).best
    2
    """
    k, n0 = validate.whole("k", k, least=2), validate.whole("n0", n0, least=2)
    rule = Rinott(k, positive("delta", delta), validate.alpha(alpha), n0)
    sampler = Sampler(simulate, k, seed, data)
    with progress.part(0, 0.2):
        sampler.top_up(np.full(k, float(n0)))
    with progress.part(0.2, 0.8):
        sampler.top_up(rule.sizes(np.array([row[:n0].var(ddof=1) for row in sampler.values])))
    return sampler.selection()


def _table(data: ArrayLike, least: int) -> Floats:
    table = validate.finite("data", data)
    if table.ndim != 2 or len(table) < 2 or table.shape[1] < least:
        raise ValueError(
            f"data must have a row for each of at least 2 systems, each with {least} or more "
            f"replications, but has shape {table.shape}."
        )
    return table


def modified_gupta(data: ArrayLike, sigma: float, delta: float, alpha: float = 0.05) -> Mask:
    """Return a subset of normal systems with a known common variance.

    If the best leads by δ or more, it is kept with probability at least 1 − α. That guarantee
    is lost if the data steered the search that found these systems.

    Parameters
    ----------
    data : array_like, shape (k, n₀)
        One row of replications for each system.
    sigma : float
        The standard deviation of one replication.
    delta : float
        The least difference worth detecting. With 0, this is Gupta's procedure.
    alpha : float
        The error rate, 0 < α ≤ 0.5.

    Returns
    -------
    ndarray of bool, shape (k,)

    References
    ----------
    Eckman and Henderson, "Reusing Search Data in Ranking and Selection: What Could Possibly Go
    Wrong?", 2016, correcting van der Laan, "Subset selection of an almost best treatment", 1992.

    Examples
    --------
    >>> modified_gupta([[0, 1], [2, 2], [2, 3]], sigma=1, delta=1)
    array([False,  True,  True])
    """
    table = _table(data, least=1)
    k, n0 = table.shape
    rule = ModifiedGupta(k, positive("delta", delta, or_zero=True), validate.alpha(alpha), n0)
    return rule.subset(table.mean(axis=1)[None], np.array(positive("sigma", sigma) ** 2))[0]


def screen_to_the_best(data: ArrayLike, delta: float, alpha: float = 0.05) -> Mask:
    """Return a subset of normal systems with unknown variances.

    The guarantee is that of `modified_gupta`.

    Parameters
    ----------
    data : array_like, shape (k, n₀)
        One row of at least 2 replications for each system.
    delta : float
        The least difference worth detecting. With 0, the guarantee holds for any means.
    alpha : float
        The error rate, 0 < α ≤ 0.5.

    Returns
    -------
    ndarray of bool, shape (k,)

    References
    ----------
    Nelson, Swann, Goldsman and Song, "Simple procedures for selecting the best simulated system
    when the number of alternatives is large", 2001.

    Examples
    --------
    >>> screen_to_the_best([[0, 1, 2], [4, 5, 6], [5, 6, 7]], delta=1)
    array([False,  True,  True])
    """
    table = _table(data, least=2)
    k, n0 = table.shape
    rule = ScreenToTheBest(k, positive("delta", delta, or_zero=True), validate.alpha(alpha), n0)
    return rule.subset(table.mean(axis=1)[None], table.var(axis=1, ddof=1)[None])[0]
