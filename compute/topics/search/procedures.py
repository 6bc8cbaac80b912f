"""The four procedures, on a user's own simulator or replications. Larger is better."""

import numpy as np
from numpy.typing import ArrayLike

from compute.procedures.one_stage import run_bechhofer
from compute.procedures.sampler import Data
from compute.procedures.streams import Simulator
from compute.procedures.two_stage import run_rinott
from compute.support import validate
from compute.support.arrays import Floats, Mask
from compute.support.validate import positive
from compute.topics.sampling import Selection, TopicSampler
from compute.topics.search.rules import ModifiedGupta, ScreenToTheBest


def bechhofer(
    simulate: Simulator,
    k: int,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    data: Data = None,
) -> Selection:
    """Select the best of k normal systems with a known common variance, in one stage.

    See `compute.procedures.bechhofer`. Here systems are numbered from 0, larger is better, each
    system has one random stream, and the simulator's exceptions pass through, with ``data``.
    """
    sampler = TopicSampler(simulate, k, seed, data)
    return Selection(**vars(run_bechhofer(sampler, sigma, delta, alpha)))


def rinott(
    simulate: Simulator,
    k: int,
    delta: float,
    alpha: float = 0.05,
    n0: int = 10,
    *,
    seed: int = 0,
    data: Data = None,
) -> Selection:
    """Select as `compute.procedures.rinott` does, sampling as `bechhofer` does."""
    return Selection(**vars(run_rinott(TopicSampler(simulate, k, seed, data), delta, alpha, n0)))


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
