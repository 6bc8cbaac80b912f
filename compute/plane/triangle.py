"""The triangle of posterior probabilities: system 1 at the top, 2 on the left, 3 on the right."""

import math

import numpy as np
from numpy.typing import ArrayLike

from compute.plane.bayes_region import means_with
from compute.selection import geometry
from compute.selection.posterior import Trio
from compute.support.arrays import Floats

CORNERS = np.array([[0.5, math.sqrt(3) / 2], [0.0, 0.0], [1.0, 0.0]])
# The triangle's edges lie infinitely far out in the plane.
LEAST = 0.001


def place(probabilities: ArrayLike) -> Floats:
    """Return where probabilities of shape (..., 3) are drawn."""
    return np.asarray(probabilities) @ CORNERS


def observed_at(spot: ArrayLike, variances: ArrayLike) -> Floats:
    """Return the point of the plane whose posterior is drawn at `spot`, or just inside the edge."""
    shares = np.linalg.solve(np.vstack([CORNERS.T, np.ones(3)]), np.append(spot, 1))
    shares = np.maximum(shares, LEAST)
    return geometry.differences(
        means_with(Trio(np.sqrt(variances)), shares[None] / shares.sum())[0]
    )
