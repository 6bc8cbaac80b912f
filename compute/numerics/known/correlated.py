"""The dᴾ and d² indices when every pair of sample means has one correlation ρ.

Then xⱼ = μⱼ + sⱼ(√ρ·Z₀ + √(1 − ρ)·Zⱼ), so given the shared Z₀ the systems are independent.
"""

import math

import numpy as np

from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints
from compute.support.roots import SolverError

# Up to this many systems for dᴾ, and pairs for d², it is fastest to meet every rival.
MOST_DENSE = 100
MOST_PAIRS = 60_000
# Newton's steps are taken whole this many times. That could cycle, so later ones must gain.
FREE_STEPS = 12
# Past this ratio of variances, rounding starts to change d²'s verdicts.
MOST_RATIO = 1e25


def gap_error(first: Floats, second: Floats, rho: float) -> Floats:
    """Return the standard error of a difference."""
    return np.sqrt(first**2 + second**2 - 2 * rho * first * second)


def dp(x: Floats, s: Floats, rho: float) -> Floats:
    """Return each system's largest gap to a rival, in standard errors of that gap.

    That error is least for a rival whose own is ρ·sᵢ, and grows on both sides. So going outwards
    from there, only a rival with a higher mean than all before it can attain the maximum.
    """
    index = np.zeros_like(x)
    if len(s) <= MOST_DENSE:
        for rival, own in zip(x.T, s, strict=True):
            np.maximum(index, (rival[:, None] - x) / gap_error(s, own, rho), out=index)
        return index
    order = np.argsort(s)
    split = np.searchsorted(s[order], rho * s)
    for way, start in ((order, split), (order[::-1], len(s) - split)):
        np.maximum(index, _largest_from(start, way, x, s, rho), out=index)
    return index


def _largest_from(start: Ints, way: Ints, x: Floats, s: Floats, rho: float) -> Floats:
    """Return each system's largest gap to the rivals listed in `way`, from its `start` on."""
    rows, k = x.shape
    # An infinite mean ends each row.
    means = np.column_stack([x[:, way], np.full(rows, np.inf)]).ravel()
    errors = np.tile(np.append(s[way], 0), rows)
    higher, todo = np.arange(1, len(means) + 1), np.flatnonzero(means < np.inf)
    while len(todo := todo[means[higher[todo]] <= means[todo]]):
        higher[todo] = higher[higher[todo]]
    own, own_error, found = x.ravel(), np.tile(s, rows), np.zeros(x.size)
    todo, rival = np.arange(x.size), (start + (k + 1) * np.arange(rows)[:, None]).ravel()
    while (more := means[rival] < np.inf).any():
        todo, rival = todo[more], rival[more]
        gaps = (means[rival] - own[todo]) / gap_error(errors[rival], own_error[todo], rho)
        found[todo] = np.maximum(found[todo], gaps)
        rival = higher[rival]
    return found.reshape(x.shape)


