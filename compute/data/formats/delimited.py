"""From text to cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from compute.data.cells.numbers import is_number, unit, with_spread
from compute.data.formats import markdown, ruled
from compute.data.formats.tools import TOOLS
from compute.data.model.errors import DataError
from compute.data.model.grid import MAX_CELLS, is_sparse, rectangle
from compute.data.model.text import Cells

# The comma comes late since decimal commas split every row too.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_TALL = 2000
_MARKUP = re.compile(r"<\?xml|<!doctype|<html|<[!a-z][^<]*>.*?</", re.IGNORECASE | re.DOTALL)
_HEADINGS = "|".join(re.escape(tool.heading) for tool in TOOLS if tool.heading)
_SIGNED = re.compile(rf'^"?(?:{_HEADINGS})"?([,;\t])', re.MULTILINE)
_WRAPPED = re.compile(r'^"((?:[^"\n]++|"")*+)"[,;\t]*$', re.MULTILINE)


def _rows(content: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(content)
    if delimiter == " ":
        spaced = (line.replace("\t", " ").strip() for line in lines)
        return csv.reader(spaced, delimiter=" ", skipinitialspace=True)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _head(content: str) -> list[str]:
    return [line for line in content.split("\n", 200)[:200] if line.strip()]


def _score(lines: list[str], delimiter: str) -> int:
    """Count the lines that have several cells, a number among them."""
    rows = (next(_rows(line[:1000], delimiter), []) for line in lines if delimiter in line)
    return sum(len(row) > 1 and any(map(_is_numeric, row)) for row in rows)


def _is_numeric(cell: str) -> bool:
    return is_number(cell) or bool(with_spread(cell) or unit(cell))


def _delimiter(content: str) -> str:
    """Pick the delimiter under which most lines have several cells, a number among them."""
    if signed := _SIGNED.search(content, 0, 20_000):
        return signed[1]
    lines = _head(content)
    scores = [_score(lines, delimiter) for delimiter in _DELIMITERS]
    # Spaces also split titles, names and the lines of a preamble, so they are a last resort.
    best = max(scores[:-1])
    if scores[-1] > 3 * best and scores[-1] > len(lines) / 2:
        end = lines[-4:]
        return next((d for d in _DELIMITERS if _score(end, d) == len(end)), " ")
    if not best:
        return max(",;\t", key=content[:10_000].count)
    return next(d for d, score in zip(_DELIMITERS, scores, strict=True) if score >= 0.7 * best)


def _inside(match: re.Match[str]) -> str:
    return match[1].replace('""', '"')


def _unwrap(content: str) -> str:
    """Undo the quotes that a spreadsheet puts round each row that it took for one cell."""
    lines = _head(content)
    wrapped = [match for line in lines if (match := _WRAPPED.match(line))]
    if not wrapped:
        return content
    inner = [_inside(match) for match in wrapped]
    delimiter = _delimiter("\n".join(inner))
    if delimiter == " ":
        return content
    bare = [line.rstrip(",;\t") for line in lines if not _WRAPPED.match(line)]
    # One column of quoted decimal commas looks the same, but for its heading.
    column = all(map(is_number, inner[1:])) and (
        is_number(inner[0]) or not re.search(r",\S", inner[0])
    )
    if not column and _score(inner, delimiter) > max(_score(bare, d) for d in ",;\t"):
        return _WRAPPED.sub(_inside, _unpadded(content, delimiter))
    # Otherwise only the rows that had quotation marks of their own may have been wrapped.
    widths = {len(next(_rows(line, delimiter), [])) for line in bare[-3:]} - {0, 1}

    def mend(match: re.Match[str]) -> str:
        line = _inside(match)
        return line if '"' in line and len(next(_rows(line, delimiter))) in widths else match[0]

    return _WRAPPED.sub(mend, content) if any('"' in line for line in inner) else content


def _unpadded(content: str, delimiter: str) -> str:
    """Drop the empty cells that the spreadsheet added, with its own delimiter, to bare lines."""
    padding = ",;\t".replace(delimiter, "")
    return "\n".join(line.rstrip(padding) for line in content.split("\n"))


def _padded(rows: list[list[str]]) -> Cells:
    """Pad rows to one length, unless the result would be huge and nearly empty."""
    written = sum(map(len, rows))
    if is_sparse(len(rows), max(map(len, rows), default=0), written):
        for row in rows:
            while row and not row[-1].strip():
                row.pop()
        while rows and not rows[-1]:
            rows.pop()
        lengths = [len(row) for row in rows] or [0]
        if is_sparse(len(rows), width := max(lengths), written):
            raise DataError(
                f"Row {lengths.index(width) + 1:,} has {width:,} cells, but most of the "
                f"{len(rows):,} rows have no more than {sorted(lengths)[len(rows) // 2]:,}. "
                "Remove that row, or keep only the rows and columns to compare."
            )
    return rectangle(rows)


def _refuse_markup(content: str) -> None:
    if _MARKUP.match(content[:2000].strip()):
        raise DataError(
            "The file is XML or HTML, not delimited text. Open it in a spreadsheet program, and "
            "save the table as CSV or .xlsx."
        )


def _even(content: str, delimiter: str) -> Cells | None:
    """Split unquoted rows of one length in a single pass, twice as fast as any parser."""
    if '"' in content:
        return None
    content = content.rstrip("\n")
    raw = np.frombuffer(content.encode(), dtype=np.uint8)
    ends = np.append(raw[(raw == 10) | (raw == ord(delimiter))] == 10, True)
    width = int(np.argmax(ends)) + 1
    if (
        len(ends) > MAX_CELLS
        or len(ends) != width * ends.sum()
        or not ends[width - 1 :: width].all()
    ):
        return None
    flat = content.replace("\n", delimiter).split(delimiter)
    return np.fromiter(flat, dtype=object, count=len(flat)).reshape(-1, width)


def _tall(content: str, delimiter: str) -> Cells | None:
    """Split many short rows with pandas' C parser, or return None if their lengths defeat it."""
    import pandas as pd

    width = max(map(len, islice(_rows(content[:500_000], delimiter), 200)))
    height = content.count("\n")
    if not 0 < width * height <= MAX_CELLS or is_sparse(height, width, content.count(delimiter)):
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(content.encode()),
            sep=delimiter,
            names=range(width),
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    return np.asarray(frame.to_numpy(), dtype=object)


def split(content: str) -> tuple[Cells, str]:
    """Return the cells of delimited text, a row for each of the file's, and the delimiter."""
    if "```" in content[:100]:
        content = re.sub(r"(?m)^```\w*$", "", content)
    try:
        if table := markdown.rows(content):
            # A box drawn in the preamble of a delimited file is not its table.
            rest = [line for line in _head(content) if "|" not in line]
            if max(_score(rest, d) for d in ",;\t") < sum(map(bool, table)):
                return _padded(table), "|"
        _refuse_markup(content)
        if table := ruled.rows(content):
            return _padded(table), " "
        if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', content):
            delimiter, content = declared[1], content[declared.end() :]
        else:
            content = _unwrap(content)
            delimiter = _delimiter(content)
        cells = None
        if delimiter != " " and delimiter.isascii() and content.count("\n") > _TALL:
            cells = _even(content, delimiter)
            if cells is None:
                cells = _tall(content, delimiter)
        if cells is None:
            cells = _padded(list(_rows(content, delimiter)))
    except csv.Error:
        raise DataError(
            "A cell is too long to be a name or a number. Look for a quotation mark that is "
            "never closed."
        ) from None
    return cells, delimiter
