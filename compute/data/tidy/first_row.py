"""Which row a table starts in, and whether that row is its header."""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import floats, is_number, is_text, unit
from compute.data.model.text import text

# The rows that are looked at.
HEAD = 200
_UNITS = re.compile(
    r"|[(\[]\D*[)\]]|[-=]{3,}|[$€£¥%]|usd|eur|gbp|m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days"
    r"|[ck]?m|k?g|units?",
    re.IGNORECASE,
)


def size_of(row: list[Any]) -> int:
    """Count a row's filled cells."""
    return sum(text(cell) != "" for cell in row)


def is_units(row: list[Any]) -> bool:
    """Tell whether a row holds only units, or a rule."""
    # Dashes alone are missing values, unless the row has no name either.
    fits = all(_UNITS.fullmatch(text(cell)) or text(cell) == "-" for cell in row)
    return fits and (any(map(is_text, row)) or text(row[0]) in ("", "-"))


def is_whole(cell: Any) -> bool:
    """Tell whether a cell is written as a whole number."""
    return bool(re.fullmatch(r"-?\d+", text(cell)))


def _counts(cells: list[Any]) -> bool:
    spelled = [text(cell) for cell in cells]
    return any(spelled == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _numeric_header(first: list[Any], below: list[list[Any]]) -> bool | None:
    """Say whether a row without words names the systems; None if it could be either."""
    names = [text(cell) for cell in first if text(cell)]
    if not below or len(names) < 2 or len(set(names)) < len(names):
        return False
    if not text(first[0]) and len(below) > 1 and _counts([row[0] for row in below]):
        return True
    if not text(first[0]) and all(is_text(row[0]) for row in below):
        return True
    if not all(is_whole(name) or name.lower() == "none" for name in names):
        return False
    if any(re.match(r"0\d", name) for name in names) and not any(
        re.match(r"0\d", text(cell)) for row in below for cell in row
    ):
        return True
    columns = [[c for c in column if is_number(c)] for column in zip(*below, strict=True)]
    columns = [column for column in columns if column]
    fractional = all(sum(map(is_whole, column)) <= len(column) / 4 for column in columns)
    if len(names) > 2 and _counts(names):
        return True if fractional else None
    return None if (fractional and columns) or _stands_out(first, below) else False


def _stands_out(first: list[Any], below: list[list[Any]]) -> bool:
    """Say whether most of a row's numbers lie far outside their columns."""
    values = floats(np.array([first, *below], dtype=object))
    own, rest = values[0], values[1:]
    low, high = np.fmin.reduce(rest), np.fmax.reduce(rest)
    far = np.abs(own - (low + high) / 2) > 1.5 * (high - low)
    return len(below) > 2 and bool(far.mean() > 0.5)


def _is_broad(row: list[Any], typical: int) -> bool:
    """Tell a row of the table from a title or a comment."""
    is_comment = text(row[0]).startswith("# ") and headings.statistic(text(row[0])) != ("n", "")
    return size_of(row) >= 2 and size_of(row) > typical / 2 and not is_comment


def _misplaced(row: list[Any], numeric: list[bool]) -> int:
    """Count a row's words that stand in columns of numbers, as headings do."""
    return sum(is_text(cell) and is_numeric for cell, is_numeric in zip(row, numeric, strict=True))


def _leading(head: list[list[Any]], typical: int) -> list[list[Any]]:
    """Return the rows that may start the table: those down to the first that is plainly data."""
    rows = head[: min(len(head) - 1, HEAD - 20)]
    for i, row in enumerate(rows):
        if not any(map(is_text, row)) and sum(map(is_number, row)) > 1 and _is_broad(row, typical):
            return rows[: i + 1]
    return rows


def _has_recurring_name(row: list[Any], head: list[list[Any]], numeric: list[bool]) -> bool:
    """Tell a row of data with a bad cell, by a name that comes again."""
    names = [j for j, cell in enumerate(row) if is_text(cell) and not numeric[j]]
    return any(row[j] == other[j] and other != row for other in head for j in names)


def _likeliest_header(head: list[list[Any]], numeric: list[bool], typical: int) -> int | None:
    """Return the row with the most words above columns of numbers, if any has some."""
    widest = max((size_of(row) for row in head if any(map(is_number, row))), default=0)
    best, best_score = None, (0, 0)
    for i, row in enumerate(_leading(head, typical)):
        misplaced = _misplaced(row, numeric)
        if not (misplaced and _is_broad(row, typical)):
            continue
        # A heading may equal a cell beneath it, so the first row of words needs no other sign.
        is_first = best is None and not any(map(is_number, row))
        if _has_recurring_name(row, head[:i] if is_first else head, numeric):
            continue
        if best is not None and is_units(row):
            continue
        score = (misplaced, min(size_of(row), widest))
        # Of two rows that fit equally, the upper is a title that happens to hold the delimiter.
        is_lower = score == best_score and not any(map(is_number, row)) and row != head[best or 0]
        if score > best_score or is_lower:
            best, best_score = i, score
    return best


def _is_plain_header(row: list[Any]) -> bool:
    """Tell whether any numbers among a row's headings can only be names."""
    filled = [cell for cell in row if text(cell)]
    numbers = [cell for cell in filled if is_number(cell)]
    if not numbers or headings.role(text(filled[0])) or not text(row[0]):
        return True
    return all(map(is_whole, numbers)) and (is_text(filled[0]) or 2 * len(numbers) <= len(filled))


def _first_like_data(head: list[list[Any]], numeric: list[bool], typical: int) -> int:
    for i, row in enumerate(_leading(head, typical)):
        has_words = any(map(is_text, row))
        fits = not has_words or (_is_broad(row, typical) and not _misplaced(row, numeric))
        if fits and (size_of(row) > 1 or (i == 0 and size_of(row) == sum(map(is_number, row)))):
            return i
    return 0


def _heads_though_like_data(row: list[Any], rest: list[list[Any]]) -> bool | None:
    """Say whether a row with numbers over the numbers is a header; None if it could be either."""
    below = rest[:20]
    if not any(map(is_text, row)):
        return _numeric_header(row, below)
    # Words over the names alone, as in "name,1,2", or else the first row of a long table.
    lead = next(cell for cell in row if text(cell))
    role = headings.role(text(lead))
    if role in ("replication", "index"):
        return True
    if any(map(is_text, row[1:])) or any(lead in other for other in rest):
        return False
    found = _numeric_header(row[1:], [other[1:] for other in below])
    return True if found is None and role == "system" else found


def start_of(head: list[list[Any]]) -> tuple[int, bool | None]:
    """Return the table's first row, and whether it is a header; None if it could be either."""
    if len(head[0]) == 1:
        return 0, is_text(head[0][0])
    body = head[len(head) // 2 :]
    typical = sorted(map(size_of, body))[len(body) // 2]
    numeric = [sum(map(is_number, c)) > sum(map(is_text, c)) for c in zip(*body[-20:], strict=True)]
    if not any(numeric):
        return next((i for i, row in enumerate(head) if size_of(row) > 1), 0), True
    if (best := _likeliest_header(head, numeric, typical)) is not None:
        return best, _is_plain_header(head[best]) or None
    first = _first_like_data(head, numeric, typical)
    return first, _heads_though_like_data(head[first], head[first + 1 :])


def stacked_header(head: list[list[Any]]) -> int | None:
    """Return the upper of two rows that head a summary together, as metrics over statistics."""
    for i, (upper, lower) in enumerate(pairwise(head[:30])):
        # Quartiles are headed 25%, 50% and 75%.
        if any((is_number(c) and not text(c).endswith("%")) or unit(c) for c in upper + lower):
            continue
        for kinds, metrics in ((lower, upper), (upper, lower)):
            said = [headings.statistic(text(cell)) for cell in kinds]
            pure = {one[0]: j for j, one in reversed([*enumerate(said)]) if one and not one[1]}
            spread = pure.keys() & {"sd", "se", "variance", "half-width"}
            first = min(pure.values()) if pure else 0
            over = any(map(text, metrics[first:]))
            if "mean" in pure and spread and over and first and not is_units(metrics):
                return i
    return None
