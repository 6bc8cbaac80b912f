"""What is known of k systems, however it was read: a summary, or the replications too."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from compute.support.arrays import Floats, Ints


def moments(values: Floats, n: Ints) -> tuple[Floats, Floats, Floats]:
    """Return the mean, variance and standard deviation of each run of `n` consecutive values."""
    starts = np.cumsum(n) - n
    # Measuring from the minimum keeps the digits of large values, whatever their order, and
    # makes a constant system's variance exactly 0.
    low = np.minimum.reduceat(values, starts)
    with np.errstate(over="ignore", invalid="ignore"):
        above = values - np.repeat(low, n)
        # The squares of values near 10⁻¹⁷⁰ are 0. A power of two rescales without rounding.
        power = np.frexp(np.maximum.reduceat(above, starts))[1]
        above = np.ldexp(above, -np.repeat(power, n))
        offset = np.add.reduceat(above, starts) / n
        square = np.add.reduceat((above - np.repeat(offset, n)) ** 2, starts) / (n - 1)
        mean = low + np.ldexp(offset, power)
        return mean, np.ldexp(square, 2 * power), np.ldexp(np.sqrt(square), power)


@dataclass(frozen=True)
class Summary:
    """At least two systems with distinct names, each with at least two replications.

    Attributes
    ----------
    names : tuple of str
        As typed, in order of first appearance.
    n, mean, variance, sd : ndarray, shape (k,)
        S² underflows for tiny values. S is 0 only for a constant system.
    """

    names: tuple[str, ...]
    n: Ints
    mean: Floats
    variance: Floats
    sd: Floats

    is_summary = True
    is_counts = False
    values = matched = run_labels = cast(Any, None)
    unmatched = "A summary has no replications to pair. Use a table of the replications themselves."

    @property
    def is_binary(self) -> bool:
        """Whether there are replications, and each is 0 or 1."""
        return False

    def sampling_variances(self, known: tuple[float, ...] = ()) -> Floats:
        """Return S²/n, or σ²/n if the `known` σ² are given."""
        return (known or self.variance) / self.n

    def by_name(self) -> dict[str, Floats]:
        """Return each system's replications, in the file's order."""
        raise ValueError("This needs the replications themselves, and the file is a summary.")


@dataclass(frozen=True)
class Samples(Summary):
    """A summary with the finite replications behind it.

    Attributes
    ----------
    values : ndarray
        Every replication, system after system, each in the file's order.
    matched : ndarray of shape (replications, k), or None
        The replications lined up for pairing, NaN where one is missing.
    unmatched : str
        If `matched` is None: why, and what the user can do about it.
    run_labels : tuple of str
        What the data call each row of `matched`, if they do.
    """

    values: Floats
    matched: Floats | None = None
    unmatched: str = ""
    run_labels: tuple[str, ...] = ()

    is_summary = False

    @classmethod
    def of(
        cls,
        names: tuple[str, ...],
        n: Ints,
        values: Floats,
        matched: Floats | None = None,
        unmatched: str = "",
    ) -> "Samples":
        """Work out the statistics of some replications."""
        return cls(names, n, *moments(values, n), values, matched, unmatched)

    @cached_property
    def is_binary(self) -> bool:
        """Whether each replication is 0 or 1."""
        is_share = ((self.mean >= 0) & (self.mean <= 1)).all()
        return bool(is_share and ((self.values == 0) | (self.values == 1)).all())

    def by_name(self) -> dict[str, Floats]:
        """Return each system's replications, in the file's order."""
        return dict(zip(self.names, np.split(self.values, self.n.cumsum()[:-1]), strict=True))


@dataclass(frozen=True)
class Counts(Samples):
    """Successes out of trials, as replications of 1 and 0, in a seeded order within each row."""

    is_counts = True
