"""The constants h and d/δ, from Sullivan and Wilson's equations (29) and (45).

In units of d/h the final means are independent Student's t variables, the allowance is h, and the
best system leads by hδ/d. The solver works with h and that `lead`.
"""

from functools import partial
from numbers import Real

import numpy as np
from scipy.special import betainc, betaincinv, betaln, expit, stdtr, stdtrit, xlog1py, xlogy

from compute.numerics.staged.root import MOST_WIDENINGS, positive_root, root
from compute.support import laws, validate
from compute.support.arrays import Floats
from compute.support.roots import SolverError

_PANEL, _FINE_PANEL = map(np.polynomial.legendre.leggauss, (7, 16))
_LOGITS = np.array([1, 2, 3.25, 4.5, 6, 7.5, 9, 11, 13, 15, 17.5, 20, 23, 26, 30])
_TAILS = np.append(expit(-_LOGITS), 0.5)
# Beyond this, rounding in 1 − P* starts to show in the constants.
MOST_CONFIDENCE = 0.999999
CONSTANTS = "the constants of restricted selection"


def _order_quantiles(df: float, rank: float, count: int, tails: Floats = _TAILS) -> Floats:
    """Return quantiles, from both tails, of the `rank`-th largest of `count` t variables."""
    below = count + 1 - rank
    low, high = betaincinv(below, rank, tails), betaincinv(rank, below, tails)
    return np.concatenate([stdtrit(df, low), -stdtrit(df, high)])


def _among_top(b: Floats, c: Floats, rivals: int, places: int) -> tuple[Floats, Floats, Floats]:
    """Return equation (27), and its derivatives in b and in c.

    It is the chance that all of `rivals` uniform variables are below c, and fewer than `places`
    of them above b.
    """
    c = np.maximum(c, 1e-300)
    x, below, power = np.minimum(b / c, 1), rivals + 1 - places, c ** (rivals - 1)
    if below == 0:
        return power * c, np.zeros_like(c), rivals * power
    share = betainc(below, places, x)
    slope = np.exp(xlogy(below - 1, x) + xlog1py(places - 1, -x) - betaln(below, places))
    return power * c * share, power * slope, power * (rivals * share - x * slope)


class LeastFavourable:
    """The rule's behaviour when one system leads and the other k − 1 are tied."""

    def __init__(self, k: int, m: int, df: float) -> None:
        self.k, self.m, self.df = k, m, df
        self._single = _order_quantiles(df, 1, 1)
        self._top = _order_quantiles(df, 1, k - 1)
        self._last = _order_quantiles(df, min(m, k - 1), k - 1)

    def _law(self, y: Floats) -> tuple[Floats, Floats]:
        return stdtr(self.df, y), laws.pdf(y, self.df)

    def _rule(self, *steps: Floats) -> tuple[Floats, Floats]:
        """Return nodes and weights for an expectation over t.

        Each factor of an integrand is a step, narrow for large k and far out for heavy tails.
        Panels end at the quantiles of every step, so none of them falls between nodes.
        """
        reach = self._single.max()
        edges = np.unique(np.concatenate([self._single, *steps]).clip(-reach, reach))
        # The heaviest tails make the widest panels.
        nodes, weights = _FINE_PANEL if self.df < 3 else _PANEL
        half = np.diff(edges)[:, None] / 2
        y = (edges[:-1, None] + half * (1 + nodes)).ravel()
        weights = (half * weights).ravel() * laws.pdf(y, self.df)
        return y, weights / weights.sum()

    def best_kept(self, h: float, lead: float) -> Floats:
        """Return equation (29), and its derivatives in h and in the lead."""
        y, weights = self._rule(self._last - lead, self._top - lead - h)
        (b, db), (c, dc) = self._law(y + lead), self._law(y + lead + h)
        kept, by_b, by_c = _among_top(b, c, self.k - 1, self.m)
        return np.array([kept, by_c * dc, by_b * db + by_c * dc]) @ weights

    def rival_kept(self, h: float, lead: float) -> Floats:
        """Return equation (43), and its derivatives in h and in the lead."""
        best = self._single + lead
        y, weights = self._rule(self._last, self._top - h, best, best - h)
        b, (c, dc) = stdtr(self.df, y), self._law(y + h)
        (behind, d_behind), (near, d_near) = self._law(y - lead), self._law(y - lead + h)
        # If the best system is ahead of this one, it takes one of the m places.
        fewer, _, d_fewer = _among_top(b, c, self.k - 2, self.m - 1)
        every, _, d_every = _among_top(b, c, self.k - 2, self.m)
        ahead = near - behind
        kept = ahead * fewer + behind * every
        by_h = d_near * fewer + (ahead * d_fewer + behind * d_every) * dc
        by_lead = (d_behind - d_near) * fewer - d_behind * every
        return np.array([kept, by_h, by_lead]) @ weights


def _start(k: int, m: int, p_star: float, df: float) -> Floats:
    """Guess h and the lead, by putting each rival at its median."""

    def median(rank: float) -> float:
        return _order_quantiles(df, rank, k - 1, np.array([0.5]))[0]

    lead = max(stdtrit(df, p_star) + median(m), 0.5)
    return np.array([max(max(lead, median(1)) - median((m + 1) / 2), 0.5), lead])


