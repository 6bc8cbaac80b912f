"""Simulate until a posterior stopping rule, or the budget, says stop."""

from concurrent.futures import Executor

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from compute.numerics.known.largest_mean import Rows
from compute.procedures import streams
from compute.procedures.posterior.bounds import LeaderComparisons
from compute.procedures.posterior.priors import NormalGamma, Prior
from compute.procedures.posterior.quantities import Rule
from compute.procedures.result import NO_GUARANTEE, Result, conclude
from compute.procedures.sampler import Data, Sampler, Systems, known_sigmas, squarable
from compute.procedures.streams import Simulator
from compute.support import validate
from compute.support.arrays import Floats, Ints

ALLOCATIONS = ("equal", "thompson", "ocba")


def next_systems(allocation: str, rows: Rows, sizes: Floats, rule: Rule, rng: Generator) -> Ints:
    """Return the system that each row samples next, under Thompson sampling or OCBA."""
    if allocation == "ocba":
        return LeaderComparisons(rows).gains(rule, sizes).argmax(axis=1)
    noise = rng.standard_normal(rows.x.shape) if rows.df is None else rng.standard_t(rows.df)
    return (rows.x + rows.s * noise).argmax(axis=1)


def _guarantee(rule: Rule, value: float) -> str:
    if rule.on_cost:
        claim = f"expected shortfall of the pick from the best is {value:.3g}"
    else:
        good = f"within {rule.delta:g} of the best" if rule.delta else "the best"
        claim = f"probability that the pick is {good} is {value:.4f}"
    return f"The posterior {claim}, for independent normal outputs."


def run_until(
    sampler: Sampler, rule: Rule, allocation: str, n0: int, belief: NormalGamma
) -> Result:
    """Run `simulate_until` on a sampler. The `belief` has seen what the sampler has used."""
    validate.choice("allocation", allocation, ALLOCATIONS)
    sampler.require(sampler.k * (n0 := validate.whole("n0", n0, 1)))
    if tolerance := rule.target if rule.on_cost else rule.delta:
        squarable("beta" if rule.on_cost else "delta", tolerance)
    rng = streams.stream(sampler.seed, sampler.k, sampler.spent)
    with sampler:
        while True:
            lacking, found, law = belief.improper(), None, None
            if rule.on_cost and belief.known is None:
                lacking |= belief.shape <= 0.5  # pEOC is infinite
            has_posterior, room = not lacking.any(), sampler.budget - sampler.spent
            due = np.flatnonzero(lacking | (sampler.sizes < n0))
            if has_posterior and (room <= 0 or not len(due)):
                law = belief.posterior()
                x, df = sampler.sign * law.means, None if law.df is None else law.df[None]
                rows = Rows((x - x.max())[None], np.sqrt(law.variances)[None], df)
                if (found := rule.check(rows)).stop and not len(due):
                    break
            if room <= 0:
                sampler.wanted = sampler.spent + 1
                break
            if not len(due) and allocation == "equal":
                due = np.flatnonzero(sampler.sizes == sampler.sizes.min())
            elif not len(due):
                due = next_systems(allocation, rows, belief.strength[None], rule, rng)
            values = np.asarray(sampler.take(due := due[:room]))
            for system, value in zip(due.tolist(), values.tolist(), strict=True):
                belief.add(system, value)
        if found:
            scores, guarantee = np.eye(1, sampler.k, found.best)[0], _guarantee(rule, found.value)
        else:
            scores = np.where(belief.strength > 0, sampler.sign * belief.mean, -np.inf)
            guarantee = NO_GUARANTEE
        value = found.value if found else None
        return conclude(
            sampler, "The stopping rule", guarantee, scores=scores, value=value, posterior=law
        )


def simulate_until(
    simulate: Simulator,
    systems: Systems,
    rule: str = "pgs",
    *,
    delta: float | None = None,
    alpha: float = 0.05,
    beta: float | None = None,
    allocation: str = "equal",
    n0: int = 10,
    sigma: ArrayLike | None = None,
    prior: Prior | None = None,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = 10_000,
) -> Result:
    """Sample until a system can be selected with a Bayesian guarantee, or the budget is spent.

    The guarantee is about the posterior. It holds on average over the prior, and not for every
    set of true means. Replications are taken to be normal and independent. `compute.procedures`
    describes the other arguments.

    Parameters
    ----------
    rule : {"pgs", "pcs", "eoc"}
        Stop when some system's posterior probability of being within `delta` of the best, or of
        being the best, is at least 1 − `alpha`; or when its expected shortfall is at most `beta`.
    allocation : {"equal", "thompson", "ocba"}
        A round of all systems between checks; the system that is best in one draw from the
        posterior; or the one whose next replication most improves the bound on the rule.
    n0 : int
        Replications of each system before the first check. A system gets more for as long as it
        has no posterior (its replications are all alike), or makes pEOC infinite.
    sigma : float or array_like, optional
        For all systems or for each. Without it the variances are estimated.
    prior : compute.topics.stopping.Prior, optional
        In the simulator's own sign. The reference prior if omitted.

    Returns
    -------
    Result
        Its ``details`` are the ``posterior``, and the ``value`` of the rule's quantity for the
        pick. Both are None if the budget ran out before there was a posterior.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, sections 3.3.1 and 3.6.

    Examples
    --------
    >>> found = simulate_until(lambda system, rng: rng.normal(system), 3, delta=0.5)
    >>> found.stopped_by, found.best
    ('rule', 2)
    """
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget)
    belief = NormalGamma(
        sampler.k, prior, None if sigma is None else known_sigmas(sigma, sampler.k) ** 2
    )
    return run_until(sampler, Rule.read(rule, delta, alpha, beta), allocation, n0, belief)
