"""The refined conditional χ² test of Cox and Shi (2023), as a way to screen.

The index is d²'s, and the cutoff depends on r, the number of rivals that d² has to move:

- r = 0: the system is kept;
- r ≥ 2: the 1 − α quantile of χ² on r degrees of freedom;
- r = 1: Φ⁻¹(1 − αΦ(τ))², where τ says how far the next rival is from having to move.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtr, ndtri

from compute.numerics.known import geometry
from compute.numerics.known.discrepancies import Pooling
from compute.support.arrays import Floats, Ints

# Past this τ, Φ(τ) is 1 to seven digits.
FAR = 5.4


def lever(own: Floats, leader: Floats, other: Floats) -> Floats:
    """Return (wₐwⱼ − vᵢ)/wₐ, by which τ divides a rival's distance below the meeting level."""
    to_leader = np.sqrt(own + leader)
    # Written as a sum, which cannot cancel when vᵢ is large.
    apart = own * (leader + other) + leader * other
    return apart / (to_leader * np.sqrt(own + other) + own) / to_leader


def _clearance(x: Floats, v: Floats, row: Ints, system: Ints, level: Floats) -> Floats:
    """Return τ for systems that meet only their row's leader, at a `level`.

    Only a rival with a high mean or a high variance can attain it. The leader and the system itself
    do not count, so the candidates are those that at most one other system beats on both.
    """
    leader, order = x.argmax(axis=1), np.argsort(-v)
    means = np.where(order == leader[:, None], -np.inf, x[:, order])
    highest = np.maximum.accumulate(means, axis=1)
    is_near = means > -np.inf
    second = np.maximum.accumulate(np.minimum(means[:, 1:], highest[:, :-1]), axis=1)
    is_near[:, 2:] &= means[:, 2:] > second[:, :-1]
    count = is_near.sum(axis=1)
    near = order[np.argsort(~is_near, axis=1, kind="stable")[:, : count.max(initial=0)]]
    found, todo = np.full(len(row), np.inf), np.arange(len(row))
    for rank in range(near.shape[1]):
        todo = todo[count[row[todo]] > rank]
        rows, own = row[todo], system[todo]
        rival = near[rows, rank]
        clear = (level[todo] - x[rows, rival]) / lever(v[own], v[leader[rows]], v[rival])
        found[todo] = np.minimum(found[todo], np.where(rival == own, np.inf, clear))
    return np.maximum(found, 0)


@dataclass(frozen=True)
class Statistics:
    """What the rule sees of each system in each row."""

    index: Floats
    rivals: Ints
    """r, the number that must move."""
    share: Floats
    """Φ(τ), where r = 1."""

    @classmethod
    def of(cls, x: Floats, s: Floats) -> "Statistics":
        """Work it out for sample means of shape (rows, k)."""
        x, s = (x - x.max(axis=1, keepdims=True)) / s.max(), s / s.max()
        pooled, share = Pooling.of(x, s), np.ones_like(x)
        rivals = pooled.rivals()
        row, system = np.nonzero(rivals == 1)
        # Measured from the leader, whose own fall may be tiny beside the gap.
        fall = x[row, system] / (1 + (s[system] / s[x.argmax(axis=1)][row]) ** 2)
        share[row, system] = ndtr(_clearance(x, s**2, row, system, fall))
        return cls(pooled.index, rivals, share)

    @property
    def levels(self) -> Floats:
        """The α past which each system is screened out."""
        found = np.where(self.rivals > 0, ndtr(-np.sqrt(self.index)) / self.share, 1.0)
        several = self.rivals > 1
        found[several] = chdtrc(self.rivals[several], self.index[several])
        return found

    def cutoffs(self, alpha: float) -> Floats:
        """Return the cutoff that each index is held against."""
        several = chdtri(np.maximum(self.rivals, 2), alpha)
        return np.where(self.rivals > 1, several, ndtri(alpha * self.share) ** 2)


def _side(s: Floats, alpha: float, points: int) -> Floats:
    """Return the part of system 1's boundary on which only system 2 moves, down to its notch."""
    v, clearance = s**2, FAR * np.sinh(2 * np.linspace(1, 0, points)) / math.sinh(2)
    lead = -ndtri(alpha * ndtr(clearance)) * math.sqrt(v[0] + v[1])
    level = lead * v[0] / (v[0] + v[1])
    return -np.column_stack([lead, level - clearance * lever(v[0], v[1], v[2])])


def outline(s: Floats, alpha: float, points: int) -> Floats:
    """Return system 1's boundary for k = 3: a side, a notch, an arc, a notch and a side."""
    s, unit = s / s.max(), s.max()
    arc = math.sqrt(chdtri(2, alpha)) * geometry.d2_outline(s, points)
    other_side = _side(s[[0, 2, 1]], alpha, points)[::-1, ::-1]
    return unit * np.vstack([_side(s, alpha, points), arc, other_side])


def notch(s: Floats, alpha: float) -> Floats:
    """Return two points of the plane: system 1 is kept, then does better and is screened out."""
    inner, outer = outline(s, alpha, 2)[1:3]
    # Rising takes system 3 below the meeting level, and must not go so far as to reach the side.
    step = min(0.25 * (inner[0] - outer[0]), 0.25 * lever(*s**2) * (1 + (s[0] / s[1]) ** 2))
    return (inner + 2 * outer) / 3 + np.array([[-step], [step]])
