"""The replications of k systems, however they were read."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from compute.support.arrays import Floats, Ints


class Withheld(Exception):
    """The replications themselves are needed, but were set aside."""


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


def _not_binary(values: Floats) -> Floats:
    return values[(values != 0) & (values != 1)]


@dataclass(frozen=True)
class Samples:
    """At least two systems with distinct names, each with at least two finite replications.

    Attributes
    ----------
    names : tuple of str
        As typed, in order of first appearance.
    n, mean, variance : ndarray, shape (k,)
        The variance is S². It is exactly 0 for a constant system, and underflows for tiny values.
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
    deviation: Floats | None = None
    """S, if it was worked out without squaring."""
    is_withheld: bool = False
    """Whether there are replications, of which only the `facts` are at hand."""
    facts: dict[str, Floats | str] = field(default_factory=dict, repr=False, compare=False)
    """What has been worked out from the replications, or the reason that it could not be."""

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
        mean, variance, deviation = moments(values, n)
        return cls(names, n, mean, variance, values, matched, unmatched, deviation)

    @property
    def sd(self) -> Floats:
        """Each system's standard deviation S, which is 0 only for a constant one."""
        return np.sqrt(self.variance) if self.deviation is None else self.deviation

    @property
    def is_summary(self) -> bool:
        """Whether only the statistics were ever given."""
        return self.values is None and self.matched is None and not self.is_withheld

    @property
    def is_binary(self) -> bool:
        """Whether there are replications, and each is 0 or 1."""
        if self.is_summary or not ((self.mean >= 0) & (self.mean <= 1)).all():
            return False
        others = self.fact("not 0 or 1", lambda: _not_binary(self.replications)[:1])
        return not others.size

    @property
    def replications(self) -> Floats:
        """The `values`, for work that cannot do without them."""
        if self.is_withheld:
            raise Withheld
        if self.values is None:
            raise ValueError("This needs the replications themselves, and the file is a summary.")
        return self.values

    def fact(self, name: str, work: Callable[[], Floats]) -> Floats:
        """Return what `work` makes of the replications, or raise its ValueError. It runs once."""
        if name not in self.facts:
            if self.is_withheld:
                raise Withheld
            try:
                self.facts[name] = work()
            except ValueError as refusal:
                self.facts[name] = str(refusal)
        if isinstance(found := self.facts[name], str):
            raise ValueError(found)
        return found

    def sampling_variances(self, known: tuple[float, ...] = ()) -> Floats:
        """Return S²/n, or σ²/n if the `known` σ² are given."""
        return (known or self.variance) / self.n

    def by_name(self) -> dict[str, Floats]:
        """Return each system's replications, in the file's order."""
        return dict(zip(self.names, np.split(self.replications, self.n.cumsum()[:-1]), strict=True))
