"""The triangle of posterior probabilities: system 1 at the top, 2 on the left, 3 on the right."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from compute.numerics.known import geometry
from compute.numerics.known.bayes_region import means_with
from compute.numerics.known.posterior import Trio
from compute.support.arrays import Floats

CORNERS = np.array([[0.5, math.sqrt(3) / 2], [0.0, 0.0], [1.0, 0.0]])
# The triangle's edges lie infinitely far out in the plane.
LEAST = 0.001


def place(probabilities: ArrayLike) -> Floats:
    """Return where probabilities of shape (..., 3) are drawn."""
    return np.asarray(probabilities) @ CORNERS


@dataclass(frozen=True)
class Lens:
    """A disc of the triangle, and the larger disc that shows it magnified."""

    centre: Floats
    radius: float
    shown_at: Floats
    shown_radius: float = 0.21

    def rim(self, *, shown: bool) -> Floats:
        """Return the outline of either disc."""
        rim = shapely.get_coordinates(shapely.Point(self.centre).buffer(self.radius))
        return self.magnified(rim) if shown else rim

    def magnified(self, points: ArrayLike) -> Floats:
        """Return where points of the triangle are shown."""
        return self.shown_at + (np.asarray(points) - self.centre) * self.shown_radius / self.radius

    def through(self, points: ArrayLike, kind: str) -> Floats:
        """Return what it shows of a "polygon", a "line" or a "point"."""
        build = {"polygon": shapely.Polygon, "line": shapely.LineString, "point": shapely.Point}
        seen = build[kind](points) & shapely.Polygon(self.rim(shown=False))
        return self.magnified(shapely.get_coordinates(seen))


def lenses(alpha: float) -> list[Lens]:
    """Return a lens on each pair of the boundary's corners, unless α makes them large already."""
    if alpha > 0.1:
        return []
    inner = np.array([0.6 * alpha, 1 - 1.1 * alpha, 0.5 * alpha])
    return [
        Lens(place(inner), 1.25 * alpha, np.array([0.09, 0.71])),
        Lens(place(inner[[0, 2, 1]]), 1.25 * alpha, np.array([0.91, 0.71])),
    ]


def unmagnified(spot: ArrayLike, alpha: float) -> Floats:
    """Return the place in the triangle that is drawn at `spot`, which may be in a lens."""
    for lens in lenses(alpha):
        offset = (np.asarray(spot) - lens.shown_at) / lens.shown_radius
        if math.hypot(*offset) <= 1:
            return lens.centre + offset * lens.radius
    return np.asarray(spot)


def observed_at(spot: ArrayLike, variances: ArrayLike, rho: float = 0.0) -> Floats:
    """Return the point of the plane whose posterior is drawn at `spot`, or just inside the edge."""
    shares = np.linalg.solve(np.vstack([CORNERS.T, np.ones(3)]), np.append(spot, 1))
    shares = np.maximum(shares, LEAST)
    return geometry.differences(
        means_with(Trio(np.sqrt(variances), rho), shares[None] / shares.sum())[0]
    )
