"""The equal-means law of d∞ or dᴾ to about four digits, in a time that barely grows with k."""

from __future__ import annotations

import math

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from compute.numerics.known.discrepancies import Width, quadrature_sum
from compute.numerics.known.posterior import ROOT_TWO_PI, graded_grid
from compute.support.arrays import Floats

# The width, in log s, over which systems are pooled or interpolated when they are many.
CELL = 0.3
# Past this ratio of standard errors, a rival's effect on the law has reached its limit.
LOPSIDED = 1e4


def pooled(position: Floats) -> tuple[Floats, Floats]:
    """Stand two weighted points in for each cell's systems, matching their first three moments."""
    _, cell, count = np.unique(position // CELL, return_inverse=True, return_counts=True)
    centre = np.bincount(cell, position) / count
    offset = position - centre[cell]
    variance = np.bincount(cell, offset**2) / count + 1e-20
    lean = np.bincount(cell, offset**3) / count / (2 * variance)
    half = np.sqrt(variance + lean**2)
    points = np.append(centre + lean - half, centre + lean + half)
    return points, np.append(count * (1 + lean / half), count * (1 - lean / half)) / 2


def known_curve(
    own: float, rivals: Floats, weights: Floats, width: Width
) -> scipy.interpolate.CubicSpline:
    """Return the normal quantile of P(index > c) against c, for known variances."""
    rivals, inverse = np.unique(np.clip(rivals / own, 1 / LOPSIDED, LOPSIDED), return_inverse=True)
    weights = np.bincount(inverse, weights).astype(np.float64)
    # `rivals` counts the system itself. It enters once as itself, and is taken out as a rival.
    s, counts = np.append(rivals, [1, 1]), np.append(weights, [-1, 1])
    # A gap's standard error is from 0.7 to 1 times a built-in width. Others stretch the range.
    ratio = (quadrature_sum(s, s[-1:]) / width(s, s[-1:])).max()
    c = np.linspace(0, 7, 21) * ratio / np.clip(ratio, 0.7, 1)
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
    resolved = (tail > 0) & (tail < 1 - 1e-6)
    return scipy.interpolate.CubicSpline(c[resolved], -ndtri(tail[resolved]))
