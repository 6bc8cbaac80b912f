"""Many simulated data sets screened at once, each with its own sample variances.

Any rule is asked about one data set at a time. The built-in ones have batched routes to the same
verdicts. Those go by a rule's exact class, since a subclass may screen in another way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from compute.data.samples import Samples
from compute.numerics.estimated import lean, pairwise_rules
from compute.numerics.estimated.pairwise_rules import largest_score
from compute.numerics.estimated.tightest_tails import PairwiseLaw
from compute.numerics.known import bayes, largest_mean, uniform_cutoffs
from compute.numerics.known.discrepancies import quadrature_sum
from compute.rules.base import SelectionRule
from compute.rules.bayes import NEGLECTED, Bayes
from compute.rules.d1 import D1
from compute.rules.d2 import D2
from compute.rules.dinf import DInf
from compute.rules.discrepancy import Discrepancy, LargestGap
from compute.rules.dp import DP
from compute.rules.esttb import ESTTB
from compute.rules.lean import Lean
from compute.rules.mcb import MCB
from compute.rules.own import OwnCost
from compute.rules.paired import Paired
from compute.rules.pnorm import PNorm
from compute.rules.problem import Problem
from compute.support import laws, progress
from compute.support.arrays import CHUNK, Floats, Mask


@dataclass(frozen=True)
class Runs:
    """Data sets of n matched replications from each of k systems. Larger is better."""

    x: Floats
    """The sample means, of shape (runs, k)."""
    v: Floats
    """Their estimated variances, S²/n."""
    n: int
    residuals: Floats | None = None
    """Each replication less its sample mean, of shape (runs, k, n), for rules that need them."""

    @classmethod
    def of(cls, x: Floats, residuals: Floats) -> "Runs":
        """Estimate the variances."""
        n = residuals.shape[2]
        return cls(x, np.einsum("rkn,rkn->rk", residuals, residuals) / (n * (n - 1)), n, residuals)

    @property
    def df(self) -> Floats:
        """Each system's degrees of freedom."""
        return np.full(self.x.shape[1], self.n - 1.0)


def one_by_one(rule: SelectionRule, runs: Runs, alpha: float, cutoff_rule: str) -> Mask:
    """Return each run's subset from the rule's own `screen`."""
    assert runs.residuals is not None
    kept, k = np.empty(runs.x.shape, bool), runs.x.shape[1]
    names, sizes = tuple(map(str, range(1, k + 1))), np.full(k, runs.n)
    for at, table in enumerate(runs.x[..., None] + runs.residuals):
        problem = Problem.of(Samples.of(names, sizes, table.ravel(), table.T), False, False)
        with progress.part(at / len(kept), 1 / len(kept)):
            kept[at] = rule.screen(problem, alpha, cutoff_rule).kept
    return kept


def _esttb(rule: ESTTB, runs: Runs, alpha: float, only: int | None) -> Mask:
    return pairwise_rules.esttb_kept(runs.x, np.sqrt(runs.v), runs.df, alpha, only=only)


def _lean(rule: Lean, runs: Runs, alpha: float, only: int | None) -> Mask:
    allowance = lean.equal_size_allowance(runs.x.shape[1], runs.n, alpha)
    return largest_score(runs.x, runs.v, lambda gap, *v: gap - allowance(*v), only) <= 0


def _paired(rule: Paired, runs: Runs, alpha: float, only: int | None) -> Mask:
    assert runs.residuals is not None
    (x, v, n), kept = (runs.x, runs.v, runs.n), np.ones(runs.x.shape, bool)
    t = laws.reach(alpha / (x.shape[1] - 1), runs.df)
    for j in range(x.shape[1]):
        progress.listen()
        shared = (runs.residuals @ runs.residuals[:, j, :, None])[..., 0] / (n * (n - 1))
        kept &= x[:, j, None] - x <= t * np.sqrt(np.abs(v + v[:, j, None] - 2 * shared))
    return kept


def _mcb(rule: MCB, runs: Runs, alpha: float, only: int | None) -> Mask:
    dunnett = PairwiseLaw.of(np.ones(len(runs.df)), quadrature_sum, runs.df.sum()).cutoffs(alpha)
    error = np.sqrt(2 * runs.v.mean(axis=1, keepdims=True))
    return runs.x.max(axis=1, keepdims=True) - runs.x <= dunnett * error


