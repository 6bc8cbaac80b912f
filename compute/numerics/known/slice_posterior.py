"""Posterior probabilities across the plane, with further rivals held fixed and listed by kind.

A kind is a mean and a standard error, which `counts` systems share. Results are for one of them.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy
from scipy.special import ndtr

from compute.numerics.known.posterior import ROOT_TWO_PI, graded_grid, narrowing
from compute.numerics.known.slices import means_among
from compute.support import progress
from compute.support.arrays import Floats, by_rows

# A table's spacing, in widths of the narrowest feature. It is then good to about five digits.
STEP, DEGREE = 0.25, 5
# Past so many nodes to a side, or terms to a sum over all of them, a table saves no time.
MOST_NODES, MOST_TERMS = 250, 3e7


def _shared_noise(s: Floats, counts: Floats, rho: float, reach: float) -> tuple[Floats, Floats]:
    """Return the means' shift at each node of `over_shared_noise`, and the nodes' weights."""
    # The best of a crowd is narrower than any one of it, but only its own members make it so.
    crowds = (np.abs(np.log(s / s[:, None])) < 1) @ counts
    widths = s / [narrowing(crowd + 1) for crowd in crowds]
    speed = (np.abs(s - s[:, None]) / np.hypot(widths, widths[:, None])).max()
    speed *= math.sqrt(rho / (1 - rho))
    spacing = 1.05 / math.hypot(1, speed)
    half = round(reach / spacing) if speed else 0
    shared = spacing * np.arange(-half, half + 1)
    weights = np.exp(-0.5 * shared**2)
    return math.sqrt(rho) * shared[:, None] * (s - s.min()), weights / weights.sum()


def _fineness(k: float) -> float:
    return 1 + math.sqrt(2 * math.log(k))


def _at_rows(x: Floats, s: Floats, counts: Floats, reach: float) -> Floats:
    """Integrate each row of independent systems on a grid of its own."""
    progress.listen()
    # The grid is spaced for len(s) systems, and these stand for more.
    step = 1.15 * _fineness(len(s)) / _fineness(counts.sum())
    floor, heights, weights = graded_grid(x, s, reach, step)
    found = np.zeros(x.shape)
    hazards = []
    for start, error, count in zip(floor, s.tolist(), counts.tolist(), strict=True):
        # Nodes rise, and a system's law is flat at those that are past its reach in every row.
        live = int(((heights + start).min(axis=1) < (reach + 1) * error).sum())
        z = np.minimum((heights[:live] + start) / error, 30)
        below = ndtr(z)
        weights[:live] *= below if count == 1 else below**count
        hazards.append(np.exp(-0.5 * z * z) / below)
    for at, hazard in enumerate(hazards):
        found[:, at] = np.einsum("nr,nr->r", hazard, weights[: len(hazard)])
    return found / (ROOT_TWO_PI * s)


def _alike_together(x: Floats, s: Floats, counts: Floats, reach: float) -> Floats:
    """Apply `_at_rows` to rows with the same contenders, since each batch takes its finest grid."""
    contends = x + reach * s > (x - reach * s).max(axis=1, keepdims=True)
    least, most = np.where(contends, s, np.inf).min(axis=1), (contends * s).max(axis=1)
    order, found = np.lexsort([least, most / least]), np.empty(x.shape)
    found[order] = by_rows(partial(_at_rows, s=s, counts=counts, reach=reach), x[order], cost=24)
    return found


def _on_grid(x: Floats, s: Floats, counts: Floats, axes: list[Floats], levels: Floats) -> Floats:
    """Integrate independent systems over the same `levels` at every node [x, y] of a grid.

    Only system 2's factor depends on x, and only system 3's on y, so each sum is a matrix product.
    """

    def law(z: Floats, error: Floats) -> tuple[Floats, Floats]:
        return ndtr(z), np.exp(-0.5 * z * z) / (ROOT_TWO_PI * error)

    progress.listen()
    (second, rate_2), (third, rate_3) = (
        law((levels - x[at] + axes[at - 1][:, None]) / s[at], s[at]) for at in (1, 2)
    )
    fixed = np.delete(np.arange(len(s)), [1, 2])
    below, rates = law((levels - x[fixed, None]) / s[fixed, None], s[fixed, None])
    rest = np.exp(counts[fixed] @ np.log(below)) * (levels[1] - levels[0])
    first, *further = ((second * weight) @ third.T for weight in rest * rates / below)
    return np.array([first, (rate_2 * rest) @ third.T, (second * rest) @ rate_3.T, *further])


def across(
    s: Floats, leads: Floats, counts: Floats, rho: float, box: Floats, reach: float
) -> Callable[[Floats], Floats]:
    """Return the way from points of shape (rows, 2) to each kind's probability of being best.

    `box` holds the least and the greatest point that will be asked for. Normal tails past `reach`
    are left out. It reads a table, unless the standard errors are too unlike for one.
    """
    k, own, x = counts.sum(), math.sqrt(1 - rho) * s, means_among(np.zeros((1, 2)), leads)[0]
    shifts, weights = _shared_noise(s, counts, rho, reach)

    def directly(means: Floats) -> Floats:
        given = _alike_together((means + shifts[:, None]).reshape(-1, len(s)), own, counts, reach)
        return (weights @ given.reshape(len(shifts), -1)).reshape(means.shape)

    widths = [math.hypot(own[at], np.delete(own, at).min() / narrowing(k)) for at in (1, 2)]
    nodes = np.ceil((box[1] - box[0]) / widths / STEP) + DEGREE
    # The best mean lies above every fixed system's lower tail, and below the highest upper tail.
    floors = np.delete(x + shifts - reach * own, [1, 2], axis=1).max(axis=1)
    ceilings = (means_among(box[:1], leads) + shifts + reach * own).max(axis=1)
    terms = np.ceil((ceilings - floors) / own.min() * _fineness(k) / 0.9)
    if nodes.max() > MOST_NODES or terms.mean() * nodes.prod() > MOST_TERMS:
        integrate = partial(by_rows, directly, cost=-(-len(shifts) // 4))
        return lambda points: integrate(means_among(points, leads))

    axes = [np.linspace(low, high, int(n)) for low, high, n in zip(*box, nodes, strict=True)]
    table = np.zeros((len(s), *map(len, axes)))
    for at, weight in enumerate(weights.tolist()):
        levels = np.linspace(floors[at], ceilings[at], int(terms[at]))
        table += weight * _on_grid(x + shifts[at], own, counts, axes, levels)
    up = scipy.interpolate.make_interp_spline(axes[1], table.T, DEGREE)
    both = scipy.interpolate.make_interp_spline(axes[0], up.c, DEGREE, axis=1)
    return scipy.interpolate.NdBSpline((both.t, up.t), both.c, DEGREE)
