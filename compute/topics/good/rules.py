"""Eight procedures for three normal systems, and the exact chance that each returns a system.

Every event here is a sum of events "system i leads its two rivals by given margins", whose
probabilities are bivariate normal, but for Hayter's, which take one integral.
True means have shape (rows, 3).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from compute.numerics.known.posterior import RIVALS, Trio
from compute.numerics.staged.root import root
from compute.support import laws, validate
from compute.support.arrays import Floats
from compute.support.validate import positive
from compute.topics.good.procedures import bechhofer_size, first_plan, second_plan

SELECTORS = ("bechhofer", "counterexample1", "counterexample2", "hayter")
SUBSETS = ("fixed_number", "fixed_threshold", "restricted", "pairwise")
PROCEDURES = (*SELECTORS, *SUBSETS)
# With equal variances the pairwise rule would be the fixed-threshold rule. These average 1.
UNEQUAL = (0.5, 1.0, 1.5)
# Hayter's second stage, as a multiple of his first. The longer it is, the plainer his effect.
SECOND_STAGE = 4


@dataclass(frozen=True)
class Design:
    """A procedure, set up for three systems.

    Attributes
    ----------
    procedure : str
    variances : tuple of float
        Of one replication of each system.
    n : float
        Replications of each system; with two stages, in the second (after a clear lead).
        A subset rule's is fractional, so that it meets 1 − α exactly: round it up to run it.
    n0 : int
        The first stage of Procedure 2 or of Hayter's, and otherwise 0.
    m : int or None
        The most systems returned, if that is capped.
    allowance : float, 3 × 3 tuple or None
        How far behind a kept system may be; for a counterexample, the lead that it calls clear.
    """

    procedure: str
    variances: tuple[float, ...]
    n: float
    n0: int = 0
    m: int | None = None
    allowance: float | tuple[tuple[float, ...], ...] | None = None


class _Means(Trio):
    """The sample means of n replications of each system."""

    def __init__(self, variances: tuple[float, ...], n: float) -> None:
        super().__init__(np.sqrt(np.divide(variances, n)))

    def ahead(self, true: Floats, margins: Floats | float = 0.0) -> Floats:
        """Return the chance that each system leads both its `RIVALS` by the `margins`."""
        lead = (true[:, None, :] - true[:, RIVALS] - margins) / self.spread
        lead[lead == 0] = 1e-100
        return self._orthants(lead, (lead[:, ::-1] - self.correlation * lead) / self.residual)

    def last_after_close_race(self, true: Floats, clear: float) -> Floats:
        """Return the chance that each system is last, with the others within `clear`."""
        found, last = np.zeros_like(true), self.ahead(-true)
        for slot, margins in enumerate(clear * np.eye(2)[:, :, None]):
            # A system is a close second if it is just behind one rival, yet is not last.
            behind, spread = true[:, RIVALS[slot]] - true, self.spread[slot]
            close = ndtr(behind / spread) - ndtr((behind - clear) / spread)
            second = close - last + self.ahead(-true, margins)
            found += second @ np.eye(3)[RIVALS[1 - slot]]
        return found


def _two_stage(true: Floats, n0: float, n1: float) -> Floats:
    """Return the chance that each system is among the top two after n0, and ahead after n1 more."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    found, spread = np.zeros_like(true), math.sqrt(2 / n0)
    for i, j, last in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
        lead = (true[:, i] - true[:, j])[:, None]
        room = ((true[:, i] + true[:, j]) / 2 - true[:, last])[:, None]
        # Given the first stage's gap, the rest is independent. There is a kink where it is 0.
        low, high = lead - 6.5 * spread, lead + 6.5 * spread
        for start, end in pairwise(
            [low, *(np.clip(at, low, high) for at in np.sort([0 * lead, lead], axis=0)), high]
        ):
            gap = start + (end - start) * (nodes + 1) / 2
            mass = (end - start) / 2 * weights * laws.pdf((gap - lead) / spread, None) / spread
            both = mass * ndtr((room - abs(gap) / 2) / math.sqrt(1.5 / n0))
            wins = (both * ndtr((n0 * gap + n1 * lead) / math.sqrt(2 * n1))).sum(axis=1)
            found[:, i] += wins
            found[:, j] += both.sum(axis=1) - wins
    return found


def _hayter(delta: float, alpha: float) -> Design:
    """Return the least first stage that meets 1 − α when the best leads both by δ."""

    def excess(log_n: float) -> float:
        n0 = math.exp(log_n)
        return float(_two_stage(np.eye(3)[:1], n0, SECOND_STAGE * n0)[0, 0]) - (1 - alpha)

    n0 = math.ceil(math.exp(root("Hayter's first stage", excess, -20, 6)) / delta**2)
    return Design("hayter", (1.0, 1.0, 1.0), SECOND_STAGE * n0, n0, m=1)


def _margins(plan: Design) -> Floats:
    """Return each system's allowance against each of its `RIVALS`."""
    return np.broadcast_to(np.asarray(plan.allowance, dtype=float), (3, 3))[np.arange(3), RIVALS]


