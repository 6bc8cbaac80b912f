"""Rinott's constant, by integration."""

import math
from functools import lru_cache
from numbers import Real

import numpy as np
from scipy.special import gammainccinv, gammaincinv, ndtr

from compute.numerics.staged.root import positive_root
from compute.support import validate


def rinott_constant(k: int, p_star: float, n0: int) -> float:
    """Return Rinott's h, to 10⁻⁴ or better.

    It solves E[ E[Φ(h / √(ν/X + ν/Y)) | Y]^(k−1) ] = P*, where X and Y are independent χ²
    variables with ν = n₀ − 1 degrees of freedom.

    Parameters
    ----------
    k : int
        The number of systems, at least 2.
    p_star : float
        The probability of correct selection to guarantee, above 1/k and below 1.
    n0 : int
        The size of the first stage, at least 2.

    Returns
    -------
    float

    References
    ----------
    Rinott, "On two-stage selection procedures and related probability inequalities", 1978.

    Examples
    --------
    >>> round(rinott_constant(10, 0.95, 20), 4)
    3.8753
    """
    k, n0 = validate.whole("k", k, least=2), validate.whole("n0", n0, least=2)
    if not isinstance(p_star, Real) or not 1 / k < float(p_star) < 1:
        raise ValueError(
            f"p_star must be below 1 and above 1/k = {1 / k:.4g}, which a guess achieves "
            f"(0.95 for 95% confidence), but is {p_star!r}."
        )
    return _solve_rinott(k, 1 - float(p_star), n0 - 1)


@lru_cache(maxsize=256)
def _solve_rinott(k: int, alpha: float, df: int) -> float:
    # The trapezoid rule in log(χ²/ν) converges geometrically, and reaches the tiny variances
    # that decide h when ν is small and k is large. Gauss–Laguerre nodes miss them.
    half, lost = df / 2, 1e-13 * alpha / k
    low, high = (math.log(edge(half, lost) / half) for edge in (gammaincinv, gammainccinv))
    u = np.arange(low, high, min(0.15, 0.25 / math.sqrt(half)))
    weights = np.exp(half * (u - np.expm1(u)))
    weights /= weights.sum()
    scale = 1 / np.sqrt(np.add.outer(np.exp(-u), np.exp(-u)))

    def excess(h: float) -> float:
        beaten = ndtr(-h * scale) @ weights
        return float(-np.expm1((k - 1) * np.log1p(-beaten)) @ weights) - alpha

    return positive_root("Rinott's h", lambda h: -excess(h), 4.0, xtol=1e-9)
