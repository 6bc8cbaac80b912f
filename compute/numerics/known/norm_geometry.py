"""Outlines and shadows for three systems, of a p-norm with 1 < p < ∞.

Push system 1 up with force a + b, and its rivals down with a and b. By Hölder's inequality the unit
move that does most work has each zⱼ proportional to (sⱼ × its force)^(1/(p−1)). It ends on the
level set, where the normal is (a, b). The `tilt` of that normal is log(a/b).
"""

from functools import lru_cache

import numpy as np

from compute.numerics.known import costs, geometry
from compute.support.arrays import Floats


def _moves(s: Floats, p: float, tilts: Floats) -> Floats:
    """Return how far system 1 rises and each rival falls, a row for each tilt."""
    forces = np.log(s) - np.logaddexp(0, np.outer(tilts, [0, -1, 1]) - [np.inf, 0, 0])
    sizes = np.exp(np.maximum((forces - forces.max(axis=1, keepdims=True)) / (p - 1), -200))
    return s * sizes / costs.norm(sizes, p)[:, None]


def _spaced_moves(s: Floats, p: float, points: int, root: Floats) -> Floats:
    """Return moves along the level set, spaced so that every chord strays from it about as far."""
    reach = 14 + np.log(s.max() / s.min())
    tilts = np.linspace(reach, -reach, 120)
    for count in (120, 120, points):
        moves = _moves(s, p, tilts)
        lengths = np.hypot(*np.diff(geometry.whiten(moves[:, :1] + moves[:, 1:], root), axis=0).T)
        turns = np.abs(np.diff(np.arctan2(root[1, 1], root[0, 0] * np.exp(tilts) + root[1, 0])))
        along = np.append(0, (np.sqrt(lengths * turns) + 1e-12).cumsum())
        tilts = np.interp(np.linspace(0, along[-1], count), along, tilts)
    return _moves(s, p, tilts)


def outline(s: Floats, p: float, points: int, root: Floats) -> Floats:
    """Return the level set at 1, with at most so many `points`."""
    moves = _spaced_moves(s, p, points, root)
    line = -(moves[:, :1] + moves[:, 1:])
    # Near p = 1 and ∞ points gather in the corners, and a very short edge has no sure direction.
    steps = np.hypot(*np.diff(geometry.whiten(line, root), axis=0).T)
    return line[np.append(True, steps > 1e-6)]


# A picture draws it at several sizes.
@lru_cache(maxsize=1)
def shadow(errors: tuple[float, ...], p: float) -> Floats:
    """Return the shadow of the unit ball: each system in turn moves against the other two."""
    s, parts = np.array(errors), []
    for order in geometry.ORDERS:
        moves = _spaced_moves(s[order], p, 40, geometry.cholesky(s[order])) * [1, -1, -1]
        parts.append(geometry.differences(moves[:, np.argsort(order)]))
    return geometry.hull(np.vstack([*parts, -np.vstack(parts)]))
