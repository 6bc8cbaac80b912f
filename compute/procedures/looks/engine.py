"""Taking looks, each on the survivors' first replications, for as long as there are enough."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.support.arrays import Floats, Ints, Mask

# From some systems and a total, to so many first replications of each.
Firsts = Callable[[Ints, int], Any]


@dataclass(frozen=True)
class Standing:
    """Where a sequence of looks has got to."""

    fell: Ints
    """The look, counted from 1, at which each system was screened out; 0 if it is still kept."""
    needed: int | None
    """The total that each survivor needs next, or None if there is no further look."""
    findings: tuple[Any, ...] = ()
    """What each look found."""

    @property
    def looks_done(self) -> int:
        """How many looks have been taken."""
        return len(self.findings)


def firsts_of(data: Sequence[Floats]) -> Firsts:
    """Return a way to a table of the first replications, with a row for each system."""
    return lambda systems, total: np.array([data[at][:total] for at in systems.tolist()])


class Looks(ABC):
    """When to look, and who stays at a look. It keeps no state, so a replay gives the same."""

    @abstractmethod
    def total(self, look: int) -> int:
        """Return the replications of each survivor that a look, counted from 1, uses."""

    @abstractmethod
    def is_over(self, alive: Mask, findings: Sequence[Any]) -> bool:
        """Tell whether there is no further look."""

    @abstractmethod
    def look(self, firsts: Any, alive: Mask, look: int) -> tuple[Mask, Any]:
        """Return which of those `alive` stay, and whatever else the look finds."""

    def take_looks(self, sizes: Ints, firsts: Firsts, since: Standing | None = None) -> Standing:
        """Take every look for which all survivors have enough."""
        fell = since.fell.copy() if since else np.zeros(len(sizes), np.int64)
        findings = list(since.findings if since else ())
        while not self.is_over(alive := fell == 0, findings):
            at, total = np.flatnonzero(alive), self.total(look := len(findings) + 1)
            if sizes[at].min() < total:
                return Standing(fell, total, tuple(findings))
            kept, found = self.look(firsts(at, total), alive, look)
            fell[at[~kept]] = look
            findings.append(found)
        return Standing(fell, None, tuple(findings))

    def used(self, standing: Standing) -> Ints:
        """Return how many of each system's replications its verdict rests on."""
        totals = np.array([0, *map(self.total, range(1, standing.looks_done + 1))])
        return totals[np.where(standing.fell, standing.fell, standing.looks_done)]
