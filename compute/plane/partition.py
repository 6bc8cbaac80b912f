"""Pieces of the plane, cut along the methods' boundaries."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import ArrayLike

from compute.numerics.known import geometry
from compute.plane.regions import Frame, region
from compute.rules import for_means
from compute.rules.base import Method
from compute.support.arrays import Floats

SUBSETS = [subset for size in (1, 2, 3) for subset in combinations((1, 2, 3), size)]


@dataclass(frozen=True)
class Piece:
    """A part of the view."""

    rings: list[Floats]
    centre: tuple[float, float] | None
    """The roomiest place for a label, if there is room for one."""


def _kept(
    system: int,
    variances: Floats,
    alpha: float,
    method: Method,
    cutoff_rule: str,
    rho: float,
    far: float,
) -> shapely.Polygon:
    """Return the area in which a system (numbered from 0) is kept, in system 1's coordinates."""
    order = geometry.ORDERS[system]
    chosen = for_means(method).reordered(order)
    line = region(variances[order], alpha, chosen, cutoff_rule, rho=rho).reaching(far, far)
    means = geometry.means_at(np.vstack([line, (line[-1, 0], line[0, 1])]))
    return shapely.make_valid(shapely.Polygon(geometry.differences(means[:, np.argsort(order)])))


def _piece(shape: shapely.Geometry, view: Frame) -> Piece:
    left, right, bottom, top = view
    width = right - left
    # Boundaries that coincide leave slivers of rounding error between them.
    parts = [part for part in shapely.get_parts(shape) if part.area > 1e-7 * width * part.length]
    rings = [shapely.get_coordinates(part.exterior) for part in parts]
    seen = shapely.clip_by_rect(shapely.MultiPolygon(parts), left, bottom, right, top)
    if seen.is_empty:
        return Piece(rings, None)
    radius = shapely.maximum_inscribed_circle(seen, width / 200)
    return Piece(rings, radius.coords[0] if radius.length > width / 30 else None)


def _surroundings(view: Frame) -> tuple[shapely.Polygon, float]:
    far = 3 * max(map(abs, view))
    return shapely.box(-far, -far, far, far), 3 * far


def disagreement(
    view: Frame,
    variances: ArrayLike,
    alpha: float,
    methods: tuple[Method, Method],
    cutoff_rule: str,
    rho: float = 0.0,
) -> tuple[Piece, Piece]:
    """Return where only the first method keeps system 1, and where only the second does."""
    around, far = _surroundings(view)
    first, second = (
        _kept(0, np.asarray(variances), alpha, method, cutoff_rule, rho, far) & around
        for method in methods
    )
    return _piece(first - second, view), _piece(second - first, view)


def subsets(
    view: Frame,
    variances: ArrayLike,
    alpha: float,
    method: Method,
    cutoff_rule: str,
    rho: float = 0.0,
) -> dict[tuple[int, ...], Piece]:
    """Return where the method returns each of the seven subsets."""
    around, far = _surroundings(view)
    kept = {
        i + 1: _kept(i, np.asarray(variances), alpha, method, cutoff_rule, rho, far)
        for i in range(3)
    }
    pieces = {}
    for subset in SUBSETS:
        shape = around
        for system, area in kept.items():
            shape = shape & area if system in subset else shape - area
        pieces[subset] = _piece(shape, view)
    return pieces
