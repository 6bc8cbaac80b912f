"""From a file, a DataFrame or a mapping to a grid of cells."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from compute.data import decoding, delimited, headings, tools, workbook
from compute.data.account import Account
from compute.data.grid import Grid, named
from compute.data.table import Cells, DataError, quote, rectangle, text
from compute.data.table_finder import find


@dataclass
class Source:
    """What is known of a source once it is open."""

    cells: Cells | None = None
    """A file's cells, before its table is found."""
    grid: Grid | None = None
    delimiter: str = ","
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    padding: int = 0
    """Cells that only fill out a mapping's shorter samples."""

    def export(self) -> tools.Export | None:
        """Return its replications, if a known tool wrote it."""
        if self.cells is not None:
            return tools.recognise(self.cells)
        assert self.grid is not None
        if "[run number]" not in self.grid.titles:
            return None
        # A DataFrame's rows are numbered without its headings.
        cells = np.vstack([np.array(self.grid.titles, dtype=object), self.grid.cells])
        export = tools.recognise(cells)
        return export and replace(export, rows=self.grid.rows[export.rows - 2])

    def table(self, header: bool | None, skipped: set[int], account: Account) -> Grid:
        """Return its table, without the `skipped` rows."""
        if self.cells is not None:
            return find(self.cells, header, skipped, account)
        assert self.grid is not None
        return account.skipping(self.grid, skipped)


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
    labelled = frame.index.inferred_type in ("string", "categorical") and (
        any(headings.statistic(" ".join(map(text, np.ravel(title)))) for title in frame)
        or any(headings.numbered_replication(text(title)) for title in frame)
        or "mean" in frame.index
    )
    if any(frame.index.names) or labelled or isinstance(frame.index, pd.MultiIndex):
        unnamed = [name or "name" for name in frame.index.names]
        frame = frame.reset_index(allow_duplicates=True, names=unnamed)
    titles = [" ".join(map(text, c)).strip() if isinstance(c, tuple) else text(c) for c in frame]
    cells = _cells(frame.to_numpy(dtype=object))
    grid = named(cells, np.arange(len(cells)) + 1, titles, notes)
    return grid.only((cells != "").any(axis=1))


def opened(source: Any, sheet: str | None, encoding: str | None, notes: list[str]) -> Source:
    """Open anything that `read` takes."""
    if isinstance(source, Mapping):
        grid, padding = _from_mapping(source)
        return Source(grid=grid, padding=padding)
    if not isinstance(source, str | os.PathLike | bytes | bytearray | memoryview):
        return Source(grid=_from_frame(source, notes))
    data = _bytes(source)
    if workbook.is_workbook(data):
        cells, sheets, name = workbook.load(data, sheet)
        return Source(cells, delimiter="", sheets=sheets, sheet=name)
    cells, delimiter = delimited.split(decoding.decode(data, encoding, notes))
    return Source(cells, delimiter=delimiter)
