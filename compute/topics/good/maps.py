"""PCS and PGS over the plane of true differences (μ₁ − μ₂, μ₁ − μ₃), and their worst points."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known import geometry
from compute.support import validate
from compute.support.arrays import Floats, Mask
from compute.topics.good.rules import SELECTORS, Design, design, kept_alone, returned

MEASURES = ("pcs", "pgs")
CELLS = 40
# Chances this close count as equally bad, and the one nearest the centre is marked.
FLAT = 2e-5


def good_systems(true: Floats, delta: float) -> Mask:
    """Tell which systems are strictly within δ of the best. 0.3 − 0.1 counts as δ = 0.2."""
    return true.max(axis=-1, keepdims=True) - true < delta * (1 - 1e-9)


def _chances(plan: Design, true: Floats, delta: float, *, pool_ties: bool) -> Floats:
    """Return PCS and PGS, shape (2, rows).

    Without `pool_ties`, PCS at a tie is that of one of the tied systems: its limit from beside.
    """
    each, good = returned(plan, true), good_systems(true, delta)
    best = true == true.max(axis=1, keepdims=True)
    pcs = np.where(best, each, 1).min(axis=1)
    pgs = (each * good).sum(axis=1)
    if plan.procedure not in SELECTORS:
        two = good.sum(axis=1) == 2
        pgs[two] = 1 - (kept_alone(plan, true[two]) * ~good[two]).sum(axis=1)
    elif pool_ties:
        pcs = (each * best).sum(axis=1)
    return np.clip([pcs, np.where(good.all(axis=1), 1, pgs)], 0, 1)


def selection_probabilities(
    means: ArrayLike,
    procedure: str,
    delta: float,
    alpha: float = 0.05,
    *,
    r: float = 1.0,
    share: float = 0.5,
) -> tuple[Floats, Floats]:
    """Return the probabilities of correct and of good selection for three systems, in closed form.

    A system is good when it is strictly within δ of the best, and a subset is good when it holds
    one. If several systems tie for best, selecting any of them is correct; a subset's PCS is then
    the smallest of their chances of being kept.

    Parameters
    ----------
    means : array_like, shape (..., 3)
        True means, in units of σ; larger is better.
    procedure, delta, alpha, r, share
        See `design`.

    Returns
    -------
    pcs, pgs : ndarray, shape (...)

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees" (2019), sections 2.2 and 2.4.

    Examples
    --------
    >>> pcs, pgs = selection_probabilities([[1, 0, 0], [1, 0.9, 0]], "bechhofer", delta=1)
    >>> pcs.round(2), pgs.round(2)
    (array([0.96, 0.58]), array([0.96, 0.99]))
    """
    plan, true = design(procedure, delta, alpha, r=r, share=share), validate.means(means, 3)
    pcs, pgs = _chances(plan, true.reshape(-1, 3), delta, pool_ties=True)
    return pcs.reshape(true.shape[:-1]), pgs.reshape(true.shape[:-1])


@dataclass(frozen=True)
class Worst:
    """The lowest chance on a map, and the differences at which it occurs."""

    chance: float
    at: tuple[float, float]


@dataclass(frozen=True)
class Maps:
    """Each of the `MEASURES` at [y, x] on a square grid, and where it is lowest."""

    axis: Floats
    chances: dict[str, Floats]
    worst: dict[str, Worst]
    promised: float
    """The lowest PCS outside the indifference zone."""


def _lattice(axis: Floats) -> Floats:
    return np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)


def _worst(plan: Design, delta: float, which: int, axis: Floats, chances: Floats) -> Worst:
    """Start from the grid's lowest point and close in on it.

    Halving the step keeps the lines on which PGS jumps in the lattice. The minimum is often there.
    """
    points = _lattice(axis)
    lowest = points[chances <= chances.min() + FLAT]
    # Of mirror images, prefer one where System 1 is best and System 3 is last.
    true = geometry.means_at(lowest)
    at = lowest[np.lexsort((-lowest[:, 1], true.max(axis=1), np.ptp(true, axis=1).round(9)))[0]]
    step, chance = axis[1] - axis[0], math.inf
    for _ in range(6):
        step /= 2
        near = at + step * _lattice(np.array([0.0, 1, -1, 2, -2]))
        near = near[np.abs(near).max(axis=1) <= axis[-1]]
        found = _chances(plan, geometry.means_at(near), delta, pool_ties=False)[which]
        pick = found.argmin() if found.min() < found[0] - FLAT else 0
        at, chance = near[pick], float(found[pick])
    return Worst(chance, (round(float(at[0]), 9) + 0.0, round(float(at[1]), 9) + 0.0))


def maps(plan: Design, delta: float, reach: float) -> Maps:
    """Map a procedure out to ±`reach` or just past it, on a grid that has δ among its steps."""
    step = delta / math.ceil(delta * CELLS / reach)
    half = math.ceil(reach / step - 1e-9)
    axis = step * np.arange(-half, half + 1, dtype=np.float64)
    true = geometry.means_at(_lattice(axis))
    found = _chances(plan, true, delta, pool_ties=False)
    return Maps(
        axis,
        {name: found[at].reshape(len(axis), -1) for at, name in enumerate(MEASURES)},
        {name: _worst(plan, delta, at, axis, found[at]) for at, name in enumerate(MEASURES)},
        float(found[0, good_systems(true, delta).sum(axis=1) == 1].min()),
    )


def rising_rival(plan: Design, delta: float) -> tuple[Floats, Floats]:
    """Raise System 2 from the slippage configuration to a tie with System 1.

    Returns μ₂ − μ₁, and the chance that each system is returned there.
    """
    # Hayter's effect is that of the worst system, so it must start behind.
    second = np.linspace(-delta * (3 if plan.procedure == "hayter" else 1), 0, 101)
    true = np.column_stack([np.zeros_like(second), second, np.full_like(second, -delta)])
    return second, np.clip(returned(plan, true), 0, 1)


def concentration_size(k: int, delta: float, alpha: float) -> int:
    """Return the n at which Chernoff's bound and a union bound give PGS ≥ 1 − α, for σ = 1."""
    return math.ceil(8 / delta**2 * math.log(2 * k / alpha))
