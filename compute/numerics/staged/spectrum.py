"""Heidelberger and Welch's estimate of the spectrum at frequency zero."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, polygamma

from compute.support import validate
from compute.support.arrays import Floats

SHORTEST_RUN = 120
_POINTS = 25
# The fitted intercept is this combination of the points. Rescaling the frequencies leaves an
# intercept alone, so one combination serves every length of series.
_INTERCEPT = np.linalg.pinv(np.vander(4.0 * np.arange(1, _POINTS + 1) - 1, 3, increasing=True))[0]
_LOG_VARIANCE = float(polygamma(1, 2) * (_INTERCEPT @ _INTERCEPT))
DEGREES_OF_FREEDOM = 2 / float(np.expm1(_LOG_VARIANCE))


def spectral_variance(series: ArrayLike) -> Floats:
    """Estimate γ, the limit of n times the variance of the mean of n autocorrelated outputs.

    A quadratic is fitted to 25 points of the log periodogram, each the average of two neighbours,
    and read at frequency zero. The result is roughly γχ²/ν with ν = 6.95. It is too low when the
    series is short beside its memory.

    Parameters
    ----------
    series : array_like, shape (..., n)
        At least 120 successive outputs of a stationary process.

    Returns
    -------
    ndarray, shape (...)
        The estimates; 0 for a constant series.

    References
    ----------
    Sullivan and Wilson (1984), equations (62) to (67), after Heidelberger and Welch, "A Spectral
    Method for Confidence Interval Generation and Run Length Control in Simulations" (1981).

    Examples
    --------
    Sums of two neighbouring standard normals have variance 2, but γ = 4.

    >>> noise = np.random.default_rng(0).normal(size=(2000, 501))
    >>> round(spectral_variance(noise[:, 1:] + noise[:, :-1]).mean())
    4
    """
    x = np.atleast_1d(validate.finite("series", series))
    if (n := x.shape[-1]) < SHORTEST_RUN:
        raise ValueError(f"series must hold at least {SHORTEST_RUN} outputs, but holds {n}.")
    waves = np.fft.rfft(x - x[..., :1])[..., 1 : 2 * _POINTS + 1]
    power = waves.real**2 + waves.imag**2
    pairs = (power[..., ::2] + power[..., 1::2]) / (2 * n)
    # Power lost in rounding has no logarithm worth fitting; the floor also covers exact zeros.
    most = pairs.max(axis=-1, keepdims=True)
    logs = np.log(np.maximum(pairs, 1e-30 * most + 1e-300)) + np.log(2) - digamma(2)
    return np.exp(logs @ _INTERCEPT - _LOG_VARIANCE / 2) * (most[..., 0] > 0)
