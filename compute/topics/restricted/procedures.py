"""Procedures R_E and R_S, on a user's own data or simulator."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.staged.spectrum import SHORTEST_RUN
from compute.procedures.restricted_subset import Plan, plan_stages, run_restricted
from compute.procedures.sampler import Data
from compute.procedures.streams import one_run
from compute.topics.sampling import TopicSampler, by_system

# These entries refuse only a system that needs about 10¹⁵ replications.
NO_BUDGET = 10**18


def plan_second_stage(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int | None = None,
    minimize: bool = False,
) -> Plan:
    """Apply R_E to replications: say how many more are needed or, given enough, which to keep.

    For independent normal replications with any variances, the subset has at most `m` systems, and
    holds the best with probability at least `p_star` if it leads by `delta` or more.

    Parameters
    ----------
    samples : mapping
        Each system's name, and its replications in order. Any beyond `total` are not used.
    m : int
        The most that may be kept, from 2 to k − 1.
    delta : float
        The smallest lead worth detecting, in the data's units.
    p_star : float
        The probability of keeping the best.
    n0 : int, optional
        The size of the first stage; the smallest sample's by default. Give it when you come back
        with the second stage, or the longer samples are read as a new first stage.
    minimize : bool
        Whether smaller is better.

    References
    ----------
    Sullivan and Wilson (1984), equations (6) to (12).

    Examples
    --------
    >>> samples = {"a": [9.1, 10.4, 9.8], "b": [9.9, 9.5, 10.0], "c": [7.2, 7.9, 7.5]}
    >>> plan_second_stage(samples, m=2, delta=2).more.tolist()
    [1, 1, 1]
    >>> for name, value in zip("abc", [10.1, 9.7, 7.4]):
    ...     samples[name].append(value)
    >>> plan_second_stage(samples, m=2, delta=2, n0=3).subset
    ('a', 'b')
    """
    return plan_stages(samples, m, delta, p_star, n0, minimize, correlated=False)


def plan_run_lengths(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int | None = None,
    minimize: bool = False,
) -> Plan:
    """Apply R_S to one run of each system: say how much longer to run or which systems to keep.

    The arguments are those of `plan_second_stage`, but each sample is at least 120 successive
    outputs of a stationary run, after its warm-up. R_S is a heuristic: it falls short of `p_star`
    when the first stage is short beside the output's memory.

    References
    ----------
    Sullivan and Wilson (1984), equations (62) to (69).

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(3, 5001))
    >>> runs = dict(zip("abc", noise[:, 1:] + noise[:, :-1] + [[0], [1], [0]]))
    >>> plan_run_lengths(runs, m=2, delta=0.3, n0=200).subset
    ('b',)
    """
    return plan_stages(samples, m, delta, p_star, n0, minimize, correlated=True)


def select_independent(
    simulate: Callable[[int, np.random.Generator], float],
    k: int,
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int = 20,
    minimize: bool = False,
    seed: int = 0,
    data: Data = None,
) -> Plan:
    """Run both stages of R_E, where ``simulate(system, rng)`` returns one replication.

    Systems are numbered from 0 to k − 1. See `plan_second_stage` for the other arguments, the
    guarantee and the source. Any exception carries the ``data`` from which to go on.

    Examples
    --------
    >>> select_independent(lambda system, rng: rng.normal(2 * system), 5, m=2, delta=0.5).subset
    (4,)
    """
    sampler = TopicSampler(simulate, k, seed, data, NO_BUDGET, by_system, minimize)
    return run_restricted(sampler, m, delta, p_star, n0, correlated=False)


def select_autocorrelated(
    simulate: Callable[[int, np.random.Generator], Iterable[float]],
    k: int,
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int = SHORTEST_RUN,
    minimize: bool = False,
    seed: int = 0,
    data: Data = None,
) -> Plan:
    """Run both stages of R_S, where ``simulate(system, rng)`` yields one run's outputs in turn.

    Systems are numbered from 0 to k − 1, and the second stage continues the first one's run. See
    `plan_run_lengths` for the other arguments, the caveat and the source.

    Examples
    --------
    >>> def simulate(system, rng):
    ...     x = rng.normal()
    ...     while True:
    ...         x = 0.6 * x + 0.8 * rng.normal()
    ...         yield system + x
    >>> select_autocorrelated(simulate, 4, m=2, delta=0.3).subset
    (3,)
    """
    sampler = TopicSampler(simulate, k, seed, data, NO_BUDGET, one_run, minimize)
    return run_restricted(sampler, m, delta, p_star, n0, correlated=True)
