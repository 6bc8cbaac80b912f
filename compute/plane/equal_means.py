"""What each method sees when the three true means are equal, which is where cutoffs come from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, owens_t

from compute.numerics.known import geometry
from compute.plane import outlines
from compute.plane.observation import draw_samples
from compute.rules import for_means, measure_of
from compute.rules.base import Method
from compute.support.arrays import Floats

RUNS = 10_000


def index_tail(levels: ArrayLike, variances: ArrayLike, method: Method, rho: float = 0.0) -> Floats:
    """Return the probability that system 1's index is above each of `levels`."""
    s, discrepancy = np.sqrt(variances), measure_of(method, rho)
    radius = discrepancy.radius(np.asarray(levels, dtype=float))
    distance, slopes, signs = geometry.edges_from_origin(
        discrepancy.unit_outline(s, 60), geometry.cholesky(s, rho)
    )
    return owens_t(radius[..., None] * distance, slopes) @ signs


def index_density(edges: Floats, variances: ArrayLike, method: Method, rho: float = 0.0) -> Floats:
    """Return the mean density of system 1's index between each two `edges`."""
    return -np.diff(index_tail(edges, variances, method, rho)) / np.diff(edges)


def truth_density(edges: Floats) -> Floats:
    """Return the same for d² between the sample means and the true ones, which bounds the index."""
    return -np.diff(chdtrc(3, edges)) / np.diff(edges)


@dataclass(frozen=True)
class Tally:
    """How system 1's index, or its posterior probability, falls over `RUNS` simulated runs."""

    edges: Floats
    kept: Floats
    """The share of all runs that are in each bin and keep system 1."""
    out: Floats
    zero: float
    """The share in which it is exactly 0, which no bin holds."""


def tally(
    variances: ArrayLike, alpha: float, method: Method, cutoff_rule: str, rho: float = 0.0
) -> Tally:
    """Simulate a method at equal means, from a fixed seed."""
    selector = for_means(method, rho).calibrate(np.asarray(variances), alpha, cutoff_rule)
    x = draw_samples((0, 0, 0), variances, RUNS, 0, rho)
    scores, cutoffs, subsets = outlines.workings(x, selector)
    first, kept = scores[:, 0], subsets[:, 0]
    if cutoffs is None:
        edges, shown = np.linspace(0, 1, 21), np.ones(RUNS, bool)
    else:
        top = max(np.quantile(first, 0.995), 1.2 * cutoffs[:, 0].max()) or 1.0
        edges, shown = np.linspace(0, top, 41), first > 0
    stays, goes = (np.histogram(first[at & shown], edges)[0] / RUNS for at in (kept, ~kept))
    return Tally(edges, stays, goes, float(1 - shown.mean()))
