"""What the user has said about a table, and what the reader has then decided."""

from dataclasses import dataclass

from compute.data.grid import Grid
from compute.data.table import DataError, quote


@dataclass(frozen=True)
class Wishes:
    """The options of `read`, with columns by position. `value` may name a metric or a pattern."""

    layout: str | None
    system: tuple[int, ...]
    value: str | None
    replication: int | None
    filters: frozenset[int]
    ignored: frozenset[int]
    n: int | None = None
    spread: str | None = None
    confidence: float | None = None

    def taken(self, grid: Grid) -> set[int]:
        """Return the columns that have been given a purpose, or refuse one that has two."""
        chosen = [
            *self.system,
            *self.ignored,
            *[self.replication or 0] * (self.replication is not None),
        ]
        if twice := [j for j in chosen if chosen.count(j) > 1]:
            message = f"Column {quote(grid.names[twice[0]])} is chosen twice. Give it one purpose."
            raise DataError(message, "system")
        return {*chosen, *self.filters}


@dataclass(frozen=True)
class Spread:
    """How a summary gives its noise: one of `SPREADS` in one column, or as two limits."""

    kind: str
    columns: tuple[int, ...]
    confidence: float


@dataclass(frozen=True)
class Plan:
    """The layout, and the positions of the columns it reads."""

    layout: str
    system: tuple[int, ...]
    """The columns that name the systems or, in a wide table, that are the systems."""
    values: tuple[int, ...] = ()
    """One column of measurements or of means; in the rows layout, one for each replication."""
    replication: int | None = None
    spread: Spread | None = None
    size: int | None = None
    n: int | None = None
    """A summary's sample size, if it has no `size` column."""
