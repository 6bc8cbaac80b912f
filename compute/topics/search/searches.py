"""Where each search goes, given the errors (rows, k) in the sample means that it will see."""

import numpy as np

from compute.support.arrays import Floats

START, LOWEST, HIGHEST = 0.75, 1 / 16, 16.0


def adversarial(errors: Floats, delta: float) -> Floats:
    """Return the true means of the systems that Eckman and Henderson's adversary brings in.

    While the best system looks best, the next is δ better; otherwise it is δ worse than the best.
    No sample mean is ever revised, so a best system that once looks worse always does. The search
    therefore climbs until a newcomer fails to beat the one before, then stays: no loop is needed.
    """
    stalls = np.ones(errors.shape, dtype=bool)
    np.less_equal(errors[:, 1:] + delta, errors[:, :-1], out=stalls[:, :-1])
    order = np.arange(errors.shape[1], dtype=np.float64)
    best = stalls.argmax(axis=1)[:, None] + 1.0
    return delta * np.where(order <= best, order, best - 1)


def staircase(x: Floats) -> Floats:
    """Return the realistic search's objective, ⌈log₂ x⌉."""
    return np.ceil(np.log2(x))


def realistic(errors: Floats, moves: Floats) -> Floats:
    """Return the points visited, each one of the `moves` away from the best-looking so far."""
    rows, k = errors.shape
    points = np.empty((k, rows))
    centre, record = np.full(rows, START), np.full(rows, -np.inf)
    for at, (error, move) in enumerate(zip(errors.T, moves.T, strict=True)):
        points[at] = np.minimum(np.maximum(centre + move, LOWEST), HIGHEST) if at else START
        seen = staircase(points[at]) + error
        centre = np.where(seen > record, points[at], centre)
        record = np.maximum(record, seen)
    return points.T
