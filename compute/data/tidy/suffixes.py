"""Statistics that are rows of their own, named like sort_mean and sort_stddev."""

import re
from collections import defaultdict

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import is_text
from compute.data.model.grid import Grid, named, rectangle
from compute.data.model.log import Log
from compute.data.model.text import quote, text
from compute.support.names import SPREADS

_SUFFIXED = re.compile(r"(.*\S)[_ ./:-]([A-Za-z]+)")
_REPEATS = re.compile(r"repeats:(\d+)")
Statistics = dict[str, dict[str, int]]
"""The row of each kind of statistic, by system."""


def _statistics(grid: Grid, j: int) -> Statistics:
    """Return the systems that have one row for their mean, and one for a spread."""
    codes, labels = grid.labels(j)
    _, first, times = np.unique(codes, return_index=True, return_counts=True)
    found: Statistics = defaultdict(dict)
    for code in np.flatnonzero(times == 1).tolist():
        if (said := _SUFFIXED.fullmatch(labels[code])) and headings.names_statistic(said[2]):
            kind, _ = headings.statistic(said[2]) or (said[2], "")
            found[said[1]][kind] = int(first[code])
    return {name: rows for name, rows in found.items() if "mean" in rows and rows.keys() & SPREADS}


def _sizes(grid: Grid, found: Statistics, same: list[int], measured: list[int]) -> list[str] | None:
    """Return each system's sample size, if a row, its name or Google Benchmark's layout says it."""
    if all("n" in rows for rows in found.values()):
        return [text(grid.cells[rows["n"], measured[0]]) for rows in found.values()]
    if all(repeats := [_REPEATS.search(name) for name in found]):
        return [one[1] for one in repeats if one]
    keys = [headings.key(title) for title in grid.titles]
    # In its rows of statistics, that tool counts repetitions under this heading.
    if {"cputime", "cpu"} & set(keys) and (at := [j for j in same if keys[j] == "iterations"]):
        return [text(grid.cells[rows["mean"], at[0]]) for rows in found.values()]
    return None


def _summary(grid: Grid, label: int, found: Statistics, log: Log) -> Grid:
    """Return a row for each system, with a column for each statistic."""
    spread = next((kind for kind in SPREADS if all(kind in own for own in found.values())), None)
    if not spread:
        return grid
    at = [rows["mean"] for rows in found.values()]
    means, spreads = grid.cells[at], grid.cells[[rows[spread] for rows in found.values()]]
    others = [j for j in range(len(grid.names)) if j != label and any(map(text, means[:, j]))]
    same = [j for j in others if (means[:, j] == spreads[:, j]).all()]
    measured = [j for j in others if j not in same and re.search(r"\d", text(means[0, j]))]
    if not measured:
        return grid
    columns = {grid.titles[label] or "name": list(found)}
    # Words that merely repeat the name would make it a question which column names the systems.
    columns |= {
        grid.names[j]: means[:, j].tolist()
        for j in same
        if is_text(means[0, j]) and means[0, j] not in found
    }
    for j in measured:
        columns[f"{grid.names[j]} mean"] = means[:, j].tolist()
        columns[f"{grid.names[j]} {spread}"] = spreads[:, j].tolist()
    if sizes := _sizes(grid, found, same, measured):
        columns["n"] = sizes
    log.notes.append(f"Rows such as {quote(grid.cells[at[0], label])} were read as statistics.")
    return named(rectangle(list(columns.values())).T, grid.rows[at], list(columns), log.notes)


def resolved(grid: Grid, log: Log) -> Grid:
    """Skip such rows beside replications. Where there is nothing else, make them a summary."""
    ends = grid.cells[[*range(min(30, len(grid.cells))), *range(len(grid.cells))[-30:]]]
    for j in range(min(3, len(grid.names))):
        if not any(re.search("(?i).(mean|avg|average)$", text(cell)) for cell in ends[:, j]):
            continue
        found, labels = _statistics(grid, j), set(grid.labels(j)[1])
        rows = {i: kind for own in found.values() for kind, i in own.items()}
        if found and labels >= found.keys():
            return log.without(grid, rows, "of statistics")
        if len(rows) == len(grid.cells) and (summary := _summary(grid, j, found, log)) is not grid:
            log.shown = summary
            return summary
    return grid
