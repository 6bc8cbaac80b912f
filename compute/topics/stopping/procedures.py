"""The topic's entry to `compute.procedures`."""

from dataclasses import dataclass
from functools import partial

from numpy.typing import ArrayLike

from compute.procedures.posterior.priors import NormalGamma, Posterior, Prior
from compute.procedures.posterior.quantities import Rule
from compute.procedures.result import Result
from compute.procedures.sampler import Data, Sampler
from compute.procedures.stopping import run_until
from compute.procedures.streams import Simulator
from compute.support import validate
from compute.topics.sampling import by_system


@dataclass(frozen=True, repr=False)
class Outcome(Result):
    """The `Result` of a run under a stopping rule."""

    value: float | None
    """The pPCS, pPGS or pEOC of `best`. None if the budget ran out before there was one."""
    posterior: Posterior | None


def simulate_until(
    simulate: Simulator,
    k: int,
    rule: str = "pgs",
    *,
    delta: float | None = None,
    alpha: float = 0.05,
    beta: float | None = None,
    allocation: str = "equal",
    budget: int = 10_000,
    n0: int = 10,
    variances: ArrayLike | None = None,
    prior: Prior | None = None,
    data: Data = None,
    seed: int = 0,
) -> Outcome:
    """Sample until a system can be selected with a Bayesian guarantee, or the budget is spent.

    See `compute.procedures.simulate_until`. Here known `variances`, of one replication, stand for
    its `sigma`, each system has one random stream, and the first check uses all of `data`.
    """
    draws, k = partial(by_system, keyed_at_zero=True), validate.whole("k", k, 2)
    sampler = Sampler(simulate, k, False, seed, None, data, budget, draws)
    sampler.sizes = sampler.in_hand()
    sampler.spent, belief = int(sampler.sizes.sum()), NormalGamma(k, prior, variances)
    belief.add_all(sampler.used())
    found = run_until(sampler, Rule.read(rule, delta, alpha, beta), allocation, n0, belief)
    return Outcome(**vars(found), **found.details)
