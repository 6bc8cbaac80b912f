"""From a Markdown table, or another drawn with bars and rules, to rows."""

import re
from itertools import groupby

from compute.data.model.errors import DataError

_RULE = re.compile(r"(?=.*[|+])[|+]?\s*:?[-=]++:?\s*+(?:[|+]\s*:?[-=]++:?\s*+)*+[|+]?")
_BAR = re.compile(r"(?<!\\)\|")
_MARKED = re.compile(r"\*\*([^*]+)\*\*|`([^`]+)`|^__(.+)__$|^\*([^*]+)\*$|^_([^_]+)_$")
_ESCAPED = re.compile(r"\\([|_*#\[\]])")


def _plain(cell: str) -> str:
    cell = cell.strip()
    for _ in range(2):  # As in **`name`**.
        cell = _MARKED.sub(lambda match: match[match.lastindex or 0], cell)
    return _ESCAPED.sub(r"\1", cell).strip()


def _cells(line: str, outer: bool) -> list[str]:
    cells = _BAR.split(line)
    if outer:
        cells = cells[line.startswith("|") : -1 if not cells[-1] else None]
    return [_plain(cell) for cell in cells]


def _rules(lines: list[str]) -> set[int]:
    """Return the lines that are rules, and not rows of dashes for missing values."""
    rules = set()
    for i, line in enumerate(lines):
        if not _RULE.fullmatch(line):
            continue
        under_header = i > 0 and "|" in lines[i - 1] and (i == 1 or "|" not in lines[i - 2])
        framed = line.startswith("|") and lines[i - 1].startswith("|")
        if re.search("---|==|:", line) or (under_header and (framed or "--" in line)):
            rules.add(i)
    return rules


def rows(content: str) -> list[list[str]] | None:
    """Return a row for each line, empty for rules and prose; None if there is no such table."""
    head = content[:100_000]
    if "|" not in head or not any(_RULE.fullmatch(line.strip()) for line in head.split("\n")):
        return None
    lines = [line.strip() for line in content.split("\n")]
    rules = _rules(lines)
    runs = groupby(range(len(lines)), lambda i: i in rules or "|" in lines[i])
    blocks = [list(block) for barred, block in runs if barred]
    tables = [b for b in blocks if len(set(b) - rules) > 1 and not rules.isdisjoint(b)]
    if not tables:
        return None
    if len(tables) > 1:
        raise DataError(
            f"The file has {len(tables)} tables: one starts in row {tables[0][0] + 1}, and the "
            f"next in row {tables[1][0] + 1}. Keep only the one to compare."
        )
    table = tables[0]
    # Without bars round the rule, a bar at the start of a line follows an empty cell.
    outer = all(lines[i].startswith("|") for i in table if i not in rules) or any(
        lines[i].startswith("|") for i in table if i in rules
    )
    found: list[list[str]] = [[] for _ in lines]
    for i in set(table) - rules:
        found[i] = _cells(lines[i], outer)
    # Blank lines or remarks may part the rows, and none of those may be lost.
    width = max(map(len, found))
    for i, line in enumerate(lines):
        if not found[i] and i not in rules and (line.startswith("|") if outer else "|" in line):
            cells = _cells(line, outer)
            if i > table[0] or len(cells) == width:
                found[i] = cells
    return found
