"""What the methods make of observed points in the plane, and why."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from compute.selection import bayes, geometry
from compute.selection.methods import DISCREPANCIES
from compute.selection.posterior import best_probabilities
from compute.selection.subsets import Selector
from compute.support.arrays import Floats


@dataclass(frozen=True)
class Verdict:
    """One method's view of one point."""

    index: float
    """System 1's index; for Bayes, its probability of being best."""
    cutoff: float | None
    subset: tuple[int, ...]
    """The systems kept, numbered from 1."""

    @property
    def kept(self) -> bool:
        """Whether system 1 is kept."""
        return 1 in self.subset


def judge(point: ArrayLike, selector: Selector) -> Verdict:
    """Return a method's verdict on a point."""
    x = geometry.means_at(point)[None]
    if selector.cutoffs is None:
        index, cutoff = best_probabilities(x, selector.s), None
        kept = bayes.subset(index, selector.alpha)
    else:
        index, cutoff = (
            DISCREPANCIES[selector.method].index(x, selector.s),
            float(selector.cutoffs[0]),
        )
        kept = index <= selector.cutoffs
    return Verdict(float(index[0, 0]), cutoff, tuple((np.flatnonzero(kept) + 1).tolist()))


@dataclass(frozen=True)
class Ball:
    """The smallest ball around a point that reaches a configuration in which system 1 is best."""

    shadow: Floats
    """Its outline on the plane."""
    nearest: Floats
    """Where it touches the quadrant. If it touches along an edge, the end nearest the point."""


def ball(point: ArrayLike, variances: ArrayLike, method: str) -> Ball:
    """Return the ball whose radius is system 1's index."""
    u, s, discrepancy = np.asarray(point, dtype=float), np.sqrt(variances), DISCREPANCIES[method]
    radius = discrepancy.index(geometry.means_at(u)[None], s)[0, 0] ** (1 / discrepancy.degree)
    reach = radius * discrepancy.shadow(s)
    if radius == 0:
        return Ball(u + reach, u)
    if discrepancy.nearest:
        return Ball(u + reach, discrepancy.nearest(u, s))
    # Slightly enlarged, so that rounding cannot part two shapes that only touch.
    slack = 1e-12 * np.abs(reach).max()
    grown = shapely.multipoints(reach).convex_hull.buffer(slack, join_style="mitre")
    touching = shapely.box(*-u, *(np.abs(u) + 2 * np.abs(reach).max())).intersection(grown)
    move = shapely.shortest_line(touching, shapely.Point(0, 0)).coords[0]
    return Ball(u + reach, np.maximum(u + move, 0))


def draw_samples(means: ArrayLike, variances: ArrayLike, count: int, seed: int) -> Floats:
    """Return `count` vectors of sample means. A longer run starts with the shorter one."""
    return np.random.default_rng(seed).normal(np.asarray(means), np.sqrt(variances), (count, 3))


def rescaled(
    means: ArrayLike, variances: ArrayLike, *, minimize: bool
) -> tuple[Floats, Floats, float]:
    """Put three real systems on the plane, in units that make the middle variance 1.

    Returns
    -------
    point, variances : ndarray
    unit : float
        The length of one unit of the plane, in the data's own.
    """
    unit = float(np.sqrt(np.median(np.asarray(variances))))
    point = geometry.differences(means) / (-unit if minimize else unit)
    return point, np.divide(variances, unit**2), unit
