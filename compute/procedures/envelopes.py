"""The Envelope procedure: two replications a round, for known variances."""

from concurrent.futures import Executor

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.staged.envelope_constant import envelope_constant, most_steps
from compute.procedures.result import KNOWN_SIGMA, Result, conclude, promise
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, known_sigmas
from compute.procedures.streams import Simulator
from compute.support import validate
from compute.support.validate import positive


def run_envelope(sampler: Sampler, sigma: ArrayLike, delta: float, alpha: float) -> Result:
    """Run `envelope` on a sampler."""
    k, delta, alpha = sampler.k, positive("delta", delta), validate.alpha(alpha)
    sigmas = known_sigmas(sigma, k)
    if (ratio := float(sigmas.max()) / delta) > 1e6:
        raise ValueError("delta is under a millionth of sigma, too small to detect. Raise it.")
    sampler.require(k)
    eta = envelope_constant(k, alpha, ratio)
    due, sums, most, widths = np.arange(k), np.zeros(k), most_steps(eta, ratio), eta * sigmas
    with sampler:
        while (more := sampler.take(due)) is not None:
            sums[due] += more
            scores, reach = sampler.sign * sums / sampler.sizes, widths / np.sqrt(sampler.sizes)
            leader, upper = scores.argmax(), scores + reach
            upper[leader] = -np.inf
            rival = upper.argmax()
            due = np.array([one for one in (leader, rival) if sampler.sizes[one] < most])
            if scores[leader] - reach[leader] >= upper[rival] - delta or not len(due):
                break
        guarantee = promise(alpha, delta, KNOWN_SIGMA, any_means=True)
        return conclude(sampler, "Envelope", guarantee, means=sums / sampler.sizes)


def envelope(
    simulate: Simulator,
    systems: Systems,
    sigma: ArrayLike,
    delta: float,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Select a good one of some independent normal systems with known variances, two at a time.

    Proved: whatever the true means, the pick is within δ of the best with probability at least
    1 − α. Each round simulates the leader and the rival with the highest upper limit. `sigma` is
    one number, or one for each system. `compute.procedures` describes the other arguments.

    References
    ----------
    Ma and Henderson, "An efficient fully sequential selection procedure guaranteeing probably
    approximately correct selection", 2017.

    Examples
    --------
    >>> envelope(lambda system, rng: rng.normal(system), 3, sigma=1, delta=1).best
    2
    """
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget)
    return run_envelope(sampler, sigma, delta, alpha)
