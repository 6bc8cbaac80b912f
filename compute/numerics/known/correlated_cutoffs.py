"""Tightest d∞ and dᴾ cutoffs for k > 3 and a correlation ρ > 0, by a double integral.

At equal means, let Y be system i's standardized mean and W the part of the shared noise that Y
leaves open. Given both, the rivals are independent, and rival j stays within c·wᵢⱼ of the system
with probability Φ(c·wᵢⱼ/(sⱼ√(1 − ρ)) + Y·(sᵢ/sⱼ − ρ)/√(1 − ρ) + W·√ρ).
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from compute.numerics.known.correlated import gap_error
from compute.numerics.known.discrepancies import Width
from compute.numerics.known.integrated_cutoffs import across_systems
from compute.numerics.known.pooled_tails import CELL, pooled
from compute.numerics.known.posterior import narrowing
from compute.support import progress
from compute.support.arrays import CHUNK, Floats, Ints
from compute.support.roots import SolverError

# The grid's spacing, in widths of the narrowest feature.
STEP = 1.1


def pairwise_cutoffs(s: Floats, alpha: float, width: Width, rho: float) -> Floats:
    """Return every system's cutoff."""
    # The law changes with log s over about this distance.
    scale = math.sqrt(1 - rho)
    distinct, repeats = np.unique(s, return_counts=True)
    counts = repeats.astype(np.float64)
    finer = CELL / (0.2 * scale)
    points, weights = pooled(finer * np.log(s))
    if is_pooled := len(points) < len(distinct):
        distinct, counts = np.exp(points / finer), weights
    low, high = -float(ndtri(alpha)), -float(ndtri(alpha / (len(s) - 1)))

    def solve(systems: Ints) -> Floats:
        found, c, slope = [], (low + high) / 2, 1.0
        for own in s[systems]:
            if is_pooled:
                rivals, many = np.append(distinct, own), np.append(counts, -1)
            else:
                many = counts - (distinct == own)
                rivals, many = distinct[many > 0], many[many > 0]
            # In this unit the cutoff lies between one comparison's and Bonferroni's.
            unit = (gap_error(rivals, own, rho) / width(rivals, own)).max()
            allowed = unit * width(rivals, own) / rivals
            tail = partial(_tail, own / rivals, allowed, many, rho, -ndtri(2e-7 * alpha))
            # Systems come in order of variance, so each starts from its neighbour's answer.
            c, slope = _secant(tail, low, c, slope)
            found.append(unit * c)
        return np.array(found)

    return across_systems(solve, s, cell=0.7 * scale, points=6)


def _secant(
    tail: Callable[[float], float], target: float, c: float, slope: float
) -> tuple[float, float]:
    """Return where the probit of `tail`, almost a straight line, is −`target`, and its slope."""
    before, step = 0.0, 0.0
    for _ in range(50):
        short = target + float(ndtri(min(max(tail(c), 1e-320), 1 - 1e-16)))
        if step and (before - short) / step > 0:
            slope = (before - short) / step
        # The secant's error is about the product of its last two steps.
        known, step, before = abs(step) or 1.0, min(max(short / slope, -0.5), 0.5), short
        c += step
        if abs(step) * known < 1e-6 * abs(c) + 1e-12:
            return c, slope
    raise SolverError("the tightest cutoffs")


def _tail(
    ratio: Floats, allowed: Floats, many: Floats, rho: float, reach: float, c: float
) -> float:
    """Return P(index > c), against so `many` rivals at each `ratio` sᵢ/sⱼ and `allowed` wᵢⱼ/sⱼ."""
    start, slope = c * allowed / math.sqrt(1 - rho), (ratio - rho) / math.sqrt(1 - rho)
    narrow, span = narrowing(many.sum() + 1), reach * math.sqrt(1 + rho)
    # Below the floor one rival is sure to win. Its own chance is known, so it is taken out.
    floors = np.where(slope > 0, -(span + start) / np.maximum(slope, 1e-100), -np.inf)
    sure = floors.argmax()
    floor = max(floors[sure], -reach)
    total = float(ndtr(-start[sure] / math.sqrt(1 + rho + slope[sure] ** 2)))

    # Steep rivals act just above the floor, so nodes start close and spread out to a limit.
    spread = narrow * (np.ptp(np.append(slope, 0)))
    finest = STEP / math.hypot(1, spread)
    widest = max(finest, STEP / math.hypot(1, narrow * (2 - min(slope.min(), 0))))
    rate = STEP / (2 * narrow * span)
    extent = math.asinh(math.sinh(min(rate * (reach - floor) / widest, 300)) * widest / finest)
    stretch = np.arange(rate / 2, extent, rate)
    grown = finest / widest * np.sinh(stretch)
    y = floor + widest / rate * np.arcsinh(grown)
    dy = finest * np.cosh(stretch) / np.hypot(1, grown)
    dw = STEP / math.hypot(1, narrow * math.sqrt(rho))
    w = dw * np.arange(-(reach // dw), reach // dw + 1)
    across, up = np.nonzero(y[:, None] ** 2 + w**2 < reach**2 + 4)
    y, w = y[across], w[up]
    weight = np.exp(-0.5 * (y * y + w * w)) * dy[across] * (dw / (2 * math.pi))

    others = many - (np.arange(len(many)) == sure)
    nodes = max(1, 4 * CHUNK // len(many))
    for at in range(0, len(y), nodes):
        progress.pulse()
        part = slice(at, at + nodes)
        z = start[:, None] + slope[:, None] * y[part] + math.sqrt(rho) * w[part]
        logs, near = np.zeros_like(z), z < reach + 1
        logs[near] = np.log1p(-np.minimum(ndtr(-z[near]), 1 - 1e-16))
        total -= float(np.exp(logs[sure]) * np.expm1(others @ logs) @ weight[part])
    return total