def _newton(law: LeastFavourable, p_star: float, at: Floats) -> Floats | None:
    """Return h and the lead, or None if Newton's method stalls."""
    k, m = law.k, law.m

    def misfit(point: Floats) -> tuple[Floats, Floats]:
        best = law.best_kept(*point)
        size = best + (k - 1) * law.rival_kept(*point)
        # As log odds, both equations are close to linear.
        shares = np.array([best[0], (size[0] - 1) / (m - 1)]).clip(1e-15, 1 - 1e-15)
        slopes = np.array([best[1:], size[1:] / (m - 1)]) / (shares * (1 - shares))[:, None]
        return np.log(shares / (1 - shares)) - [np.log(p_star / (1 - p_star)), 0], slopes

    error, slopes = misfit(at)
    for _ in range(40):
        if not abs(np.linalg.det(slopes)) > 0:
            return None
        step = -np.linalg.solve(slopes, error)
        if np.abs(error).max() < 1e-6:
            return at + step
        step /= max(1, (-step / at).max() / 0.9, (step / at).max() / 4)
        for _ in range(12):
            next_error, slopes = misfit(at + step)
            if next_error @ next_error < error @ error:
                break
            step /= 2
        else:
            return None
        at, error = at + step, next_error
    return None


def _bracketed(law: LeastFavourable, p_star: float, guess: Floats) -> Floats:
    """Return h and the lead by nested bracketing, which is slow but cannot stall."""
    solved = partial(positive_root, CONSTANTS, xtol=1e-12, rtol=1e-12)

    def lead_for(h: float) -> float:
        return solved(lambda lead: law.best_kept(h, lead)[0] - p_star, guess[1])

    def excess(h: float) -> float:
        return p_star + (law.k - 1) * law.rival_kept(h, lead_for(h))[0] - (law.m + 1) / 2

    h = solved(excess, guess[0])
    return np.array([h, lead_for(h)])


def _for_ratio(law: LeastFavourable, p_star: float, ratio: float) -> float:
    """Return the h at which the best is kept with probability `p_star`, given d/δ."""
    if p_star <= (1 + 1e-6) / law.k:
        raise ValueError(
            f"p_star must be above 1/k, which picking at random gives, not {p_star:g}."
        )

    def excess(log_lead: float) -> float:
        lead = np.exp(log_lead) / (1 + ratio)
        return float(law.best_kept(ratio * lead, lead)[0]) - p_star

    high = next((high for high in range(1, MOST_WIDENINGS) if excess(high) >= 0), MOST_WIDENINGS)
    return float(ratio * np.exp(root(CONSTANTS, excess, -30, high, xtol=1e-10)) / (1 + ratio))


def solve(
    k: int, m: int, p_star: float, df: float, ratio: float | None = None
) -> tuple[float, float]:
    """Return h and d/δ, unless that `ratio` is chosen, for any degrees of freedom."""
    k, m = validate.whole("k", k, 1), validate.whole("m", m, 1)
    if k < 3:
        raise ValueError(f"A cap m with 1 < m < k needs at least 3 systems, but k is {k}.")
    if m == 1:
        raise ValueError(
            f"m must be from 2 to {k - 1}, but is 1. A subset of one leaves no allowance d to "
            f"solve for: use a procedure that selects a single best, such as Rinott's."
        )
    if m >= k:
        raise ValueError(
            f"m must be from 2 to {k - 1}, but is {m}. With k = {k} systems that is no cap: "
            f"use ordinary subset selection."
        )
    if not isinstance(p_star, Real) or not 0 < p_star <= MOST_CONFIDENCE:
        raise ValueError(
            f"p_star must be a probability above 0 and at most {MOST_CONFIDENCE} (0.95 for 95%), "
            f"but is {p_star!r}. No finite sample gives certainty."
        )
    if ratio is not None:
        return _for_ratio(LeastFavourable(k, m, df), float(p_star), ratio), ratio
    p_star, by_chance = float(p_star), (m + 1) / (2 * k)
    if p_star <= by_chance * (1 + 1e-9):
        raise ValueError(
            f"p_star must be above (m + 1)/2k = {by_chance:.6g}, but is {p_star:g}. A subset of "
            f"the same mean size picked at random does that well, so there is no solution."
        )
    law, guess = LeastFavourable(k, m, df), _start(k, m, p_star, df)
    found = _newton(law, p_star, guess)
    h, lead = _bracketed(law, p_star, guess) if found is None else found
    if not (h > 0 and lead > 0):
        raise SolverError(CONSTANTS)
    return float(h), float(h / lead)


def restricted_constants(
    k: int, m: int, p_star: float, n0: int, *, d_over_delta: float | None = None
) -> tuple[float, float]:
    """Return the constants h and d/δ of restricted subset selection.

    They are solved so that, when the best system leads all others by exactly δ, it is kept with
    probability `p_star` and the mean size of the subset is (m + 1)/2.

    Parameters
    ----------
    k : int
        The number of systems, at least 3.
    m : int
        The most that may be kept, from 2 to k − 1.
    p_star : float
        The probability of keeping the best: above (m + 1)/2k, and at most 0.999999.
    n0 : int
        Replications of each system in the first stage, at least 2.
    d_over_delta : float, optional
        An allowance of your own choosing, as a share of δ. Then h is solved for `p_star` alone,
        and the mean size is whatever follows.

    Returns
    -------
    h, d_over_delta : float
        A system with sample variance S² needs about (hS/d)² replications, and is dropped if it
        trails the leader by more than d.

    Raises
    ------
    ValueError
        If the arguments have no solution. The message says why.

    References
    ----------
    Sullivan and Wilson, "Restricted Subset Selection for Normal Populations with Unknown and
    Unequal Variances" (1984), equations (29) and (45).

    Examples
    --------
    >>> h, ratio = restricted_constants(5, 3, 0.95, 20)
    >>> round(h, 3), round(ratio, 3)
    (1.467, 0.726)
    """
    ratio = None if d_over_delta is None else validate.positive("d_over_delta", d_over_delta)
    return solve(k, m, p_star, validate.whole("n0", n0, 2) - 1, ratio)