def returned(plan: Design, true: Floats) -> Floats:
    """Return the chance that each system is selected, or is in the subset."""
    if plan.procedure == "hayter":
        return _two_stage(true, plan.n0, plan.n)
    means = _Means(plan.variances, plan.n)
    if plan.procedure == "bechhofer":
        return means.ahead(true)
    if plan.procedure == "fixed_number":
        return 1 - means.ahead(-true)
    d = _margins(plan)
    if plan.procedure == "counterexample1":
        return means.ahead(true, d) + means.last_after_close_race(true, d[0, 0])
    if plan.procedure == "counterexample2":
        clear = _Means(plan.variances, plan.n0).ahead(true, d).sum(axis=1, keepdims=True)
        return clear * means.ahead(true) + (1 - clear) * _Means(plan.variances, 1).ahead(true)
    if plan.procedure == "restricted":
        # Within d of one rival and ahead of the other, either way round.
        either = means.ahead(true, d * [[-1], [0]]) + means.ahead(true, d * [[0], [-1]])
        return either - means.ahead(true)
    return means.ahead(true, -d)


def kept_alone(plan: Design, true: Floats) -> Floats:
    """Return the chance that a subset rule keeps each system and no other.

    Eliminations are transitive, so a system that is left alone has itself eliminated both rivals.
    """
    if plan.procedure == "fixed_number":
        return np.zeros_like(true)
    return _Means(plan.variances, plan.n).ahead(true, _margins(plan))


def _subset_rule(procedure: str, d: float, n: float) -> Design:
    if procedure == "pairwise":
        widths = d * np.sqrt(np.add.outer(UNEQUAL, UNEQUAL) / 2) * (1 - np.eye(3))
        return Design(procedure, UNEQUAL, n, allowance=tuple(map(tuple, widths.tolist())))
    m = None if procedure == "fixed_threshold" else 2
    allowance = None if procedure == "fixed_number" else d
    return Design(procedure, (1.0, 1.0, 1.0), n, m=m, allowance=allowance)


@lru_cache(maxsize=256)
def _unit_size(procedure: str, share: float, alpha: float) -> float:
    """Return the n at which, for δ = 1, the worst slippage configuration has PCS 1 − α."""

    def excess(log_n: float) -> float:
        plan = _subset_rule(procedure, share, math.exp(log_n))
        return float(returned(plan, np.eye(3)).diagonal().min()) - (1 - alpha)

    if excess(-40) >= 0:
        raise ValueError(
            f"alpha must be below 1/3 for {procedure}, but is {alpha:g}: two of three systems "
            f"picked at random do that well."
        )
    return math.exp(root("the sample size", excess, -40, 10, xtol=1e-12))


def design(
    procedure: str, delta: float, alpha: float = 0.05, *, r: float = 1.0, share: float = 0.5
) -> Design:
    """Set up a procedure for three independent normal systems, in units where σ = 1.

    A best system that leads by δ or more is then selected, or kept, with probability at least
    1 − α. The subset rules have m = 2, and the sample size that gives exactly 1 − α in the worst
    slippage configuration. The pairwise rule's systems have variances ½, 1 and 1½.

    Parameters
    ----------
    procedure : str
        ``"bechhofer"``, ``"counterexample1"``, ``"counterexample2"``, ``"hayter"``,
        ``"fixed_number"``, ``"fixed_threshold"``, ``"restricted"`` or ``"pairwise"``.
    delta : float
        The least difference worth detecting.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    r : float
        Procedure 1's clear lead, in standard errors.
    share : float
        The allowance d as a share of δ. The pairwise rule has Wᵢⱼ = d √((σᵢ² + σⱼ²)/2).

    Returns
    -------
    Design
        Its ``m`` and ``allowance`` are the arguments of `keep_subset`.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees" (2019), sections 2.3 and 2.4.
    Hayter, "On the selection probabilities of two-stage decision procedures" (1994).

    Examples
    --------
    >>> plan = design("restricted", delta=0.5)
    >>> round(plan.n, 1), plan.m, plan.allowance
    (14.8, 2, 0.25)
    """
    validate.choice("procedure", procedure, PROCEDURES)
    delta, alpha = positive("delta", delta), validate.alpha(alpha)
    r, share, equal = positive("r", r), positive("share", share), (1.0, 1.0, 1.0)
    if procedure == "bechhofer":
        return Design(procedure, equal, bechhofer_size(3, delta, alpha), m=1)
    if procedure == "hayter":
        return _hayter(delta, alpha)
    if procedure == "counterexample1":
        n, clear = first_plan(3, delta, alpha, r)
        return Design(procedure, equal, n, m=1, allowance=clear)
    if procedure == "counterexample2":
        n0, n = second_plan(3, delta, alpha)
        return Design(procedure, equal, n, n0, m=1, allowance=delta / 2)
    return _subset_rule(procedure, share * delta, _unit_size(procedure, share, alpha) / delta**2)
