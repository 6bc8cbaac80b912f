"""Shapes around an observed point that explain a verdict: balls, and the posterior's contours."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.ops import substring

from compute.numerics.known import geometry
from compute.plane import outlines
from compute.plane.moves import is_pairwise, moves
from compute.plane.regions import Frame, Region
from compute.rules import measure_of
from compute.rules.base import Method
from compute.support.arrays import Floats

# The gap between a sliding ball and the edge of the view, as a share of its reach.
CLEARANCE = 0.12


@dataclass(frozen=True)
class Ball:
    """The smallest ball around a point that reaches a configuration in which system 1 is best."""

    shadow: Floats
    """Its outline on the plane."""
    nearest: Floats
    """A place where it touches the quadrant."""


def shadow(
    point: ArrayLike, variances: ArrayLike, method: Method, size: float, rho: float = 0.0
) -> Floats:
    """Return the outline of the ball in which the discrepancy from `point` is at most `size`."""
    return np.asarray(point) + outlines.shadow(measure_of(method, rho), np.sqrt(variances), size)


def ball(point: ArrayLike, variances: ArrayLike, method: Method, rho: float = 0.0) -> Ball:
    """Return the ball whose size is system 1's index."""
    u, discrepancy = np.asarray(point, dtype=float), measure_of(method, rho)
    x = geometry.means_at(u)
    size = discrepancy.index(x[None], np.sqrt(variances))[0, 0]
    reach = shadow((0, 0), variances, method, size, rho)
    if not is_pairwise(discrepancy) or size == 0:
        after = moves(x, variances, method, rho).after
        return Ball(u + reach, np.maximum(geometry.differences(after), 0))
    # Slightly enlarged, so that rounding cannot part two shapes that only touch.
    slack = 1e-12 * np.abs(reach).max()
    grown = shapely.multipoints(reach).convex_hull.buffer(slack, join_style="mitre")
    touching = shapely.box(*-u, *(np.abs(u) + 2 * np.abs(reach).max())).intersection(grown)
    move = shapely.shortest_line(touching, shapely.Point(0, 0)).coords[0]
    return Ball(u + reach, np.maximum(u + move, 0))


def room_to_slide(region: Region, reach: Floats) -> Frame:
    """Return the least view that holds a ball all along a boundary. `reach` is its shadow at 0."""
    low = region.outline.min(axis=0) + (1 + CLEARANCE) * reach.min(axis=0)
    high = np.maximum(region.outline.max(axis=0), 0) + (1 + CLEARANCE) * reach.max(axis=0)
    return float(low[0]), float(high[0]), float(low[1]), float(high[1])


def slid(region: Region, view: Frame, share: float, reach: Floats | None = None) -> Floats:
    """Return the path of the cutoff ball's centre, a `share` of its way along the quadrant.

    Given `reach`, the ball's shadow at 0, the path ends where the ball is still whole in the view.
    """
    first, last, edges = region.outline[0], region.outline[-1], np.array(view[1::2])
    needed = 0 if reach is None else (1 + CLEARANCE) * reach.max(axis=0)
    right, top = np.minimum(0.35 * edges, edges - needed)
    start, end = (first[0], max(first[1], top)), (max(last[0], right), last[1])
    path = shapely.LineString([start, *region.outline, end])
    # Just inside, so that rounding cannot screen out a point that is on the boundary.
    return shapely.get_coordinates(substring(path, 0, share, normalized=True)) * (1 - 1e-9)


def posterior_rings(
    point: ArrayLike, variances: ArrayLike, rho: float = 0.0
) -> list[tuple[Floats, Floats]]:
    """Return the posterior's contours, outermost first: whole, and within the quadrant."""
    rings = [shadow(point, variances, "d2", radius**2, rho) for radius in np.arange(3.6, 0, -0.4)]
    far = 2 * np.abs(rings[0]).max()
    inside = shapely.clip_by_rect(shapely.polygons(rings), 0, 0, far, far)
    return [(ring, shapely.get_coordinates(part)) for ring, part in zip(rings, inside, strict=True)]
