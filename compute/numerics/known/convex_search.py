"""The least values of many convex functions of one variable, found together.

Each function is known at five points, with the best in the middle. Convexity puts it above the
chords on either side, extended, so every answer comes with a bound on its error. Where those
chords cross is the next guess at a kink, and a parabola's vertex the next guess on a curve.
"""

from collections.abc import Callable

import numpy as np

from compute.support.arrays import Floats, Ints, Mask
from compute.support.roots import SolverError

# Stands for the values just outside the interval. Its products must not overflow.
WALL = 1e100
MOST_STEPS = 200
_WALLS = np.array([[-2e-16, -1e-16, 0, 0, 0, 1 + 3e-16, 1 + 5e-16], [3, 1, 0, 0, 0, 1, 3]])
# For a new point that is behind or ahead, and worse or better: which five stay. It is number 5.
_STAYING = np.array([[1, 5, 2, 3, 4], [0, 1, 5, 2, 3], [0, 1, 2, 5, 3], [1, 2, 5, 3, 4]]).T


def _next_step(at: Floats, value: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Return how far each best value may be above the least, and where to look next."""
    widths = np.maximum(at[1:] - at[:-1], 1e-16)
    slopes = (value[1:] - value[:-1]) / widths
    # Two points too close to tell apart prove nothing about the slope.
    slopes[1] -= 4e-16 * value[2] / widths[1]
    slopes[2] += 4e-16 * value[2] / widths[2]
    bends = np.maximum(slopes[1:] - slopes[:-1], 1e-150)
    (_, left, right, _), (before, bend, after) = slopes, bends
    back, ahead = before / (before + bend), after / (after + bend)
    gain_back, gain_ahead = right * back * widths[1], -left * ahead * widths[2]
    is_back = gain_back > gain_ahead
    room, crossing = np.where(is_back, -widths[1], widths[2]), np.where(is_back, back, ahead)
    is_end = np.where(is_back, value[1], value[3]) >= WALL
    far = np.where(is_end, 1 - 3e-16 / np.abs(room), 0.4)
    at_kink = room * np.where(crossing > 0.9, far, np.maximum(crossing, 1e-3))

    # The parabola goes through the three neighbouring points that are closest together.
    spans = widths[1:] + widths[:-1]
    curves = 2 * bends / spans
    curve = np.where(spans[0] < spans[2], curves[0], curves[2])
    curve = np.where(spans[1] <= np.minimum(spans[0], spans[2]), curves[1], curve)
    is_left = widths[1] < widths[2]
    vertex = 0.5 * np.where(is_left, -widths[1], widths[2]) - np.where(is_left, left, right) / curve
    # A point this close beside a parabola's least value proves it.
    near = np.minimum(tolerance * value[2] / (curves[1] * np.abs(room)), 0.1 * np.abs(room))
    vertex = np.where(np.abs(vertex) < near, np.copysign(near, room), vertex)
    is_curved = (vertex > -0.8 * widths[1]) & (vertex < 0.8 * widths[2])
    is_curved &= np.minimum(curves[0], curves[2]) > 1e-3 * np.minimum(curves[1], curve)
    return np.maximum(gain_back, gain_ahead), np.where(is_curved, vertex, at_kink)


def _with(known: Floats, new: Floats, is_ahead: Mask) -> Floats:
    """Return the five points around the best, once each function has a `new` one."""
    count = new.shape[1]
    picked = _STAYING.take(2 * is_ahead + (new[1] < known[1, 2]), axis=1) * count + np.arange(count)
    return np.concatenate([known.reshape(2, -1), new], axis=1).take(picked, axis=1)


def least(
    function: Callable[[Ints, Floats], Floats],
    guess: Floats,
    tolerance: float,
    limits: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Minimize non-negative convex functions on [0, 1], to a relative `tolerance`.

    `function` takes some of their numbers, and a point for each. Each has a `guess` to start from.
    Given `limits`, a search ends once it is known on which side of its limit the least value lies.

    Returns
    -------
    value, place : ndarray
    """

    def measured(which: Ints, points: Floats) -> Floats:
        return np.array([points, np.minimum(function(which, points), WALL / 10)])

    todo, found = np.arange(len(guess)), np.empty((2, len(guess)))
    guess = guess.clip(1e-9, 1 - 1e-9)
    start = (_WALLS * [[1], [WALL]])[..., None].repeat(len(guess), axis=2)
    for slot, side in enumerate((-0.3, 0, 0.3), start=2):
        start[:, slot] = measured(todo, guess + side * guess * (1 - guess))
    around = start[1, 2:5].argmin(axis=0) + np.arange(5)[:, None]
    known = np.take_along_axis(start, around[None], axis=1)
    for _ in range(MOST_STEPS):
        gap, step = _next_step(known[0], known[1], tolerance)
        going = (np.minimum(gap, known[1, 2]) > tolerance * known[1, 2]) & (np.abs(step) > 2e-16)
        if limits is not None:
            above = known[1, 2] - limits[todo]
            going &= (above > 0) & (above <= gap)
        if not going.all():
            found[:, todo] = known[:, 2]
            if not len(rest := np.flatnonzero(going)):
                return found[1], found[0]
            todo, known, step = todo[rest], known.take(rest, axis=2), step[rest]
        known = _with(known, measured(todo, (known[0, 2] + step).clip(0, 1)), step > 0)
    raise SolverError("the cheapest moves")
