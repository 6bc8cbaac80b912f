"""Every system's pPGS and pEOC, and the stopping rules on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known import largest_mean
from compute.numerics.known.largest_mean import Rows
from compute.procedures.posterior import inputs
from compute.support import validate
from compute.support.arrays import Floats, Mask

RULES = ("pcs", "pgs", "eoc")


def posterior_pgs(
    means: ArrayLike, variances: ArrayLike, delta: float, df: ArrayLike | None = None
) -> Floats:
    """Return each system's posterior probability of being within `delta` of the best.

    Parameters
    ----------
    means, variances : array_like, shape (..., k)
        Of independent posteriors. Larger is better. With `df`, `variances` are squared scales:
        S²/n under the reference prior.
    delta : float
        The shortfall that still counts as good. At 0 this is the probability of being best.
    df : float or array_like, optional
        Degrees of freedom of Student's t, one number or one per system. Normal if omitted.

    Returns
    -------
    ndarray, shape (..., k)
        Accurate to 1e-6.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, equation (3.6).

    Examples
    --------
    >>> posterior_pgs([0, 2.4, 2.9], [1, 2, 3], delta=1).round(4)
    array([0.0594, 0.5852, 0.7456])
    """
    rows, shape = inputs.posteriors(means, variances, df)
    return largest_mean.pgs(rows, validate.positive("delta", delta, or_zero=True)).reshape(shape)


def posterior_eoc(means: ArrayLike, variances: ArrayLike, df: ArrayLike | None = None) -> Floats:
    """Return each system's posterior expected opportunity cost, E[max Wⱼ − Wᵢ].

    Parameters
    ----------
    means, variances, df
        As for `posterior_pgs`.

    Returns
    -------
    ndarray, shape (..., k)
        In the units of the means, accurate to 1e-6.

    Raises
    ------
    ValueError
        If pEOC is infinite, because some df ≤ 1. It names the systems that need a replication.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, section 3.5.

    Examples
    --------
    >>> posterior_eoc([0, 2.4, 2.9], [1, 2, 3]).round(4)
    array([3.5721, 1.1721, 0.6721])
    """
    rows, shape = inputs.posteriors(means, variances, df)
    inputs.require_means(rows)
    return (largest_mean.leader_eoc(rows)[:, None] - rows.x).reshape(shape)


def contenders(rows: Rows, delta: float) -> Mask:
    """Return the systems of one row among which the highest pPGS lies, if that is at least ½."""
    x, s = rows.x[0], rows.s[0]
    keep = x >= -delta  # Proposition 3
    if rows.df is None:  # Proposition 4, which is proved only for normal posteriors
        near = np.flatnonzero(keep)
        near = near[np.argsort(x[near])]
        ranked, own = x[near], s[near]
        widest_from = np.append(np.maximum.accumulate(own[::-1])[::-1], 0)
        level = widest_from[np.searchsorted(ranked, ranked + delta / 2, side="left")]
        ahead = widest_from[np.searchsorted(ranked, ranked + delta / 2, side="right")]
        keep[near] = (level <= own) & (ahead < own)
    return keep


@dataclass(frozen=True)
class Check:
    """One look at a stopping rule."""

    stop: bool
    best: int
    """The system to select: of those evaluated, the highest pPGS or the lowest pEOC."""
    value: float
    """Its pPCS, pPGS or pEOC."""
    evaluated: int
    """How many systems had to be evaluated."""


@dataclass(frozen=True)
class Rule:
    """A stopping rule. pPCS is pPGS with δ = 0."""

    on_cost: bool
    delta: float
    target: float

    @classmethod
    def read(cls, rule: str, delta: float | None, alpha: float, beta: float | None) -> "Rule":
        """Check a caller's description of a rule."""
        if validate.choice("rule", rule, RULES) == "eoc":
            return cls(True, 0.0, validate.positive("beta, the pEOC to stop at,", beta))
        if rule == "pgs" and delta is None:
            raise ValueError(
                'delta must be given for rule="pgs": it is how far behind a good system may be. '
                'To insist on the best, use rule="pcs".'
            )
        tolerance = validate.positive("delta", delta, or_zero=True) if rule == "pgs" else 0.0
        return cls(False, tolerance, 1 - validate.alpha(alpha))

    def met(self, value: Any) -> Any:
        """Say whether a value, or each of an array, allows stopping."""
        return value <= self.target if self.on_cost else value >= self.target

    def check(self, rows: Rows) -> Check:
        """Check the rule on one row."""
        if self.on_cost:  # Proposition 6: the highest mean has the lowest pEOC
            inputs.require_means(rows)
            value = float(largest_mean.leader_eoc(rows)[0])
            return Check(self.met(value), int(rows.x.argmax()), value, 1)
        wanted = contenders(rows, self.delta)
        found = np.where(wanted, largest_mean.pgs(rows, self.delta, wanted[None])[0], -1)
        value = float(found.max())
        return Check(self.met(value), int(found.argmax()), value, int(wanted.sum()))


