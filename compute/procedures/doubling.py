"""Rounds that double, on a simulator: the procedure of `compute.decide`."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from compute.procedures import streams
from compute.procedures.looks.engine import firsts_of
from compute.procedures.looks.rounds import Rounds, as_samples
from compute.procedures.result import Result, conclude
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems
from compute.procedures.streams import Simulator
from compute.support import validate


def decide(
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
    """Select a good system in rounds that double, retiring those that fall behind.

    Whatever the true means, the pick is within δ of the best with probability at least 1 − α, for
    normal outputs, and exactly for outputs of 0 and 1. A round that is over the budget is not
    begun; the systems kept then hold the best with that probability. `compute.procedures`
    describes the other arguments.

    Parameters
    ----------
    common_random_numbers : bool
        Give every system the same stream in each replication, and compare them by their paired
        differences.

    Returns
    -------
    Result
        Its ``details`` are the round at which each system ``fell`` (0 if it did not), and the
        ``shortfall``: how far the leader can still be behind the best.

    Examples
    --------
    >>> decide(lambda system, rng: rng.normal(system, 1 + system), 3, delta=1).best
    2
    """
    draws = partial(streams.independent, common=common_random_numbers)
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget, draws)
    asked = validate.whole("n0", n0, 2), validate.positive("delta", delta), validate.alpha(alpha)
    rounds = Rounds(*asked, bool(minimize), bool(common_random_numbers))
    sampler.require(sampler.k * rounds.first)

    def firsts(at: np.ndarray, total: int) -> list[object]:
        return [as_samples(firsts_of(sampler.used())(at, total))]

    with sampler:
        standing = rounds.take_looks(sampler.sizes, firsts)
        while standing.needed and sampler.fill((standing.fell == 0) * standing.needed):
            standing = rounds.take_looks(sampler.sizes, firsts, standing)
        last = standing.findings[-1]
        return conclude(
            sampler,
            "Deciding in rounds",
            rounds.guarantee(last),
            among=np.flatnonzero(standing.fell == 0),
            is_subset=not last.is_picked,
            scores=np.eye(1, sampler.k, last.systems[last.leader])[0],
            fell=standing.fell,
            shortfall=last.shortfall,
        )
