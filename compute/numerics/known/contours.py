"""The outline of any set in the plane, from a `margin` that is at least 0 exactly on that set.

A grid finds its pieces and holes. Vertices are then moved onto the curve, and chords are split
until they follow it, which closes in on corners. A margin may jump, at some cost in time.

A ring is closed, and has the set on its left.
"""

from collections.abc import Callable

import numpy as np
import shapely

from compute.numerics.known import marching
from compute.support import progress
from compute.support.arrays import Floats, Ints, Mask
from compute.support.roots import SolverError

# From points of shape (..., 2) to values of shape (...).
Margin = Callable[[Floats], Floats]
# Where a chord is checked. Its middle alone would pass a zigzag.
PROBES = np.array([1 / 3, 2 / 3])
# Steps in which the curve is sought beside a chord.
RUNGS = np.linspace(0, 1, 9)[1:]
# An obtuse corner takes about four. Only the tip of a needle takes them all.
MOST_ROUNDS = 24
# An outline needs a few hundred. One that keeps splitting is following rounding errors.
MOST_VERTICES = 20_000


def _crossings(margin: Margin, ends: Floats, values: Floats, precision: float) -> Floats:
    """Return a point of the curve between each two `ends`, whose `values` differ in sign.

    Each step tries both sides of the secant's root, and halves what that leaves. SciPy's
    `find_root` takes more steps, and spends longer on each than most margins do.
    """
    start, way = ends[:, 0], ends[:, 1] - ends[:, 0]
    least = precision / np.maximum(np.hypot(*way.T), 1e-300)
    (before, after), low, high = values.T.copy(), np.zeros(len(way)), np.ones(len(way))
    while True:
        root = low + (high - low) * before / (before - after)
        if not len(todo := np.flatnonzero(high - low > least)):
            return start + root[:, None] * way
        left, right, guess = low[todo], high[todo], root[todo]
        near = np.maximum((right - left) / 40, 0.45 * least[todo])
        half = (guess + np.where(guess - left > right - guess, left, right)) / 2
        tries = [left, np.maximum(guess - near, left), half, np.minimum(guess + near, right), right]
        at = np.sort(np.array(tries), axis=0)
        found = margin(start[todo] + at[1:-1, :, None] * way[todo])
        found = np.vstack([before[todo], found, after[todo]])
        past, each = ((found >= 0) != (found[0] >= 0)).argmax(axis=0), np.arange(len(todo))
        low[todo], before[todo] = at[past - 1, each], found[past - 1, each]
        high[todo], after[todo] = at[past, each], found[past, each]


def _needed(ring: Floats, corner: Floats, tolerance: float) -> Mask:
    """Tell which vertices give a ring its shape, or lie on the two sides that meet at `corner`."""
    numbered = shapely.linestrings(np.column_stack([ring, np.arange(len(ring))]))
    thinned = shapely.simplify(numbered, tolerance, preserve_topology=False)
    needed = np.asarray((ring >= corner).any(axis=1))
    needed[shapely.get_coordinates(thinned, include_z=True)[:, 2].astype(np.intp)] = True
    return needed if needed.sum() > 3 else np.ones(len(ring), bool)


def _rough_rings(margin: Margin, axes: Floats, tolerance: float) -> list[Floats]:
    """Return the rings that a grid finds, with a few vertices each, which lie on the curve."""
    corner, edges = axes[:, -1], []
    for ends, guesses in marching.rings(margin, axes):
        needed = _needed(guesses, corner, 2 * tolerance)
        # Guesses can be a part of a cell off, and a long chord would then miss a thin strip.
        needed[::8] = True
        edges.append(ends[needed][:-1])
    if not edges:
        return []
    ends = np.concatenate(edges)
    values, points = margin(ends), ends[:, 0].copy()
    # The grid's signs are partly inferred, so an edge may turn out not to cross the curve.
    crosses = (values[:, 0] >= 0) != (values[:, 1] >= 0)
    points[crosses] = _crossings(margin, ends[crosses], values[crosses], tolerance / 4)
    stays = crosses | (points >= corner).any(axis=1)
    cuts = np.cumsum([len(ring) for ring in edges])[:-1]
    pairs = zip(np.split(points, cuts), np.split(stays, cuts), strict=True)
    return [np.vstack([ring[at], ring[at][:1]]) for ring, at in pairs if at.sum() > 2]


