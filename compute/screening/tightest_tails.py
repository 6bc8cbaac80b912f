"""The whole law of a largest pairwise gap when all true means are equal: d∞, dᴾ and MCB.

The cutoffs of `compute.selection` solve these laws at one α. The α at which every
system drops out needs them at every value of the index.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from compute.screening.inversion import extended
from compute.selection.discrepancies import Width
from compute.selection.posterior import ROOT_TWO_PI, graded_grid
from compute.support.arrays import Floats

# The width, in log s, over which systems are pooled or interpolated when they are many.
CELL = 0.3
# Past this ratio of standard errors, a rival's effect on the law has reached its limit.
LOPSIDED = 1e4


@dataclass(frozen=True)
class PairwiseLaw:
    """The law of each system's largest standardized gap, tabulated at a few standard errors."""

    curves: list[scipy.interpolate.CubicSpline]
    """For each of those, the normal quantile of the tail against asinh of the gap."""
    shares: Floats
    """Shape (curves, k): how each system is interpolated between them."""

    @classmethod
    def of(cls, s: Floats, width: Width, df: float = math.inf) -> PairwiseLaw:
        """Tabulate the law, where `s` shares one estimated scale on `df` degrees of freedom."""
        position = np.log(s / s.min())
        anchors, inverse, counts = np.unique(position, return_inverse=True, return_counts=True)
        rivals, weights = _pooled(position)
        if len(anchors) <= len(rivals):
            rivals, weights = anchors, counts.astype(float)
        nodes, shares = _stencils(position)
        if len(anchors) <= len(nodes):
            shares = (inverse == np.arange(len(anchors))[:, None]).astype(float)
        else:
            anchors = nodes
        known = (_known_curve(own, np.exp(rivals), weights, width) for own in np.exp(anchors))
        return cls([_studentized(curve, df) for curve in known], shares)

    def levels(self, index: Floats) -> Floats:
        """Return the probability that each system's index exceeds the one given."""
        z = [extended(curve, np.arcsinh(np.minimum(index, 1e100))) for curve in self.curves]
        return ndtr(-(self.shares * z).sum(axis=0))

    def cutoffs(self, alpha: float) -> Floats:
        """Return each system's 1 − α quantile."""
        roots = [curve.solve(-ndtri(alpha), extrapolate=False) for curve in self.curves]
        return np.sinh([root.max(initial=0) for root in roots]) @ self.shares


def _stencils(position: Floats) -> tuple[Floats, Floats]:
    """Return the multiples of a spacing near any position, and cubic interpolation weights."""
    spacing = CELL / 1.5
    t, cell = np.modf(position / spacing)
    nodes, row = np.unique(cell + np.arange(-1, 3)[:, None], return_inverse=True)
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    shares = np.zeros((len(nodes), len(t)))
    lagrange = [inner * (2 - t), outer * (t - 1), -outer * t, inner * (t + 1)]
    shares[row.reshape(4, -1), np.arange(len(t))] = lagrange
    return np.multiply(nodes, spacing, dtype=np.float64), shares


def _pooled(position: Floats) -> tuple[Floats, Floats]:
    """Stand two weighted points in for each cell's systems, matching their first three moments."""
    _, cell, count = np.unique(position // CELL, return_inverse=True, return_counts=True)
    centre = np.bincount(cell, position) / count
    offset = position - centre[cell]
    variance = np.bincount(cell, offset**2) / count + 1e-20
    lean = np.bincount(cell, offset**3) / count / (2 * variance)
    half = np.sqrt(variance + lean**2)
    points = np.append(centre + lean - half, centre + lean + half)
    return points, np.append(count * (1 + lean / half), count * (1 - lean / half)) / 2


def _known_curve(
    own: float, rivals: Floats, weights: Floats, width: Width
) -> scipy.interpolate.CubicSpline:
    """Return the normal quantile of P(index > c) against c, for known variances."""
    c = np.linspace(0, 7, 21)
    rivals, inverse = np.unique(np.clip(rivals / own, 1 / LOPSIDED, LOPSIDED), return_inverse=True)
    weights = np.bincount(inverse, weights).astype(np.float64)
    # `rivals` counts the system itself. It enters once as itself, and is taken out as a rival.
    s, counts = np.append(rivals, [1, 1]), np.append(weights, [-1, 1])
    x = -c[:, None] * width(s, s[-1:])
    x[:, -1] = 0
    # The grid is spaced for len(s) systems, and these stand for more.
    seen, meant = (1 + math.sqrt(2 * math.log(k)) for k in (len(s), weights.sum()))
    floor, heights, rule = graded_grid(x, s, reach=9.0, step=min(1, seen / meant))
    z = (floor[:, None] + heights) / s[:, None, None]
    # Most terms are far enough above their mean to be exactly flat.
    live = z < 9
    log_below, hazard, z = np.zeros_like(z), np.zeros_like(z), z[live]
    below = ndtr(z)
    log_below[live], hazard[live] = np.log(below), np.exp(-0.5 * z * z) / below
    rate = np.tensordot(counts[:-1] / (ROOT_TWO_PI * s[:-1]), hazard[:-1], 1)
    tail = (np.exp(np.tensordot(counts, log_below, 1)) * rate * rule).sum(axis=0)
    resolved = tail < 1 - 1e-6
    return scipy.interpolate.CubicSpline(c[resolved], -ndtri(tail[resolved]))


def _studentized(known: scipy.interpolate.CubicSpline, df: float) -> scipy.interpolate.CubicSpline:
    """Average the tail over the estimated scale √(χ²/df), by the trapezoid rule in its log."""
    knots = np.append(np.arange(0, 3, 0.02), np.arange(3, 14, 0.1))
    if math.isinf(df):
        return scipy.interpolate.CubicSpline(knots, extended(known, np.sinh(knots)))
    spread = 1 / math.sqrt(2 * df)
    log_scale = np.arange(-12 * spread - 40 / df, 10 * spread, min(0.04, spread / 2))
    density = np.exp(df * (log_scale - np.expm1(2 * log_scale) / 2))
    tails = ndtr(-extended(known, np.sinh(knots)[:, None] * np.exp(log_scale)))
    tail = tails @ density / density.sum()
    resolved = (tail > 1e-30) & (tail < 1 - 1e-9)
    return scipy.interpolate.CubicSpline(knots[resolved], -ndtri(tail[resolved]))
