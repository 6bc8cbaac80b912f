"""The region in which system 1 is kept, for three systems."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.rules import for_means
from compute.rules.base import Method, Selector
from compute.support import validate
from compute.support.arrays import Floats

POINTS = 36
# Left, right, bottom, top.
Frame = tuple[float, float, float, float]


@dataclass(frozen=True)
class Region:
    """System 1's outline (see `compute.selection.geometry`) and the cutoff that it is drawn at."""

    outline: Floats
    cutoff: float | None

    def holds(self, point: tuple[float, float]) -> bool:
        """Tell whether a point is on the kept side of the outline as drawn."""
        x, y = point
        line = self.reaching(2 * (abs(x) + abs(y)), 2 * (abs(x) + abs(y)))
        # From the kept side, a line straight down crosses the boundary an odd number of times.
        crosses = (line[:-1, 0] <= x) != (line[1:, 0] <= x)
        (left, low), (across, up) = line[:-1][crosses].T, np.diff(line, axis=0)[crosses].T
        return bool((low + (x - left) * up / across <= y).sum() % 2)

    def reaching(self, top: float, right: float) -> Floats:
        """Return the outline with its two half-lines drawn out past `top` and `right`."""
        first, last = self.outline[0], self.outline[-1]
        up, across = max(top, 2 * abs(first[1])), max(right, 2 * abs(last[0]))
        return np.vstack([(first[0], up), self.outline, (across, last[1])])


def region(
    variances: ArrayLike,
    alpha: float,
    method: Method,
    cutoff_rule: str,
    points: int = POINTS,
    *,
    rho: float = 0.0,
) -> Region:
    """Trace one method's region, with so many `points` to each curved piece."""
    v, alpha = validate.variances(variances, k=3), validate.alpha(alpha)
    chosen, s = for_means(method, validate.correlation(rho)), np.sqrt(v)
    chosen.check(v, cutoff_rule)
    cutoff = chosen.first_cutoff(s / s.max(), alpha, cutoff_rule)
    return Region(chosen.outline(s, alpha, cutoff, points), cutoff)


def region_of(selector: Selector) -> Region:
    """Trace the region of a method whose cutoffs are already worked out."""
    cutoff = None if selector.cutoffs is None else float(selector.cutoffs[0])
    return Region(selector.rule.outline(selector.s, selector.alpha, cutoff, POINTS), cutoff)


def boundary(
    variances: ArrayLike,
    alpha: float,
    method: Method,
    rule: str = "tightest",
    *,
    correlation: float = 0.0,
) -> Floats:
    """Return the boundary of the region in which system 1 is kept, for three systems.

    Parameters
    ----------
    variances : array_like, shape (3,)
        Sampling variances σ²/n.
    alpha, method, rule, correlation
        As in `select`.

    Returns
    -------
    ndarray, shape (n, 2)
        Points (μ̂₁ − μ̂₂, μ̂₁ − μ̂₃) from upper left to lower right, with every corner among them,
        unless the method is a `discrepancy` of your own.
        Both ends lie at least 10√Σv from the origin, on half-lines parallel to the axes.

    Examples
    --------
    >>> boundary([1, 2, 3], 0.05, "dp").round(2)
    array([[-3.36, 24.49],
           [-3.36, -3.88],
           [24.49, -3.88]])
    """
    reach = 10 * float(np.sqrt(validate.variances(variances).sum()))
    return region(variances, alpha, method, rule, rho=correlation).reaching(reach, reach)


def frame(regions: list[Region], variances: ArrayLike, including: ArrayLike = 0) -> Frame:
    """Return a square view that holds every bend of the regions, the origin and one more point."""
    point = np.asarray(including)
    least = max(0.5 * np.sqrt(np.asarray(variances).sum()), -point.min())
    depth = 1.15 * max([least, *(-found.outline.min() for found in regions)])
    low, high = (float(f"{edge:.2g}") for edge in (-depth, max(0.45 * depth, 1.15 * point.max())))
    return low, high, low, high


def has_left(regions: list[Region], variances: ArrayLike, view: Frame) -> bool:
    """Tell whether a boundary has run off the view, or all have shrunk to a speck in it."""
    if not regions:
        return False
    left, right, bottom, _ = view
    x, y = np.vstack([found.outline for found in regions]).min(axis=0)
    low, high, _, _ = frame(regions, variances)
    return bool(x < left or y < bottom or 8 * (high - low) < right - left)