def _bayes(rule: Bayes, runs: Runs, alpha: float, only: int | None) -> Mask:
    x, s = runs.x - runs.x.max(axis=1, keepdims=True), np.sqrt(runs.v)
    unit = s.max(axis=1, keepdims=True)
    rows = largest_mean.Rows(x / unit, s / unit, np.full(x.shape, runs.n - 1.0))
    return bayes.subset(largest_mean.pgs(rows, 0.0, neglected=NEGLECTED), alpha)


def _largest_gaps(rule: LargestGap, runs: Runs, only: int | None) -> Floats:
    def ratio(gap: Floats, own: Floats, rival: Floats) -> Floats:
        return gap / rule.width(np.sqrt(own), np.sqrt(rival))

    return largest_score(runs.x, runs.v, ratio, only)


def _uniform(rule: Discrepancy, runs: Runs, alpha: float, only: int | None) -> Mask:
    if isinstance(rule, LargestGap):
        index = _largest_gaps(rule, runs, only)
    else:
        # This index takes one set of variances, so only neighbours that share theirs go together.
        starts = np.flatnonzero(np.append(True, (runs.v[1:] != runs.v[:-1]).any(axis=1)))
        groups = np.split(runs.x, starts[1:]), np.sqrt(runs.v[starts])
        index = np.concatenate(list(map(rule.index, *groups)))
    levels = rule.uniform_levels(index.ravel(), runs.df).reshape(index.shape)
    return (index == 0) | (levels >= alpha)


def _plugged_in(rule: LargestGap, runs: Runs, alpha: float, only: int | None) -> Mask:
    """Take each run's variances as true. No cutoff is found, only each index's side of it."""
    index, s, k = _largest_gaps(rule, runs, only), np.sqrt(runs.v), runs.x.shape[1]
    # Any tightest cutoff lies between one comparison's and that of independent comparisons.
    kept, equal = index <= uniform_cutoffs.esttb(k, alpha), np.ones(1)
    close = np.argwhere(kept & (index > -ndtri(alpha) * 2**0.5 / rule.width(equal, equal)))
    for some in np.array_split(close, 1 + len(close) * k // (8 * CHUNK)) if len(close) else ():
        progress.listen()
        run, column = some.T
        is_own = np.arange(k) == (column + (only or 0))[:, None]
        errors = s[run] / s[run].max(axis=1, keepdims=True)
        # An index is within its cutoff when the system, given that head start, wins at most 1 − α.
        behind = index[run, column, None] * rule.width(errors[is_own, None], errors) * ~is_own
        rows = largest_mean.Rows(-behind, errors)
        wins = largest_mean.pgs(rows, 0, is_own, neglected=min(1e-5, alpha / 1000))
        kept[run, column] = wins[is_own] <= 1 - alpha
    return kept


Route = Callable[[Any, Runs, float, int | None], Mask]
_EITHER: dict[type, Route] = {ESTTB: _esttb, Lean: _lean, Paired: _paired, MCB: _mcb, Bayes: _bayes}
_ROUTES: dict[str, dict[type, Route]] = {
    "uniform": _EITHER | dict.fromkeys((D1, D2, DInf, DP, PNorm, OwnCost), _uniform),
    "tightest": _EITHER | dict.fromkeys((DInf, DP), _plugged_in),
}


def route(rule: SelectionRule, cutoff_rule: str) -> Route | None:
    """Return a rule's batched route, if it has one. No route allows for a known correlation."""
    return None if getattr(rule, "rho", 0) else _ROUTES[cutoff_rule].get(type(rule))


def subsets(
    rule: SelectionRule, runs: Runs, alpha: float, cutoff_rule: str, only: int | None = None
) -> Mask:
    """Return each run's subset, or the verdicts on `only` one system, which may be quicker."""
    quick = route(rule, cutoff_rule)
    kept = quick(rule, runs, alpha, only) if quick else one_by_one(rule, runs, alpha, cutoff_rule)
    # A route that makes no use of `only` returns every system.
    return kept if only is None else kept[:, only if kept.shape[1] > 1 else 0]
