"""What the methods make of observed points in the plane, and why."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known import geometry
from compute.numerics.known.posterior import best_probabilities
from compute.plane import outlines
from compute.rules.base import Selector
from compute.support import validate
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


def judge(point: ArrayLike, selector: Selector, leads: ArrayLike = ()) -> Verdict:
    """Return a method's verdict on a point, with system 1's `leads` over any further rivals."""
    x = np.append(geometry.means_at(point), -validate.leads(leads, len(selector.s)))[None]
    index, cutoffs, kept = outlines.workings(x, selector)
    cutoff = None if cutoffs is None else float(cutoffs[0, 0])
    return Verdict(float(index[0, 0]), cutoff, tuple((np.flatnonzero(kept) + 1).tolist()))


def running_total(
    means: ArrayLike, variances: ArrayLike, rho: float = 0.0
) -> list[tuple[int, float, float]]:
    """Return each system, its probability of being best, and their sum so far, likeliest first."""
    p = best_probabilities(np.asarray(means, dtype=float)[None], np.sqrt(variances), rho)[0]
    order = np.argsort(-p, kind="stable")
    return list(zip((order + 1).tolist(), p[order], p[order].cumsum(), strict=True))


def bell(means: ArrayLike, variances: ArrayLike) -> tuple[Floats, Floats]:
    """Return values along each system's posterior, and its density there; the highest is 1."""
    z, s = np.linspace(-3.4, 3.4, 35), np.sqrt(variances)[:, None]
    return np.asarray(means)[:, None] + s * z, np.exp(-z * z / 2) * s.min() / s


def replications_behind(
    means: Floats, variances: ArrayLike, n: int, seed: tuple[int, ...], rho: float = 0.0
) -> Floats:
    """Return `n` replications of each system, drawn given their sample `means`."""
    draws = np.random.default_rng(seed).standard_normal((len(means) + 1, n))
    noise = (1 - rho) ** 0.5 * draws[:-1] + rho**0.5 * draws[-1]
    spread = np.sqrt(n * np.asarray(variances))[:, None]
    return means[:, None] + spread * (noise - noise.mean(axis=1, keepdims=True))


def draw_samples(
    means: ArrayLike, variances: ArrayLike, count: int, seed: int, rho: float = 0.0
) -> Floats:
    """Return `count` vectors of sample means. A longer run starts with the shorter one."""
    own = np.random.default_rng(seed).standard_normal((count, 3))
    shared = np.random.default_rng([seed, 1]).standard_normal((count, 1))
    return np.asarray(means) + np.sqrt(variances) * ((1 - rho) ** 0.5 * own + rho**0.5 * shared)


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
