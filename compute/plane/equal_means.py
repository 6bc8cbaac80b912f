"""What each method sees when the three true means are equal, which is where cutoffs come from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, owens_t

from compute.plane.observation import draw_samples
from compute.selection import bayes, geometry
from compute.selection.methods import under
from compute.selection.posterior import best_probabilities
from compute.support.arrays import Floats

RUNS = 10_000


def index_tail(levels: ArrayLike, variances: ArrayLike, method: str, rho: float = 0.0) -> Floats:
    """Return the probability that system 1's index is above each of `levels`."""
    s, discrepancy = np.sqrt(variances), under(method, rho)
    radius = np.asarray(levels, dtype=float) ** (1 / discrepancy.degree)
    distance, slopes, signs = geometry.edges_from_origin(
        discrepancy.outline(s, 60), geometry.cholesky(s, rho)
    )
    return owens_t(radius[..., None] * distance, slopes) @ signs


def index_density(edges: Floats, variances: ArrayLike, method: str, rho: float = 0.0) -> Floats:
    """Return the mean density of system 1's index between each two `edges`."""
    return -np.diff(index_tail(edges, variances, method, rho)) / np.diff(edges)


def truth_density(edges: Floats) -> Floats:
    """Return the same for d² between the sample means and the true ones, which bounds the index."""
    return -np.diff(chdtrc(3, edges)) / np.diff(edges)


@dataclass(frozen=True)
class Beliefs:
    """How system 1's posterior probability of being best falls over `RUNS` simulated runs."""

    edges: Floats
    kept: Floats
    """The share of all runs that are in each bin and keep system 1."""
    out: Floats


def beliefs(variances: ArrayLike, alpha: float, rho: float = 0.0, bins: int = 20) -> Beliefs:
    """Simulate Bayes at equal means, from a fixed seed."""
    p = best_probabilities(
        draw_samples((0, 0, 0), variances, RUNS, 0, rho), np.sqrt(variances), rho
    )
    kept, edges = bayes.subset(p, alpha)[:, 0], np.linspace(0, 1, bins + 1)
    return Beliefs(edges, *(np.histogram(p[at, 0], edges)[0] / RUNS for at in (kept, ~kept)))
