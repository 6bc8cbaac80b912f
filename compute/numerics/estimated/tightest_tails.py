"""The whole law of a largest pairwise gap when all true means are equal: d∞, dᴾ and MCB.

The cutoffs of `compute.numerics.known` solve these laws at one α. The α at which every
system drops out needs them at every value of the index.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from compute.numerics.estimated.inversion import extended
from compute.numerics.known.discrepancies import Width
from compute.numerics.known.pooled_tails import CELL, known_curve, pooled
from compute.support.arrays import Floats
from compute.support.roots import SolverError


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
        rivals, weights = pooled(position)
        if len(anchors) <= len(rivals):
            rivals, weights = anchors, counts.astype(float)
        nodes, shares = _stencils(position)
        if len(anchors) <= len(nodes):
            shares = (inverse == np.arange(len(anchors))[:, None]).astype(float)
        else:
            anchors = nodes
        known = (known_curve(own, np.exp(rivals), weights, width) for own in np.exp(anchors))
        return cls([_studentized(curve, df) for curve in known], shares)

    def levels(self, index: Floats) -> Floats:
        """Return the probability that each system's index exceeds the one given."""
        z = [extended(curve, np.arcsinh(np.minimum(index, 1e100))) for curve in self.curves]
        return ndtr(-(self.shares * z).sum(axis=0))

    def cutoffs(self, alpha: float) -> Floats:
        """Return each system's 1 − α quantile."""
        # A tail that starts under α has no root, and a quantile of 0. One that ends above has none.
        if any(curve(curve.x[-1]) < -ndtri(alpha) for curve in self.curves):
            raise SolverError("the cutoffs of mcb")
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
