"""Where the adaptive rule keeps system 1 among further rivals.

Its cutoff rises with the number of rivals that move. So system 1 is kept when, for some r, the r-th
highest rival moves and the index is within the cutoff for r. Each of those has a continuous margin,
though the cutoff itself jumps.
"""

import math

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from compute.numerics.known import adaptive, slices
from compute.numerics.known.slices import Rings
from compute.support.arrays import Floats


def rings(s: Floats, leads: Floats, alpha: float) -> Rings:
    """Return the slice."""
    unit = s.max()
    errors, leads, counts = slices.grouped(s / unit, leads / unit)
    own, v, many = errors[0] ** 2, errors[1:] ** 2, counts[1:].astype(np.intp)
    # Each kind's weight against system 1's, and the standard error of its gap.
    pulls, gaps = many * own / v, np.sqrt(own + v)
    levers = adaptive.lever(own, v[:, None], v)
    radii = np.sqrt(chdtri(np.arange(1, len(s)), alpha))

    def margin(points: Floats) -> Floats:
        ahead = slices.means_among(points / unit, leads)[:, 1:]
        # A rival to a row, from the highest down.
        order = np.ascontiguousarray(np.argsort(-ahead, axis=1).T)
        x, pull = ahead[np.arange(len(ahead)), order], pulls[order]
        weight = 1 + pull.cumsum(axis=0)
        level = np.maximum(((pull * x).cumsum(axis=0) / weight).max(axis=0), 0)
        radius = np.sqrt((level**2 + (pull * np.maximum(x - level, 0) ** 2).sum(axis=0)) / own)

        # A rival moves if it is above the level at which those higher would meet system 1.
        above = x.copy()
        cost = ((weight[:-1] - 1) * (x[:-1] - x[1:])).cumsum(axis=0)
        above[1:] = (x[1:] - (1 + 1e-12) * cost) / weight[:-1]
        moving = many[order].cumsum(axis=0)
        several = np.minimum(radii[moving - 1] - radius, above / gaps[order])
        several[0, moving[0] == 1] = -np.inf

        clearance = ((level - x[1:]) / levers[order[0], order[1:]]).min(axis=0)
        alone = -ndtri(alpha * ndtr(np.maximum(clearance, 0))) - radius
        return np.maximum(alone, several.max(axis=0))

    # No more can move than systems 2 and 3, and the rivals that are ahead.
    most = 2 + counts[3:][leads < 0].sum()
    span = -math.sqrt(chdtri(most, alpha)) - 0.1, adaptive.FAR + 1
    return slices.traced(margin, s, 0.0, span=span)
