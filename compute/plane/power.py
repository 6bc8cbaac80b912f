"""The exact probability of keeping each of three systems, for any true means."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RectBivariateSpline

from compute.numerics.known import geometry
from compute.plane.regions import Frame, region
from compute.rules import for_means
from compute.rules.base import Method
from compute.subsets import inclusion_floor
from compute.support import validate
from compute.support.arrays import Floats, by_rows

# Vertices to each curved piece of a boundary, for errors of 10⁻⁴ and of a map's 0.002.
FINE, COARSE = 400, 24
# The x and y of a grid, and a probability at [y, x].
Map = tuple[Floats, Floats, Floats]


def first_kept(
    true: ArrayLike,
    variances: ArrayLike,
    alpha: float,
    method: Method,
    cutoff_rule: str,
    points: int = FINE,
    *,
    rho: float = 0.0,
) -> Floats:
    """Return P(system 1 is kept) at `true` differences (μ₁ − μ₂, μ₁ − μ₃), of shape (..., 2)."""
    outline = region(variances, alpha, method, cutoff_rule, points, rho=rho).outline
    return mass_within(outline, true, variances, rho)


def mass_within(outline: Floats, true: ArrayLike, variances: ArrayLike, rho: float = 0.0) -> Floats:
    """Return the probability that a run falls on an outline's kept side, at `true` differences.

    Seen from the true point, the region is a fan of triangles and one wedge at infinity. The normal
    mass of each is an angle less Owen's T, at any ratio of the variances.
    """
    root = geometry.cholesky(np.sqrt(variances), rho)
    wedge = math.pi - geometry.arc_angle(root)

    def mass(centres: Floats) -> Floats:
        distance, slopes = geometry.edges(outline, root, centres)
        start, end = np.arctan(slopes).sum(axis=-1)
        return (wedge + end - start) / (2 * math.pi) - geometry.mass_beyond(distance, slopes)

    centres = np.asarray(true, dtype=np.float64)
    found = by_rows(mass, centres.reshape(-1, 2), cost=len(outline))
    return np.clip(found, 0, 1).reshape(centres.shape[:-1])


def power_map(
    view: Frame,
    cells: int,
    variances: ArrayLike,
    alpha: float,
    method: Method,
    cutoff_rule: str,
    rho: float = 0.0,
) -> Map:
    """Return the x and y of a square grid over the view, and P(system 1 is kept) at [y, x]."""
    outline = region(variances, alpha, method, cutoff_rule, COARSE, rho=rho).outline
    return mass_map(outline, view, cells, variances, rho)


def mass_map(outline: Floats, view: Frame, cells: int, variances: ArrayLike, rho: float) -> Map:
    """Return `mass_within` on a square grid over the view."""
    left, right, bottom, top = view
    # The map is the region blurred by the noise, so it has no detail finer than that.
    root = geometry.cholesky(np.sqrt(variances), rho)
    blur = root[0, 0] * root[1, 1] / np.hypot(*root.T).max()
    nodes = min(cells, 6 + math.ceil(1.5 * max(right - left, top - bottom) / blur))
    across, up = np.linspace(*view[:2], nodes), np.linspace(*view[2:], nodes)
    true = np.stack(np.meshgrid(across, up), axis=-1)
    return resampled((across, up, mass_within(outline, true, variances, rho)), view, cells)


def first_floor(true: ArrayLike, variances: ArrayLike, alpha: float, rho: float = 0.0) -> Floats:
    """Return the least that `first_kept` can be for any valid rule."""
    return inclusion_floor(geometry.means_at(true), variances, alpha, rho)[..., 0]


def floor_map(view: Frame, cells: int, variances: ArrayLike, alpha: float, rho: float = 0.0) -> Map:
    """Return `first_floor` on the grid of `power_map`."""
    x, y = np.linspace(*view[:2], cells), np.linspace(*view[2:], cells)
    return x, y, first_floor(np.stack(np.meshgrid(x, y), axis=-1), variances, alpha, rho)


def resampled(found: Map, view: Frame, cells: int) -> Map:
    """Return a part of a map on a new square grid."""
    across, up, z = found
    x, y = np.linspace(*view[:2], cells), np.linspace(*view[2:], cells)
    return x, y, RectBivariateSpline(up, across, z, kx=5, ky=5)(y, x).clip(0, 1)


def inclusion_probability(
    means: ArrayLike,
    variances: ArrayLike,
    alpha: float,
    method: Method,
    rule: str = "tightest",
    *,
    correlation: float = 0.0,
) -> Floats:
    """Return the probability that each of three systems is kept, by integration, to 10⁻⁴.

    Parameters
    ----------
    means : array_like, shape (..., 3)
        True means; larger is better.
    variances : array_like, shape (3,)
        Sampling variances σ²/n.
    alpha, method, rule, correlation
        As in `select`.

    Returns
    -------
    ndarray, shaped like `means`

    Examples
    --------
    >>> inclusion_probability([0, 0, 0], [1, 2, 3], 0.05, "bayes").round(3)
    array([0.846, 0.873, 0.891])
    """
    v = validate.variances(variances, k=3)
    true, chosen = validate.means(means, 3), for_means(method)
    each = [
        first_kept(
            geometry.differences(true[..., at]),
            v[at],
            alpha,
            chosen.reordered(at),
            rule,
            rho=correlation,
        )
        for at in geometry.ORDERS
    ]
    return np.stack(each, axis=-1)
