"""What a file's table looks like, and the error for one that cannot be read."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compute.support.validate import abridged

Cells = NDArray[np.object_]
"""Strings, and the numbers that a workbook or DataFrame stores as such. Empty is ""."""

MAX_CELLS = 50_000_000

Fix = dict[str, Any]
"""Keywords of `read` that answer a question. Those given before stay, and lists of rows grow."""

_SPACES = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007", " "))


@dataclass(frozen=True)
class Line:
    """A row of the file: its number there, what it was taken for, and its cells as text."""

    number: int
    role: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Doubt:
    """A reason to think that a reading is wrong, and the options that would change it."""

    message: str
    fixes: Sequence[Fix] = ()


@dataclass(frozen=True)
class Table:
    """The columns and sheets to choose from, and the first five rows of data as text.

    `roles` says what each column was taken for, and `lines` the same of the first and last rows.
    """

    columns: tuple[str, ...]
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    header: bool = True
    preview: tuple[tuple[str, ...], ...] = ()
    roles: tuple[str, ...] = ()
    lines: tuple[Line, ...] = ()


class DataError(ValueError):
    """Data that cannot be read, or not without an answer from the user.

    Attributes
    ----------
    option : str or None
        The keyword of `read` that would settle it.
    table : Table or None
        Set whenever the columns or sheets are known.
    fixes : tuple of dict
        Possible answers, each as keywords of `read`.
    """

    def __init__(
        self,
        message: str,
        option: str | None = None,
        table: Table | None = None,
        *,
        fixes: Sequence[Fix] = (),
    ) -> None:
        super().__init__(message)
        self.option = option
        self.table = table
        self.fixes = tuple(fixes)


def text(cell: Any) -> str:
    """Return a cell as its author sees it, without surrounding space."""
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return str(cell).strip()


def spaced(name: str) -> str:
    """Return a name with plain spaces for no-break and thin ones, and accents composed."""
    return name if name.isascii() else unicodedata.normalize("NFC", name.translate(_SPACES))


def folded(name: str) -> str:
    """Return a name as it is matched: in any letter case, and with any kind of space."""
    return spaced(name).casefold()


def quote(cell: Any) -> str:
    """Return a name or a cell in quotes, cut to a length that fits a message."""
    shown = " ".join(text(cell).split())
    return f"'{shown if len(shown) <= 60 else shown[:59] + '…'}'"


def listing(names: Iterable[str], most: int = 20) -> str:
    """Return the first few names, quoted, and a count of the rest."""
    return abridged([quote(name) for name in names], most)


def count(n: int, noun: str) -> str:
    """Return "1 row" or "2 rows"."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def rectangle(rows: list[list[Any]]) -> Cells:
    """Pad rows to one length."""
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise DataError(
            f"The table spans {len(rows):,} rows and {width:,} columns, past the limit of "
            f"{MAX_CELLS:,} cells. Keep only the rows and columns to compare."
        )
    cells = np.full((len(rows), width), "", dtype=object)
    for i, row in enumerate(rows):
        cells[i, : len(row)] = row
    return cells
