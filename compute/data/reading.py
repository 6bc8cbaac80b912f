"""Reading replications from a file, a DataFrame or a mapping."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from compute.data import decoding, delimited, grouping, workbook
from compute.data.layout import LAYOUTS, decide
from compute.data.numbers import loose
from compute.data.samples import Samples
from compute.data.table import Cells, DataError, Table, count, listing, quote, rectangle, text
from compute.data.table_finder import Grid, find, named

__all__ = ["LAYOUTS", "DataError", "Reading", "Table", "read"]

Where = Mapping[Any, Any] | Sequence[tuple[Any, Any]]


@dataclass(frozen=True)
class Reading:
    """The samples, and how the source was understood.

    Attributes
    ----------
    layout : {"wide", "long", "summary"}
    system : tuple of str
        The columns that name the systems or, in a wide table, that are the systems.
    value, replication : str or None
        The column of measurements (of means, in a summary), and the one that numbers them.
    missing : int
        How many values were missing.
    notes : tuple of str
        Sentences on what was skipped or assumed.
    """

    samples: Samples
    table: Table
    layout: str
    system: tuple[str, ...]
    value: str | None
    replication: str | None
    missing: int
    notes: tuple[str, ...]


def _bytes(source: Any) -> bytes:
    if not isinstance(source, str | os.PathLike):
        return bytes(source)
    try:
        return Path(source).read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise DataError(
            f"Cannot read '{str(source)[:300]}': {cause.lower()}. Give the path of a file."
        ) from None


def _cells(values: Cells) -> Cells:
    """Turn Python objects into cells: floats stay, missing values are empty, the rest is text."""
    import pandas as pd

    cells = np.where(pd.isna(values), "", values)
    flat = [cell if isinstance(cell, float) else str(cell) for cell in cells.ravel().tolist()]
    return np.array(flat, dtype=object).reshape(values.shape)


def _from_mapping(source: Mapping[Any, Any]) -> tuple[Grid, int]:
    """Return a column for each sample, and how many cells only pad the shorter ones."""
    samples = []
    for name, sample in source.items():
        flat = isinstance(sample, Iterable) and getattr(sample, "ndim", 1) == 1
        if not flat or isinstance(sample, str | bytes | Mapping):
            raise DataError(f"System {quote(name)} needs a flat sequence of numbers.")
        samples.append([text(x) if isinstance(x, Iterable) else x for x in sample])
    names = tuple(map(str, source))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise DataError(f"Two systems are called {quote(twice)}. Rename one.")
    cells = _cells(rectangle(samples).T)
    grid = Grid(cells, np.arange(len(cells)) + 1, names, names, True)
    return grid, cells.size - sum(map(len, samples))


def _from_frame(frame: Any, notes: list[str]) -> Grid:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise DataError(
            f"Cannot read a {type(frame).__name__}. Give a path, the bytes of a file, a DataFrame "
            "or a mapping of names to samples."
        )
    # An index holds data if it has a name, or if it labels systems as groupby leaves them.
    if any(frame.index.names) or ("mean" in frame and frame.index.inferred_type == "string"):
        frame = frame.reset_index(allow_duplicates=True)
    titles = [" ".join(map(text, c)).strip() if isinstance(c, tuple) else text(c) for c in frame]
    cells = _cells(frame.to_numpy(dtype=object))
    grid = named(cells, np.arange(len(cells)) + 1, titles, notes)
    return grid.only((cells != "").any(axis=1))


def _filter(grid: Grid, where: Where, notes: list[str]) -> tuple[Grid, set[int]]:
    """Keep the rows that match every column, in any of the values given for it."""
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
                if label.casefold() == value.casefold()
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


def read(
    source: Any,
    *,
    system: str | Sequence[str] = (),
    value: str | None = None,
    replication: str | None = None,
    where: Where = (),
    sheet: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Reading:
    r"""Read the replications of several systems, working out whatever is left open.

    Parameters
    ----------
    source : bytes, path, DataFrame or mapping of names to samples
        A file is delimited text or an Excel workbook, told apart by content.
    system : str or sequence of str
        The columns that together name a system or, in a wide table, the systems to read.
        Columns match in any letter case, and are "1", "2", … without a header.
    value, replication : str, optional
        The column of measurements, and the one by which a long table's rows are paired.
    where : mapping, or sequence of (column, value)
        Keep only the rows that match.
    sheet : str, optional
    layout : {"wide", "long", "summary"}, optional
    header : bool, optional
    decimal : {".", ","}, optional
    encoding : str, optional

    Returns
    -------
    Reading

    Raises
    ------
    DataError
        If the source cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> reading = read(b"rep;Old;New\n1;4,5;3\n2;5,5;4\n")
    >>> reading.layout, reading.samples.names, reading.samples.mean.tolist()
    ('wide', ('Old', 'New'), [5.0, 3.5])
    """
    if layout not in (None, *LAYOUTS):
        raise DataError(f"There is no layout {quote(layout)}. Choose {listing(LAYOUTS)}.", "layout")
    if decimal not in (None, ".", ","):
        raise DataError(f"The decimal mark is '.' or ',', not {quote(decimal)}.", "decimal")
    chosen = [system] if isinstance(system, str | int) else list(system or ())
    notes: list[str] = []
    sheets: tuple[str, ...] = ()
    table, delimiter, padding, opened = None, ",", 0, None
    try:
        if isinstance(source, str | os.PathLike | bytes | bytearray | memoryview):
            data = _bytes(source)
            if workbook.is_workbook(data):
                cells, sheets, opened = workbook.load(data, sheet)
                delimiter = ""
            else:
                cells, delimiter = delimited.split(decoding.decode(data, encoding, notes))
            grid = find(cells, header, notes)
        elif isinstance(source, Mapping):
            grid, padding = _from_mapping(source)
            if not (chosen or value or replication or where or layout not in (None, "wide")):
                layout = "wide"
        else:
            grid = _from_frame(source, notes)
        table = replace(grid.table(), sheets=sheets, sheet=opened)
        if sheet is not None and opened is None:
            raise DataError("Only an Excel workbook has sheets. Leave the sheet open.", "sheet")
        if not grid.cells.size:
            raise DataError("There are no rows of data. Give at least two for each system.")
        grid, filters = _filter(grid, where or (), notes)
        systems = tuple(grid.column(name, "system") for name in chosen)
        if isinstance(source, Mapping) and layout == "wide" and not systems:
            systems = tuple(range(len(grid.names)))
        plan = decide(
            grid,
            layout,
            systems,
            None if value is None else grid.column(value, "value"),
            None if replication is None else grid.column(replication, "replication"),
            filters,
            notes,
        )
        build = {"wide": grouping.wide, "long": grouping.long, "summary": grouping.summary}
        spelling = grouping.Spelling(decimal, delimiter, notes)
        samples, missing = build[plan.layout](grid, plan, spelling)
    except DataError as error:
        error.table = error.table or table
        if sheets:
            error.table = replace(error.table or Table(()), sheets=sheets, sheet=opened)
        raise
    if len(plan.system) == len(grid.names):
        missing -= padding
    if missing:
        notes.append(f"{count(missing, 'value')} {'was' if missing == 1 else 'were'} missing.")
    return Reading(
        samples,
        table,
        plan.layout,
        tuple(grid.names[j] for j in plan.system),
        None if plan.value is None else grid.names[plan.value],
        None if plan.replication is None else grid.names[plan.replication],
        missing,
        tuple(notes),
    )
