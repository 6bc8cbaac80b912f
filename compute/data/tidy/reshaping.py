"""Bringing summaries to one shape: a row for each system, and a column for each statistic."""

import re
from dataclasses import replace

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import is_number, is_text, with_spread
from compute.data.model.grid import Grid, named
from compute.data.model.log import Log
from compute.data.model.text import Cells, quote, text

TURNED = "column name"
_MEAN = re.compile(r"(?i)\(?\b(mean|average|avg)\b|±.*|\+/-.*|\(.*\)")


def _turned(grid: Grid, systems: list[int], labels: list[str], log: Log) -> Grid:
    log.notes.append("The table was turned: each of its columns is a system.")
    names = np.array([grid.names[j] for j in systems], dtype=object)
    cells = np.column_stack([names, grid.cells[:, systems].T])
    return named(cells, np.arange(len(cells)) + 1, [TURNED, *labels], log.notes)


def _in_percent(mean: str, spread: str) -> tuple[str, str]:
    """Give both numbers the sign that only one has in 85.2 ± 1.3%."""
    if not spread or mean.endswith("%") == spread.endswith("%"):
        return mean, spread
    return mean.rstrip("%") + "%", spread.rstrip("%") + "%"


def split_spreads(grid: Grid, log: Log) -> Grid:
    """Make two columns of one that holds cells like 9.1 ± 0.2 or 9.1 (0.2)."""
    both = [j for j, cell in enumerate(grid.cells[0, :200]) if with_spread(cell)]
    if not both:
        return grid
    labels = ["value"] if both[0] == 0 else list(map(text, grid.cells[:200, 0]))
    by_metric = headings.role(grid.titles[0]) == "metric" or headings.are_metrics(labels)
    by_metric = by_metric and not headings.measurements(grid.titles[1:])
    throughout = len(labels) == len(grid.cells) and len(both) >= max(2, len(grid.names) - 1)
    if throughout and (by_metric or len(labels) == 1):
        grid = _turned(grid, both, labels, log)
        both = list(range(1, len(grid.names)))
    titles: list[str] = []
    columns: list[Cells] = []
    for j, title in enumerate(grid.titles):
        if j not in both:
            titles.append(title)
            columns.append(grid.cells[:, j])
            continue
        pairs = [with_spread(cell) or (cell, "") for cell in grid.cells[:, j]]
        if pairs[0][1].endswith("%") and not text(pairs[0][0]).endswith("%"):
            log.doubt(
                f"In {quote(grid.cells[0, j])} both numbers were read as percentages. If the "
                "second is a share of the first, write it in the same unit as the first."
            )
        pairs = [_in_percent(text(mean), spread) for mean, spread in pairs]
        metric = " ".join(_MEAN.sub(" ", title).strip(" ,:)").split()) or (
            "" if title else str(j + 1)
        )
        titles += [f"{metric} {kind}".strip() for kind in ("mean", headings.spread_in(title))]
        columns += list(np.array(pairs, dtype=object).T)
    return named(np.column_stack(columns), grid.rows, titles, log.notes)


def turn_summary(grid: Grid, log: Log) -> Grid | None:
    """Transpose a table whose rows are statistics, as pandas' `describe` makes. Else None."""
    labels = list(map(text, grid.cells[:30, 0]))
    kinds = {said[0] for label in labels if (said := headings.statistic(label))}
    if (
        len(grid.cells) > 30
        or "mean" not in kinds
        or not kinds & {"sd", "se", "variance", "half-width"}
        or sum(map(headings.names_statistic, labels)) < len(labels) - (len(labels) > 5)
        or len(set(labels)) < len(labels)
        or headings.of_systems(grid.titles[:200])
    ):
        return None
    roles = [headings.role(title) for title in grid.titles]
    systems = [
        j
        for j in range(1, len(roles))
        if roles[j] not in ("replication", "index") and any(map(is_number, grid.cells[:, j]))
    ]
    if not systems:
        return None
    if counters := [grid.names[j] for j in range(1, len(roles)) if j not in systems]:
        log.notes.append(f"Left out the statistics of {', '.join(counters[:5])}.")
    return _turned(grid, systems, labels, log)


def fill_down(grid: Grid, log: Log) -> Grid:
    """Repeat each name that is written only in the first of its rows, as merged cells leave it."""
    for j in range(min(3, len(grid.names) - 1)):
        if not grid.header or text(grid.cells[min(1, len(grid.cells) - 1), j]):
            break
        filled = np.array([text(cell) != "" for cell in grid.cells[:, j]])
        starts = np.flatnonzero(filled)
        names = (
            all(map(is_text, grid.cells[starts, j])) or headings.role(grid.titles[j]) == "system"
        )
        # Single rows may close the table with its statistics.
        gaps = np.trim_zeros(np.diff([*starts, len(filled)]) - 1, "b")
        if not (names and filled[0] and len(gaps) > 1 and gaps.all()):
            break
        cells = grid.cells.copy()
        cells[:, j] = cells[starts[filled.cumsum() - 1], j]
        grid = replace(grid, cells=cells)
        log.notes.append(f"An empty cell in column {quote(grid.names[j])} repeats the one above.")
    return grid
