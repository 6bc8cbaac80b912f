"""Tightest cutoffs by integration: the 1 − α quantile of an index when all true means are equal."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from scipy.special import ndtr, ndtri, owens_t

from compute.selection import geometry
from compute.selection.discrepancies import Width
from compute.selection.pooled_tails import known_curve, pooled
from compute.selection.posterior import integrate_best
from compute.selection.uniform_cutoffs import solve_tail
from compute.support import progress
from compute.support.arrays import Floats, Ints

# With more distinct variances than this, cutoffs are interpolated between some of them.
MOST_SOLVED = 48


def polygon_cutoff(outline: Floats, root: Floats, alpha: float) -> float:
    """Return the factor by which system 1's unit `outline` must grow to leave out α (k = 3)."""
    distance, slopes, signs = geometry.edges_from_origin(outline, root)
    z = float(ndtri(alpha))

    def excess(c: float) -> float:
        # On the probit scale the tail is almost a straight line.
        return ndtri(owens_t(c * distance, slopes) @ signs) - z

    # The region lies inside its nearest edge's half-plane, and outside the circle that touches it.
    nearest = distance.min()
    low, high = -0.999 * z / nearest, math.sqrt(-2 * math.log(alpha)) / nearest
    return float(scipy.optimize.brentq(excess, low, high, xtol=1e-14, rtol=1e-10))


def ellipse_cutoff(root: Floats, alpha: float) -> float:
    """Return system 1's d² cutoff for k = 3, where the index is a mixture of χ² laws."""
    arc = geometry.arc_angle(root) / (2 * math.pi)
    radius = math.sqrt(-2 * math.log(alpha))
    return solve_tail(lambda r: ndtr(-r) + arc * math.exp(-r * r / 2), alpha, 0, radius) ** 2


def pairwise_cutoffs(s: Floats, alpha: float, width: Width) -> Floats:
    """Return every d∞ or dᴾ cutoff, for any k.

    System i is dropped when some rival j beats it after a handicap of c·wᵢⱼ, so the tail is a sum
    of probabilities of being best.
    """
    from scipy.optimize.elementwise import find_root

    reach = -ndtri(1e-9 * alpha / len(s))
    integrate = partial(integrate_best, s=s, reach=reach, step=0.6)

    def excess(c: Floats, system: Ints) -> Floats:
        rivals = system.astype(np.intp)[:, None] != np.arange(len(s))
        handicap = c[:, None] * width(s[system.astype(np.intp), None], s) * rivals
        tail = (integrate(-handicap) * rivals).sum(axis=1)
        # On the probit scale the tail is almost a straight line.
        return ndtri(np.clip(tail, 1e-300, 1 - 1e-16)) - ndtri(alpha)

    def solve(systems: Ints) -> Floats:
        if start := _pooled_start(s, systems, alpha, width):
            c, slope = start
            # The slope is good to about three digits, so each step gains as many.
            for _ in range(6):
                step = excess(c, systems) / slope
                c += step
                if np.abs(step).max() < 3e-7:
                    return c
        bracket = (-0.5 * ndtri(alpha) - 0.01, 0.01 - ndtri(alpha / (len(s) - 1)))
        tolerances = {"xatol": 1e-13, "xrtol": 1e-9, "fatol": 1e-10}
        return find_root(excess, bracket, args=(systems,), tolerances=tolerances).x

    return across_systems(solve, s, cell=0.5, points=6)


def _pooled_start(
    s: Floats, systems: Ints, alpha: float, width: Width
) -> tuple[Floats, Floats] | None:
    """Return rough cutoffs and the probit tail's slope there, if pooling the rivals saves much."""
    # The pooled law is not tabulated far enough for a smaller α.
    if len(s) <= MOST_SOLVED or alpha < 1e-10:
        return None
    rivals, weights = pooled(np.log(s))
    if 8 * len(rivals) > len(s):
        return None
    found = []
    for own in s[systems]:
        progress.pulse()
        curve = known_curve(own, np.exp(rivals), weights, width)
        grid = np.linspace(curve.x[0], curve.x[-1], 500)
        c = np.interp(-ndtri(alpha), curve(grid), grid)
        found.append((c, curve(c, 1)))
    cutoffs, slopes = np.transpose(found)
    return cutoffs, slopes


@dataclass(frozen=True)
class Spacing:
    """The few systems whose cutoffs have to be solved, and the way from those to the rest.

    Within one instance a cutoff is a smooth function of the system's own log s. When the systems
    are many, each cell of that axis is solved at a few points and interpolated.
    """

    s: Floats
    systems: Ints
    filled: Callable[[Floats], Floats]
    """From the cutoffs of `systems` to every system's."""

    @classmethod
    def each(cls, s: Floats) -> "Spacing":
        """Solve them all."""
        return cls(s, np.arange(len(s)), lambda found: found)

    @classmethod
    def of(cls, s: Floats, cell: float, points: int) -> "Spacing":
        """Solve each distinct variance or, past `MOST_SOLVED`, so many `points` to a `cell`."""
        distinct, first, inverse = np.unique(s, return_index=True, return_inverse=True)
        if len(distinct) <= MOST_SOLVED:
            return cls(s, first, lambda found: found[inverse])
        position = np.log(distinct / distinct[0])
        cells = np.split(np.arange(len(distinct)), np.flatnonzero(np.diff(position // cell)) + 1)
        anchors = [members[_spread_out(position[members], points)] for members in cells]
        solved = np.concatenate(anchors)

        def filled(found: Floats) -> Floats:
            values, curve = np.empty(len(distinct)), scipy.interpolate.BarycentricInterpolator
            values[solved] = found
            for members, known in zip(cells, anchors, strict=True):
                if len(known) == 1:
                    values[members] = values[known[0]]
                else:
                    values[members] = curve(position[known], values[known], rng=0)(
                        position[members]
                    )
            return values[inverse]

        return cls(s, first[solved], filled)


def across_systems(solve: Callable[[Ints], Floats], s: Floats, cell: float, points: int) -> Floats:
    """Return every system's cutoff, calling `solve` on only as many as it takes."""
    spacing = Spacing.of(s, cell, points)
    return spacing.filled(solve(spacing.systems))


def _spread_out(position: Floats, points: int) -> list[int]:
    """Choose Leja points, between which polynomial interpolation is stable."""
    chosen, room = [0], np.abs(position - position[0])
    while len(chosen) < points and room.max() > 1e-10:
        chosen.append(int(room.argmax()))
        room *= np.abs(position - position[chosen[-1]])
    return chosen
