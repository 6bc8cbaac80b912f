"""Outlines and shadows for three systems, of a cost about which only its convexity is known."""

import itertools
import math
from collections.abc import Callable

import numpy as np
import scipy
from scipy.special import ndtri

from compute.numerics.known import costs, discrepancies, geometry
from compute.numerics.known.cost_checks import CostError
from compute.numerics.known.costs import Cost
from compute.support.arrays import Floats

RAYS = 512
MOST_STEPS = 300
# Along each ray: how far the level set is from the origin, given its level.
Reach = Callable[[float], Floats]


def _along_rays(
    value: Callable[[Floats], Floats], radii: Floats, level_of: Callable[[Reach, float], float]
) -> tuple[Floats, float]:
    """Find where rising convex functions reach a level, by Newton's method, and that level.

    `value` takes two rows of radii. `level_of` chooses the level from the functions' tangents,
    given the highest level that those can reach.
    """
    for _ in range(MOST_STEPS):
        here, beyond = np.minimum(value(radii * np.array([[1], [1.001]])), 1e99)
        gain = np.maximum((beyond - here) / 0.001, 1e-200)

        def reach(
            level: float, at: Floats = radii, now: Floats = here, per: Floats = gain
        ) -> Floats:
            # Where a cost is still zero, or has overflowed, it has no tangent to follow.
            growth = np.where(per > 1e-200, (level - now) / per, np.where(now > level, -1, 1))
            return at * (1 + growth.clip(-0.6, 1))

        level = level_of(reach, float(np.median(here + gain)))
        before, radii = radii, reach(level)
        if np.abs(radii / before - 1).max() < 1e-6:
            break
    inside, outside = value(radii * np.array([[0.999], [1.001]]))
    if (inside > level).any() or (outside < level).any():
        raise CostError("The cost's level sets could not be traced. Make it less steep.")
    return radii, level


def _boundary(
    cost: Cost, s: Floats, root: Floats, level_of: Callable[[Floats, Reach, float], float]
) -> tuple[Floats, float]:
    """Trace a level set of system 1's index. It bends only where both rivals are ahead."""
    angles = np.linspace(math.pi - math.atan2(root[1, 0], root[1, 1]), 1.5 * math.pi, RAYS)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ root.T
    rays[0, 1] = rays[-1, 0] = 0
    means, first = geometry.means_at(rays), slice(1)

    def index(radii: Floats) -> Floats:
        x = (radii[..., None] * means).reshape(-1, 3)
        return costs.index(cost, x, s, first, 1e-9).reshape(radii.shape)

    start = 2 / np.sqrt(discrepancies.d2(means, s, first)[:, 0])
    radii, level = _along_rays(index, start, lambda reach, most: level_of(rays, reach, most))
    return radii[:, None] * rays, level


def tightest(cost: Cost, s: Floats, root: Floats, alpha: float) -> float:
    """Return the level of system 1's index that is passed with probability α at equal means."""

    def level_of(rays: Floats, reach: Reach, most: float) -> float:
        def excess(level: float) -> float:
            seen = geometry.edges(reach(level)[:, None] * rays, root, np.zeros(2))
            return float(ndtri(geometry.mass_beyond(*seen).clip(1e-300, 0.99)) - ndtri(alpha))

        if excess(0) <= 0:
            return 0.0
        if excess(most) >= 0:
            return most
        return float(scipy.optimize.brentq(excess, 0, most, xtol=1e-12 * most, rtol=1e-10))

    return _boundary(cost, s, root, level_of)[1]


def outline(cost: Cost, s: Floats, root: Floats, level: float, points: int) -> Floats:
    """Return a level set of system 1's index, about as fine as an arc with so many `points`."""
    import shapely

    line = shapely.LineString(geometry.whiten(_boundary(cost, s, root, lambda *_: level)[0], root))
    thinned = shapely.simplify(line, 0.25 / points**2, preserve_topology=False)
    return shapely.get_coordinates(thinned) @ root.T


def shadow(cost: Cost, s: Floats, size: float) -> Floats:
    """Return the shadow of the ball of all moves that cost at most `size`."""
    if size == 0:
        # No ray can close in on a level set that is only the centre.
        return np.zeros((4, 2))
    # Three faces of a cube hold the axes and the diagonals, where corners tend to be.
    face = np.array([(1, a, b) for a, b in itertools.product(np.linspace(0, 1, 21), repeat=2)])
    rays = np.vstack([np.roll(face, turn, axis=1) for turn in range(3)])
    radii, _ = _along_rays(lambda r: cost(r[..., None] * rays), np.ones(len(rays)), lambda *_: size)
    signs = np.array(list(itertools.product((1, -1), repeat=3)))[:, None]
    return geometry.hull(geometry.differences(signs * s * radii[:, None] * rays).reshape(-1, 2))
