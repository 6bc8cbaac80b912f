"""From an Excel workbook to cells, in memory.

openpyxl reads it although python-calamine is faster: that turns an error such as #DIV/0! into an
empty cell, which would pass for a missing value.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from xml.parsers import expat

import numpy as np

from compute.data.cells.numbers import is_number, unit, with_spread
from compute.data.formats import formulas
from compute.data.model.errors import MOST_FIXES, DataError
from compute.data.model.preview import Table
from compute.data.model.text import Cells, listing, quote, text

MAX_UNPACKED = 50_000_000
MAX_SHEET_CELLS = 5_000_000
# Work is counted in empty cells passed over, which openpyxl supplies up to the last formatted one.
_MAX_WORK = 300_000_000
_ROW_WORK = 30
_LONGEST_PROSE = 200
_RESULT = re.compile(r"(?i)=|(true|false|yes|no)$")


def is_workbook(data: bytes) -> bool:
    """Say whether a file is a zip archive, as .xlsx is. Refuse the older Excel format."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError(
            "This is an old (.xls) or password-protected workbook. "
            "Save it as .xlsx without a password, or as CSV."
        )
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpacked_size(data: bytes) -> int:
    """Return the bytes that a workbook declares it unpacks to; 0 for any other file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data if is_workbook(data) else b"")) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return 0


class _SeenEnough(Exception):
    """Stops the XML parser at the document type or the first element."""


def _has_definitions(part: bytes) -> bool:
    """Say whether XML defines entities or defaults, which can swell it a hundredfold."""
    found = False

    def doctype(name: str, system: str | None, public: str | None, definitions: bool) -> None:
        nonlocal found
        found = bool(definitions)
        stop()

    def stop(*_: Any) -> None:
        raise _SeenEnough

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = doctype, stop
    # Pictures are not XML, and a part that should be fails again when it is read.
    with suppress(_SeenEnough, expat.ExpatError, ValueError, LookupError):
        parser.Parse(part, True)
    return found


def _check(archive: zipfile.ZipFile) -> None:
    # zipfile never yields more than an entry declares, so the declared sizes are binding.
    size = sum(entry.file_size for entry in archive.infolist())
    if size > MAX_UNPACKED:
        raise DataError(
            f"The workbook unpacks to {size / 1e6:,.1f} MB, past the limit of "
            f"{MAX_UNPACKED // 10**6} MB. Save the sheet as CSV."
        )
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise DataError("This is an OpenDocument (.ods) file. Save it as .xlsx or CSV.")
    for entry in archive.infolist():
        # A read without a size inflates all that there is, whatever was declared.
        with archive.open(entry) as part:
            if _has_definitions(part.read(entry.file_size)):
                raise DataError(
                    "The workbook defines XML entities, which no spreadsheet program writes. "
                    "Open it in one, and save it as .xlsx or CSV."
                )


class _Scanner:
    """Finds the cells that hold something, within one allowance of work for the whole workbook."""

    def __init__(self) -> None:
        self.work = 0

    def rows(self, sheet: Any) -> Iterator[tuple[int, list[Any]]]:
        """Yield each row that holds something, up to its last such cell, with its number from 0."""
        # The stored dimensions are often wrong, in either direction.
        sheet.reset_dimensions()
        for i, row in enumerate(sheet.iter_rows(values_only=True)):
            self.work += _ROW_WORK + len(row)
            if left := len(row) - row.count(None):
                cells: list[Any] = []
                for j, value in enumerate(row):
                    if value is None:
                        continue
                    if not isinstance(value, float):
                        value = str(value)
                        self.work += len(value)
                    if isinstance(value, float) or value.strip():
                        cells += [""] * (j - len(cells))
                        cells.append(value)
                    if not (left := left - 1):
                        break
                self.work += 5 * j
                if cells:
                    yield i, cells
            if self.work > _MAX_WORK:
                raise DataError(
                    f"Sheet {quote(sheet.title)} has too much formatting or text to search for a "
                    "table. Copy the table to a new workbook, or save it as CSV."
                )

    def cells(self, sheet: Any) -> Cells:
        """Return a sheet from A1 to the last row and column that hold something."""
        from openpyxl.utils import get_column_letter

        rows, width, widest = [], 0, 0
        for i, row in self.rows(sheet):
            rows.append((i, row))
            if len(row) > width:
                width, widest = len(row), i
            if (i + 1) * width > MAX_SHEET_CELLS:
                ends = [(len(row), i), (width, widest)]
                places = dict.fromkeys(f"{get_column_letter(j)}{k + 1}" for j, k in ends)
                raise DataError(
                    f"Sheet {quote(sheet.title)} has values as far as {' and '.join(places)}, so "
                    f"it spans more than {MAX_SHEET_CELLS:,} cells. Delete any that lie outside "
                    "the table, or save the table as CSV."
                )
        cells = np.full((rows[-1][0] + 1, width), "", dtype=object)
        for i, row in rows:
            cells[i, : len(row)] = row
        return cells


def _is_prose(sheet: Any, scanner: _Scanner) -> bool:
    """Tell whether a sheet is short, and holds nothing that could be a result."""
    rows = [row for _, row in islice(scanner.rows(sheet), _LONGEST_PROSE)]
    cells = [cell for row in rows for cell in row]
    return len(rows) < _LONGEST_PROSE and not any(
        is_number(cell) or with_spread(cell) or unit(cell) or _RESULT.match(text(cell))
        for cell in cells
    )


def _choose(
    book: Any, wanted: str | None, scanner: _Scanner, suspect: bytes
) -> tuple[tuple[str, ...], str]:
    every = [s.title for s in book.worksheets]
    names = tuple(s.title for s in book.worksheets if any(scanner.rows(s)))
    table = Table((), names)
    if wanted is not None:
        found = [n for n in every if n == wanted] or [
            n for n in every if n.strip().casefold() == text(wanted).casefold()
        ]
        if found and found[0] in names:
            return names, found[0]
        cause = "is empty" if found else "is not in the workbook"
        raise DataError(
            f"Sheet {quote(wanted)} {cause}. Choose one of {listing(names)}.", "sheet", table
        )
    if not names:
        raise DataError("The workbook is empty. Choose one with a table of replications.")
    found = list(names)
    if len(names) > 1:
        # Formulas with no saved value show only when the workbook is opened for its formulas.
        shown = _opened(suspect, data_only=False) if suspect else book
        found = [name for name in names if not _is_prose(shown[name], scanner)] or found
    if len(found) > 1:
        raise DataError(
            f"The workbook has {len(found)} sheets with data. Choose the sheet: {listing(found)}.",
            "sheet",
            table,
            fixes=[{"sheet": name} for name in found if len(found) <= MOST_FIXES],
        )
    return names, found[0]


def _opened(data: bytes, *, data_only: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
    )


def _with_unsaved(cells: Cells, data: bytes, saved: Any) -> Cells:
    """Return a sheet's cells with a stand-in for each formula that has no value."""
    book = _opened(data, data_only=False)
    written = book[saved.title]
    # With its formulas the sheet may reach further.
    height, width = _Scanner().cells(written).shape
    span = {"max_row": height, "max_col": width}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        is_stale = formulas.asks_for_recalculation(archive)
    found = formulas.unsaved(written.iter_rows(**span), saved.iter_rows(**span), is_stale=is_stale)
    whole = np.full((height, width), "", dtype=object)
    whole[: len(cells), : cells.shape[1]] = cells
    for place, stand_in in found.items():
        whole[place] = stand_in
    return whole


def load(data: bytes, sheet: str | None) -> tuple[Cells, tuple[str, ...], str]:
    """Return one sheet's cells, the names of the sheets with data, and the name of this one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check(archive)
            is_suspect = formulas.may_be_unsaved(archive)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = _opened(data, data_only=True)
            scanner = _Scanner()
            names, chosen = _choose(book, sheet, scanner, data if is_suspect else b"")
            cells = scanner.cells(book[chosen])
            return _with_unsaved(cells, data, book[chosen]) if is_suspect else cells, names, chosen
    except DataError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, zlib or openpyxl.
        raise DataError(
            "The file is damaged, or is an archive but not an Excel workbook. "
            "Save it as .xlsx or CSV."
        ) from error
