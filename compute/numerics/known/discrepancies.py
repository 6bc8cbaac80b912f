"""Every system's index under the four discrepancies.

Each function takes sample means `x` of shape (rows, k) and standard errors `s` of shape (k,).
They work on differences of means and add only non-negative terms, so large means lose no digits.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compute.support.arrays import Floats, Ints, Mask

Width = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Ladder:
    """The means of each row from the top down, with the cost of pushing rivals to each rung."""

    level: Floats
    weight: Floats
    """Total weight of the systems at or above the rung."""
    cost: Floats
    """Weighted distance that they fall to reach it."""
    drop: Floats
    """Distance from each rung to the next."""

    @classmethod
    def of(cls, x: Floats, weights: Floats) -> "Ladder":
        """Sort each row of `x`, and accumulate the weights and costs."""
        order = np.argsort(-x, axis=1)
        level = np.take_along_axis(x, order, axis=1)
        weight = weights[order].cumsum(axis=1)
        drop = level[:, :-1] - level[:, 1:]
        return cls(level, weight, _accumulate(weight[:, :-1] * drop), drop)

    def last_rung(self, reached: Callable[[Ints], Mask], count: int) -> Ints:
        """Bisect for the flat position of the lowest rung still `reached`, for `count` systems."""
        rows, span = self.level.shape
        rung = np.repeat(np.arange(rows) * span, count).reshape(rows, count)
        while span > 1:
            half = span // 2
            rung += half * reached(rung + half)
            span -= half
        return rung


def _accumulate(steps: Floats) -> Floats:
    totals = np.zeros((len(steps), steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=totals[:, 1:])
    return totals


def d1(x: Floats, s: Floats, systems: Ints | slice = slice(None)) -> Floats:
    """Return the least sum of standardized moves that makes each of `systems` best."""
    weights = 1 / s
    ladder = Ladder.of(x, weights)
    own, weight = x[:, systems], weights[systems]

    def reached(rung: Ints) -> Mask:
        # Rivals come down for as long as that is cheaper than raising the system.
        return (ladder.weight.take(rung - 1) < weight) & (ladder.level.take(rung) >= own)

    rung = ladder.last_rung(reached, len(weight))
    return ladder.cost.take(rung) + weight * (ladder.level.take(rung) - own)


@dataclass(frozen=True)
class Pooling:
    """The moves that d² makes for each system: it meets the rivals above at their weighted mean."""

    index: Floats
    rise: Floats
    rung: Ints
    """The flat position of the lowest rival that falls, or of one that is level already."""
    is_level: Mask
    """Whether that one is at the level already, to rounding."""
    ladder: Ladder

    @classmethod
    def of(cls, x: Floats, s: Floats, systems: Ints | slice = slice(None)) -> "Pooling":
        """Work them out for each of `systems`."""
        weights = 1 / s**2
        ladder = Ladder.of(x, weights)
        own, weight = x[:, systems], weights[systems]
        squares = _accumulate(
            ladder.drop * (2 * ladder.cost[:, :-1] + ladder.weight[:, :-1] * ladder.drop)
        )
        rung = ladder.last_rung(
            lambda at: ladder.cost.take(at) <= weight * (ladder.level.take(at) - own), len(weight)
        )
        # The meeting is just below this rung.
        gap, cost, above = (
            ladder.level.take(rung) - own,
            ladder.cost.take(rung),
            ladder.weight.take(rung),
        )
        fall = (weight * gap - cost) / (above + weight)
        rise = (above * gap + cost) / (above + weight)
        index = squares.take(rung) + fall * (2 * cost + above * fall) + weight * rise**2
        return cls(index, rise, rung, weight * gap <= (1 + 1e-12) * cost, ladder)

    def rivals(self) -> Ints:
        """Return how many rivals fall."""
        rows, k = self.ladder.level.shape
        is_step = np.append(np.ones((rows, 1), bool), self.ladder.drop > 0, axis=1)
        higher = np.maximum.accumulate(is_step * np.arange(k), axis=1)
        return np.where(self.is_level, higher.take(self.rung), self.rung % k + 1)


def d2(x: Floats, s: Floats, systems: Ints | slice = slice(None)) -> Floats:
    """Return the least sum of squared standardized moves that makes each of `systems` best."""
    return Pooling.of(x, s, systems).index


def quadrature_sum(first: Floats, second: Floats) -> Floats:
    """Return the standard error of a difference; several times faster than `numpy.hypot`."""
    return np.sqrt(first**2 + second**2)


def largest_gap(x: Floats, s: Floats, width: Width) -> Floats:
    """Return max over j of (xⱼ − xᵢ) / width(sⱼ, sᵢ), visiting only the Pareto front.

    A rival can attain the maximum only if no other has both a higher mean and a lower variance.
    """
    order = np.argsort(s)
    quieter = np.searchsorted(s[order], s[order]) - 1
    ordered = x[:, order]
    is_record = ordered == np.maximum.accumulate(ordered, axis=1)
    leader = np.maximum.accumulate(is_record * np.arange(len(s)), axis=1)

    index = np.zeros_like(x)
    rows, rival = np.arange(len(x)), leader[:, -1]
    while len(rows):
        gaps = ordered[rows, rival][:, None] - x[rows]
        index[rows] = np.maximum(index[rows], gaps / width(s[order[rival]][:, None], s))
        more = quieter[rival] >= 0
        rows = rows[more]
        rival = leader[rows, quieter[rival[more]]]
    return index
