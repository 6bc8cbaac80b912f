"""The replications of k systems, however they were read."""

from dataclasses import dataclass

import numpy as np

from compute.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Samples:
    """At least two systems with distinct names, each with at least two finite replications.

    Attributes
    ----------
    names : tuple of str
        As typed, in order of first appearance.
    n, mean, variance : ndarray, shape (k,)
        The variance is S², and is exactly 0 for a constant system.
    values : ndarray or None
        Every replication, system after system, each in the file's order. None for a summary.
    matched : ndarray of shape (replications, k), or None
        The replications lined up for pairing, NaN where one is missing.
    unmatched : str
        If `matched` is None: why, and what the user can do about it.
    """

    names: tuple[str, ...]
    n: Ints
    mean: Floats
    variance: Floats
    values: Floats | None = None
    matched: Floats | None = None
    unmatched: str = ""

    def sampling_variances(self, known: tuple[float, ...] = ()) -> Floats:
        """Return S²/n, or σ²/n if the `known` σ² are given."""
        return (known or self.variance) / self.n

    def by_name(self) -> dict[str, Floats]:
        """Return each system's replications, in the file's order."""
        if self.values is None:
            raise ValueError("This needs the replications themselves, and the file is a summary.")
        return dict(zip(self.names, np.split(self.values, self.n.cumsum()[:-1]), strict=True))
