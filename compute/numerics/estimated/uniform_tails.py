"""The tails behind the uniform cutoffs: Σ|tⱼ|, Σtⱼ² and max|tⱼ|, with mixed degrees of freedom."""

import math

import numpy as np
import scipy
from scipy.special import stdtr

from compute.support.arrays import Floats, Ints

# A tail smaller than this is lost in the rounding of the convolution.
RESOLUTION = 1e-9


def largest_tail(at: Floats, df: Floats) -> Floats:
    """Return P(max|tⱼ| > c) for each c in `at`."""
    with np.errstate(divide="ignore"):
        groups = zip(*np.unique(df, return_counts=True), strict=True)
        return -np.expm1(sum(count * np.log1p(-2 * stdtr(d, -at)) for d, count in groups))


def sum_tail(at: Floats, df: Floats, power: int) -> Floats:
    """Return P(Σ|tⱼ|^power > c) for each c in `at`.

    The terms are positive, so the law on [0, L] needs each term's law only on [0, L], however
    heavy its tail. L grows eightfold until it covers every c.
    """
    # The law is smooth in 1/df, so large df can share a transform.
    merged = np.where(df > 64, 4096 / np.maximum(np.rint(4096 / df), 1e-3), df)
    distinct, counts = np.unique(merged, return_counts=True)
    cells = 2 ** min(21, max(13, math.ceil(math.log2(32 * len(df)))))
    tail, low, high = np.zeros(len(at)), -1.0, 2.0 * len(df) + 8
    while (beyond := at > low).any():
        here = beyond & (at <= high)
        if here.any():
            lattice = _lattice_tail(high / cells, cells, distinct, counts, power)
            tail[here] = np.interp(at[here] * cells / high, np.arange(cells + 1) + 0.5, lattice)
            if lattice[-1] < RESOLUTION:
                break
        low, high = high, 8 * high
    # So far out, a sum is large because one term is.
    lost = tail < RESOLUTION
    root = at[lost] ** (1 / power)
    single = sum(2 * count * stdtr(d, -root) for d, count in zip(distinct, counts, strict=True))
    tail[lost] = np.minimum(single, RESOLUTION)
    return tail


def _lattice_tail(step: float, cells: int, df: Floats, counts: Ints, power: int) -> Floats:
    """Return the sum's tail midway between lattice points, each term rounded without bias."""
    # Damping stops the mass past the end of the transform from wrapping round to its start.
    damping = np.exp(-6 / cells * np.arange(cells + 1))
    knots = np.log(step) + np.arange(-30, math.log(cells) + 0.2, 0.05)
    edges = np.log(step * np.arange(1, cells + 2))
    transform = np.ones(2 * cells + 1, complex)
    for d, count in zip(df, counts, strict=True):
        # ∫P(term > u)du, whose differences are the mean of that tail over each cell.
        tail = 2 * stdtr(d, -np.exp(knots / power))
        area = scipy.interpolate.CubicSpline(knots, tail * np.exp(knots)).antiderivative()(edges)
        above = np.diff(area, prepend=-math.exp(knots[0])) / step
        transform *= np.fft.rfft(-np.diff(above, prepend=1) * damping, 4 * cells) ** int(count)
    return np.clip(1 - (np.fft.irfft(transform)[: cells + 1] / damping).cumsum(), 0, 1)
