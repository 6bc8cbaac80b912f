"""Rinott's procedure: two stages, for unknown variances."""

from concurrent.futures import Executor

import numpy as np

from compute.numerics.staged.rinott_constant import rinott_constant
from compute.procedures.result import Result, conclude, promise
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, squarable
from compute.procedures.streams import Simulator
from compute.support import progress, validate
from compute.support.arrays import Floats


def rinott_sizes(k: int, delta: float, alpha: float, n0: int, variances: Floats) -> Floats:
    """Return ⌈h²S²/δ²⌉, or n₀ if that is more."""
    return np.maximum(n0, np.ceil((rinott_constant(k, 1 - alpha, n0) / delta) ** 2 * variances))


def run_rinott(sampler: Sampler, delta: float, alpha: float, n0: int) -> Result:
    """Run `rinott` on a sampler."""
    delta, alpha = squarable("delta", delta), validate.alpha(alpha)
    if not 1 / sampler.k < 1 - alpha < 1:
        raise ValueError(
            f"alpha must be above 1e-16 and below {1 - 1 / sampler.k:.4g}, which a guess achieves, "
            f"but is {alpha:g}."
        )
    sampler.require(sampler.k * (n0 := validate.whole("n0", n0, 2)))
    with sampler:
        with progress.part(0, 0.2):
            sampler.fill(n0)
        variances = np.array([row.var(ddof=1) for row in sampler.used()])
        sizes = rinott_sizes(sampler.k, delta, alpha, n0, variances)
        with progress.part(0.2, 0.8):
            sampler.fill(np.maximum(sizes, sampler.in_hand()))
        guarantee = promise(alpha, delta, "independent normal outputs", any_means=True)
        return conclude(sampler, "Rinott", guarantee)


def rinott(
    simulate: Simulator,
    systems: Systems,
    delta: float,
    alpha: float = 0.05,
    n0: int = 10,
    *,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Select one of some independent normal systems with unknown variances, in two stages.

    The guarantee, and the use of `data`, are those of `bechhofer`. A second stage that is over the
    budget is not begun. `compute.procedures` describes the arguments.

    References
    ----------
    Rinott, "On two-stage selection procedures and related probability inequalities", 1978.

    Examples
    --------
    >>> rinott(lambda system, rng: rng.normal(system, 1 + system), 3, delta=1).best
    2
    """
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget)
    return run_rinott(sampler, delta, alpha, n0)
