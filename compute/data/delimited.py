"""From text to cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from compute.data.numbers import is_number
from compute.data.table import MAX_CELLS, Cells, DataError, rectangle

# The comma comes late since decimal commas split every row too.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_TALL = 2000


def _rows(content: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(content)
    if delimiter == " ":
        spaced = (line.replace("\t", " ").strip() for line in lines)
        return csv.reader(spaced, delimiter=" ", skipinitialspace=True)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(content: str) -> str:
    """Pick the delimiter under which most lines have several cells, a number among them."""
    lines = [line[:1000] for line in content.split("\n", 200)[:200] if line.strip()]
    scores = []
    for delimiter in _DELIMITERS:
        rows = [next(_rows(line, delimiter), []) for line in lines if delimiter in line]
        scores.append(sum(len(row) > 1 and any(map(is_number, row)) for row in rows))
    # Spaces also split titles and names, so they are a last resort.
    best = max(scores[:-1])
    if scores[-1] > 3 * best and scores[-1] > len(lines) / 2:
        return " "
    if not best:
        return max(",;\t", key=content[:10_000].count)
    return next(d for d, score in zip(_DELIMITERS, scores, strict=True) if score >= 0.7 * best)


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
    if not 0 < width * content.count("\n") <= MAX_CELLS:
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
    if content.lstrip()[:20].lower().startswith(("<?xml", "<html", "<!doctype", '{"', "[{")):
        raise DataError("The file is markup or JSON, not a table. Save it as CSV or .xlsx.")
    if "```" in content[:100]:
        content = re.sub(r"(?m)^```\w*$", "", content)
    try:
        if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', content):
            delimiter, content = declared[1], content[declared.end() :]
        else:
            delimiter = _delimiter(content)
        cells = None
        if delimiter != " " and delimiter.isascii() and content.count("\n") > _TALL:
            cells = _even(content, delimiter)
            if cells is None:
                cells = _tall(content, delimiter)
        if cells is None:
            cells = rectangle(list(_rows(content, delimiter)))
    except csv.Error:
        raise DataError(
            "A cell is too long to be a name or a number. Look for a quotation mark that is "
            "never closed."
        ) from None
    return cells, delimiter
