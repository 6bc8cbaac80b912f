"""The record of a reading: what each row and column was taken for, and what is in doubt."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from compute.data.model.errors import DataError, Doubt, Fix
from compute.data.model.grid import Grid
from compute.data.model.preview import Line, Table
from compute.data.model.schema import Schema
from compute.data.model.text import count, listing, text

# The roles of rows and columns that are read. Any other role is the reason for leaving one out.
DATA, SYSTEM, VALUE, REPLICATION = "data", "system", "value", "replication"
UNUSED, BY_REQUEST, REQUIRED = "not used", "left out by you", "required"
SHOWN = 5
MOST_SHOWN_COLUMNS = 200


@dataclass
class Log:
    """Filled in by each stage of the reader."""

    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    if_smaller: list[Doubt] = field(default_factory=list)
    """Doubts that arise only if smaller is better."""
    assumed: list[str] = field(default_factory=list)
    """Clauses for the one line that says how the file was read."""
    rows: dict[int, str] = field(default_factory=dict)
    """The role of each row that holds no data, by its number in the file."""
    columns: dict[int, str] = field(default_factory=dict)
    outside: list[Line] = field(default_factory=list)
    """Lines above and below the table."""
    insisted: frozenset[int] = frozenset()
    """Rows that the user has said are data."""
    elsewhere: frozenset[str] = frozenset()
    """The headings, folded, of other outputs that are read in a pass of their own."""
    units: dict[str, str] = field(default_factory=dict)
    """The unit that was taken from a column's cells, or from under it, by its heading."""
    shown: Grid | None = None
    """The table as a preview shows it, before rows are left out."""
    filtered: Grid | None = None
    """What `where` leaves of it."""

    def ignore(self, grid: Grid, columns: Iterable[int], why: str) -> None:
        """Record columns that are left out."""
        names = []
        for j in columns:
            self.columns[j] = why
            names.append(grid.names[j])
        if names:
            self.notes.append(f"Ignored column{'s' * (len(names) > 1)} {listing(names)} ({why}).")

    def without(self, grid: Grid, roles: dict[int, str], what: str) -> Grid:
        """Return a grid less the rows at some positions, and record why they went."""
        roles = {i: role for i, role in roles.items() if grid.rows[i] not in self.insisted}
        if not roles:
            return grid
        self.rows |= {int(grid.rows[i]): role for i, role in roles.items()}
        some = ", ".join(f"row {grid.row(i)} ({roles[i]})" for i in sorted(roles)[:6])
        self.notes.append(
            f"Skipped {count(len(roles), 'row')} {what}: {some}{', …' * (len(roles) > 6)}."
        )
        return grid.dropping(list(roles))

    def skipping(self, grid: Grid, numbers: set[int]) -> Grid:
        """Return a grid less the rows that the user has numbered."""
        unwanted = np.flatnonzero(np.isin(grid.rows, list(numbers))).tolist()
        return self.without(grid, dict.fromkeys(unwanted, BY_REQUEST), "as asked")

    def record(self, schema: Schema) -> None:
        """Record the columns that are read."""
        self.columns |= dict.fromkeys(schema.system, SYSTEM) | dict.fromkeys(schema.values, VALUE)
        self.columns |= dict.fromkeys(schema.spread.columns if schema.spread else (), "spread")
        for role, j in ((REPLICATION, schema.replication), ("sample size", schema.size)):
            if j is not None:
                self.columns[j] = role

    def doubt(self, message: str, *fixes: Fix, settled: bool = True) -> None:
        """Warn if the user's own options have `settled` the reading, and otherwise ask."""
        if not settled:
            raise DataError(message, next(iter(fixes[0])), fixes=fixes)
        self.doubts.append(Doubt(message, fixes))

    def table(self) -> Table:
        """Describe the source, as far as it has been understood."""
        if not (whole := self.shown):
            return Table(())
        kept = self.filtered or whole
        size = len(whole.cells)
        ends = sorted({*range(min(SHOWN, size)), *range(max(0, size - 2 * SHOWN), size)})
        # The last few rows of data, and whatever follows them.
        left_out = sum(int(whole.rows[i]) in self.rows for i in ends[SHOWN:])
        ends = ends[:SHOWN] + ends[SHOWN:][-(SHOWN - 2 + left_out) :]
        lines = [
            Line(
                number := int(whole.rows[i]),
                self.rows.get(number, DATA if number in kept.rows else "filtered out"),
                tuple(map(text, whole.cells[i, :MOST_SHOWN_COLUMNS])),
            )
            for i in ends
        ]
        return Table(
            whole.names,
            header=whole.header,
            preview=tuple(tuple(map(text, row)) for row in whole.cells[:SHOWN].tolist()),
            roles=tuple(self.columns.get(j, UNUSED) for j in range(len(whole.names))),
            lines=tuple(sorted([*self.outside, *lines], key=lambda line: line.number)),
        )
