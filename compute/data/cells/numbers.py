"""Numbers and missing values, as people spell them."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from compute.data.cells.headings import TIME_UNIT
from compute.data.model.errors import DataError
from compute.data.model.text import Cells, quote, text
from compute.support.arrays import Floats

MISSING = frozenset(
    {"", ".", "..", "...", "-", "--", "---", "–", "—", "−", "?", "*", "na", "n/a", "n.a.", "n.a"}
    | {"nan", "-nan", "#n/a", "#na", "#nv", "<na>", "null", "(null)", "none", "nil", "missing"}
    | {"\\n", "(blank)"}
)
_GROUPING = " \u00a0\u202f\u2009'’"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_GROUPING}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    whole = rf"(?:\d+|{grouped}|{lakhs})"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = {
    ".": str.maketrans("dD", "ee", "," + _GROUPING),
    ",": str.maketrans(",dD", ".ee", "." + _GROUPING),
}
_WITH_SPREAD = re.compile(r"(.+?)\s*(?:(?:±|\+/-|\+/−|\+-|\$?\\pm\$?)\s*(.+)|\(±?\s*(.+)\))")
_TIMED = re.compile(rf"^\d.*?(?<=\d)\s*({TIME_UNIT})$")
_DIGIT = re.compile(r"\d")
_CURRENCY = re.compile(r"^([-+]?)[$€£¥]\s*|(?<=\d)\s*[$€£¥]$")


def number(cell: Any, decimal: str) -> float | None:
    """Return a cell's number under one decimal mark: NaN if it is missing, None if it is text."""
    if isinstance(cell, float):
        return cell
    spelled = text(cell)
    if _PATTERNS[decimal].fullmatch(spelled):
        return float(spelled.translate(_PLAIN[decimal]))
    lower = spelled.lower()
    if lower in MISSING:
        return np.nan
    if lower.lstrip("+-−") in ("inf", "infinity", "∞", "1.#inf"):
        return np.inf
    if not _DIGIT.search(spelled):
        return None
    if not spelled.isascii() and "０" <= max(spelled) <= "９":
        spelled = unicodedata.normalize("NFKC", spelled)
    if negative := re.fullmatch(r"\(([^-+]+)\)|([^-+]+)-", spelled):  # As accountants write them.
        spelled = "-" + (negative[1] or negative[2])
    bare = _CURRENCY.sub(r"\1", spelled.replace("−", "-").replace("–", "-").removeprefix("'"))
    digits = bare.removesuffix("%").rstrip()
    if not _PATTERNS[decimal].fullmatch(digits):
        return None
    return float(digits.translate(_PLAIN[decimal])) / (100 if bare.endswith("%") else 1)


def loose(cell: Any) -> float | None:
    """Return a cell's number under whichever decimal mark fits, to tell numbers from text."""
    value = number(cell, ".")
    return number(cell, ",") if value is None else value


def is_number(cell: Any) -> bool:
    """Say whether a cell holds a number."""
    value = loose(cell)
    return value is not None and value == value


def is_text(cell: Any) -> bool:
    """Say whether a cell holds neither a number nor a mark for a missing one."""
    return loose(cell) is None


def unit(cell: Any) -> str | None:
    """Return the unit of time in a cell like 9.1 ms."""
    found = _TIMED.search(text(cell)[:80])
    return found[1] if found else None


def with_spread(cell: Any) -> tuple[str, str] | None:
    """Return the two numbers in a cell like 9.1 ± 0.2 or 9.1 (0.2)."""
    found = _WITH_SPREAD.fullmatch(text(cell)[:80])
    if found and is_number(found[1]) and is_number(spread := found[2] or found[3]):
        return found[1], spread
    return None


def _evident(cells: Iterable[Any]) -> tuple[str | None, str | None]:
    """Return the mark that the first telling cell implies, and a cell that reads both ways."""
    doubtful = None
    marked = (c for c in cells if isinstance(c, str) and ("." in c or "," in c) and c != ".")
    # A later cell that contradicts these is refused when it is parsed.
    for cell in islice(marked, 5000):
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            return ("," if point is None else "."), None
        if point is not None and point == point and point != comma:
            doubtful = doubtful or cell
    return None, doubtful