def _beside(
    margin: Margin, start: Floats, end: Floats, cells: Floats, turns: Floats, tolerance: float
) -> tuple[Mask, Floats]:
    """Tell at which `PROBES` each chord strays from the curve, and return the curve there."""
    way = end - start
    length = np.hypot(*way.T)
    probes = (start[:, None] + PROBES[:, None] * way[:, None]).reshape(-1, 2)
    inward = (way[:, ::-1] * [-1, 1] / length[:, None]).repeat(len(PROBES), axis=0)
    inner, outer = margin(probes + np.array([tolerance, -tolerance])[:, None, None] * inward)
    strays = (inner >= 0) == (outer >= 0)
    if not len(at := np.flatnonzero(strays)):
        return strays, probes[:0]
    is_in = inner[at] >= 0
    toward = np.where(is_in[:, None], -inward[at], inward[at])
    # The grid has placed the curve to within a cell or so. Anything further is another part of it.
    chord = at // len(PROBES)
    cell = np.abs(toward * cells[chord]).sum(axis=1)
    reach = np.minimum(6 * length[chord], 1.5 * cell)
    # But where a strip slips between the nodes it is cut off square, and may go on much further.
    reach = np.where(turns[chord] == np.where(is_in, 2, -2), 64 * cell, reach)
    steps = tolerance * np.maximum(reach / tolerance, 2)[:, None] ** np.append(0, RUNGS)
    tried = probes[at, None] + steps[..., None] * toward[:, None]
    values = np.column_stack([np.where(is_in, outer[at], inner[at]), margin(tried[:, 1:])])
    past = ((values >= 0) != is_in[:, None]).argmax(axis=1)
    strays[at], found = past > 0, np.flatnonzero(past)
    bracket = found[:, None], past[found, None] + [-1, 0]
    return strays, _crossings(margin, tried[bracket], values[bracket], tolerance / 4)


def _turns(points: Floats, owner: Ints) -> Floats:
    """Count the left turns, less the right ones, at the two ends of each vertex's chord."""
    ways = np.diff(points, axis=0)
    firsts = np.flatnonzero(np.diff(owner, prepend=-1))
    before, after = np.arange(len(ways)) - 1, np.arange(len(ways)) + 1
    lasts = np.append(firsts[1:], len(points)) - 2
    before[firsts], after[lasts] = lasts, firsts
    turn = np.sign(ways[before, 0] * ways[:, 1] - ways[before, 1] * ways[:, 0])
    return turn + turn[after]


def _refined(margin: Margin, rings: list[Floats], axes: Floats, tolerance: float) -> list[Floats]:
    """Split chords until they follow the curve."""
    points, corner = np.concatenate(rings), axes[:, -1]
    owner = np.arange(len(rings)).repeat([len(ring) for ring in rings])
    is_open = np.append(np.diff(owner) == 0, False)
    for _ in range(MOST_ROUNDS):
        progress.listen()
        if len(points) > MOST_VERTICES:
            raise SolverError("the region among these rivals")
        at = np.flatnonzero(is_open)
        start, end = points[at], points[at + 1]
        is_chord = ~(np.minimum(start, end) >= corner).any(axis=1)
        is_chord &= np.hypot(*(end - start).T) > tolerance
        at, start, end = at[is_chord], start[is_chord], end[is_chord]
        if not len(at):
            break
        highest = np.maximum(start, end).T
        cells = [np.interp(u, a[1:], np.diff(a)) for u, a in zip(highest, axes, strict=True)]
        strays, found = _beside(
            margin, start, end, np.transpose(cells), _turns(points, owner)[at], tolerance
        )
        split = at.repeat(len(PROBES))[strays]
        is_open[:] = False
        is_open[split] = True
        points = np.insert(points, split + 1, np.minimum(found, corner), axis=0)
        is_open = np.insert(is_open, split + 1, True)
        owner = np.insert(owner, split + 1, owner[split])
    return np.split(points, np.flatnonzero(np.diff(owner)) + 1)


def _untangled(rings: list[Floats]) -> list[Floats]:
    """Join rings that have grown into each other, as the beads that a grid makes of a needle do."""
    shape = shapely.Polygon()
    for ring in sorted(map(shapely.Polygon, rings), key=lambda ring: -ring.area):
        valid = shapely.make_valid(ring, method="structure", keep_collapsed=False)
        shape = shape | valid if ring.exterior.is_ccw else shape - valid
    parts = shapely.get_parts(shapely.orient_polygons(shape))
    largest_first = parts[np.argsort(-shapely.area(parts))]
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(largest_first)]


def trace(margin: Margin, axes: Floats, tolerance: float) -> list[Floats]:
    """Return the rings around the set, whose chords stray from it by about `tolerance`.

    `axes`, of shape (2, 2ⁿ + 1), holds the x and y of a grid. The set must be clear of its left and
    lower sides, and is cut off at the other two. A part that slips between its nodes can be missed.
    """
    corner = axes[:, -1]

    def within(points: Floats) -> Floats:
        return margin(points.clip(axes[:, 0], corner).reshape(-1, 2)).reshape(points.shape[:-1])

    if not (rings := _rough_rings(within, axes, tolerance)):
        return []
    rings = _untangled(_refined(within, rings, axes, tolerance))
    return [ring[_needed(ring, corner, tolerance / 4)] for ring in rings]