def check_rule(
    means: ArrayLike,
    variances: ArrayLike,
    rule: str = "pgs",
    *,
    delta: float | None = None,
    alpha: float = 0.05,
    beta: float | None = None,
    df: ArrayLike | None = None,
) -> Check:
    """Say whether sampling may stop, evaluating only the systems that could allow it.

    Parameters
    ----------
    means, variances, df
        As for `posterior_pgs`, for one set of systems.
    rule : {"pgs", "pcs", "eoc"}
        Stop when some pPGS (which needs `delta`) or pPCS is at least 1 − `alpha`, or when some
        pEOC is at most `beta`.

    Returns
    -------
    Check
        With ``stop``, ``best``, its ``value``, and the number of systems ``evaluated``.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, Propositions 3, 4 and 6.

    Examples
    --------
    >>> found = check_rule([0, 2.4, 2.9], [0.1, 0.2, 0.3], delta=1)
    >>> found.stop, found.best, round(found.value, 3), found.evaluated
    (True, 2, 0.983, 1)
    """
    rows, _ = inputs.posteriors(means, variances, df, batch=False)
    return Rule.read(rule, delta, alpha, beta).check(rows)


@dataclass(frozen=True)
class Assessment:
    """Where sampling stands."""

    pgs: Floats
    eoc: Floats | None
    """None where it is infinite."""
    needs_replication: tuple[Any, ...]
    """The systems that make pEOC infinite."""
    stop_on_pgs: bool
    stop_on_eoc: bool | None
    """None without beta, or where pEOC is infinite."""


def assess(
    means: ArrayLike,
    variances: ArrayLike,
    delta: float,
    *,
    alpha: float = 0.05,
    beta: float | None = None,
    df: ArrayLike | None = None,
    names: Sequence[Any] | None = None,
) -> Assessment:
    """Return every system's pPGS and pEOC, and whether each rule allows stopping.

    Parameters
    ----------
    means, variances, delta, df
        As for `posterior_pgs`, for one set of systems.
    alpha, beta : float
        Stop when some pPGS is at least 1 − `alpha`, or some pEOC is at most `beta`.
    names : sequence, optional
        What to call the systems; otherwise they are numbered from 0.

    Examples
    --------
    >>> found = assess([0, 2, 9], [1, 1, 1], 1, beta=0.1, df=[9, 1, 9], names="ABC")
    >>> found.stop_on_pgs, found.eoc, found.needs_replication
    (True, None, ('B',))
    """
    labels = None if names is None else list(names)
    rows, (k,) = inputs.posteriors(means, variances, df, labels, batch=False)
    on_pgs = Rule.read("pgs", delta, alpha, None)
    on_eoc = None if beta is None else Rule.read("eoc", None, alpha, beta)
    pgs = largest_mean.pgs(rows, on_pgs.delta)[0]
    heavy = [] if rows.df is None else np.flatnonzero(rows.df[0] <= 1).tolist()
    eoc = None if heavy else largest_mean.leader_eoc(rows)[0] - rows.x[0]
    return Assessment(
        pgs,
        eoc,
        tuple((labels or range(k))[system] for system in heavy),
        bool(on_pgs.met(pgs.max())),
        None if on_eoc is None or eoc is None else bool(on_eoc.met(eoc.min())),
    )
