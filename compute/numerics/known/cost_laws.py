"""Simulated laws of a cost that need not be homogeneous, so that the radius cannot be integrated.

Directions come from a seeded Sobol sequence. Radii are stratified, and drawn too large on purpose,
so that the tail gets more of the draws; weights undo that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from compute.numerics.known import costs
from compute.numerics.known.costs import Cost
from compute.numerics.known.simulated_cutoffs import SEED, normal_batches
from compute.support import progress
from compute.support.arrays import Floats, Ints

DRAWS = 2**14
LEAST_ALPHA = 1e-4


def draws_for(alpha: float, name: str) -> int:
    """Return a number of draws that leaves enough of them in a tail of α."""
    if alpha < LEAST_ALPHA:
        raise ValueError(
            f"These cutoffs of {name!r} are simulated, which needs alpha of at least "
            f"{LEAST_ALPHA:g}, but it is {alpha:g}. Give a larger one, or use 'dp'."
        )
    return max(DRAWS, 2 ** math.ceil(math.log2(16 / alpha)))


def _strata(count: int) -> Floats:
    """Return half of each draw's weight. Its square is the chance of a larger radius."""
    return (np.arange(count) + 0.5) / count


def _noise(k: int, count: int, rho: float) -> Iterator[Floats]:
    """Yield `count` rows of standardized errors, in batches."""
    knots = np.linspace(-7.5, 5, 80)
    radii = np.interp(ndtri(_strata(count) ** 2), knots, np.sqrt(chdtri(k, ndtr(knots))))
    # The correlation matrix's root stretches a row's mean by `along`, and the rest by `across`.
    along, across = math.sqrt(1 - rho + k * rho), math.sqrt(1 - rho)
    done, batches = 0, normal_batches(k)
    while done < count:
        progress.report(done / count)
        z = next(batches)
        z *= (radii[done : done + len(z)] / np.linalg.norm(z, axis=1))[:, None]
        yield across * z + (along - across) * z.mean(axis=1, keepdims=True)
        done += len(z)


@dataclass(frozen=True)
class Law:
    """Simulated values from the largest down, and the chance of at least each."""

    values: Floats
    tails: Floats

    @classmethod
    def of(cls, values: Floats) -> "Law":
        """Weigh one value for each draw."""
        order, weights = np.argsort(-values), _strata(len(values))
        return cls(values[order], weights[order].cumsum() / weights.sum())

    def cutoff(self, alpha: float) -> float:
        """Return the least value that is passed with a chance of at most α."""
        return float(self.values[np.searchsorted(self.tails, alpha, side="right")])

    def level(self, index: Floats) -> Floats:
        """Return the α past which `cutoff` falls below each index."""
        return np.append(0, self.tails)[np.searchsorted(-self.values, -index, side="right")]


def uniform_law(cost: Cost, k: int, count: int, rho: float = 0.0, df: Floats | None = None) -> Law:
    """Return the law of the cost of moving every mean to its true value.

    With `df`, each standard error is estimated on so many degrees of freedom.
    """
    rng, found = np.random.default_rng(SEED), []
    for z in _noise(k, count, rho):
        misjudged = 1.0 if df is None else np.sqrt(rng.chisquare(df, z.shape) / df)
        found.append(cost(np.asfortranarray(np.abs(z) / misjudged)))
    return Law.of(np.concatenate(found))


def equal_means_indices(cost: Cost, s: Floats, systems: Ints, count: int, rho: float) -> Floats:
    """Return a row of indices at equal true means for each of `systems`, to be weighed by `Law`."""
    each = [costs.index(cost, s * z, s, systems, costs.ROUGH).T for z in _noise(len(s), count, rho)]
    return np.concatenate(each, axis=1)
