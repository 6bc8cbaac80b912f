"""The index of any convex cost of moves.

To make system i best at level t, it rises by (t − xᵢ)/sᵢ and each rival falls by [xⱼ − t]⁺/sⱼ. The
cost of those moves is convex in t, and the index is its least value.
"""

from collections.abc import Callable

import numpy as np

from compute.numerics.known import convex_search
from compute.numerics.known.discrepancies import Pooling
from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints

# From moves of shape (..., k) to their costs, of shape (...).
Cost = Callable[[Floats], Floats]
# No index is too high by more than this share of itself. None is too low.
TOLERANCE = 3e-7
# The same, for indices of which only a quantile or a verdict is wanted.
ROUGH = 3e-3
# Many searches share each step's overhead, while few moves at a time stay in the processor's cache.
MOST_SEARCHES = 6000


def _search(
    cost: Cost,
    x: Floats,
    s: Floats,
    place: tuple[Ints, Ints],
    tolerance: float,
    limits: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Return the least cost at each `place`, a row and a system, and how far the system rises."""
    (row, system), top = place, x.max(axis=1)
    # A system to a row, so that a cost's sum over the systems adds whole rows.
    heights, inverse = np.ascontiguousarray(((x - top[:, None]) / s).T), 1 / s[:, None]
    gap, own = top[row] - x[place], s[system]
    part = max(1, CHUNK // len(s))

    def at_share(which: Ints, share: Floats) -> Floats:
        found, behind = np.empty(len(which)), gap[which]
        rise, depth = share * behind / own[which], (1 - share) * behind
        rows, systems = row[which], system[which]
        for start in range(0, len(which), part):
            some = slice(start, start + part)
            moves = heights.take(rows[some], axis=1)
            moves += inverse * depth[some]
            np.maximum(moves, 0, out=moves)
            moves[systems[some], np.arange(moves.shape[1])] = rise[some]
            found[some] = cost(moves.T)
            progress.listen()
        return found

    # Start from the level at which squares are cheapest.
    unit, (chosen, column) = s.max(), np.unique(system, return_inverse=True)
    rises = unit * Pooling.of(x / unit, s / unit, chosen).rise[row, column]
    least, share = convex_search.least(at_share, rises / np.maximum(gap, 1e-300), tolerance, limits)
    return least, share * gap


def index(
    cost: Cost,
    x: Floats,
    s: Floats,
    systems: Ints | slice = slice(None),
    tolerance: float = TOLERANCE,
    cutoffs: Floats | None = None,
) -> Floats:
    """Return the least cost that makes each of `systems` best, in each row of `x`.

    Given every system's `cutoffs`, a result tells only on which side of its own the index is.
    """
    chosen = np.arange(len(s))[systems]
    found = np.zeros((len(x), len(chosen)))
    step = max(1, min(MOST_SEARCHES // len(chosen), 8 * CHUNK // len(s)))
    for start in range(0, len(x), step):
        some = x[start : start + step]
        row, column = np.nonzero(some[:, chosen] < some.max(axis=1, keepdims=True))
        if len(row):
            limits = None if cutoffs is None else cutoffs[chosen[column]]
            least, _ = _search(cost, some, s, (row, chosen[column]), tolerance, limits)
            found[start + row, column] = least
    return found


def first_rise(cost: Cost, x: Floats, s: Floats) -> float:
    """Return how far the first system rises in its cheapest way to become best."""
    first = np.zeros(1, np.intp)
    return float(_search(cost, x[None], s, (first, first), 1e-10)[1][0])


def norm(moves: Floats, p: float) -> Floats:
    """Return (Σzᵖ)^(1/p) of non-negative moves, which no p can make overflow."""
    largest = moves.max(axis=-1)
    if p == np.inf:
        return largest
    # A power of exactly zero is several times slower.
    shares = np.maximum(moves / np.maximum(largest, 1e-300)[..., None], 1e-18 ** (1 / p))
    return largest * (shares**p).sum(axis=-1) ** (1 / p)