def d2(x: Floats, s: Floats, systems: Ints | slice = slice(None), *, rho: float) -> Floats:
    """Return the least squared Mahalanobis distance that makes each of `systems` best.

    That is the least, over a level and a shared move z, of z² plus the squares of the own moves
    that bring the system to the level and its rivals no higher.
    """
    if s.max() > math.sqrt(MOST_RATIO) * s.min():
        raise ValueError(
            f"With a correlation, 'd2' needs variances within a factor of {MOST_RATIO:g} of each "
            f"other, but they range from {s.min() ** 2:.3g} to {s.max() ** 2:.3g}. "
            "Raise the least, or use 'dp'."
        )
    chosen, pull = np.arange(len(s))[systems], math.sqrt(rho / (1 - rho))
    own_part = math.sqrt(1 - rho) * s
    slope = own_part.min() / own_part

    def solve(rows: Floats) -> Floats:
        height = (rows - rows.max(axis=1, keepdims=True)) / own_part
        own, own_slope = height[:, chosen], np.tile(slope[chosen], (len(rows), 1))
        # Start where the system would meet the leader alone.
        level = own * own_slope / (own_slope**2 + slope[rows.argmax(axis=1), None] ** 2)
        state = np.array([own, own_slope, level, np.zeros_like(own)])
        if len(s) * len(chosen) > MOST_PAIRS and len(chosen) > 8:
            each = zip(height, state.swapaxes(0, 1), strict=True)
            return np.array([_against_leaders(row, slope, pull, start) for row, start in each])
        row = np.arange(len(rows)).repeat(len(chosen))
        return _newton(height.T.copy(), row, slope, pull, state.reshape(4, -1)).reshape(own.shape)

    return progress.over_rows(solve, x, cost=-(-len(chosen) // 4))


def _against_leaders(height: Floats, slope: Floats, pull: float, state: Floats) -> Floats:
    """Solve one row against a few leading rivals, and take more while any other is in the way."""
    cost, todo, count = np.empty(state.shape[1]), np.arange(state.shape[1]), 16
    by_slope = np.argsort(slope)
    while len(todo):
        # Who leads depends on the shared move, so take the leaders at several.
        shared = np.linspace(state[3, todo].min(), state[3, todo].max(), 4)[:, None]
        order = np.argpartition((pull * shared - height) / slope, min(count, len(slope) - 1))
        taken = np.zeros(len(slope), bool)
        taken[order[:, :count]] = True
        # If one of the rest is above a level, so is one with no higher mean on one side of it.
        rest = by_slope[~taken[by_slope]]
        means = height[rest] / slope[rest]
        left, right = np.maximum.accumulate(means), np.maximum.accumulate(means[::-1])[::-1]
        front = rest[means == np.minimum(left, right)]
        failed = []
        for part in np.array_split(todo, -(-len(todo) * (taken.sum() + len(front)) // (4 * CHUNK))):
            progress.pulse()
            some = state[:, part]
            cost[part] = _newton(height[taken, None], np.zeros_like(part), slope[taken], pull, some)
            state[:, part] = some
            over = height[front, None] - slope[front, None] * some[2] > pull * some[3]
            failed.append(part[over.any(axis=0)])
        todo, count = np.concatenate(failed), 4 * count
    return cost


def _newton(height: Floats, row: Ints, slope: Floats, pull: float, state: Floats) -> Floats:
    """Minimize z² + t² + Σ max(tⱼ, 0)², where each move t is height − slope·level − pull·z.

    A column of `state` is one problem: the system's height and slope, and the level and z, which
    are updated. Its rivals' heights are the column of `height` that `row` names. The system may be
    among them, since it never has to fall.
    """
    powers = slope ** np.arange(3)[:, None]
    levers = np.column_stack([slope, np.full_like(slope, pull)])
    least, todo = np.full(len(row), np.inf), np.arange(len(row))
    (own, own_slope), point, step = state[:2], state[2:].copy(), np.zeros((2, len(row)))
    for turn in range(1000):
        falls = height.take(row, axis=1)
        falls -= levers @ point
        np.maximum(falls, 0, out=falls)
        move = own - own_slope * point[0] - pull * point[1]
        cost = point[1] ** 2 + move**2 + np.einsum("ij,ij->j", falls, falls)
        total, moment = powers[:2] @ falls
        count, first, second = powers @ (falls > 0).astype(np.float64)
        first, second = first + own_slope, second + own_slope**2
        by_level, by_shared = moment + own_slope * move, pull * (total + move) - point[1]
        shear = pull * first / second
        by_shared -= shear * by_level
        shared = by_shared / (1 + pull * (pull * (count + 1) - shear * first))
        going = by_level**2 / second + by_shared * shared > 1e-20 * cost
        ahead = np.array([by_level / second - shear * shared, shared])
        if turn <= FREE_STEPS:
            least[todo], step = cost, ahead
            moved = point + step
        else:
            worse = cost >= least[todo]
            least[todo] = np.minimum(cost, least[todo])
            step = np.where(worse, step / 2, ahead)
            moved = point + np.where(worse, -step, step)
            going = (going | worse) & (moved != point).any(axis=0)
        if not (len(going) and going.all()):
            state[2:, todo] = point
            if not going.any():
                return least
            at = np.flatnonzero(going)
            todo, row, own, own_slope = todo[at], row[at], own[at], own_slope[at]
            moved, step = moved.take(at, axis=1), step.take(at, axis=1)
        point = moved
    raise SolverError("the d² index under correlation")
