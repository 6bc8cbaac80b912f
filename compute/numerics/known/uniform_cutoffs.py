"""Cutoffs that hold for every set of variances, from the law of d(μ, μ̂) itself."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy
from scipy.special import chdtri, log_ndtr, ndtr, ndtri, wofz

from compute.numerics.known.posterior import ROOT_TWO_PI


def solve_tail(tail: Callable[[float], float], alpha: float, low: float, high: float) -> float:
    """Return the point between `low` and `high` at which a falling `tail` equals α."""
    return float(
        scipy.optimize.brentq(lambda c: tail(c) / alpha - 1, low, high, xtol=1e-14, rtol=1e-11)
    )


def sidak(alpha: float, comparisons: int) -> float:
    """Return the error rate of each of several independent comparisons that together err by α."""
    return -math.expm1(math.log1p(-alpha) / comparisons)


@lru_cache(maxsize=256)
def d1(k: int, alpha: float) -> float:
    """Return the 1 − α quantile of Σ|Zⱼ|.

    The k-fold convolution is a power of the half-normal's transform, inverted along a line that
    passes near the saddle point, so that a small α keeps its relative accuracy.
    """
    z, root = -ndtri(alpha), math.sqrt(k)
    spacing = 0.2 / root
    line = (z + 1) / root + 1j * spacing * (np.arange(4096) + 0.5)
    log_transform = k * np.log(wofz(-1j * line / math.sqrt(2))) - np.log(line)

    def tail(c: float) -> float:
        return float(np.exp(log_transform - line * c).real.sum() * spacing / math.pi)

    mean = k * math.sqrt(2 / math.pi)
    return solve_tail(tail, alpha, mean + (z - 1) * 0.5 * root, mean + (z + 1) * root)


def d2(k: int, alpha: float) -> float:
    """Return the 1 − α quantile of χ² with k degrees of freedom."""
    return float(chdtri(k, alpha))


def dinf(k: int, alpha: float) -> float:
    """Return the 1 − α quantile of max|Zⱼ|."""
    return float(-ndtri(sidak(alpha, k) / 2))


@lru_cache(maxsize=256)
def dp(k: int, alpha: float) -> float:
    """Return the 1 − α quantile of the range of k normals, over √2 (Tukey and Kramer's value)."""
    bonferroni = -ndtri(alpha / (k * (k - 1)))
    top, spacing = np.linspace(-8, bonferroni + 8, 400, retstep=True)
    density = k * np.exp((k - 1) * log_ndtr(top) - top**2 / 2) / ROOT_TWO_PI

    def tail(c: float) -> float:
        far_below = np.minimum(ndtr(top - math.sqrt(2) * c) / ndtr(top), 1 - 1e-16)
        return float(density @ -np.expm1((k - 1) * np.log1p(-far_below)) * spacing)

    return solve_tail(tail, alpha, 0.0, bonferroni + 0.1)


def esttb(k: int, alpha: float) -> float:
    """Return Φ⁻¹((1 − α)^(1/(k−1))), which treats the k − 1 comparisons as independent."""
    return float(abs(ndtri(sidak(alpha, k - 1))))
