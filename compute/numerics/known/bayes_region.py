"""The boundary of the region in which Bayes keeps system 1, for k = 3.

In the triangle of posterior probabilities the region is a polygon that depends on α alone. Its
corners are mapped back to the plane exactly, and each edge between them is traced as a threshold
on x₁ for a run of values of x₂ − x₃.
"""

import numpy as np
from scipy.special import ndtri

from compute.numerics.known import geometry
from compute.numerics.known.posterior import ROOT_TWO_PI, Trio
from compute.support.arrays import Floats
from compute.support.roots import SolverError

# Below this, probabilities that are good to 10⁻¹⁶ no longer fix the corners.
LEAST_ALPHA = 1e-8


def polygon(alpha: float) -> Floats:
    """Return the vertices (p₁, p₂, p₃) of the boundary, from the side p₃ = 0 to the side p₂ = 0."""
    half = [(alpha, 1 - alpha, 0.0), (alpha / 2, 1 - alpha, alpha / 2)]
    if alpha >= 1 / 3 - 1e-9:
        middle = [(1 / 3, 1 / 3, 1 / 3)]
    else:
        middle = [(alpha, 1 - 2 * alpha, alpha), (alpha, alpha, 1 - 2 * alpha)]
    return np.array([*half, *middle, *((p1, p3, p2) for p1, p2, p3 in reversed(half))])


def means_with(trio: Trio, targets: Floats) -> Floats:
    """Find means whose probabilities are `targets`, by damped Newton steps on the probit scale."""
    favourite = targets.argmax(axis=1)
    rows = np.arange(len(targets))
    spread = np.zeros((3, 3))
    spread[[0, 0, 1], [1, 2, 2]] = trio.spread[0, 0], trio.spread[1, 0], trio.spread[1, 1]
    x = ndtri(targets.min(axis=1, keepdims=True)) * (spread + spread.T)[favourite]
    wanted, free = ndtri(targets), np.arange(3) != favourite[:, None]

    def miss(means: Floats) -> tuple[Floats, Floats]:
        probabilities, flows = trio.with_flows(means)
        return (ndtri(probabilities.clip(1e-300, 1 - 1e-16)) - wanted) * free, flows

    error, flows = miss(x)
    for _ in range(60):
        size = np.abs(error).max(axis=1)
        jacobian = np.zeros((len(x), 3, 3))
        jacobian[:, [0, 0, 1], [1, 2, 2]] = -flows[:, [0, 1, 1], [0, 0, 1]]
        jacobian += jacobian.transpose(0, 2, 1)
        jacobian[:, range(3), range(3)] = -jacobian.sum(axis=2)
        # The favourite's mean stays where it is.
        jacobian[rows, favourite] = ~free
        change = error * np.exp(-0.5 * (error + wanted) ** 2) / ROOT_TWO_PI
        step = np.linalg.solve(jacobian, change[..., None])[..., 0]
        if np.abs(step).max() < 1e-5 * trio.spread.min() or size.max() < 1e-15 / targets.min():
            # A Newton step squares a small error, so the last one needs no check.
            return x - step
        for _ in range(30):
            error, flows = miss(x - step)
            worse = np.abs(error).max(axis=1) > np.maximum(size, 1e-6)
            if not worse.any():
                break
            step[worse] /= 2
        x -= step
    raise SolverError("the corners of the Bayesian region")


def corners(s: Floats, alpha: float, rho: float) -> Floats:
    """Return the boundary's corners in the plane, from upper left to lower right."""
    return geometry.differences(means_with(Trio(s, rho), polygon(alpha)[1:-1]))


def _raise_first(trio: Trio, x: Floats, normals: Floats, levels: Floats, reach: float) -> Floats:
    """Move x₁ in each row until normal · p = level: Newton's method inside a bracket."""
    low, high = x[:, 0] - reach, x[:, 0] + reach
    scale = levels.max()
    active = np.arange(len(x))
    for _ in range(100):
        rows, normal = x[active], normals[active]
        first, (probabilities, flows) = rows[:, 0], trio.with_flows(rows)
        error = (probabilities * normal).sum(axis=1) - levels[active]
        low[active] = np.where(error < 0, first, low[active])
        high[active] = np.where(error < 0, high[active], first)
        slope = (flows[:, :, 0] * (normal[:, :1] - normal[:, 1:])).sum(axis=1)
        guess = first - error / np.maximum(slope, 1e-200)
        inside = (low[active] < guess) & (guess < high[active])
        stay = np.abs(error) <= 1e-15 + 1e-9 * scale
        x[active, 0] = np.where(
            stay, first, np.where(inside, guess, (low[active] + high[active]) / 2)
        )
        # A Newton step squares a small error, so the last one needs no check.
        active = active[~(stay | inside & (np.abs(guess - first) < 3e-5 * trio.spread.min()))]
        if not len(active):
            return x
    raise SolverError("the Bayesian region")


def require_alpha(alpha: float) -> None:
    """Raise ValueError for an α too small to draw."""
    if alpha < LEAST_ALPHA:
        raise ValueError(
            f"alpha must be at least {LEAST_ALPHA:g} for the Bayesian region, but is {alpha:g}."
        )


def outline(s: Floats, alpha: float, points: int, rho: float) -> Floats:
    """Return the boundary's vertices, about `points` to each long curve, as an outline."""
    require_alpha(alpha)
    trio, bends = Trio(s, rho), corners(s, alpha, rho)
    # Far out one rival has no chance, and the boundary is that of the other two systems.
    to_second, to_third, between = trio.spread[0, 0], trio.spread[1, 0], trio.spread[1, 1]
    z, far = ndtri(alpha), -ndtri(1e-9 * alpha)
    top = (z * to_second, min(z * to_second + far * between, far * to_third))
    right = (min(z * to_third + far * between, far * to_second), z * to_third)
    knots = np.vstack([top, bends, right])

    # Edges as (normal, level), rising with x₁: p₂ = 1 − α, p₁ = p₃, p₁ = α, p₁ = p₂, p₃ = 1 − α.
    lines = [(1, 0, 1, alpha), (1, 0, -1, 0), (1, 0, 0, alpha), (1, -1, 0, 0), (1, 1, 0, alpha)]
    even = np.linspace(0, 1, points, endpoint=False)
    short = np.linspace(0, 1, points // 4, endpoint=False)
    # The outer curves bend beside their corners, and are straight further out.
    spacing = [1 - (1 - even) ** 2, short, even, short, np.append(even, 1) ** 2]
    if len(bends) == 3:
        del lines[2], spacing[2]
    pieces = zip(knots, knots[1:], spacing, strict=False)
    guess = np.vstack([start + along[:, None] * (end - start) for start, end, along in pieces])
    line = np.repeat(np.array(lines, dtype=float), [len(along) for along in spacing], axis=0)
    x = geometry.means_at(guess)
    x = _raise_first(trio, x, line[:, :3], line[:, 3], reach=far * trio.spread.max())
    return geometry.differences(x)
