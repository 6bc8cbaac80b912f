"""From JSON to a grid: lists under names, or records, which may each hold a list."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import is_number, is_text, loose
from compute.data.model.errors import MOST_FIXES, DataError
from compute.data.model.grid import Grid, is_sparse, named, rectangle
from compute.data.model.preview import Table
from compute.data.model.text import listing, quote

DEEPEST = 20
_SHAPES = (
    "Give each system's name with a list of its values, or a list of records that each hold a "
    "name and a value, or a name and a list."
)
# Headings such as [run number] or [1],[2] also start with a bracket.
_START = re.compile(
    r"""[\[\s]* \{ \s* (["'}]|$)                            # An object, or an array of them.
    | \[ \s* \[ \s* [-\d"\[\]]                              # An array of arrays.
    | \[ \s* \n                                             # An array, a value to a line.
    | \[ \ * ([-\d"][^\]\n]*)? \]? ,? \s* (\n\s*\[|$)       # An array to a line.""",
    re.VERBOSE,
)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
# Code fences and lines of comment. No string can hold one, since none spans lines.
_WRAPPING = re.compile(r"^[ \t]*(```|//).*", re.MULTILINE)
_NO_RUNS = re.compile(r"(?i)confidence|interval$|bounds|range$|tiles|shape|(?<![a-z])ci\d*$")
# These say whether the values can be compared, so they stay beside them.
_MARKS = ("exit code", "failure", "success", "status", "unit")
_TRUTHS = {"true": 1.0, "false": 0.0}
_SPACE = re.compile(r"\s*")
Record = dict[str, Any]
Columns = dict[str, list[Any]]


class NoTable(DataError):
    """JSON that is sound, but holds nothing to compare."""


def is_json(content: str) -> bool:
    """Say whether text starts as JSON does."""
    return bool(_START.match(_WRAPPING.sub("", content[:2000]).strip()))


def _refuse_deep(content: str) -> None:
    codes = np.frombuffer(_STRING.sub("", content).encode(), dtype=np.uint8)
    brackets = codes[np.isin(codes, list(b"[]{}"))]
    if np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0) > DEEPEST:
        raise DataError(f"The JSON is nested deeper than the limit of {DEEPEST} levels. {_SHAPES}")


def _object(pairs: list[tuple[str, Any]]) -> Record:
    found = dict(pairs)
    if len(found) < len(pairs):
        ((twice, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise DataError(f"The JSON has the key {quote(twice)} twice in one object. Rename one.")
    return found


def _parsed(content: str) -> Any:
    """Return the one value in the text or, if each line has its own, the list of them."""
    content = _WRAPPING.sub("", content)
    _refuse_deep(content)
    # Half of a surrogate pair could not be printed.
    pair = r"(\\\\|\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f].."
    content = re.sub(pair, lambda found: found[1] or "\ufffd", content, flags=re.IGNORECASE)
    # Whole numbers stay text, as in any other file, since they may be names.
    decoder = json.JSONDecoder(parse_int=str, object_pairs_hook=_object)
    values, at = [], 0
    try:
        while (space := _SPACE.match(content, at)) and space.end() < len(content):
            value, at = decoder.raw_decode(content, space.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise DataError(
            f"The file starts as JSON, but line {error.lineno:,}, column {error.colno:,} breaks "
            f"it: {error.msg.lower().removesuffix(' at')}. Mend it there, or export it again."
        ) from None
    return values[0] if len(values) == 1 else values


def _is_cell(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _cell(value: Any) -> Any:
    if value is None:
        return ""
    return str(value).lower() if isinstance(value, bool) else value


def _column(value: Any) -> list[Any] | None:
    """Return the cells of a flat list, or of an object that pandas has keyed by row number."""
    if isinstance(value, dict) and all(map(str.isdigit, value)):
        value = list(value.values())
    is_flat = isinstance(value, list) and value and all(map(_is_cell, value))
    return list(map(_cell, value)) if is_flat else None


def _has_results(cells: list[Any]) -> bool:
    return any(is_number(cell) or cell in _TRUTHS for cell in cells[:1000])


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


class _Runs(list[Any]):
    """The values of a list of lists, such as the iterations of each fork, and each list's mean."""

    def __init__(self, lists: list[list[Any]]) -> None:
        super().__init__(_column([*chain(*lists)]) or [])
        self.means: list[Any] = []
        for one in lists if self else ():
            cells = [cell for cell in map(_cell, one) if cell != ""]
            # A word stays, to be refused with its place.
            words = [cell for cell in cells if is_text(cell) and cell not in _TRUTHS]
            found = (_TRUTHS.get(cell, loose(cell)) for cell in cells)
            values = [value for value in found if value is not None and value == value]
            self.means.append(words[0] if words else sum(values) / len(values) if values else "")


def _values(value: list[Any]) -> list[Any]:
    """Return the cells of a list, or of a list of lists; none if it holds anything else."""
    if not all(isinstance(one, list) for one in value):
        return _column(value) or []
    # Pairs that each start with a whole number and end with a decimal are points of a curve.
    is_curve = all(len(one) == 2 and [*map(type, one)] == [str, float] for one in value)
    return [] if is_curve else _Runs(value)


def _averaged(lists: list[Any], notes: list[str]) -> list[Any]:
    """Return each list of lists as the means of those, since one run's values are dependent."""
    nested = [one for one in lists if isinstance(one, _Runs)]
    if any(len(one.means) > 1 for one in nested):
        notes.append("The JSON has lists within lists, so each inner list's mean is a replication.")
        return [one.means if isinstance(one, _Runs) else one for one in lists]
    if nested:
        notes.append(
            "Each system has one inner list, whose values were read as replications. If that is "
            "one run, they do not show how runs differ."
        )
    return lists


def _leaves(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield a record's cells and lists, under keys such as stats.mean."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        elif _is_cell(value):
            yield prefix + key, _cell(value)
        elif not _NO_RUNS.search(key) and _has_results(cells := _values(value)):
            yield prefix + key, cells


def _with_inner_records(record: Record) -> list[Record]:
    """Return a record once for each record in its one list of them, such as "runs"."""
    inner = [key for key, value in record.items() if _is_records(value)]
    if len(inner) != 1:
        return [record]
    own = {key: value for key, value in record.items() if key not in inner}
    runs = [
        {key: value for key, value in one.items() if not headings.is_run(key)}
        for one in record[inner[0]]
    ]
    if all(isinstance(value, list) for one in runs for value in one.values()) and any(runs):
        # Runs that hold nothing but lists are lists within a list.
        keys = dict.fromkeys(chain(*runs))
        return [own | {key: [one[key] for one in runs if key in one] for key in keys}]
    return [
        own | (one if own.keys().isdisjoint(one) else {inner[0]: one}) for one in record[inner[0]]
    ]


def _exploded(columns: Columns, notes: list[str]) -> Columns:
    """Return a row for each place in the records' lists, beside what may name the record."""
    lists = {
        key: [
            cell if isinstance(cell, list) else [] if cell == "" else [cell]
            for cell in _averaged(cells, notes)
        ]
        for key, cells in columns.items()
        if any(isinstance(cell, list) for cell in cells)
    }
    # The same list in every record, as of exit codes or settings, is no result.
    varied = {
        key: own
        for key, own in lists.items()
        if len({tuple(dict.fromkeys(one)) for one in own}) > 1
        or (headings.aside(key) in _MARKS and len({*chain(*own)}) > 1)
        or (headings.aside(key) == "loops" and len({*own[0]}) > 1 and own[0][0] not in ("0", "1"))
    }
    lists = varied or lists
    labels = {
        key: own
        for key, own in columns.items()
        if not any(isinstance(cell, list) for cell in own)
        and (key.startswith("param") or not headings.names_statistic(key.split(".")[-1]))
    }
    exact = {key: own for key, own in labels.items() if not any(isinstance(c, float) for c in own)}
    words = {key: own for key, own in exact.items() if any(map(is_text, own))}
    size = len(next(iter(lists.values())))
    headed = {key: own for key, own in words.items() if headings.role(key) == "system"}
    # Words that are the same throughout may give the unit.
    headed |= {key: own for key, own in words.items() if len(set(own)) == 1}
    settings = words | {key: own for key, own in exact.items() if len(set(own)) > 1}
    ways = headed, words, settings
    enough = (one for one in ways if len(set(zip(*one.values(), strict=True))) == size)
    marks = {key: own for key, own in exact.items() if headings.aside(key) in _MARKS}
    labels = (next(enough, labels) or {"name": [str(i + 1) for i in range(size)]}) | marks
    if unused := [key for key in columns if key not in labels and key not in lists]:
        notes.append(f"Beside the lists of values, {listing(unused, 8)} were not used.")
    lengths = [max(map(len, own)) for own in zip(*lists.values(), strict=True)]
    _refuse_sparse(sum(lengths), len(lists) + len(labels), sum(lengths) * 3)
    # A record with no values must still be seen to have none.
    lengths = [max(1, n) for n in lengths]
    found = {key: np.repeat(np.array(own, object), lengths).tolist() for key, own in labels.items()}
    for key, own in lists.items():
        found[key] = [
            c for one, n in zip(own, lengths, strict=True) for c in one + [""] * (n - len(one))
        ]
    return {"replication": [str(i + 1) for n in lengths for i in range(n)]} | found


def _refuse_sparse(height: int, width: int, written: int) -> None:
    if is_sparse(height, width, written):
        raise DataError(f"The JSON would make a huge table that is nearly empty. {_SHAPES}")


def _from_records(records: list[Record], notes: list[str]) -> Columns:
    flat = [dict(_leaves(one)) for record in records for one in _with_inner_records(record)]
    keys = dict.fromkeys(key for one in flat for key in one)
    _refuse_sparse(len(flat), len(keys), sum(map(len, flat)))
    columns = {key: [one.get(key, "") for one in flat] for key in keys}
    has_lists = any(isinstance(cell, list) for one in flat for cell in one.values())
    return _exploded(columns, notes) if has_lists else columns


def _named_records(found: Record) -> list[Record] | None:
    """Return the records of an object whose keys are systems, each with its name."""
    groups = [[one] if isinstance(one, dict) else one for one in found.values()]
    if len(groups) < 2 or not all(map(_is_records, groups)):
        return None
    keys = [set(group[0]) for group in groups]
    if 2 * len(set.intersection(*keys)) <= max(map(len, keys)):
        return None
    if all(map(str.isdigit, found)) and "name" in keys[0]:
        return [one for group in groups for one in group]
    title = "system" if "system" not in keys[0] else "key"
    return [{title: name} | one for name, group in zip(found, groups, strict=True) for one in group]


def _table(value: Any, notes: list[str]) -> Columns | None:
    """Return the columns of a value that is itself a table."""
    if _is_records(value):
        return _from_records(value, notes)
    if isinstance(value, list):
        head = _column(value[0]) if len(value) > 1 else None
        is_headed = head and all(map(is_text, head))
        return _table({"columns": head, "data": value[1:]}, notes) if is_headed else None
    if not isinstance(value, dict):
        return None
    titles, rows = _column(value.get("columns")), value.get("data")
    if titles and isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        if odd := next((i + 1 for i, row in enumerate(rows) if len(row) != len(titles)), None):
            raise DataError(
                f"Row {odd:,} of the JSON's data does not have one value for each name."
            )
        return _from_records(
            [_object([*zip(map(str, titles), r, strict=True)]) for r in rows], notes
        )
    found = {
        key: _values(one) if isinstance(one, list) else _column(one) for key, one in value.items()
    }
    columns = {key: cells for key, cells in found.items() if cells}
    if len(columns) > 1 and any(map(_has_results, columns.values())):
        if any(map(_is_records, value.values())):
            return None
        if odd_key := next(
            (k for k in value if k not in columns and isinstance(value[k], list)), None
        ):
            raise DataError(f"System {quote(odd_key)} needs a flat list of numbers.")
        if unused := [key for key in value if key not in columns]:
            notes.append(f"Ignored {listing(unused, 8)} in the JSON (no list).")
        return dict(zip(columns, _averaged([*columns.values()], notes), strict=True))
    return _from_records(records, notes) if (records := _named_records(value)) else None


def _tables(value: Any) -> dict[str, tuple[Columns, list[str]]]:
    """Return the tables that lie least deep, with their notes, by the keys that lead to them."""
    level = {"": value}
    while level:
        found = {}
        for path, one in level.items():
            notes: list[str] = []
            if (table := _table(one, notes)) and any(map(_has_results, table.values())):
                found[path] = table, notes
        if found:
            return found
        objects = {path: one for path, one in level.items() if isinstance(one, dict)}
        level = {
            f"{path}.{key}".lstrip("."): inner
            for path, one in objects.items()
            for key, inner in one.items()
            if not _is_cell(inner)
        }
    raise NoTable(f"The JSON holds no table of named results. {_SHAPES}")


def load(content: str, sheet: str | None, notes: list[str]) -> tuple[Grid, tuple[str, ...], int]:
    """Return a table, the keys of all if there are several, and how many cells only pad it."""
    tables = _tables(_parsed(content))
    keys = tuple(tables) * (len(tables) > 1)
    if keys and sheet not in keys:
        raise DataError(
            f"The JSON holds {len(keys)} tables. Choose one as the sheet: {listing(keys)}.",
            "sheet",
            Table((), keys),
            fixes=[{"sheet": key} for key in keys if len(keys) <= MOST_FIXES],
        )
    path = sheet if sheet in tables else next(iter(tables))
    columns, said = tables[path]
    notes += [f"The table is under {quote(path)} in the JSON."] * bool(path) + said
    written = sum(map(len, columns.values()))
    _refuse_sparse(max(map(len, columns.values())), len(columns), written)
    cells = rectangle(list(columns.values())).T
    return named(cells, np.arange(len(cells)) + 1, list(columns), notes), keys, cells.size - written
