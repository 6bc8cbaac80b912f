"""Saying what a reading compares."""

from collections.abc import Iterable

from compute.data.model.compared import Compared
from compute.data.model.grid import Grid
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import quote
from compute.data.samples import Summary
from compute.data.tidy.reshaping import TURNED

Parts = list[tuple[str, bool]]
MOST_NAMED = 5


def _plain(words: str) -> Parts:
    return [(words, False)]


def _column(grid: Grid, j: int) -> Parts:
    if not grid.titles[j]:
        return _plain(f"column {grid.names[j]}")
    return [(quote(grid.names[j])[1:-1], True)]


def _joined(items: Iterable[Parts], last: str = " and ") -> Parts:
    first, *rest = items
    links = [*[", "] * (len(rest) - 1), last]
    return first + [
        part for link, one in zip(links, rest, strict=False) for part in _plain(link) + one
    ]


def _systems(grid: Grid, schema: Schema, k: int) -> Parts:
    columns = schema.system
    if schema.layout == "wide":
        if not grid.header:
            return _plain(f"{k:,} columns")
        shown = [_column(grid, j) for j in columns[: min(k, MOST_NAMED - (k > MOST_NAMED))]]
        shown += [_plain(f"{k - len(shown):,} more")] * (k > MOST_NAMED)
        return _plain(f"{k:,} columns (") + _joined(shown) + _plain(")")
    if not columns:
        return _plain(f"{k:,} rows")
    if columns == grid.added[:1]:
        return _plain(f"{k:,} files")
    if [grid.titles[j] for j in columns] == [TURNED]:
        return _plain(f"{k:,} columns")
    kind = "combinations" if columns[1:] else "values"
    return _plain(f"{k:,} {kind} of ") + _joined(_column(grid, j) for j in columns)


def _sizes(grid: Grid, schema: Schema, choices: Choices, samples: Summary, unit: str) -> Parts:
    low, high, batch = int(samples.n.min()), int(samples.n.max()), choices.options.batch or 1
    many = f"{f'{low:,} to ' * (low < high)}{high:,}"
    if schema.layout == "summary":
        return _plain(f"each a summary of {many} replications")
    many += f" batches of {batch:,}" * (batch > 1)
    if choices.options.per is None or schema.replication is None:
        return _plain(f"{many} {'columns' if schema.layout == 'rows' else unit} each")
    return (
        _plain(f"{many} runs each (one mean per ") + _column(grid, schema.replication) + _plain(")")
    )


def _opening(grid: Grid, schema: Schema, k: int) -> Parts:
    parts = _plain("Compared ") + _systems(grid, schema, k)
    if schema.ends:
        parts += _plain(" on ") + _joined((_column(grid, j) for j in schema.ends), " to ")
    return parts


def across(grid: Grid, schema: Schema, k: int, by: int) -> Compared:
    """Return the sentence for `k` systems, compared in each task that a column names."""
    each = _plain(f", in each of {len(grid.labels(by)[1]):,} ")
    tasks = _plain("files") if (by,) == grid.added[:1] else _plain("values of ") + _column(grid, by)
    return Compared(tuple(_opening(grid, schema, k) + each + tasks + _plain(".")))


def compared(grid: Grid, schema: Schema, choices: Choices, samples: Summary, unit: str) -> Compared:
    """Return the sentence. `unit` is what the source calls its rows."""
    parts = _opening(grid, schema, len(samples.n))
    # A later file may lack the column.
    left = {j: [*filter(None, grid.labels(j)[1])] or [""] for j in sorted(choices.filters)}
    if fixed := [j for j in left if len(left[j]) == 1]:
        parts += _plain(" where ") + _joined(
            _column(grid, j) + _plain(f" is {quote(left[j][0])}") for j in fixed
        )
    parts += _plain(", ") + _sizes(grid, schema, choices, samples, unit) + _plain(".")
    return Compared(tuple(parts))
