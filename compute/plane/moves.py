"""The cheapest way to make system 1 the best of three, which is what its index measures."""

from dataclasses import dataclass
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known import costs, geometry
from compute.rules import measure_of
from compute.rules.base import Method
from compute.rules.discrepancy import Discrepancy, LargestGap
from compute.rules.moves import CostOfMoves
from compute.support.arrays import Floats


@dataclass(frozen=True)
class Moves:
    """Where each mean goes, and how far that is in standard errors."""

    level: float
    """Where system 1 ends up. No rival is left above it."""
    after: Floats
    lengths: Floats
    errors: Floats
    """What each length is divided by. For a pairwise index, the standard error of the gap."""
    shared: float = 0.0
    """Under correlation, the size of a move that d² makes with all three at once."""
    midway: Floats | None = None
    """Where that leaves them. The `lengths` are what each then has to do on its own."""

    @property
    def sizes(self) -> Floats:
        """The lengths, in standard errors."""
        return self.lengths / self.errors


def _mahalanobis(x: Floats, s: Floats, rho: float) -> Moves:
    """Project on the quadrant where the noise is round, and share that move out among the means."""
    u, root = geometry.differences(x), geometry.cholesky(s, rho)
    covariance = root @ root.T
    sides = np.maximum(u - (covariance * u / covariance.diagonal()).T, 0) * (1 - np.eye(2))
    steps = geometry.whiten(np.vstack([np.maximum(u, 0), sides]) - u, root)
    first, second = np.linalg.solve(root.T, steps[(steps**2).sum(axis=1).argmin()])
    force = np.array([first + second, -first, -second])
    force[np.abs(force * s) <= 1e-9 * np.abs(force * s).max()] = 0
    own, shared = (1 - rho) * s**2 * force, rho**0.5 * float(s @ force)
    midway = x + rho**0.5 * s * shared
    after, errors = midway + own, (1 - rho) ** 0.5 * s
    return Moves(float(after[0]), after, np.abs(own), errors, abs(shared), midway if rho else None)


def is_pairwise(discrepancy: Discrepancy) -> TypeGuard[LargestGap]:
    """Tell whether an index measures gaps between systems, rather than each one's move."""
    return isinstance(discrepancy, LargestGap) and discrepancy.norm is None


def moves(means: ArrayLike, variances: ArrayLike, method: Method, rho: float = 0.0) -> Moves:
    """Return the moves whose sizes, added, squared and added, or compared, make the index."""
    x, s, discrepancy = np.asarray(means, dtype=float), np.sqrt(variances), measure_of(method, rho)
    if isinstance(discrepancy, CostOfMoves):
        level = x[0] + costs.first_rise(discrepancy.cost, x, s)
        after = np.append(level, np.minimum(x[1:], level))
        lengths = np.abs(after - x)
        # What the search leaves of a move that is not needed.
        lengths[lengths < 1e-9 * lengths.max()] = 0
        return Moves(float(level), after, lengths, s)
    if is_pairwise(discrepancy):
        after = np.minimum(x, x[0])
        return Moves(float(x[0]), after, x - after, discrepancy.width(s, s[:1]))
    if discrepancy.norm == 2:
        return _mahalanobis(x, s, rho)
    # The sum is least at a rival's mean, and the largest move where system 1 balances a rival.
    lead = np.maximum(x - x[0], 0)
    rises = np.concatenate([np.sort(lead), lead * s[0] / (s[0] + s)])
    shifts = -np.maximum(lead - rises[:, None], 0)
    shifts[:, 0] = rises
    prices = np.linalg.norm(shifts / s, discrepancy.norm, axis=1)
    best = np.flatnonzero(prices <= prices.min() * (1 + 1e-12))[0]
    return Moves(float(x[0] + rises[best]), x + shifts[best], np.abs(shifts[best]), s)
