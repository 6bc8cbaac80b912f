"""From a file, a DataFrame or a mapping to a grid of cells."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from compute.data.formats import (
    decoding,
    delimited,
    files,
    folders,
    frames,
    json_text,
    tools,
    workbook,
)
from compute.data.model.errors import DataError
from compute.data.model.grid import MAX_CELLS, Grid
from compute.data.model.text import Cells, Unsaved, quote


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
    has_unsaved: bool = False
    parts: dict[str, "Source"] = field(default_factory=dict)
    """Each of several files, by its name."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in opening one of several files."""

    @property
    def table(self) -> Cells:
        """All the cells of one file."""
        if self.grid:
            return self.grid.cells
        assert self.cells is not None
        return self.cells

    def export(self, filtered: set[str]) -> tools.Export | None:
        """Return its replications, if a known tool wrote it and has the `filtered` columns."""
        known = [tool for tool in tools.TOOLS if filtered.isdisjoint(tool.spent)]
        if self.cells is not None:
            return tools.recognise(self.cells, known)
        assert self.grid is not None
        if not (known := [tool for tool in known if tool.heading in self.grid.titles]):
            return None
        # A grid's rows are numbered without its headings.
        cells = np.vstack([np.array(self.grid.titles, dtype=object), self.grid.cells])
        export = tools.recognise(cells, known)
        return export and replace(export, rows=self.grid.rows[export.rows - 2])


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Have an error say which of several files it is about."""
    try:
        yield
    except DataError as error:
        error.args = (f"In {quote(name)}: {error}",)
        raise


def _one_of_several(
    data: bytes, sheet: str | None, encoding: str | None, notes: list[str]
) -> Source:
    """Open a file that may hold one system's values alone, which would not do by itself."""
    if re.match(rb"\s*\[\s*-?\d[-+.\deE]*\s*[,\]]", data) and data.count(b"[") == 1:
        data = b"value\n" + re.sub(rb"[][\s]", b"", data).replace(b",", b"\n")
    try:
        source = _file(data, sheet, encoding, notes)
    except json_text.NoTable:
        if b"[" in data:
            raise
        # An object of single results is one run's row.
        source = _file(b"[" + data.removeprefix(BOM_UTF8) + b"]", sheet, encoding, notes)
    cells = source.cells
    # Pandas leaves its index unheaded, and the one heading beside that would pass for a title.
    is_pair = cells is not None and cells.shape[1:] == (2,)
    if cells is not None and is_pair and cells[:2, 0].tolist() in (["", "0"], ["", "count"]):
        cells[0, 0] = "index"
    return source


def _later(data: bytes, sheet: str | None, encoding: str | None, notes: list[str]) -> Source:
    """Open a file after the first, which need not have the sheet that was chosen in that."""
    try:
        return _one_of_several(data, sheet, encoding, notes)
    except DataError as error:
        if sheet is None or error.option != "sheet":
            raise
    try:
        source = _one_of_several(data, None, encoding, notes)
    except DataError as error:
        if error.option != "sheet":
            raise
        raise DataError(
            f"It has several sheets, and none is called {quote(sheet)}. Give that name to the one "
            "to read."
        ) from None
    notes.append(f"There is no sheet {quote(sheet)}, so the one table was read.")
    return source


def _several(found: list[files.NamedFile], sheet: str | None, encoding: str | None) -> Source:
    parts, cells, unpacked = dict[str, Source](), 0, 0
    for name, file in zip(folders.numbered([one.name for one in found]), found, strict=True):
        with naming(name):
            unpacked += workbook.unpacked_size(file.content)
            if unpacked > workbook.MAX_UNPACKED or cells > MAX_CELLS:
                raise DataError(
                    f"With it the files pass the limit of {MAX_CELLS:,} cells, or workbooks that "
                    f"of {workbook.MAX_UNPACKED // 10**6} MB unpacked. Give fewer, or use CSV."
                )
            notes: list[str] = []
            opener = _later if parts else _one_of_several
            parts[name] = own = replace(opener(file.content, sheet, encoding, notes), notes=notes)
            cells += own.table.size
    delimiters = {own.delimiter for own in parts.values()}
    book = next((own for own in parts.values() if own.sheet is not None), Source())
    return Source(
        delimiter=delimiters.pop() if len(delimiters) == 1 else ",",
        sheets=book.sheets,
        sheet=book.sheet,
        has_unsaved=any(own.has_unsaved for own in parts.values()),
        parts=parts,
    )


def opened(
    source: Any, sheet: str | None, encoding: str | None, notes: list[str], limit: int | None = None
) -> Source:
    """Open anything that `read` takes."""
    if isinstance(source, Mapping):
        grid, padding = frames.from_mapping(source)
        return Source(grid=grid, padding=padding)
    if not files.is_files(source):
        return Source(grid=frames.from_frame(source, notes))
    first, *more = files.gathered(source, limit, notes)
    if more:
        return _several([first, *more], sheet, encoding)
    return _file(first.content, sheet, encoding, notes)


def _file(data: bytes, sheet: str | None, encoding: str | None, notes: list[str]) -> Source:
    if workbook.is_workbook(data):
        cells, sheets, name = workbook.load(data, sheet)
        notes += [f"Only sheet {quote(name)} has numbers."] * (sheet is None and len(sheets) > 1)
        has_unsaved = Unsaved in map(type, cells.flat)
        return Source(cells, delimiter="", sheets=sheets, sheet=name, has_unsaved=has_unsaved)
    content = decoding.decode(data, encoding, notes)
    if json_text.is_json(content):
        grid, keys, padding = json_text.load(content, sheet, notes)
        return Source(
            grid=grid, delimiter="", sheets=keys, sheet=sheet if keys else None, padding=padding
        )
    cells, delimiter = delimited.split(content)
    return Source(cells, delimiter=delimiter)
