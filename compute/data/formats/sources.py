"""From a file, a DataFrame or a mapping to a grid of cells."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from compute.data.formats import decoding, delimited, frames, json_text, tools, workbook
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.text import Cells, Unsaved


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


def opened(source: Any, sheet: str | None, encoding: str | None, notes: list[str]) -> Source:
    """Open anything that `read` takes."""
    if isinstance(source, Mapping):
        grid, padding = frames.from_mapping(source)
        return Source(grid=grid, padding=padding)
    if not isinstance(source, str | os.PathLike | bytes | bytearray | memoryview):
        return Source(grid=frames.from_frame(source, notes))
    data = _bytes(source)
    if workbook.is_workbook(data):
        cells, sheets, name = workbook.load(data, sheet)
        return Source(
            cells,
            delimiter="",
            sheets=sheets,
            sheet=name,
            has_unsaved=Unsaved in map(type, cells.flat),
        )
    content = decoding.decode(data, encoding, notes)
    if json_text.is_json(content):
        grid, keys, padding = json_text.load(content, sheet, notes)
        return Source(
            grid=grid, delimiter="", sheets=keys, sheet=sheet if keys else None, padding=padding
        )
    cells, delimiter = delimited.split(content)
    return Source(cells, delimiter=delimiter)
