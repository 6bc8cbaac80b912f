"""Simulate one replication at a time, until a posterior stopping rule or the budget says stop."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from compute.numerics.known.largest_mean import Rows
from compute.support import progress, validate
from compute.support.arrays import Floats, Ints
from compute.topics.sampling import SimulationError, is_replication, stream
from compute.topics.stopping.bounds import Duels
from compute.topics.stopping.priors import Evidence, Posterior, Prior
from compute.topics.stopping.quantities import Rule

ALLOCATIONS = ("equal", "thompson", "ocba")


@dataclass(frozen=True)
class Outcome:
    """How a sequential run ended."""

    stopped_by: str
    """"rule", which carries the guarantee, or "budget", which does not."""
    best: int
    value: float | None
    """The pPCS, pPGS or pEOC of `best`. None if the budget ran out before there was one."""
    posterior: Posterior | None
    sizes: Ints
    data: tuple[Floats, ...]


def next_systems(allocation: str, rows: Rows, sizes: Floats, rule: Rule, rng: Generator) -> Ints:
    """Return the system that each row samples next, under Thompson sampling or OCBA."""
    if allocation == "ocba":
        return Duels(rows).gains(rule, sizes).argmax(axis=1)
    noise = rng.standard_normal(rows.x.shape) if rows.df is None else rng.standard_t(rows.df)
    return (rows.x + rows.s * noise).argmax(axis=1)


class _Run:
    """A simulator, its random streams, and what it has given."""

    def __init__(
        self, simulate: Callable[[int, Generator], float], seen: Evidence, budget: int, seed: int
    ) -> None:
        self.simulate, self.seen, self.budget = simulate, seen, budget
        self.spent = int(seen.sizes.sum())
        # Keyed by the replications in hand, so that a resumed run does not repeat its draws.
        keys = [*enumerate(seen.sizes.tolist()), (len(seen.sizes), self.spent)]
        *self.streams, self.rng = (stream(seed, *key) for key in keys)

    def data(self) -> tuple[Floats, ...]:
        return tuple(np.array(row) for row in self.seen.values)

    def take(self, system: int) -> None:
        try:
            value = self.simulate(system, self.streams[system])
        except Exception as error:
            raise SimulationError.after(f"raised {error!r}", system, self.data()) from error
        if not is_replication(value):
            what = f"must return one finite number, but gave {value!r}"
            raise SimulationError.after(what, system, self.data())
        self.seen.add(system, float(value))
        self.spent += 1
        progress.report(self.spent / self.budget)

    def until(self, rule: Rule, allocation: str, n0: int) -> Outcome:
        seen = self.seen
        while True:
            lacking = seen.improper()
            if rule.on_cost and seen.known is None:
                lacking |= seen.shape <= 0.5  # pEOC is infinite
            ready, lacking = not lacking.any(), lacking | (seen.sizes < n0)
            room = self.budget - self.spent
            if not ready and room <= 0:
                best = int(np.where(seen.strength > 0, seen.mean, -math.inf).argmax())
                return Outcome("budget", best, None, None, seen.sizes, self.data())
            if lacking.any() and room > 0:
                due = np.flatnonzero(lacking)
            else:
                law = seen.posterior()
                df = None if law.df is None else law.df[None]
                rows = Rows((law.means - law.means.max())[None], np.sqrt(law.variances)[None], df)
                found = rule.check(rows)
                stop = found.stop and not lacking.any()
                if stop or room <= 0:
                    why = "rule" if stop else "budget"
                    return Outcome(why, found.best, found.value, law, seen.sizes, self.data())
                if allocation == "equal":
                    due = np.flatnonzero(seen.sizes == seen.sizes.min())
                else:
                    due = next_systems(allocation, rows, seen.strength[None], rule, self.rng)
            for system in due[:room].tolist():
                self.take(system)


def simulate_until(
    simulate: Callable[[int, Generator], float],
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
    data: Iterable[ArrayLike] | None = None,
    seed: int = 0,
) -> Outcome:
    """Sample until a system can be selected with a Bayesian guarantee, or the budget is spent.

    The guarantee is about the posterior. It holds on average over the prior, and not for every
    set of true means. Replications are taken to be normal and independent. Larger is better.

    Parameters
    ----------
    simulate : callable
        ``simulate(system, rng)`` returns one replication of a system numbered from 0.
    k : int
        The number of systems.
    rule, delta, alpha, beta
        As for `check_rule`.
    allocation : {"equal", "thompson", "ocba"}
        A round of all systems between checks; the system that is best in one draw from the
        posterior; or the one whose next replication most improves the bound on the rule.
    budget : int
        The most replications in all, counting those in `data`.
    n0 : int
        Replications of each system before the first check. A system gets more for as long as it
        has no posterior (its replications are all alike), or makes pEOC infinite.
    variances, prior
        As for `posterior`.
    data : k lists of numbers, optional
        Replications in hand, as from an earlier outcome or a `SimulationError`.
    seed : int
        Fixes each system's own random stream.

    Returns
    -------
    Outcome
        With ``stopped_by`` ("rule" or "budget"), ``best``, ``value``, ``posterior``, ``sizes``
        and ``data``.

    Raises
    ------
    SimulationError
        If the simulator fails or returns NaN. Its ``data`` holds all the replications taken, as
        does that of a KeyboardInterrupt.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, sections 3.3.1 and 3.6.

    Examples
    --------
    >>> found = simulate_until(lambda system, rng: rng.normal(system), 3, delta=0.5)
    >>> found.stopped_by, found.best
    ('rule', 2)
    """
    if not callable(simulate):
        raise ValueError(f"simulate must be a function of (system, rng), but is {simulate!r}.")
    k, n0 = validate.whole("k", k, 2), validate.whole("n0", n0, 1)
    budget = validate.whole("budget, which must cover n0 replications each,", budget, k * n0)
    target = Rule.read(rule, delta, alpha, beta)
    validate.choice("allocation", allocation, ALLOCATIONS)
    seen = Evidence(k, prior, variances)
    if data is not None:
        seen.add_all(data)
    run = _Run(simulate, seen, budget, validate.whole("seed", seed, 0))
    try:
        return run.until(target, allocation, n0)
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["data"] = run.data()
        raise
