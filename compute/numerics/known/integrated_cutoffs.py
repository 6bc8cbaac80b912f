"""Tightest cutoffs by integration: the 1 − α quantile of an index when all true means are equal."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.polynomial import chebyshev
from scipy.special import ndtr, ndtri, owens_t

from compute.numerics.known import geometry
from compute.numerics.known.discrepancies import Width, quadrature_sum
from compute.numerics.known.pooled_tails import known_curve, pooled
from compute.numerics.known.posterior import integrate_best
from compute.numerics.known.uniform_cutoffs import solve_tail
from compute.support import progress
from compute.support.arrays import Floats, Ints
from compute.support.roots import SolverError

# With more distinct variances than this, cutoffs are interpolated between some of them.
MOST_SOLVED = 48
# The least α that `pairwise_table` reaches, and the degree of its polynomials.
LEAST_TABULATED, TABLE_DEGREE = 0.001, 13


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


def _probit_tail(c: Floats, system: Ints, s: Floats, width: Width, alpha: float) -> Floats:
    """Return Φ⁻¹ of the chance that each system's index passes its `c`, exactly enough for α.

    System i is dropped when some rival j beats it after a handicap of c·wᵢⱼ, so the tail is a sum
    of probabilities of being best. On the probit scale it is almost a straight line.
    """
    rivals = system[:, None] != np.arange(len(s))
    handicap = c[:, None] * width(s[system, None], s) * rivals
    best = integrate_best(-handicap, s, reach=-ndtri(1e-9 * alpha / len(s)), step=0.6)
    return ndtri(np.clip((best * rivals).sum(axis=1), 1e-300, 1 - 1e-16))


def _bracket(k: int, alpha: float) -> tuple[float, float]:
    return -0.5 * ndtri(alpha) - 0.01, 0.01 - ndtri(alpha / (k - 1))


def _tabulated(k: int) -> Floats:
    """Return the cutoffs at which `pairwise_table` gives the tail."""
    return np.linspace(_bracket(k, 0.5)[0], _bracket(k, LEAST_TABULATED)[1], 2048)


def pairwise_table(s: Floats, width: Width) -> Floats:
    """Return the probit tail of each distinct variance, from which any α takes about one step."""
    c, systems = _tabulated(len(s)), np.unique(s, return_index=True)[1]
    nodes = chebyshev.chebpts1(TABLE_DEGREE + 1)
    at = np.interp(nodes, [-1, 1], c[[0, -1]]).repeat(len(systems))
    tails = _probit_tail(at, np.tile(systems, len(nodes)), s, width, LEAST_TABULATED)
    series = chebyshev.chebfit(nodes, tails.reshape(len(nodes), -1), TABLE_DEGREE)
    return series.T @ chebyshev.chebvander(np.linspace(-1, 1, len(c)), TABLE_DEGREE).T


def _tabulated_start(table: Floats, k: int, alpha: float) -> tuple[Floats, Floats]:
    """Return near cutoffs, and the slope of the probit tail's negative there."""
    c, z, each = _tabulated(k), ndtri(alpha), np.arange(len(table))
    at = (table[:, 1:-1] > z).sum(axis=1)
    slope = (table[each, at] - table[each, at + 1]) / (c[1] - c[0])
    return c[at] + (table[each, at] - z) / slope, slope


def pairwise_cutoffs(s: Floats, alpha: float, width: Width, table: Floats | None = None) -> Floats:
    """Return every d∞ or dᴾ cutoff, for any k. A `pairwise_table` only makes it quicker."""
    from scipy.optimize.elementwise import find_root

    def excess(c: Floats, system: Ints) -> Floats:
        return _probit_tail(c, system.astype(np.intp), s, width, alpha) - ndtri(alpha)

    def solve(systems: Ints) -> Floats:
        if table is not None and alpha >= LEAST_TABULATED:
            start: tuple[Floats, Floats] | None = _tabulated_start(table, len(s), alpha)
        else:
            start = _pooled_start(s, systems, alpha, width)
        if start:
            c, slope = start
            # The slope is good to about three digits, so each step gains as many.
            for _ in range(6):
                step = excess(c, systems) / slope
                c += step
                if np.abs(step).max() < 3e-7:
                    return c
        # In this unit the cutoff lies between one comparison's and Bonferroni's.
        ratios = quadrature_sum(s[systems, None], s) / width(s[systems, None], s)
        unit = ratios.max(axis=1, where=systems[:, None] != np.arange(len(s)), initial=0)
        bracket = np.outer(_bracket(len(s), alpha), unit)
        tolerances = {"xatol": 1e-13, "xrtol": 1e-9, "fatol": 1e-10}
        found = find_root(excess, tuple(bracket), args=(systems,), tolerances=tolerances)
        if not found.success.all():
            raise SolverError("the tightest cutoffs")
        return found.x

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
        """Return the spacing in which every system's cutoff is solved for."""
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
