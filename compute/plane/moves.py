"""The cheapest way to make system 1 the best of three, which is what its index measures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.selection.methods import DISCREPANCIES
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

    @property
    def sizes(self) -> Floats:
        """The lengths, in standard errors."""
        return self.lengths / self.errors


def moves(means: ArrayLike, variances: ArrayLike, method: str) -> Moves:
    """Return the moves whose sizes, added, squared and added, or compared, make the index."""
    x, s, discrepancy = np.asarray(means, dtype=float), np.sqrt(variances), DISCREPANCIES[method]
    if discrepancy.norm is None:
        assert discrepancy.width
        after = np.minimum(x, x[0])
        return Moves(float(x[0]), after, x - after, discrepancy.width(s, s[:1]))
    # Each norm is least at a rival's mean, or where system 1 balances one rival or both.
    lead, pools = np.maximum(x - x[0], 0), np.array([[1, 1, 0], [1, 0, 1], [1, 1, 1]])
    balanced = [(pools / s**power) @ lead / (pools / s**power).sum(axis=1) for power in (2, 1)]
    rises = np.concatenate([np.sort(lead), *balanced])
    shifts = -np.maximum(lead - rises[:, None], 0)
    shifts[:, 0] = rises
    costs = np.linalg.norm(shifts / s, discrepancy.norm, axis=1)
    best = np.flatnonzero(costs <= costs.min() * (1 + 1e-12))[0]
    return Moves(float(x[0] + rises[best]), x + shifts[best], np.abs(shifts[best]), s)
