"""Keeping the rows that match."""

from collections.abc import Mapping

import numpy as np

from compute.data.cells.numbers import loose
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.options import Where
from compute.data.model.text import count, folded, listing, quote, text


def matching(grid: Grid, where: Where, notes: list[str]) -> tuple[Grid, set[int]]:
    """Keep the rows that match every column, in any of the values given for it.

    Also return the columns that are left with one value.
    """
    wanted: dict[int, list[str]] = {}
    for column, value in where.items() if isinstance(where, Mapping) else where:
        values = value if isinstance(value, list | tuple | set) else [value]
        wanted.setdefault(grid.column(column, "where"), []).extend(map(text, values))
    total = len(grid.cells)
    for j, values in wanted.items():
        codes, labels = grid.labels(j)
        matches = []
        for value in values:
            # As typed if possible, so that 01 is not 1; otherwise 3 finds 3.0, and a finds A.
            found = [i for i, label in enumerate(labels) if label == value] or [
                i
                for i, label in enumerate(labels)
                if folded(label) == folded(value)
                or (loose(value) is not None and loose(label) == loose(value))
            ]
            if not found:
                raise DataError(
                    f"No row has {quote(value)} in column {quote(grid.names[j])}. "
                    f"Choose from {listing(labels)}.",
                    "where",
                )
            matches += found
        grid = grid.only(np.isin(codes, matches))
    if wanted:
        notes.append(f"Kept {len(grid.cells):,} of {count(total, 'row')}.")
    return grid, {j for j, values in wanted.items() if len(values) == 1}
