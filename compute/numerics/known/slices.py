"""System 1's region in the plane u = (x₁ − x₂, x₁ − x₃), with further rivals held at fixed leads.

A slice is a list of closed rings that have the kept side on their left. Once system 2 or 3 is far
enough behind it no longer matters, so a boundary that gets there runs on parallel to an axis. Such
a half-line ends at a vertex with an infinite coordinate, and the ring goes on at infinity.
"""

from collections.abc import Callable

import numpy as np

from compute.numerics.known.correlated import gap_error
from compute.support.arrays import Floats, by_rows
from compute.support.roots import SolverError

# From points of shape (rows, 2) to numbers that are at least 0 where system 1 is kept.
Margin = Callable[[Floats], Floats]
Rings = list[Floats]

# Lengths are in standard errors of each axis's difference. This is under half a pixel in 800.
TOLERANCE = 7e-4
# A lead at which no rule still heeds a rival.
HOPELESS = 16.0
# The nodes to a side of the grid that looks for pieces, and of one for a region that has only one.
FINE, COARSE = 257, 33
# Few rings have more vertices than this.
ROUND = 128


def means_among(points: Floats, leads: Floats) -> Floats:
    """Return all k means, with the first at zero, for points of shape (rows, 2)."""
    means = np.zeros((len(points), 3 + len(leads)))
    means[:, 1:3], means[:, 3:] = -points, -leads
    return means


def grouped(s: Floats, leads: Floats) -> tuple[Floats, Floats, Floats]:
    """Return `s` and `leads` with like further rivals listed once, and how many each stands for."""
    kinds, counts = np.unique(leads + 1j * s[3:], return_counts=True)
    return np.append(s[:3], kinds.imag), kinds.real, np.append(np.ones(3), counts)


def units(s: Floats, rho: float) -> Floats:
    """Return the standard error of each axis's difference."""
    return s.max() * gap_error(s[0] / s.max(), s[1:3] / s.max(), rho)


def ring_of(outline: Floats) -> Floats:
    """Return the ring of an outline, which comes straight down and leaves to the right."""
    top, right = (outline[0, 0], np.inf), (np.inf, outline[-1, 1])
    return np.vstack([top, outline, right, (np.inf, np.inf), top])


def padded(ring: Floats) -> Floats:
    """Spread spare vertices along a ring's longest chord, up to a multiple of `ROUND`."""
    is_finite = np.isfinite(ring.max(axis=1))
    chords = np.flatnonzero(is_finite[:-1] & is_finite[1:])
    if not len(chords):
        return ring
    at = chords[np.hypot(*(ring[chords + 1] - ring[chords]).T).argmax()]
    spread = np.linspace(ring[at], ring[at + 1], -len(ring) % ROUND + 2)
    return np.vstack([ring[:at], spread, ring[at + 2 :]])


def _depths(margin: Margin, is_convex: bool) -> Floats:
    """Return how far behind systems 2 and 3 it takes for system 1 to be out for good."""
    others = [HOPELESS] if is_convex else [HOPELESS, 3, 2, 1, 0.5, 0, -0.5, -1, -2, -3, -4]
    depths = np.full(2, 1.0 if is_convex else 4.0)
    # A few steps at a time, since a steep cost overflows far outside its region.
    for steps in 2 ** np.arange(0, 24, 0.5).reshape(-1, 8):
        points = np.stack(np.meshgrid(-steps, others), axis=-1)
        found = margin(np.array([points, points[..., ::-1]]).reshape(-1, 2))
        kept = found.reshape(2, len(others), -1).max(axis=1) >= 0
        depths = np.maximum(depths, 1.5 * (kept * steps).max(axis=1))
        if not kept[:, -1].any():
            return depths
    raise SolverError("where the region ends")


def _unbounded(ring: Floats, far: float, tolerance: float) -> Floats:
    """Carry a ring that is cut off at `far` on to infinity."""
    ring, points = ring[:-1].copy(), []
    is_far = ring >= far
    for at in np.flatnonzero(is_far.sum(axis=1) == 1).tolist():
        across = int(is_far[at, 0])
        # A boundary that is straight from its last bend on needs no vertex further out.
        for near in (at - 1, (at + 1) % len(ring)):
            if not is_far[near].any() and abs(ring[near, across] - ring[at, across]) < tolerance:
                ring[near, across] = ring[at, across]
    for at, point in enumerate(ring):
        if not is_far[at].any():
            points.append(point)
            continue
        before, after = (
            [point] if not is_far[near].any() and (ring[near] != point).all() else []
            for near in (at - 1, (at + 1) % len(ring))
        )
        points += [*before, np.where(is_far[at], np.inf, point), *after]
    found = np.array(points)
    is_end = np.isinf(found.max(axis=1))
    # Start on the half-line that is furthest to the upper left.
    if len(starts := np.flatnonzero(is_end & ~np.roll(is_end, -1))):
        found = np.roll(found, -starts[found[starts, 0].argmin()], axis=0)
    return np.vstack([found, found[:1]])


def traced(
    margin: Margin,
    s: Floats,
    rho: float,
    *,
    is_convex: bool = False,
    span: tuple[float, float] | None = None,
) -> Rings:
    """Return the slice in which a `margin` is at least 0.

    `span` gives the lead below which system 1 is out, and that past which a rival does not matter,
    in standard errors of the difference. Without it they are searched for.
    """
    # It imports shapely, which selecting does not need.
    from compute.numerics.known import contours

    scale = units(s, rho)

    def standard(points: Floats) -> Floats:
        return by_rows(margin, points * scale, cost=len(s) // 8 + 1)

    depths = np.full(2, -span[0]) if span else _depths(standard, is_convex)
    far = span[1] if span else HOPELESS
    # Nodes are closest where boundaries bend, which is a little behind a tie.
    centre, width = -depths[:, None] / 4, depths[:, None] / 2 + 0.5
    low, high = np.arcsinh((-depths[:, None] - centre) / width), np.arcsinh((far - centre) / width)
    shares = np.linspace(0, 1, COARSE if is_convex else FINE)
    axes = centre + width * np.sinh(low + shares * (high - low))
    axes[:, -1] = far
    tolerance = TOLERANCE * (max(1, depths.min() / 4) if is_convex else 1)
    rings = contours.trace(standard, axes, tolerance)
    return [scale * _unbounded(ring, far, tolerance) for ring in rings]
