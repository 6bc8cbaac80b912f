"""The region in which system 1 is kept, in the plane of its leads over systems 2 and 3."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known.slices import padded, ring_of
from compute.plane import outlines
from compute.rules import for_means
from compute.rules.base import Method, Selector
from compute.support import validate
from compute.support.arrays import Floats

POINTS = 36
# Left, right, bottom, top.
Frame = tuple[float, float, float, float]


def _parted(lines: list[Floats]) -> Floats:
    """Join lines, with a row of NaN between every two."""
    rows = [part for line in lines for part in (np.full((1, 2), np.nan), line)]
    return np.vstack(rows[1:]) if rows else np.empty((0, 2))


def _pieces(ring: Floats) -> list[Floats]:
    """Return the stretches of a ring that are boundary, and do not only close it at infinity."""
    is_far = np.isinf(ring.max(axis=1))
    if not is_far.any():
        return [ring]
    stretches = np.split(ring, np.flatnonzero(is_far[:-1] & is_far[1:]) + 1)
    return [line for line in stretches if len(line) > 2]


@dataclass(frozen=True)
class Region:
    """Where system 1 is kept, and the cutoff that it is drawn at."""

    rings: tuple[Floats, ...]
    """See `known.slices`. One that is unbounded starts where it comes from infinity."""
    cutoff: float | None
    has_rivals: bool = False
    """Whether there are more than three systems."""

    @classmethod
    def of(cls, outline: Floats, cutoff: float | None) -> Self:
        """Return the region of three systems that has this `outline`."""
        return cls((ring_of(outline),), cutoff)

    @cached_property
    def outline(self) -> Floats:
        """The finite vertices. For three systems, an outline of `known.geometry`."""
        points = np.vstack([np.empty((0, 2)), *(ring[:-1] for ring in self.rings)])
        return points[np.isfinite(points).all(axis=1)]

    @property
    def is_empty(self) -> bool:
        """Whether system 1 is kept nowhere."""
        return not self.rings

    @property
    def allowances(self) -> tuple[float | None, float | None]:
        """The most that system 1 may trail system 2 if 3 is hopeless, and 3 if 2 is.

        One is negative if system 1 has to lead, and None if no lead is enough.
        """
        points = np.vstack([np.empty((0, 2)), *self.rings])
        ends = points[np.isinf(points[:, 1]), 0], points[np.isinf(points[:, 0]), 1]
        second, third = (0.0 - float(end.min()) if len(end) else None for end in ends)
        return second, third

    def holds(self, point: tuple[float, float]) -> bool:
        """Tell whether a point is on the kept side of the boundary as drawn."""
        (x, y), count = point, 0
        # From the kept side, a line straight down crosses the boundary an odd number of times.
        for line in self._lines:
            at = np.flatnonzero((line[:-1, 0] <= x) != (line[1:, 0] <= x))
            is_back = (line[at, 0] > x).astype(np.intp)
            left, right = line[at + is_back], line[at + 1 - is_back]
            (start, low), (across, up) = left.T, (right - left).T
            count += int((low + (x - start) * up / across <= y).sum())
        return bool(count % 2)

    def reaching(self, top: float, right: float) -> Floats:
        """Return the boundary, with half-lines drawn out past `top` and `right`.

        A row of NaN parts its pieces.
        """
        return self._drawn(self._lines, top, right)

    def filled(self, top: float, right: float) -> Floats:
        """Return the rings around the kept side, out to the limits of `reaching`.

        A row of NaN parts them, and those around holes run clockwise. For three systems the one
        ring stops short of repeating its first point.
        """
        return self._drawn([*self.rings] if self.has_rivals else [self.rings[0][:-1]], top, right)

    @cached_property
    def _lines(self) -> list[Floats]:
        return [line for ring in self.rings for line in _pieces(ring)]

    def _drawn(self, lines: list[Floats], top: float, right: float) -> Floats:
        if self.has_rivals:
            across, up = 2 * np.abs(self.outline).max(axis=0, initial=0)
        else:
            across, up = 2 * abs(self.outline[-1, 0]), 2 * abs(self.outline[0, 1])
        points = _parted(lines)
        return np.where(np.isinf(points), [max(right, across), max(top, up)], points)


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
    cutoff = outlines.first_cutoff(chosen, s / s.max(), alpha, cutoff_rule)
    return Region.of(outlines.outline(chosen, s, alpha, cutoff, points), cutoff)


def _traced(selector: Selector, leads: Floats) -> Region:
    cutoff = None if selector.cutoffs is None else float(selector.cutoffs[0])
    if len(leads):
        return Region(tuple(outlines.sliced(selector, leads)), cutoff, has_rivals=True)
    outline = outlines.outline(selector.rule, selector.s, selector.alpha, cutoff, POINTS)
    return Region.of(outline, cutoff)


def region_of(selector: Selector, leads: ArrayLike = ()) -> Region:
    """Trace the region of a method whose cutoffs are already worked out, for all k systems.

    `leads` holds x₁ − xⱼ for each system past the third. A curve among those gets spare vertices,
    so that their number seldom changes as a slider moves.
    """
    found = _traced(selector, validate.leads(leads, len(selector.s)))
    return replace(found, rings=tuple(map(padded, found.rings))) if found.has_rivals else found


def boundary(
    variances: ArrayLike,
    alpha: float,
    method: Method,
    rule: str = "tightest",
    *,
    correlation: float = 0.0,
    leads: ArrayLike = (),
) -> Floats:
    """Return the boundary of the region in which system 1 is kept, as systems 2 and 3 move.

    Parameters
    ----------
    variances : array_like, shape (k,)
        Sampling variances σ²/n, of three systems or more.
    alpha, method, rule, correlation
        As in `select`.
    leads : array_like, shape (k − 3,)
        μ̂₁ − μ̂ⱼ for each system past the third. The index and the cutoff are those of all k.

    Returns
    -------
    ndarray, shape (n, 2)
        Points (μ̂₁ − μ̂₂, μ̂₁ − μ̂₃) from upper left to lower right, with every corner among them,
        unless the method is a `discrepancy` of your own.
        Both ends lie at least 10√Σv from the origin, on half-lines parallel to the axes.

        Among further rivals the region may be empty, which gives no rows. It may also have several
        pieces, parted by a row of NaN. Each has the kept side on its left, and either is closed or
        ends on two such half-lines. Corners may be cut by about 0.001√(v₁ + v₂ + v₃).

    Examples
    --------
    >>> boundary([1, 2, 3], 0.05, "dp").round(2)
    array([[-3.36, 24.49],
           [-3.36, -3.88],
           [24.49, -3.88]])
    >>> boundary([1, 2, 3, 2], 0.05, "dp", leads=[0])[1].round(2)
    array([-3.63, -4.19])
    >>> boundary([1, 2, 3, 2], 0.05, "dp", leads=[-4]).shape
    (0, 2)
    """
    v = validate.variances(variances)
    further, reach = validate.leads(leads, len(v)), 10 * float(np.sqrt(v.sum()))
    if not len(further):
        return region(v, alpha, method, rule, rho=correlation).reaching(reach, reach)
    selector = for_means(method, validate.correlation(correlation)).calibrate(v, alpha, rule)
    return _traced(selector, further).reaching(reach, reach)


def frame(regions: list[Region], variances: ArrayLike, including: ArrayLike = 0) -> Frame:
    """Return a square view that holds every bend of the regions, the origin and one more point."""
    point = np.asarray(including)
    least = max(0.5 * np.sqrt(np.asarray(variances)[:3].sum()), -point.min())
    depth = 1.15 * max([least, *(-found.outline.min(initial=0) for found in regions)])
    low, high = (float(f"{edge:.2g}") for edge in (-depth, max(0.45 * depth, 1.15 * point.max())))
    return low, high, low, high


def has_left(regions: list[Region], variances: ArrayLike, view: Frame) -> bool:
    """Tell whether a boundary has run off the view, or all have shrunk to a speck in it."""
    if all(found.is_empty for found in regions):
        return False
    left, right, bottom, _ = view
    x, y = np.vstack([found.outline for found in regions]).min(axis=0)
    low, high, _, _ = frame(regions, variances)
    return bool(x < left or y < bottom or 8 * (high - low) < right - left)
