"""The probability that each of k independent Student-t posteriors is the largest."""

import math

import numpy as np
from scipy.special import betaln, stdtr

from compute.selection.bayes import TIE
from compute.support.arrays import Floats

# The law of the maximum is integrated except for this much at each end.
NEGLECTED = 1e-15
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


def best_probabilities(x: Floats, s: Floats, df: Floats) -> Floats:
    """Return P(Wᵢ is largest), where Wᵢ = xᵢ + sᵢ·t on dfᵢ degrees of freedom.

    Gauss–Legendre panels march up through the law of the maximum. Each is narrower than its
    distance from any mean, so they close in on a sharp posterior and stride through heavy tails.
    """
    x = x - x.max()
    log_height = -betaln(df / 2, 0.5) - 0.5 * np.log(df) - np.log(s)

    def below(w: Floats) -> Floats:
        return np.maximum(stdtr(df, (w[:, None] - x) / s), 1e-300)

    def log_law(w: float) -> float:
        return float(np.log(below(np.array([w]))).sum())

    low, high = -math.asinh(s.max() / s.min() / NEGLECTED), math.asinh(10 * s.max() / s.min())
    for _ in range(30):
        middle = (low + high) / 2
        if log_law(s.min() * math.sinh(middle)) < math.log(NEGLECTED):
            low = middle
        else:
            high = middle

    total, start, steepness = np.zeros(len(x)), s.min() * math.sinh(low), 10 / s.min()
    while True:
        step = min(0.5 * np.hypot(s, start - x).min(), 3 / steepness)
        step = max(step, 4 * np.spacing(abs(start)))
        w = start + step * (NODES + 1) / 2
        cdf, z = below(w), (w[:, None] - x) / s
        hazard = np.exp(log_height - (df + 1) / 2 * np.log1p(z * z / df)) / cdf
        total += (cdf.prod(axis=1) * WEIGHTS * step / 2) @ hazard
        start, steepness = start + step, max(hazard[-1].sum(), 1e-300)
        if (1 - cdf[-1]).max() < NEGLECTED:
            return total / total.sum()


def bayes_levels(probabilities: Floats) -> Floats:
    """Return the α past which each system is dropped: the mass of those no more probable."""
    ranked = np.sort(probabilities)
    return ranked.cumsum()[np.searchsorted(ranked, probabilities + TIE, side="right") - 1]
