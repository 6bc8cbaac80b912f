"""The width η of the Envelope procedure's limits."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from compute.numerics.staged.root import root
from compute.support import laws

SPACING = 0.2
EXACT_STEPS = 500


def stays_below(eta: float, steps: int) -> float:
    """Return the chance that a standard normal random walk stays below η√n for so many steps.

    It is integrated for the first `EXACT_STEPS`. After that the walk is given the crossing rate of
    a Brownian motion, which is a little higher, so the result errs low.
    """
    exact = min(steps, EXACT_STEPS)
    # The density is held against the distance below the boundary, with Gregory's end weights.
    below = np.arange(0, (eta + 6) * math.sqrt(exact) + 8, SPACING)
    weights = np.r_[3 / 8, 7 / 6, 23 / 24, np.ones(len(below) - 3)] * SPACING
    reach = round((7 + eta / 2) / SPACING)
    offsets, density = SPACING * np.arange(-reach, reach + 1), laws.pdf(below - eta, None)
    for n in range(2, exact + 1):
        kernel = laws.pdf(offsets - eta * (math.sqrt(n) - math.sqrt(n - 1)), None)
        density = np.convolve(density * weights, kernel)[reach:-reach]
    rate = eta * float(laws.pdf(np.array(eta), None)) / 2
    return float(density @ weights) * math.exp(-rate * math.log(steps / exact))


def most_steps(eta: float, ratio: float) -> int:
    """Return N, at which a limit is within δ/2 of its mean. `ratio` is σ/δ."""
    return math.ceil((2 * eta * ratio) ** 2)


@lru_cache(maxsize=256)
def envelope_constant(k: int, alpha: float, ratio: float) -> float:
    """Return the η at which all k walks stay within their limits with probability 1 − α."""
    each = math.log1p(-alpha) / k
    # Too rare to integrate, it is bounded by adding up the steps' own chances.
    is_rare = each > -1e-6

    def excess(eta: float) -> float:
        steps = most_steps(eta, ratio)
        if is_rare:
            return eta + float(ndtri(-math.expm1(each) / steps))
        return math.log(stays_below(eta, steps)) - each

    return root("the Envelope procedure's η", excess, 0.1, 40 if is_rare else 8, xtol=1e-4)