def decimal_mark(cells: Cells, others: Cells, delimiter: str, notes: list[str]) -> str:
    """Work out the decimal mark of `cells`, with `others` from the same file as a second source.

    Only a file whose every number reads both ways, as 1,234 does, is in doubt.
    """
    mark, doubtful = _evident(cells.flat)
    if doubtful is not None and mark is None:
        mark, _ = _evident(others.flat)
    if mark == ",":
        notes.append("Numbers have a decimal comma.")
    if mark or doubtful is None:
        return mark or "."
    if "." in doubtful and delimiter == ",":
        return "."
    # 987 beside 1.234 suggests thousands; without such a neighbour the delimiter is a fair guide.
    hundreds = any(re.fullmatch(r"-?\d{3}", text(cell)) for cell in cells.flat[:5000])
    if "," in doubtful:
        mark = "." if delimiter == "," else "," if delimiter == ";" and not hundreds else None
    else:
        mark = None if delimiter == ";" or hundreds else "."
    if mark is None:
        raise DataError(
            f"{quote(doubtful)} could be {text(number(doubtful, '.'))} or "
            f"{text(number(doubtful, ','))}, and no other number settles it. "
            "Choose the decimal mark.",
            "decimal",
        )
    notes.append(
        f"{quote(doubtful)} was read as {text(number(doubtful, mark))}. "
        "If that is wrong, choose the decimal mark."
    )
    return mark


def plain(cells: Cells) -> Floats | None:
    """Return the numbers if Python reads every cell as one, which is by far the fastest way."""
    items = cells.tolist()
    try:
        values = np.fromiter(map(float, items), dtype=float, count=len(items))
    except (ValueError, TypeError, OverflowError):
        return None
    # Python also reads 1_2, which in a file is a name.
    try:
        spelled = "".join(items)
    except TypeError:
        spelled = "".join(cell for cell in items if isinstance(cell, str))
    return None if "_" in spelled else values


def floats(cells: Cells) -> Floats:
    """Return cells as numbers roughly, by the likelier decimal mark. Anything else is NaN."""
    values = plain(cells.ravel())
    if values is None:
        flat = cells.ravel().tolist()
        # Beside 49,5 the cell 49,225 is no thousands.
        mark = _evident(flat)[0] or "."
        found = (number(cell, mark) for cell in flat)
        values = np.array(
            [loose(cell) if x is None else x for cell, x in zip(flat, found, strict=True)], float
        )
    return np.where(np.isfinite(values), values, np.nan).reshape(cells.shape)


def parse(cells: Cells, decimal: str, place: Callable[[int], str]) -> Floats:
    """Return the numbers in a flat run of cells, NaN where missing; `place` names a bad one."""
    values = plain(cells) if decimal == "." else None
    if values is None:
        values = np.empty(len(cells))
        other = "," if decimal == "." else "."
        slow = lru_cache(1000)(number)
        for i, cell in enumerate(cells.tolist()):
            try:
                usual = other not in cell and "_" not in cell
                value = float(cell.replace(",", ".")) if usual else slow(cell, decimal)
            except (ValueError, TypeError):
                value = slow(cell, decimal)
            if value is None:
                if is_number(cell):
                    raise DataError(
                        f"{place(i)} holds {quote(cell)}, but the decimal mark is '{decimal}'. "
                        "Write all numbers one way, or choose the decimal mark.",
                        "decimal",
                    )
                raise DataError(
                    f"{place(i)} holds {quote(cell)}, which is not a number. "
                    "Correct it, or leave it empty if it is missing."
                )
            values[i] = value
    if (infinite := np.flatnonzero(np.isinf(values))).size:
        raise DataError(
            f"{place(int(infinite[0]))} holds {quote(cells[infinite[0]])}, which is infinite. "
            "Correct it, or leave it empty if it is missing."
        )
    return values


def quantities(cells: Cells) -> Floats:
    """Return a flat run of cells roughly, without any unit of time after them."""
    bare = [text(cell).removesuffix(unit(cell) or "") for cell in cells]
    return floats(np.array(bare, dtype=object))
