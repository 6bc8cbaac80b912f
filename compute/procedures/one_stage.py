"""Bechhofer's procedure: one stage, for a known common variance."""

from concurrent.futures import Executor
from functools import lru_cache

import numpy as np

from compute.procedures.result import KNOWN_SIGMA, Result, conclude, promise
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, squarable
from compute.procedures.streams import Simulator
from compute.subsets import cutoffs
from compute.support import validate
from compute.support.arrays import Floats


@lru_cache(maxsize=256)
def bechhofer_constant(k: int, alpha: float) -> float:
    """Return the 1 − α quantile of the largest of k − 1 normals with correlation ½: Gupta's h."""
    return float(cutoffs(np.ones(k), alpha, "gupta")[0])


def bechhofer_sizes(k: int, delta: float, alpha: float, variances: Floats) -> Floats:
    """Return ⌈2h²σ²/δ²⌉."""
    return np.maximum(1, np.ceil(2 * (bechhofer_constant(k, alpha) / delta) ** 2 * variances))


def run_bechhofer(sampler: Sampler, sigma: float, delta: float, alpha: float) -> Result:
    """Run `bechhofer` on a sampler."""
    delta, alpha = squarable("delta", delta), validate.alpha(alpha)
    sampler.require(sampler.k)
    size = bechhofer_sizes(sampler.k, delta, alpha, np.array(squarable("sigma", sigma) ** 2))
    sampler.require(sampler.k * float(size), "Raise delta, or else the budget.")
    sampler.require((sizes := np.maximum(size, sampler.in_hand())).sum())
    with sampler:
        sampler.fill(sizes)
        return conclude(sampler, "Bechhofer", promise(alpha, delta, KNOWN_SIGMA, any_means=True))


def bechhofer(
    simulate: Simulator,
    systems: Systems,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Select one of some independent normal systems with a known common variance, in one stage.

    Whatever the true means, the pick is within δ of the best with probability at least 1 − α. All
    of `data` is used; the guarantee is lost if it steered the search that found these systems.
    `compute.procedures` describes the arguments.

    References
    ----------
    Bechhofer, "A single-sample multiple decision procedure for ranking means of normal
    populations with known variances", 1954.

    Examples
    --------
    >>> found = bechhofer(lambda system, rng: rng.normal(system), 3, sigma=1, delta=1)
    >>> found.best, found.sizes
    (2, array([8, 8, 8]))
    """
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget)
    return run_bechhofer(sampler, sigma, delta, alpha)
