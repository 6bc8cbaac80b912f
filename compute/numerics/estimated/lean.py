"""The lean rule: screen-to-the-best, with Student's penalty paid on one variance of each pair.

Its guarantee is proved from one pair to k, and checked by integration for one pair; see
docs/methods.md.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from compute.numerics.estimated.pairwise_rules import LEVELS, ROUNDING, pareto_front, standardized
from compute.numerics.known.uniform_cutoffs import sidak
from compute.support.arrays import CHUNK, Floats, Ints, Mask

Index = Ints | slice


def squared_allowance(v: Floats, rival: Floats, t2: Floats, rival_t2: Floats, z2: Floats) -> Floats:
    """Return the largest gap allowed, squared, from sampling variances and squared quantiles."""
    return np.maximum(t2 * v + z2 * rival, z2 * v + rival_t2 * rival)


def equal_size_allowance(k: int, n: int, alpha: float) -> Callable[[Floats, Floats], Floats]:
    """Return the gap allowed between two sampling variances, if all k samples have size n."""
    tail = sidak(alpha, k - 1)
    t2, z2 = stdtrit(n - 1, tail) ** 2, ndtri(tail) ** 2
    return lambda v, rival: np.sqrt(squared_allowance(v, rival, t2, t2, z2))


class _Contest:
    """The systems, their possible rivals, and a table of quantiles with a row for each tail."""

    def __init__(self, x: Floats, s: Floats, df: Floats, tails: Floats) -> None:
        distinct, self.group, sizes = np.unique(df, return_inverse=True, return_counts=True)
        self.x, self.v, self.own = x, s**2, x + ROUNDING * np.abs(x)
        self.t2, self.z2 = stdtrit(distinct, tails[:, None]) ** 2, ndtri(tails) ** 2
        groups = np.split(np.argsort(self.group), sizes.cumsum()[:-1])
        rivals = np.concatenate([at[pareto_front(x[at], self.v[at])] for at in groups])
        self.rivals = rivals[np.argsort(self.v[rivals])]

    def against(self, systems: Ints, rows: Ints) -> Callable[[Index, Floats, Floats, Ints], Floats]:
        """Return the gap over its allowance, given a rival's mean, variance and group."""
        own, v, z2 = self.own[systems], self.v[systems], self.z2[rows]
        t2, start = self.t2[rows, self.group[systems]], rows * self.t2.shape[1]

        def ratio(at: Index, mean: Floats, variance: Floats, group: Ints) -> Floats:
            theirs = self.t2.take(start[at] + group)
            return standardized(
                mean - own[at], squared_allowance(v[at], variance, t2[at], theirs, z2[at])
            )

        return ratio

    def last_loss(self, systems: Ints, rivals: Ints) -> tuple[Ints, Floats, Floats]:
        """Return the last row in which a rival beats each system, and the ratio there and next."""
        gap, v, rival = self.x[rivals] - self.own[systems], self.v[systems], self.v[rivals]
        mine, theirs, width = self.group[systems], self.group[rivals], self.t2.shape[1]

        def allowed(rows: Ints) -> Floats:
            t2 = (self.t2.take(rows * width + group) for group in (mine, theirs))
            return squared_allowance(v, rival, next(t2), next(t2), self.z2.take(rows))

        row, span, square = np.zeros(len(systems), np.intp), len(LEVELS) - 1, gap**2
        while span > 1:
            span //= 2
            row += span * (square > allowed(row + span))
        return row, standardized(gap, allowed(row)), standardized(gap, allowed(row + 1))

    def beaten_by(self, systems: Ints, rows: Ints, least: Floats) -> Ints:
        """Return the rival with the largest ratio to each system, or −1 if none passes `least`.

        The allowance is not concave in the rival's variance, so a hull will not do as it does for
        ESTTB. Ranges of rivals are halved, and passed over if an ideal one would fall short.
        """
        ratio, best, found = self.against(systems, rows), least.copy(), np.full(len(rows), -1)
        ranges = [(np.arange(len(rows)), self.rivals)]
        while ranges:
            at, rivals = ranges.pop()
            ideal = self.x[rivals].max(), self.v[rivals].min(), self.group[rivals].max()
            bound = ratio(at, *ideal)
            at, bound = at[bound > best[at]], bound[bound > best[at]]
            if len(rivals) == 1:
                best[at], found[at] = bound, rivals[0]
            elif 0 < len(at) * len(rivals) <= CHUNK:
                column = rivals[:, None]
                each = ratio(at, self.x[column], self.v[column], self.group[column])
                better = np.flatnonzero(each.max(axis=0) > best[at])
                winner = each[:, better].argmax(axis=0)
                best[at[better]], found[at[better]] = each[winner, better], rivals[winner]
            elif len(at):
                ranges += [(at, half) for half in np.array_split(rivals, 2)]
        return found


def verdicts(x: Floats, s: Floats, df: Floats, alpha: float) -> tuple[Mask, Floats]:
    """Return the systems that no rival beats, and the α past which each is dropped.

    The first is exact. The second is interpolated between tabulated quantiles.
    """
    k = len(x)
    contest = _Contest(x, s, df, np.append(ndtr(-LEVELS), sidak(alpha, k - 1)))
    kept, quantile = np.ones(k, bool), np.zeros(k)
    behind = np.flatnonzero(contest.own < x.max())
    # In parts that fit the processor's cache.
    for systems in np.array_split(behind, 1 + 2 * len(behind) // CHUNK):
        at_alpha = np.full(len(systems), len(LEVELS))
        kept[systems] = contest.beaten_by(systems, at_alpha, np.ones(len(systems))) < 0
        _raise_quantiles(contest, systems, quantile)
    return kept, -np.expm1((k - 1) * np.log1p(-ndtr(-quantile)))


def _raise_quantiles(contest: _Contest, systems: Ints, quantile: Floats) -> None:
    """Fill in the normal quantile at which each of some systems is only just kept."""
    rivals = np.full(len(systems), contest.x.argmax())
    # Find where one rival stops beating each system, then ask whether another is harder there.
    while len(systems):
        row, *ratios = contest.last_loss(systems, rivals)
        below, above = np.log(np.clip(ratios, 1e-300, 1e300))
        share = below / np.maximum(below - above, 1e-300)
        found = LEVELS[row] * (LEVELS[row + 1] / LEVELS[row]) ** share.clip(0, 1)
        found = np.where(above > 0, np.inf, np.where(below > 0, found, 0))
        rising = (found > quantile[systems]) & (above <= 0)
        quantile[systems] = np.maximum(found, quantile[systems])
        rivals = contest.beaten_by(systems[rising], row[rising], ratios[0][rising])
        systems, rivals = systems[rising][rivals >= 0], rivals[rivals >= 0]
