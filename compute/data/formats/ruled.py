"""From a table under a rule of dashes, as test runners print, to rows."""

import re

from compute.data.cells.numbers import is_number, loose
from compute.data.formats.printed import EXPORT
from compute.data.model.errors import DataError

_RULE = re.compile(r"\s*[-=─]{2,}(?: +[-=─]{2,})*\s*")
# As in "--- benchmark: 2 tests ---".
_TITLED = re.compile(r"\s*[-=─]{3,} .* [-=─]{3,}\s*")
_GAP = re.compile(r"\s{2,}")
_RELATIVE = re.compile(r"(\S+) +\((>?[\d.,]+|inf)\)")


def _numbers(line: str) -> int:
    return sum(map(is_number, line.split()))


def _is_header(lines: list[str], i: int) -> bool:
    """Tell whether a line of several words stands over a rule, and that over numbers."""
    is_spaced = len(lines[i].split()) > 1 and not re.search(r"[\t;|]|,\S", lines[i])
    is_ruled = _RULE.fullmatch(lines[i + 1]) and not _TITLED.fullmatch(lines[i])
    return bool(is_spaced and is_ruled and _numbers(lines[i + 2]) and "\t" not in lines[i + 2])


def _by_place(lines: list[str]) -> list[list[str]]:
    """Split lines where all of them have two spaces running."""
    width = max(map(len, lines))
    ink = ["x" if any(line[at : at + 1].strip() for line in lines) else " " for at in range(width)]
    spans = [found.span() for found in re.finditer(r"x+(?: x+)*", "".join(ink))]
    return [[line[start:end].strip() for start, end in spans] for line in lines]


def _split(lines: list[str]) -> list[list[str]] | None:
    """Return the header and the rows, cut in the first way that gives each the same cells."""
    for cut in (str.split, lambda line: _GAP.split(line.strip())):
        rows = [cut(line) for line in lines]
        if len(set(map(len, rows))) == 1 < len(rows[0]):
            return rows
    if sum(map(len, lines)) > 10**6 or max(map(len, lines)) > 2000:
        return None
    rows = _by_place(lines)
    # Two numbers in one cell mean that the columns do not line up.
    is_clean = all(
        _numbers(_RELATIVE.sub(r"\1", c)) < 2 or "±" in c for r in rows[1:] for c in r[1:]
    )
    return rows if is_clean and len(rows[0]) > 1 and all(rows[0][1:]) else None


def _without_ratios(rows: list[list[str]]) -> None:
    """Drop the bracket from 2.4 (2.00) where it only compares rows, and would pass for a spread."""
    for j in range(len(rows[0])):
        found = [one for row in rows[1:] if (one := _RELATIVE.fullmatch(row[j]))]
        unit = next((loose(one[1]) for one in found if one[2] == "1.0"), None)
        if not unit or len(found) < len(rows) - 1:
            continue
        pairs = [(loose(one[1]), loose(one[2])) for one in found]
        if all(abs(a / unit - b) <= 0.01 + 0.02 * b for a, b in pairs if a and b):
            for row, one in zip(rows[1:], found, strict=True):
                row[j] = one[1]


def rows(content: str) -> list[list[str]] | None:
    """Return a row for each line, empty for rules and prose; None if there is no such table."""
    head = content[:100_000].split("\n")
    if not any(_is_header(head, i) for i in range(min(len(head) - 2, 200))):
        return None
    lines = content.split("\n")
    top = next(i for i in range(len(lines)) if _is_header(lines, i))
    for i in range(top + 2, len(lines) - 2):
        if _is_header(lines, i) and not _numbers(lines[i]):
            raise DataError(
                f"The file has several tables: one starts in row {top + 1}, and the next in row "
                f"{i + 1}, as in a printed report. Keep only the one to compare."
            )
    below = range(top + 2, len(lines))
    is_break = {i: not lines[i].strip() or _RULE.fullmatch(lines[i]) for i in below}
    end = next((i for i in below if is_break[i]), len(lines))
    # Past a break, only a line with as many numbers as a row is one.
    least = min(_numbers(lines[i]) for i in range(top + 2, end))
    later = [i for i in range(end, len(lines)) if _numbers(lines[i]) >= max(1, least)]
    later = [
        i for i in later if not _TITLED.fullmatch(lines[i]) and is_number(lines[i].split()[-1])
    ]
    kept = [top, *range(top + 2, end), *later]
    if not (table := _split([lines[i] for i in kept])):
        # A short row of a table split by single spaces is for the usual reader.
        if not any(_GAP.search(lines[i].strip()) for i in kept):
            return None
        raise DataError(
            f"The columns under the rule in row {top + 2} do not line up with their headings. "
            f"It may be a printed report. {EXPORT}"
        )
    _without_ratios(table)
    found = dict(zip(kept, table, strict=True))
    return [found.get(i, []) for i in range(len(lines))]
