"""KN: elimination after every round, for unknown variances."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from compute.procedures import streams
from compute.procedures.result import Result, conclude, promise
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, squarable
from compute.procedures.streams import Simulator
from compute.support import validate


def kn_constant(k: int, alpha: float, n0: int) -> float:
    """Return h²."""
    return float((n0 - 1) * ((2 * alpha / (k - 1)) ** (-2 / (n0 - 1)) - 1))


def run_kn(sampler: Sampler, delta: float, alpha: float, n0: int) -> Result:
    """Run `kn` on a sampler."""
    delta, alpha = squarable("delta", delta), validate.alpha(alpha)
    sampler.require(sampler.k * (n0 := validate.whole("n0", n0, 2)))
    alive, h2 = np.arange(sampler.k), kn_constant(sampler.k, alpha, n0)
    with sampler:
        rounds = np.array([sampler.take(alive) for _ in range(n0)])
        sums, first = rounds.cumsum(axis=0)[-1], rounds.T
        # Each pair's allowance at round 0. It narrows by δ/2 a round.
        start = np.array([(row - first).var(axis=1, ddof=1) for row in first]) * h2 / (2 * delta)
        r, widest = n0, start.max()
        while True:
            scores = sampler.sign * sums[alive]
            stays = (scores - scores[:, None] <= np.maximum(start - delta * r / 2, 0)).all(axis=1)
            if not stays.all():
                alive, start = alive[stays], start[np.ix_(stays, stays)]
                widest = start.max()
            # With no allowance left, only an exact tie can remain.
            if len(alive) == 1 or widest <= delta * r / 2 or (more := sampler.take(alive)) is None:
                break
            sums[alive] += more
            r += 1
        guarantee = promise(alpha, delta, "normal outputs", any_means=False)
        return conclude(sampler, "KN", guarantee, among=alive, means=sums / sampler.sizes)


def kn(
    simulate: Simulator,
    systems: Systems,
    delta: float,
    alpha: float = 0.05,
    n0: int = 10,
    *,
    common_random_numbers: bool = False,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Select the best of some normal systems with unknown variances, eliminating round by round.

    Proved: if the best leads by δ or more, it is selected with probability at least 1 − α. That a
    good system is selected at other true means is not proved: the published argument for it is
    wrong (Eckman, 2019). It keeps a table of every pair, which takes 1 GB for 5,000 systems.
    `compute.procedures` describes the other arguments.

    Parameters
    ----------
    common_random_numbers : bool
        Whether every system gets the same stream in each round. The guarantee holds either way.

    References
    ----------
    Kim and Nelson, "A fully sequential procedure for indifference-zone selection in simulation",
    2001. Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019.

    Examples
    --------
    >>> kn(lambda system, rng: rng.normal(system, 1 + system), 3, delta=1).best
    2
    """
    draws = partial(streams.independent, common=common_random_numbers)
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget, draws)
    return run_kn(sampler, delta, alpha, n0)
