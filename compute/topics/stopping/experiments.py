"""What the cheap bounds cost: their slack as k grows, and the replications that it wastes."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from compute.selection import largest_mean
from compute.selection.largest_mean import Rows
from compute.support import laws, progress
from compute.support.arrays import Floats, Mask
from compute.support.intervals import Z95
from compute.topics.stopping.bounds import Duels
from compute.topics.stopping.quantities import Rule
from compute.topics.stopping.sequential import next_systems

SPACING = 0.1
Z = np.arange(-9, 9, SPACING)
# The design of section 3.6 of the dissertation.
SLIPPAGE = 1.0
SAVINGS_RULES = {"pgs": Rule(False, 1.0, 0.9), "eoc": Rule(True, 0.0, 0.25)}


def slack(rule: Rule, sizes: tuple[int, ...]) -> dict[str, Floats]:
    """Return both bounds for each k, where the leader's exact value just meets the rule.

    All rivals trail by the same amount, and posterior variances are 1. Their product is then a
    power, so any k costs the same.
    """
    rivals = np.array(sizes)[:, None] - 1.0

    def beaten(z: Floats) -> Floats:
        return -np.expm1(rivals * log_ndtr(z))

    low, high = np.zeros_like(rivals), np.full_like(rivals, 20)
    for _ in range(40):
        lead = (low + high) / 2
        if rule.on_cost:
            value = beaten(Z + lead) @ ndtr(Z) * SPACING
        else:
            value = 1 - beaten(Z + lead) @ laws.pdf(Z, None) * SPACING
        met = rule.met(value)[:, None]
        low, high = np.where(met, low, lead), np.where(met, lead, high)
    z = lead / math.sqrt(2)
    if rule.on_cost:
        nodes, weights = np.polynomial.legendre.leggauss(60)
        bonferroni = math.sqrt(2) * rivals * laws.excess(z, None)
        slepian = math.sqrt(2) * beaten(z + 4 * (nodes + 1)) @ (4 * weights)
    else:
        bonferroni, slepian = np.maximum(1 - rivals * ndtr(-z), 0), 1 - beaten(z)
    return {"lead": lead.ravel(), "bonferroni": bonferroni.ravel(), "slepian": slepian.ravel()}


@dataclass(frozen=True)
class Savings:
    """The replications that each run took, when checked exactly and by the usual bound."""

    exact: Floats
    bound: Floats

    @property
    def saved(self) -> Floats:
        """The fraction saved in each run."""
        return 1 - self.exact / self.bound

    @property
    def mean(self) -> tuple[float, float]:
        """The mean fraction saved, and its 95% margin."""
        return float(self.saved.mean()), Z95 * self.saved.std(ddof=1) / math.sqrt(len(self.exact))


def _meets_exactly(rule: Rule, rows: Rows, asked: Mask) -> Mask:
    """Check the `asked` rows, integrating only where a system's worst duel leaves it hope."""
    if rule.on_cost:
        hope: Mask = asked & rule.met(Duels(rows).losses(rule).max(axis=1))
        hope[hope] = rule.met(largest_mean.leader_eoc(Rows(rows.x[hope], rows.s[hope])))
        return hope
    wanted = asked[:, None] & (rows.x >= -rule.delta)
    row, system = np.nonzero(wanted)
    own = rows.x[row, system, None] + rule.delta
    leads = (own - rows.x[row]) / np.hypot(rows.s[row, system, None], rows.s[row])
    leads[np.arange(len(row)), system] = np.inf
    wanted[row, system] = rule.met(ndtr(leads.min(axis=1)))
    hope = np.asarray(wanted.any(axis=1))
    found = largest_mean.pgs(Rows(rows.x[hope], rows.s[hope]), rule.delta, wanted[hope])
    hope[hope] = rule.met(found.max(axis=1))
    return hope


def savings(name: str, allocation: str, k: int, sigma: float, runs: int, seed: int) -> Savings:
    """Run many procedures side by side, and note when each way of checking would stop each one.

    One system leads the rest by `SLIPPAGE`. σ is known, the prior is the reference one, and every
    system starts with one replication.
    """
    rule, rng = SAVINGS_RULES[name], np.random.default_rng(seed)
    truth = np.append(SLIPPAGE, np.zeros(k - 1))
    totals, sizes = rng.normal(truth, sigma, (runs, k)), np.ones((runs, k))
    exact, bound, live = np.zeros(runs), np.zeros(runs), np.arange(runs)
    while len(live):
        means, spent = totals / sizes, sizes[0].sum()
        rows = Rows(means - means.max(axis=1, keepdims=True), sigma / np.sqrt(sizes))
        done, waiting = rule.met(Duels(rows).usual_bound(rule)), exact[live] == 0
        exact[live[waiting & done | _meets_exactly(rule, rows, waiting & ~done)]] = spent
        bound[live[done]] = spent
        if allocation == "equal":
            totals, sizes = totals + rng.normal(truth, sigma, totals.shape), sizes + 1
        else:
            at = np.arange(len(live)), next_systems(allocation, rows, sizes, rule, rng)
            totals[at] += rng.normal(truth[at[1]], sigma)
            sizes[at] += 1
        live, totals, sizes = live[~done], totals[~done], sizes[~done]
        progress.report(1 - (len(live) + np.count_nonzero(exact == 0)) / (2 * runs))
    return Savings(exact, bound)
