"""Procedures that pick one system, and look after every round. Larger is better."""

import math

import numpy as np
from numpy.typing import ArrayLike

from compute.support import progress, validate
from compute.support.arrays import Floats, Ints
from compute.support.validate import positive
from compute.topics.looks.envelope_constant import envelope_constant, most_steps
from compute.topics.sampling import Sampler, Selection, Simulator, stream

BUDGET = 1_000_000


class _Rounds:
    """Each system's sum and count, within a budget."""

    def __init__(self, simulate: Simulator, k: int, seed: int, budget: int, first: int) -> None:
        self.sampler, self.seed = Sampler(simulate, k, seed, None), seed
        self.budget = validate.whole("budget, which must cover the first round,", budget, k * first)
        self.sums, self.sizes, self.spent = np.zeros(k), np.zeros(k, np.int64), 0

    def take(self, systems: Ints, *, common: bool = False) -> Floats | None:
        """Return one more replication of some systems, or None if the budget does not allow it."""
        if self.spent + len(systems) > self.budget:
            return None
        one = self.sampler.one
        if common:
            run = int(self.sizes[systems[0]])
            values = np.array([one(system, stream(self.seed, run)) for system in systems.tolist()])
        else:
            values = np.array([one(system) for system in systems.tolist()])
        self.sums[systems] += values
        self.sizes[systems] += 1
        self.spent += len(systems)
        progress.report(self.spent / self.budget)
        return values

    def selection(self, alive: Ints, stopped_by: str) -> Selection:
        means = self.sums / self.sizes
        return Selection(int(alive[means[alive].argmax()]), means, self.sizes, stopped_by)


def kn_constant(k: int, alpha: float, n0: int) -> float:
    """Return h²."""
    return float((n0 - 1) * ((2 * alpha / (k - 1)) ** (-2 / (n0 - 1)) - 1))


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
) -> Selection:
    """Select the best of k normal systems with unknown variances, eliminating round by round.

    Proved: if the best leads by δ or more, it is selected with probability at least 1 − α, with
    or without common random numbers. That a good system is selected at other true means is not
    proved: the published argument for it is wrong (Eckman, 2019).

    Parameters
    ----------
    simulate : callable
        ``simulate(system, rng)`` returns one replication of a system numbered from 0.
    k : int
    delta : float
        The least difference worth detecting.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    n0 : int
        The first stage, from which the variance of each difference is estimated.
    seed : int
        Fixes each system's own random stream.
    budget : int
        The most replications in all. If it runs out, the leading survivor is returned with
        ``stopped_by="budget"``, and with no guarantee.
    common_random_numbers : bool
        Whether every system gets the same stream in each round.

    Returns
    -------
    Selection
        With ``best``, ``means``, ``sizes`` and ``stopped_by``.

    References
    ----------
    Kim and Nelson, "A fully sequential procedure for indifference-zone selection in simulation",
    2001. Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019.

    Examples
    --------
    >>> kn(lambda system, rng: rng.normal(system, 1 + system), k=3, delta=1).best
    2
    """
    k, n0 = validate.whole("k", k, least=2), validate.whole("n0", n0, least=2)
    delta, h2 = positive("delta", delta), kn_constant(k, validate.alpha(alpha), n0)
    rounds, alive = _Rounds(simulate, k, seed, budget, n0), np.arange(k)
    first = np.array([rounds.take(alive, common=common_random_numbers) for _ in range(n0)]).T
    start = np.array([(row - first).var(axis=1, ddof=1) for row in first]) * h2 / (2 * delta)
    r, closes = n0, start.max()
    while True:
        sums = rounds.sums[alive]
        stays = (sums - sums[:, None] <= np.maximum(start - delta * r / 2, 0)).all(axis=1)
        if not stays.all():
            alive, start = alive[stays], start[np.ix_(stays, stays)]
            closes = start.max()
        # With no allowance left, only an exact tie can remain.
        if len(alive) == 1 or closes <= delta * r / 2:
            return rounds.selection(alive, "rule")
        if rounds.take(alive, common=common_random_numbers) is None:
            return rounds.selection(alive, "budget")
        r += 1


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
) -> Selection:
    """Select the best of k independent normal systems with a known common variance.

    Proved: if the best leads by δ or more, it is selected with probability at least 1 − α.
    Without elimination this is procedure P*_B, for which more is proved: whatever the true means,
    a system within δ of the best is selected with that probability.

    Parameters
    ----------
    simulate, k, delta, alpha, seed, budget
        See `kn`.
    sigma : float
        The standard deviation of one replication.
    eliminate : bool
        Whether to stop simulating unlikely systems (BIZ), or to simulate all to the end (P*_B).

    Returns
    -------
    Selection

    References
    ----------
    Frazier, "A fully sequential elimination procedure for indifference-zone ranking and selection
    with tight bounds on probability of correct selection", 2014. Bechhofer, Kiefer and Sobel,
    "Sequential Identification and Ranking Procedures", 1968.

    Examples
    --------
    >>> biz(lambda system, rng: rng.normal(system), k=3, sigma=1, delta=1).best
    2
    """
    k, alpha = validate.whole("k", k, least=2), validate.alpha(alpha)
    scale = positive("delta", delta) / positive("sigma", sigma) / sigma
    least = -math.expm1(math.log1p(-alpha) / (k - 1)) if eliminate else -1
    rounds, alive, target = _Rounds(simulate, k, seed, budget, 1), np.arange(k), 1 - alpha
    while rounds.take(alive) is not None:
        sums = rounds.sums[alive]
        weights = np.exp(scale * (sums - sums.max()))
        while (q := weights.min() / weights.sum()) <= least and len(alive) > 1:
            stays = np.arange(len(alive)) != weights.argmin()
            alive, weights, target = alive[stays], weights[stays], target / (1 - q)
        if len(alive) == 1 or 1 / weights.sum() >= target:
            return rounds.selection(alive, "rule")
    return rounds.selection(alive, "budget")


