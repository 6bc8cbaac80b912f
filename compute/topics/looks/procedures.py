"""The topic's entries to `compute.procedures`."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

from numpy.typing import ArrayLike

from compute.procedures.bayes_inspired import run_biz
from compute.procedures.envelopes import run_envelope
from compute.procedures.kim_nelson import run_kn
from compute.procedures.looks.cutoffs import checked_looks, known_variances
from compute.procedures.racing import run_race
from compute.procedures.result import Result
from compute.procedures.sampler import BUDGET, Data, Sampler
from compute.procedures.streams import Simulator
from compute.rules.base import Method
from compute.support import validate
from compute.support.arrays import Ints
from compute.topics.sampling import (
    MOST_REPLICATIONS,
    Selection,
    TopicSampler,
    by_replication,
    by_system,
)


@dataclass(frozen=True, repr=False)
class Race(Result):
    """The `Result` of a race."""

    fell: Ints
    """The look, counted from 1, at which each system was screened out; 0 if it was kept."""


def race(
    simulate: Simulator,
    k: int,
    looks: Iterable[int],
    alpha: float = 0.05,
    *,
    variances: ArrayLike | None = None,
    method: Method = "dp",
    minimize: bool = False,
    common_random_numbers: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    show_progress: bool = True,
) -> Race:
    """Screen k systems at planned looks, and stop simulating those that are screened out.

    See `compute.procedures.race`. Here `variances`, of one replication, stand for its `sigma`.
    """
    draws, k = partial(by_replication, common=common_random_numbers), validate.whole("k", k, 2)
    if k * (totals := checked_looks(looks))[-1] > MOST_REPLICATIONS:
        raise ValueError(f"k times the last look may be at most {MOST_REPLICATIONS:.0e}.")
    sampler = Sampler(simulate, k, minimize, seed, executor, data, MOST_REPLICATIONS, draws)
    known = None if variances is None else known_variances(variances, k)
    found = run_race(
        sampler, totals, alpha, known, method, common_random_numbers, show_progress, "variances"
    )
    return Race(**vars(found), **found.details)


def kn(
    simulate: Simulator,
    k: int,
    delta: float,
    alpha: float = 0.05,
    n0: int = 10,
    *,
    seed: int = 0,
    budget: int = BUDGET,
    common_random_numbers: bool = False,
    data: Data = None,
) -> Selection:
    """Select the best of k normal systems with unknown variances, eliminating round by round.

    See `compute.procedures.kn`. Here systems are numbered from 0, larger is better, each system has
    one random stream, and an exception of the simulator passes through, with ``data``.
    """
    draws = partial(by_replication, common=True) if common_random_numbers else by_system
    sampler = TopicSampler(simulate, k, seed, data, budget, draws)
    return Selection(**vars(run_kn(sampler, delta, alpha, n0)))


def biz(
    simulate: Simulator,
    k: int,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    eliminate: bool = True,
    seed: int = 0,
    budget: int = BUDGET,
    data: Data = None,
) -> Selection:
    """Select the best of k systems as `compute.procedures.biz` does, sampling as `kn` does."""
    sampler = TopicSampler(simulate, k, seed, data, budget)
    return Selection(**vars(run_biz(sampler, sigma, delta, alpha, eliminate)))


def envelope(
    simulate: Simulator,
    k: int,
    sigma: ArrayLike,
    delta: float,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    budget: int = BUDGET,
    data: Data = None,
) -> Selection:
    """Select one of k systems as `compute.procedures.envelope` does, sampling as `kn` does."""
    sampler = TopicSampler(simulate, k, seed, data, budget)
    return Selection(**vars(run_envelope(sampler, sigma, delta, alpha)))
