"""BIZ and P*_B: a look after every round, for a known common variance."""

import math
from concurrent.futures import Executor

import numpy as np

from compute.procedures.result import KNOWN_SIGMA, Result, conclude, promise
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems
from compute.procedures.streams import Simulator
from compute.support import validate
from compute.support.validate import positive


def run_biz(sampler: Sampler, sigma: float, delta: float, alpha: float, eliminate: bool) -> Result:
    """Run `biz` on a sampler."""
    k, delta, alpha = sampler.k, positive("delta", delta), validate.alpha(alpha)
    scale = delta / positive("sigma", sigma) / sigma
    least = -math.expm1(math.log1p(-alpha) / (k - 1)) if eliminate else -1
    sampler.require(k)
    alive, sums, target = np.arange(k), np.zeros(k), 1 - alpha
    with sampler:
        while (more := sampler.take(alive)) is not None:
            sums[alive] += more
            scores = sampler.sign * sums[alive]
            weights = np.exp(scale * (scores - scores.max()))
            while (q := weights.min() / weights.sum()) <= least and len(alive) > 1:
                stays = np.arange(len(alive)) != weights.argmin()
                alive, weights, target = alive[stays], weights[stays], target / (1 - q)
            if len(alive) == 1 or 1 / weights.sum() >= target:
                break
        guarantee = promise(alpha, delta, KNOWN_SIGMA, any_means=not eliminate)
        name = "BIZ" if eliminate else "P*_B"
        return conclude(sampler, name, guarantee, among=alive, means=sums / sampler.sizes)


def biz(
    simulate: Simulator,
    systems: Systems,
    sigma: float,
    delta: float,
    alpha: float = 0.05,
    *,
    eliminate: bool = True,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Select the best of some independent normal systems with a known common variance.

    Proved: if the best leads by δ or more, it is selected with probability at least 1 − α.
    `compute.procedures` describes the other arguments.

    Parameters
    ----------
    eliminate : bool
        Whether to stop simulating unlikely systems (BIZ), or to simulate all to the end (P*_B).
        For P*_B more is proved: whatever the true means, the pick is within δ of the best with
        that probability.

    References
    ----------
    Frazier, "A fully sequential elimination procedure for indifference-zone ranking and selection
    with tight bounds on probability of correct selection", 2014. Bechhofer, Kiefer and Sobel,
    "Sequential Identification and Ranking Procedures", 1968.

    Examples
    --------
    >>> biz(lambda system, rng: rng.normal(system), 3, sigma=1, delta=1).best
    2
    """
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget)
    return run_biz(sampler, sigma, delta, alpha, eliminate)