def envelope(
    simulate: Simulator,
    k: int,
    sigma: ArrayLike,
    delta: float,
    alpha: float = 0.05,
    *,
    seed: int = 0,
    budget: int = BUDGET,
) -> Selection:
    """Select a good one of k independent normal systems with known variances, two at a time.

    Proved: whatever the true means, a system within δ of the best is selected with probability at
    least 1 − α. Each round simulates the leader and the rival with the highest upper limit.

    Parameters
    ----------
    simulate, k, delta, alpha, seed, budget
        See `kn`.
    sigma : float or array_like, shape (k,)
        The standard deviation of one replication, for all systems or for each.

    Returns
    -------
    Selection

    References
    ----------
    Ma and Henderson, "An efficient fully sequential selection procedure guaranteeing probably
    approximately correct selection", 2017.

    Examples
    --------
    >>> envelope(lambda system, rng: rng.normal(system), k=3, sigma=1, delta=1).best
    2
    """
    k, delta = validate.whole("k", k, least=2), positive("delta", delta)
    given = validate.finite("sigma", sigma)
    if given.shape not in ((), (k,)) or given.min() <= 0:
        raise ValueError(f"sigma must be one positive number, or one for each of {k} systems.")
    ratio = float(given.max()) / delta
    if ratio > 1e6:
        raise ValueError("delta is under a millionth of sigma, too small to detect. Raise it.")
    eta = envelope_constant(k, validate.alpha(alpha), ratio)
    rounds, everyone = _Rounds(simulate, k, seed, budget, 1), np.arange(k)
    due, most, widths = everyone, most_steps(eta, ratio), eta * given
    while rounds.take(due) is not None:
        means, reach = rounds.sums / rounds.sizes, widths / np.sqrt(rounds.sizes)
        leader, upper = means.argmax(), means + reach
        upper[leader] = -np.inf
        rival = upper.argmax()
        due = np.array([one for one in (leader, rival) if rounds.sizes[one] < most])
        if means[leader] - reach[leader] >= upper[rival] - delta or not len(due):
            return rounds.selection(everyone, "rule")
    return rounds.selection(everyone, "budget")
