"""What the reader has decided about a table: its layout, and what each column is for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Spread:
    """How a summary gives its noise: one of `SPREADS` in one column, or as two limits."""

    kind: str
    columns: tuple[int, ...]
    confidence: float


@dataclass(frozen=True)
class Schema:
    """The layout, and the positions of the columns it reads."""

    layout: str
    system: tuple[int, ...]
    """The columns that name the systems or, in a wide table, that are the systems."""
    values: tuple[int, ...] = ()
    """One column of measurements or of means; in the rows layout, one for each replication."""
    replication: int | None = None
    spread: Spread | None = None
    size: int | None = None
    """A summary's column of sample sizes. With no spread, they count the trials."""
    n: int | None = None
    """A summary's sample size, if it has no `size` column."""

    @property
    def results(self) -> list[int]:
        """The columns that hold the measurements."""
        return list(self.values or self.system)

    @property
    def ends(self) -> tuple[int, ...]:
        """The first and the last of `values`, by which a message names them."""
        return self.values[:1] + self.values[1:][-1:]

    @property
    def naming(self) -> tuple[int, ...]:
        """The columns that say which system a row is of. A wide table has none."""
        return () if self.layout == "wide" else self.system

    @property
    def used(self) -> list[int]:
        """The columns that the samples are made from."""
        spreads = self.spread.columns if self.spread else ()
        return [j for j in (*self.system, *self.values, *spreads, self.size) if j is not None]
