"""Bonferroni's and Slepian's bounds, which compare the leader with one rival at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known import largest_mean
from compute.numerics.known.largest_mean import Rows
from compute.procedures.posterior import inputs
from compute.procedures.posterior.quantities import Rule
from compute.support import laws, validate
from compute.support.arrays import Floats
from compute.support.laws import Df


class LeaderComparisons:
    """Each row's highest mean against every system, itself included."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.v = rows, rows.s**2
        self.leader = np.arange(len(rows.x)), rows.x.argmax(axis=1)
        self.lead_v = self.v[self.leader][:, None]
        self.spread = np.sqrt(self.v + self.lead_v)
        self.df: Df = None
        if rows.df is not None:  # Welch's approximation
            share = self.v / (self.v + self.lead_v)
            self.df = 1 / (share**2 / rows.df + (1 - share) ** 2 / rows.df[self.leader][:, None])

    def losses(self, rule: Rule, spread: Floats | None = None) -> Floats:
        """Return each rival's term: of Bonferroni's pEOC, or of minus the log of Slepian's pPGS."""
        spread = self.spread if spread is None else spread
        z = (rule.delta - self.rows.x) / spread
        terms = spread * laws.excess(z, self.df) if rule.on_cost else -laws.log_cdf(z, self.df)
        terms[self.leader] = 0
        return terms

    def usual_bound(self, rule: Rule) -> Floats:
        """Return the bound that the literature stops on: Slepian's pPGS or Bonferroni's pEOC."""
        total = self.losses(rule).sum(axis=1)
        return total if rule.on_cost else np.exp(-total)

    def gains(self, rule: Rule, sizes: Floats) -> Floats:
        """Return how much one more replication of each system would improve that bound."""
        now, after = self.losses(rule), self.v * sizes / (sizes + 1)
        gains = now - self.losses(rule, np.sqrt(after + self.lead_v))
        of_leader = now - self.losses(rule, np.sqrt(self.v + after[self.leader][:, None]))
        gains[self.leader] = of_leader.sum(axis=1)
        return gains

    def slepian_eoc(self) -> Floats:
        """Return E max(0, independent differences): a pEOC whose leader is known exactly."""
        scales = self.spread.copy()
        scales[self.leader] = 1e-10 * self.spread.min(axis=1)
        return largest_mean.leader_eoc(Rows(self.rows.x, scales, self.df))


@dataclass(frozen=True)
class Bounds:
    """Lower bounds on the leader's pPGS and upper bounds on its pEOC, one for each row."""

    pgs_bonferroni: Floats
    pgs_slepian: Floats
    eoc_bonferroni: Floats | None
    """None where pEOC is infinite, as is the next."""
    eoc_slepian: Floats | None


def leader_bounds(
    means: ArrayLike, variances: ArrayLike, delta: float, df: ArrayLike | None = None
) -> Bounds:
    """Return Bonferroni's and Slepian's bounds for the system with the highest posterior mean.

    Parameters
    ----------
    means, variances, delta, df
        As for `posterior_pgs`. With `df`, each difference is given Welch's approximate law, so
        the results are approximations and can fall on the wrong side of the exact values.

    Returns
    -------
    Bounds
        Each field has shape (...). Bonferroni's pPGS is cut off at 0.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, sections 3.4.2 and 3.5.1.

    Examples
    --------
    >>> found = leader_bounds([0, 2.4, 2.9], [1, 2, 3], delta=1)
    >>> print(f"{found.pgs_bonferroni:.3f} {found.pgs_slepian:.3f} {found.eoc_bonferroni:.3f}")
    0.723 0.730 0.730
    """
    rows, shape = inputs.posteriors(means, variances, df)
    duels, good = (
        LeaderComparisons(rows),
        Rule(False, validate.positive("delta", delta, or_zero=True), 1),
    )

    def shaped(values: Floats) -> Floats:
        return values.reshape(shape[:-1])[()]

    bonferroni = np.maximum(1 + np.expm1(-duels.losses(good)).sum(axis=1), 0)
    on_pgs = shaped(bonferroni), shaped(duels.usual_bound(good))
    if rows.df is not None and (rows.df <= 1).any():
        return Bounds(*on_pgs, None, None)
    return Bounds(*on_pgs, shaped(duels.usual_bound(Rule(True, 0, 0))), shaped(duels.slepian_eoc()))
