"""Bringing summaries to one shape: a row for each system, and a column for each statistic."""

import re

import numpy as np

from compute.data import headings
from compute.data.account import Account
from compute.data.grid import Grid, named
from compute.data.numbers import is_number, with_spread
from compute.data.table import Cells, text

TURNED = "column name"
_MEAN = re.compile(r"(?i)\(?\b(mean|average|avg)\b|±.*|\+/-.*|\(.*\)")


def split_spreads(grid: Grid, account: Account) -> Grid:
    """Make two columns of one that holds cells like 9.1 ± 0.2 or 9.1 (0.2)."""
    both = [j for j, cell in enumerate(grid.cells[0, :200]) if with_spread(cell)]
    if not both:
        return grid
    titles: list[str] = []
    columns: list[Cells] = []
    for j, title in enumerate(grid.titles):
        if j not in both:
            titles.append(title)
            columns.append(grid.cells[:, j])
            continue
        pairs = [with_spread(cell) or (cell, "") for cell in grid.cells[:, j]]
        metric = " ".join(_MEAN.sub(" ", title).strip(" ,:)").split()) or (
            "" if title else str(j + 1)
        )
        titles += [f"{metric} {kind}".strip() for kind in ("mean", headings.spread_in(title))]
        columns += list(np.array(pairs, dtype=object).T)
    return named(np.column_stack(columns), grid.rows, titles, account.notes)


def turn_summary(grid: Grid, account: Account) -> Grid | None:
    """Transpose a table whose rows are statistics, as pandas' `describe` makes. Else None."""
    labels = list(map(text, grid.cells[:30, 0]))
    kinds = {said[0] for label in labels if (said := headings.statistic(label))}
    if (
        len(grid.cells) > 30
        or "mean" not in kinds
        or not kinds & {"sd", "se", "variance", "half-width"}
        or sum(map(headings.names_statistic, labels)) < len(labels) - (len(labels) > 5)
        or len(set(labels)) < len(labels)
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
    account.notes.append(
        "The rows are statistics, so the table was turned: each column is a system."
    )
    if counters := [grid.names[j] for j in range(1, len(roles)) if j not in systems]:
        account.notes.append(f"Left out the statistics of {', '.join(counters[:5])}.")
    names = np.array([grid.names[j] for j in systems], dtype=object)
    cells = np.column_stack([names, grid.cells[:, systems].T])
    return named(cells, np.arange(len(cells)) + 1, [TURNED, *labels], account.notes)
