"""Confidence intervals for simulated proportions and means."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from compute.support.arrays import Floats

Z95 = float(ndtri(0.975))
Estimate = tuple[float, float]
"""A simulated number, and its 95% margin."""


def wilson(share: ArrayLike, trials: ArrayLike) -> tuple[Floats, Floats]:
    """Return Wilson's 95% interval, which keeps its width when the share is 0 or 1."""
    p, pull = np.asarray(share, dtype=np.float64), Z95**2 / np.asarray(trials)
    centre = (p + pull / 2) / (1 + pull)
    half = np.sqrt(pull * p * (1 - p) + pull**2 / 4) / (1 + pull)
    return np.clip(centre - half, 0, p), np.clip(centre + half, p, 1)


def margin(share: ArrayLike, trials: ArrayLike) -> Floats:
    """Return the longer arm of that interval."""
    low, high = wilson(share, trials)
    return np.maximum(np.subtract(high, share), np.subtract(share, low))


def share(hits: ArrayLike) -> Estimate:
    """Return the share of some trials that succeeded."""
    found = float(np.asarray(hits).mean())
    return found, float(margin(found, np.size(hits)))


def mean(values: ArrayLike) -> Estimate:
    """Return the mean of independent values."""
    x = np.asarray(values, dtype=np.float64)
    return float(x.mean()), float(Z95 * x.std(ddof=1) / len(x) ** 0.5)
