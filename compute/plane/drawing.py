"""A region for system 1 that is drawn by hand.

Its boundary runs through a few points, from upper left to lower right, and straight on past both
ends. The region is then closed upward and to the right, so a lead only helps system 1, and the mass
at equal true means decides whether it keeps the promise.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, nnls
from scipy.special import ndtri

from compute.numerics.known import geometry
from compute.plane.power import Map, mass_map, mass_within
from compute.plane.regions import Frame, Region
from compute.support.arrays import Floats

POINTS = 7
# Handles start this share of the view away from its edges.
INSET = 0.07
# A mass this far short of 1 − α is rounding.
SLACK = 1e-9
# The most mass that rounding the points may add.
EXCESS = 2e-4


def is_monotone(points: ArrayLike) -> bool:
    """Tell whether each point is neither left of the one before, nor above it."""
    return bool((np.diff(points, axis=0) * [1, -1] >= 0).all())


@dataclass(frozen=True)
class Drawing:
    """The points of a boundary, and the noise that it is judged under."""

    points: Floats
    variances: tuple[float, ...]
    rho: float = 0.0

    @property
    def _noise(self) -> float:
        return math.sqrt(sum(self.variances))

    def line(self, reach: float) -> Floats:
        """Return the points, and one more at each end that is beyond `reach` of the origin."""
        steps = np.diff(self.points, axis=0)
        steps = steps[steps.any(axis=1)]
        # Points that all coincide make a right angle.
        ways = np.array([-steps[0], steps[-1]] if len(steps) else [[0.0, 1.0], [1.0, 0.0]])
        length = 2 * (reach + abs(self.points).max())
        first, last = self.points[[0, -1]] + length * ways / np.hypot(*ways.T)[:, None]
        return np.vstack([first, self.points, last])

    def _outline(self, around: ArrayLike) -> Floats:
        line = self.line(np.abs(around).max() + 10 * self._noise)
        return line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]

    def kept(self, true: ArrayLike = (0.0, 0.0)) -> float:
        """Return P(system 1 is kept) at `true` differences."""
        return float(mass_within(self._outline(true), true, self.variances, self.rho))

    def is_valid(self, alpha: float) -> bool:
        """Tell whether system 1 is kept with probability 1 − α or more whenever it is best."""
        return self.kept() >= 1 - alpha - SLACK

    def power_map(self, view: Frame, cells: int) -> Map:
        """Return `kept` on a square grid over the view."""
        return mass_map(self._outline(view), view, cells, self.variances, self.rho)

    def slid_to(self, mass: float) -> "Drawing":
        """Slide it along the diagonal until it holds `mass` at equal means.

        The points are rounded to fit a link, and never so that the mass falls short.
        """
        usual = 4 - math.floor(math.log10(self._noise))
        # Across the boundary the noise may be far less than its sum, and need more digits.
        for decimals in range(usual, usual + 8):
            if (found := self._slid_to(mass, decimals)).kept() < mass + EXCESS:
                break
        return found

    def _slid_to(self, mass: float, decimals: int) -> "Drawing":
        rounded = self.points.round(decimals)

        def slid(by: float) -> Drawing:
            return replace(self, points=rounded - by)

        reach = abs(rounded).max() + 10 * self._noise
        by = 0.0
        # A mass that rounds to 1 is held anywhere far enough out, so it fixes no place.
        if min(mass, slid(0).kept()) < 1 - SLACK:
            wanted = min(mass, 1 - SLACK)
            by = brentq(lambda by: slid(by).kept() - wanted, -reach, reach, xtol=1e-13 * reach)
        # Adding zero turns −0 into 0.
        points = slid(math.ceil(by * 10**decimals - 1e-6) / 10**decimals).points.round(decimals)
        return replace(self, points=points + 0.0)


def _inner(view: Frame) -> tuple[Floats, Floats]:
    """Return the lower left and upper right corners of the room for handles."""
    low, high = np.array(view[::2]), np.array(view[1::2])
    return low + INSET * (high - low), high - INSET * (high - low)


def straight(
    view: Frame, variances: tuple[float, ...], alpha: float, rho: float, aim: ArrayLike = (0, 0)
) -> Drawing:
    """Return the valid straight line that reaches the floor at the true differences `aim`.

    It is Neyman and Pearson's test against the nearest true means at which system 1 is best. If
    system 1 is best at `aim`, there is nothing to aim at, and the line treats both rivals alike.
    """
    root = geometry.cholesky(np.sqrt(variances), rho)
    normal = nnls(root.T, -geometry.whiten(np.asarray(aim, dtype=float), root))[0]
    normal = normal / np.hypot(*normal) if normal.any() else np.full(2, math.sqrt(0.5))
    foot = ndtri(alpha) * np.hypot(*(normal @ root)) * normal
    along = np.array([normal[1], -normal[0]])
    low, high = _inner(view)
    moving = abs(along) > 1e-9
    ends = np.sort([(edge - foot)[moving] / along[moving] for edge in (low, high)], axis=0)
    start, end = ends[0].max(), ends[1].min()
    # The line may miss the view, or only clip its corner.
    if end - start < (least := 0.2 * (high - low).min()):
        start, end = -least, least
    points = foot + np.linspace(start, end, POINTS)[:, None] * along
    return Drawing(points, variances, rho).slid_to(1 - alpha)


def _outstanding(line: Floats) -> Floats:
    """Return the POINTS that follow a line most closely, its ends among them."""
    chosen = [0, len(line) - 1]
    while len(chosen) < POINTS:
        piece = np.searchsorted(chosen, np.arange(len(line)), side="right").clip(1, len(chosen) - 1)
        start, end = line[chosen][piece - 1], line[chosen][piece]
        chord, off = end - start, line - start
        length = np.hypot(*chord.T)
        bulge = abs(chord[:, 0] * off[:, 1] - chord[:, 1] * off[:, 0]) / length
        if bulge.max() < 1e-6 * length.max():
            break
        chosen = sorted([*chosen, int(bulge.argmax())])
    points: Floats = line[chosen]
    while len(points) < POINTS:
        at = int(np.hypot(*np.diff(points, axis=0).T).argmax())
        points = np.insert(points, at + 1, points[at : at + 2].mean(axis=0), axis=0)
    return points


def traced(
    region: Region, view: Frame, variances: tuple[float, ...], alpha: float, rho: float
) -> Drawing:
    """Return a drawing close to a rule's region, any notches filled, and with the same mass."""
    x, y = region.outline.T
    line = np.c_[np.minimum.accumulate(x[::-1])[::-1], np.minimum.accumulate(y)]
    low, high = _inner(view)
    room = 0.12 * (high - low)
    (left, _), (_, bottom) = line[0], line[-1]
    corner = np.maximum(high, [left, bottom] + 3 * room)
    # Keeping the last stretch at each end upright or level keeps the half-lines so.
    bends = np.minimum(line, corner - room)
    ends = [(left, corner[1]), (left, bends[0, 1])], [(bends[-1, 0], bottom), (corner[0], bottom)]
    whole = np.vstack([ends[0], bends, ends[1]])
    whole = whole[np.r_[True, np.diff(whole, axis=0).any(axis=1)]]
    points = _outstanding(whole)
    points[1, 0], points[-2, 1] = left, bottom
    mass = float(mass_within(region.outline, (0, 0), variances, rho))
    # An arc's outline is a polygon, which holds a shade less than the arc.
    is_tight = abs(1 - alpha - mass) < alpha / 200
    return Drawing(points, variances, rho).slid_to(1 - alpha if is_tight else mass)
