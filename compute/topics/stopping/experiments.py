"""What the cheap bounds cost: their slack as k grows, and the replications that it wastes."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from compute.numerics.known import largest_mean
from compute.numerics.known.largest_mean import Rows
from compute.procedures.posterior.bounds import LeaderComparisons
from compute.procedures.posterior.quantities import Rule
from compute.procedures.stopping import next_systems
from compute.support import intervals, laws, progress
from compute.support.arrays import Floats, Mask
from compute.support.intervals import Estimate
from compute.support.roots import SolverError

LARGEST_LEAD = 20
SPACING = 0.1
Z = np.arange(-9, 9, SPACING)
# The design of section 3.6 of the dissertation.
SLIPPAGE = 1.0
SPLITS = 10
SAVINGS_RULES = {"pgs": Rule(False, 1.0, 0.9), "eoc": Rule(True, 0.0, 0.25)}


def slack(rule: Rule, sizes: tuple[int, ...]) -> dict[str, Floats]:
    """Return both bounds for each k, where the leader's exact value just meets the rule.

    All rivals trail by the same amount, and posterior variances are 1. Their product is then a
    power, so any k costs the same.
    """
    rivals = np.array(sizes)[:, None] - 1.0

    def beaten(z: Floats) -> Floats:
        return -np.expm1(rivals * log_ndtr(z))

    low, high = np.zeros_like(rivals), np.full_like(rivals, LARGEST_LEAD)
    for _ in range(40):
        lead = (low + high) / 2
        if rule.on_cost:
            value = beaten(Z + lead) @ ndtr(Z) * SPACING
        else:
            value = 1 - beaten(Z + lead) @ laws.pdf(Z, None) * SPACING
        met = rule.met(value)[:, None]
        low, high = np.where(met, low, lead), np.where(met, lead, high)
    if (high == LARGEST_LEAD).any():
        raise SolverError("the lead that meets the rule")
    z = lead / math.sqrt(2)
    if rule.on_cost:
        nodes, weights = np.polynomial.legendre.leggauss(60)
        bonferroni = math.sqrt(2) * rivals * laws.excess(z, None)
        slepian = math.sqrt(2) * beaten(z + 4 * (nodes + 1)) @ (4 * weights)
    else:
        bonferroni, slepian = np.maximum(1 - rivals * ndtr(-z), 0), 1 - beaten(z)
    return {"lead": lead.ravel(), "bonferroni": bonferroni.ravel(), "slepian": slepian.ravel()}


def plug_in_bias(k: int, leads: tuple[float, ...], runs: int) -> list[tuple[float, Estimate]]:
    """Return true PCS at each lead, and its mean estimate with sample means put in for true ones.

    One system leads the rest, and sampling variances are 1. The estimate is the leader's pPCS.
    """
    noise, found = np.random.default_rng(0).standard_normal((runs, k)), []
    for lead in leads:
        x = noise + lead * (np.arange(k) == 0)
        x -= x.max(axis=1, keepdims=True)
        plugged = largest_mean.pgs(Rows(x, np.ones_like(x)), 0.0, x == 0).max(axis=1)
        true = ndtr(Z + lead) ** (k - 1) @ laws.pdf(Z, None) * SPACING
        found.append((float(true), intervals.mean(plugged)))
    return found


@dataclass(frozen=True)
class Savings:
    """Replications taken when checked exactly and by the usual bound, of shape (runs, splits)."""

    exact: Floats
    bound: Floats

    @property
    def saved(self) -> Floats:
        """The fraction saved in each."""
        return 1 - self.exact / self.bound

    @property
    def mean(self) -> Estimate:
        """The mean fraction saved. A run's splits are not independent, so each run counts once."""
        return intervals.mean(self.saved.mean(axis=1))


def _meets_exactly(rule: Rule, rows: Rows, asked: Mask) -> Mask:
    """Check the `asked` rows, integrating only where every pairwise comparison allows it."""
    if rule.on_cost:
        possible: Mask = asked & rule.met(LeaderComparisons(rows).losses(rule).max(axis=1))
        possible[possible] = rule.met(
            largest_mean.leader_eoc(Rows(rows.x[possible], rows.s[possible]))
        )
        return possible
    wanted = asked[:, None] & (rows.x >= -rule.delta)
    row, system = np.nonzero(wanted)
    own = rows.x[row, system, None] + rule.delta
    leads = (own - rows.x[row]) / np.hypot(rows.s[row, system, None], rows.s[row])
    leads[np.arange(len(row)), system] = np.inf
    wanted[row, system] = rule.met(ndtr(leads.min(axis=1)))
    possible = np.asarray(wanted.any(axis=1))
    found = largest_mean.pgs(Rows(rows.x[possible], rows.s[possible]), rule.delta, wanted[possible])
    possible[possible] = rule.met(found.max(axis=1))
    return possible


def savings(
    name: str, allocation: str, k: int, sigma: float, runs: int, seed: int, splits: int = SPLITS
) -> Savings:
    """Run many procedures side by side, and note when each way of checking would stop each one.

    One system leads the rest by `SLIPPAGE`. σ is known, the prior is the reference one, and every
    system starts with one replication. Where the exact check stops a run, it is split into so many
    that go on independently, since only the cheap bound is needed from there.
    """
    rule, rng = SAVINGS_RULES[name], np.random.default_rng(seed)
    truth = np.append(SLIPPAGE, np.zeros(k - 1))
    totals, sizes = rng.normal(truth, sigma, (runs, k)), np.ones((runs, k))
    # Run r's splits are numbered from r × splits, and it goes by the first until it is split.
    exact, bound, live = np.zeros(runs), np.zeros(runs * splits), np.arange(runs) * splits
    while len(live):
        means, spent = totals / sizes, sizes[0].sum()
        rows = Rows(means - means.max(axis=1, keepdims=True), sigma / np.sqrt(sizes))
        done, waiting = (
            rule.met(LeaderComparisons(rows).usual_bound(rule)),
            exact[live // splits] == 0,
        )
        stops = waiting & done | _meets_exactly(rule, rows, waiting & ~done)
        exact[live[stops] // splits] = spent
        parent = np.r_[np.arange(len(live)), np.flatnonzero(stops).repeat(splits - 1)]
        live = np.r_[live, (live[stops, None] + np.arange(1, splits)).ravel()]
        bound[live[done[parent]]] = spent
        live, parent = live[~done[parent]], parent[~done[parent]]
        totals, sizes, rows = totals[parent], sizes[parent], Rows(rows.x[parent], rows.s[parent])
        if allocation == "equal":
            totals, sizes = totals + rng.normal(truth, sigma, totals.shape), sizes + 1
        elif len(live):
            at = np.arange(len(live)), next_systems(allocation, rows, sizes, rule, rng)
            totals[at] += rng.normal(truth[at[1]], sigma)
            sizes[at] += 1
        progress.report((np.mean(exact > 0) + np.mean(bound > 0)) / 2)
    return Savings(exact[:, None].repeat(splits, axis=1), bound.reshape(runs, splits))
