"""The standard normal law (df None) and Student's t, behind one set of functions."""

import math

import numpy as np
from scipy.special import betaln, ndtr, ndtri, stdtr, stdtrit

from compute.support.arrays import Floats

Df = Floats | None
# A warning needs evidence at this level, and an effect large enough to matter.
FALSE_ALARM = 0.001


def cdf(z: Floats, df: Df) -> Floats:
    """Return P(Z ≤ z)."""
    return ndtr(z) if df is None else stdtr(df, z)


def log_cdf(z: Floats, df: Df) -> Floats:
    """Return its logarithm, which keeps the digits of a small upper tail."""
    tail = np.maximum(cdf(-np.abs(z), df), 1e-300)
    return np.where(z > 0, np.log1p(-tail), np.log(tail))


def pdf(z: Floats, df: Df | float) -> Floats:
    """Return the density."""
    if df is None:
        return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
    return np.exp(-betaln(df / 2, 0.5) - (df + 1) / 2 * np.log1p(z * z / df)) / np.sqrt(df)


def excess(z: Floats, df: Df) -> Floats:
    """Return E max(Z − z, 0), which is finite for df > 1."""
    # Further out the square overflows, and the excess is nothing beside z.
    z = np.minimum(z, 1e150)
    weight = 1.0 if df is None else (df + z * z) / (df - 1)
    return weight * pdf(z, df) - z * cdf(-z, df)


def reach(tail: float, df: Df) -> Floats:
    """Return the z that leaves `tail` above it."""
    if df is None:
        return -ndtri(tail)
    distinct, where = np.unique(df, return_inverse=True)
    return -stdtrit(distinct, tail)[where].reshape(df.shape)
