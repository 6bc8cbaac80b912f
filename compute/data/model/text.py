"""Cells and names as text, for matching and for messages."""

import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compute.support.validate import abridged

Cells = NDArray[np.object_]
"""Strings, and the numbers that a workbook or DataFrame stores as such. Empty is ""."""


_SPACES = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009\u2007", " "))


class Unsaved(float):
    """A workbook's formula with no saved value. It passes for a number until it would be used."""


def text(cell: Any) -> str:
    """Return a cell as its author sees it, without surrounding space."""
    if isinstance(cell, float):
        if isinstance(cell, Unsaved):
            return "=…"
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
