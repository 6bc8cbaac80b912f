"""From an Excel workbook to cells, in memory."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from compute.data.table import Cells, DataError, Table, listing, quote, rectangle, text

MAX_UNPACKED = 50_000_000
MAX_SHEET_CELLS = 5_000_000


def is_workbook(data: bytes) -> bool:
    """Say whether a file is a zip archive, as .xlsx is. Refuse the older Excel format."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError(
            "This is an old (.xls) or password-protected workbook. "
            "Save it as .xlsx without a password, or as CSV."
        )
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _cell(value: Any) -> Any:
    if value is None:
        return ""
    return value if isinstance(value, float) else str(value)


def _rows(sheet: Any) -> Iterator[list[Any]]:
    # The stored dimensions are often wrong, in either direction.
    sheet.reset_dimensions()
    height = width = 0
    for row in sheet.iter_rows(values_only=True):
        height, width = height + 1, max(width, len(row), 1)
        if height * width > MAX_SHEET_CELLS:
            raise DataError(
                f"Sheet {quote(sheet.title)} spans more than {MAX_SHEET_CELLS:,} cells. "
                "Save the table as CSV."
            )
        yield [_cell(value) for value in row]


def _choose(book: Any, wanted: str | None) -> tuple[tuple[str, ...], str]:
    every = [s.title for s in book.worksheets]
    filled = [s for s in book.worksheets if any(text(c) for row in _rows(s) for c in row)]
    names = tuple(s.title for s in filled)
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
    if len(names) > 1:
        raise DataError(
            f"The workbook has {len(names)} sheets with data. Choose the sheet: {listing(names)}.",
            "sheet",
            table,
        )
    return names, names[0]


def load(data: bytes, sheet: str | None) -> tuple[Cells, tuple[str, ...], str]:
    """Return one sheet's cells, the names of the sheets with data, and the name of this one."""
    try:
        # zipfile never yields more than an entry declares, so the declared sizes are binding.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        if size > MAX_UNPACKED:
            raise DataError(
                f"The workbook unpacks to {size / 1e6:,.1f} MB, past the limit of "
                f"{MAX_UNPACKED // 10**6} MB. Save the sheet as CSV."
            )
        import openpyxl

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            names, chosen = _choose(book, sheet)
            return rectangle(list(_rows(book[chosen]))), names, chosen
    except DataError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, zlib or openpyxl.
        raise DataError(
            "The file is damaged, or is an archive but not an Excel workbook. "
            "Save it as .xlsx or CSV."
        ) from error
