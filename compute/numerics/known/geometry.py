"""Geometry of three systems in the plane u = (x₁ − x₂, x₁ − x₃).

An outline is the list of vertices of system 1's boundary. It continues straight up from its first
vertex and straight right from its last, and the kept side is on its left.

The noise enters only through `root`, the Cholesky factor of the covariance of u.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import owens_t

from compute.numerics.known.discrepancies import Width
from compute.support.arrays import Floats

# Each system, followed by its rivals.
ORDERS = np.array([[0, 1, 2], [1, 0, 2], [2, 0, 1]])


def differences(means: ArrayLike) -> Floats:
    """Return the points of the plane for means of shape (..., 3)."""
    x = np.asarray(means, dtype=np.float64)
    return x[..., :1] - x[..., 1:]


def means_at(points: ArrayLike) -> Floats:
    """Return means, with the first at zero, for points of shape (..., 2)."""
    u = np.asarray(points, dtype=np.float64)
    return np.concatenate([np.zeros_like(u[..., :1]), -u], axis=-1)


def d1_outline(s: Floats) -> Floats:
    """Return the level set d¹ = 1: either the system rises or its rivals fall."""
    both = max(s[0], 1 / (1 / s[1] + 1 / s[2]))
    return -np.array([[max(s[0], s[1]), 0.0], [both, both], [0.0, max(s[0], s[2])]])


def pairwise_outline(s: Floats, width: Width) -> Floats:
    """Return the single corner of the level set d∞ = 1 or dᴾ = 1."""
    return -width(s[:1], s[1:])[None, :]


def d2_outline(s: Floats, points: int, rho: float = 0.0) -> Floats:
    """Return the elliptical arc of the level set d² = 1, evenly spaced once whitened."""
    root = cholesky(s, rho)
    angles = np.linspace(0, arc_angle(root), points)
    circle = -np.column_stack([np.cos(angles), np.sin(angles)])
    return circle @ root.T


def hull(points: Floats) -> Floats:
    """Return the vertices of the convex hull, in order."""
    import shapely

    return shapely.get_coordinates(shapely.linestrings(points).convex_hull)[:-1]


def d1_shadow(s: Floats) -> Floats:
    """Return the shadow of the ball d¹ ≤ 1, whose vertices each move one system alone."""
    half = np.array([[s[1], 0.0], [s[0], s[0]], [0.0, s[2]]])
    return hull(np.vstack([half, -half]))


def pairwise_shadow(s: Floats, width: Width) -> Floats:
    """Return the hexagon in which each of the three differences moves by at most its width."""
    second, third, between = width(s[[0, 0, 1]], s[[1, 2, 2]])
    half = np.array([[second, second - between], [second, third], [third - between, third]])
    return np.vstack([half, -half])


def d2_shadow(s: Floats, rho: float = 0.0) -> Floats:
    """Return the ellipse that is the shadow of the ball d² ≤ 1."""
    angles = np.linspace(0, 2 * math.pi, 180, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)]) @ cholesky(s, rho).T


def determinant(s: Floats, rho: float) -> float:
    """Return that of the covariance of two differences, as a sum that cannot cancel."""
    a, b, c = s.tolist()
    apart = (a * (b - c)) ** 2 + (b * (a - c)) ** 2 + (c * (a - b)) ** 2
    return (1 - rho) * ((1 - rho) * ((a * b) ** 2 + (a * c) ** 2 + (b * c) ** 2) + rho * apart)


def cholesky(s: Floats, rho: float = 0.0) -> Floats:
    """Return the lower-triangular root of the covariance of u, if the means have correlation ρ."""
    unit = s.max()
    a, b, c = (s / unit).tolist()
    first = math.sqrt((1 - rho) * (a * a + b * b) + rho * (a - b) ** 2)
    shear = ((1 - rho) * a * a + rho * (a - b) * (a - c)) / first
    return unit * np.array([[first, 0.0], [shear, math.sqrt(determinant(s / unit, rho)) / first]])


def arc_angle(root: Floats) -> float:
    """Return the arc cosine of the correlation between the differences, which may be negative."""
    return math.atan2(root[1, 1], root[1, 0])


def whiten(u: Floats, root: Floats) -> Floats:
    """Map points of the plane to coordinates in which the sampling error is standard normal."""
    across = u[..., 0] / root[0, 0]
    return np.stack([across, (u[..., 1] - root[1, 0] * across) / root[1, 1]], axis=-1)


def _distinct(outline: Floats) -> Floats:
    """Drop repeated vertices, which rounding makes of a very short arc."""
    return outline[np.append(True, (outline[1:] != outline[:-1]).any(axis=1))]


def edges(outline: Floats, root: Floats, centre: Floats) -> tuple[Floats, Floats]:
    """Describe each whitened edge as seen from `centre`, of shape (..., 2).

    Returns
    -------
    distance : ndarray, shape (..., edges)
        To the edge's line; positive when the centre is on the kept side.
    slopes : ndarray, shape (2, ..., edges)
        Tangents of the angles from that perpendicular to the edge's start and end.
    """
    outline = _distinct(outline)
    steps = whiten(np.vstack([[0.0, -1.0], np.diff(outline, axis=0), [1.0, 0.0]]), root)
    length = np.hypot(*steps.T)
    across, up = steps.T / length
    anchor = whiten(np.vstack([outline[:1], outline]) - centre[..., None, :], root)
    distance = anchor[..., 0] * up - anchor[..., 1] * across
    distance = np.where(distance == 0, 1e-100, distance)
    start = anchor[..., 0] * across + anchor[..., 1] * up
    ends = np.stack([start, start + length])
    ends[0, ..., 0], ends[1, ..., 0], ends[1, ..., -1] = -np.inf, start[..., 0], np.inf
    return distance, ends / distance


def edges_from_origin(outline: Floats, root: Floats) -> tuple[Floats, Floats, Floats]:
    """Return `edges` as seen from the origin: a distance, a slope and a sign for each end.

    A slider needs sixteen of these, and for so few edges plain floats beat arrays tenfold.
    """
    (first, _), (shear, second) = root.tolist()
    points = [(x / first, (y - shear * x / first) / second) for x, y in outline.tolist()]
    steps = [
        (0.0, -1.0),
        *((c - a, d - b) for (a, b), (c, d) in pairwise(points)),
        (second, -shear),
    ]
    ends = []
    for at, (dx, dy) in enumerate(steps):
        (x, y), length = points[max(at - 1, 0)], math.hypot(dx, dy)
        if not length:
            continue
        distance, along = (x * dy - y * dx) / length, (x * dx + y * dy) / length
        start, end = (along, along + length) if at else (-math.inf, along)
        end = math.inf if at == len(points) else end
        ends += [(distance, start / distance, -1.0), (distance, end / distance, 1.0)]
    distances, slopes, signs = np.array(ends).T
    return distances, slopes, signs


def mass_beyond(distance: Floats, slopes: Floats) -> Floats:
    """Return the signed normal probability that lies behind the `edges`, by Owen's T."""
    start, end = owens_t(distance, slopes)
    return (end - start).sum(axis=-1)
