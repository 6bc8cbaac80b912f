"""Where Bayes keeps system 1 among further rivals.

It is kept when its probability of being best, with those that are no greater, reaches α. With the
rivals' in rising order, that is when p₁ ≥ max(qₘ, α − q₁ − … − qₘ) for some m, or p₁ ≥ α. The least
of those bounds is continuous, though the sum jumps whenever p₁ passes a rival's.
"""

import numpy as np
from scipy.special import ndtri

from compute.numerics.known import bayes, bayes_region, slice_posterior, slices
from compute.numerics.known.slices import Rings
from compute.support.arrays import Floats

# The share of the least probability that can be kept, α/k, which the integrals may leave out.
NEGLECTED = 1e-6


def rings(s: Floats, leads: Floats, alpha: float, rho: float) -> Rings:
    """Return the slice."""
    bayes_region.require_alpha(alpha)
    least, unit = alpha / len(s), s.max()
    reach = -float(ndtri(NEGLECTED * least))
    errors, leads, counts = slices.grouped(s / unit, leads / unit)
    span = float(ndtri(least)) - 0.1, reach + 0.5
    box = np.outer(span, slices.units(errors, rho))
    probabilities = slice_posterior.across(errors, leads, counts, rho, box, reach)
    # System 1 is likeliest in the far corner, and cannot be kept with less than α/k.
    if probabilities(box[1:])[0, 0] < least / 2:
        return []
    # A rival that is just like system 1 ties with it everywhere, so it counts as more of the same.
    is_rival = np.append([True, True], (leads != 0) | (errors[3:] != errors[0]))
    alike, many = counts[0] + counts[1:][~is_rival].sum(), counts[1:][is_rival]

    def margin(points: Floats) -> Floats:
        p = np.maximum(probabilities(points / unit), 0)
        rivals = p[:, 1:][:, is_rival]
        order = rivals.argsort(axis=1)
        ranked = np.take_along_axis(rivals, order, axis=1)
        short = (alpha - (ranked * many[order]).cumsum(axis=1)) / alike
        bound = np.minimum(np.maximum(ranked - bayes.TIE, short).min(axis=1), alpha / alike)
        # Nearly straight near the boundary, and level far below it, where p₁ has no digits left.
        return np.log(p[:, 0] / bound + 0.01) - np.log(1.01)

    return slices.traced(margin, s, rho, span=span)
