"""The α at which a cutoff equals an index, read off the cutoffs at a few values of α."""

import numpy as np
import scipy
from scipy.special import ndtr, ndtri

from compute.support.arrays import Floats

# Evenly spaced as normal quantiles, against which a cutoff is almost a straight line.
ALPHAS = ndtr(-np.linspace(0, 6, 25))
# Each simulated cutoff is dear, so these are few.
SIMULATED_ALPHAS = np.array([0.5, 0.25, 0.05, 0.01, 1e-3, 1e-8])


def extended(curve: "scipy.interpolate.PPoly", at: Floats) -> Floats:
    """Evaluate a spline, continuing it past its ends by straight lines."""
    inside = np.clip(at, curve.x[0], curve.x[-1])
    return curve(inside) + curve(inside, 1) * (at - inside)


def invert(cutoffs: Floats, alphas: Floats, index: Floats, *, rough: bool = False) -> Floats:
    """Return the α at which each index is the cutoff, given the `cutoffs` at falling `alphas`."""
    rising, first = np.unique(np.maximum.accumulate(cutoffs), return_index=True)
    # Simulation error would make an ordinary spline overshoot.
    spline = scipy.interpolate.PchipInterpolator if rough else scipy.interpolate.CubicSpline
    return ndtr(-extended(spline(rising, -ndtri(alphas[first])), index))
