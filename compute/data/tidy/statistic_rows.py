"""Leaving out the rows that sum up other rows: below a table, above it, or after each system."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.cells.derived import POSSIBLE, SURE, Match, Statistics, last_digit
from compute.data.cells.numbers import floats, is_number, is_text
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.text import Cells, quote, text
from compute.support.arrays import Floats, Ints, Mask

DEEPEST = 14
MOST_COLUMNS = 40
MOST_ODD = 1000
# In a longer table an unlabelled statistic would change little, and the search would take time.
MOST_UNLABELLED = 5000
# What a row's own cells say of it, from "it is like the others" to "it is called a statistic".
ANCHORED, PLAIN, APART, LABELLED, NAMED = range(5)


def _block(values: Floats, signs: list[int]) -> tuple[list[str], dict[int, str]]:
    """Return the roles of closing rows that are statistics, or else of rows that may be."""
    signs, doubted = [PLAIN] * (len(values) - len(signs)) + signs, dict[int, str]()
    for end in range(max(2, len(values) - DEEPEST), len(values)):
        if signs[end] < APART and (len(values) > MOST_UNLABELLED or max(signs[end:]) > PLAIN):
            continue
        if signs[end] >= APART > min(signs[end:]):
            continue
        # Two numbers have too many statistics, unless the row says that it is one.
        if end < 3 and signs[end] < LABELLED:
            continue
        # Standing apart is one sign, however many rows do so.
        apart = signs[end] == APART > signs[end - 1]
        above, roles, chance = Statistics(values[:end]), list[str](), 0.01 if apart else 1.0
        for row, sign in zip(values[end:], signs[end:], strict=True):
            marked = sign >= LABELLED or (sign == APART and (apart or chance <= SURE))
            if found := above.match(row, labelled=marked):
                # Coarse data match one statistic again and again, which no summary does.
                if sign < LABELLED and roles.count(found.name) > 1:
                    break
                roles.append(found.name)
                chance *= found.chance * (SURE if sign >= LABELLED else 1)
                if sign < APART and len(roles) == 1 and found.chance > 0.5:
                    break
            elif sign >= LABELLED or (sign == APART and np.isnan(row).all()):
                roles.append("remark" if np.isnan(row).all() else "statistic")
                chance *= 0 if sign == NAMED or (sign == LABELLED and roles == ["remark"]) else 1
            else:
                # Plain statistics, but what follows may be data or statistics of other kinds.
                if chance <= SURE / 20 and "mean" in roles and roles[0] != "statistic":
                    doubted = doubted or dict(enumerate(roles, end))
                break
        else:
            if chance <= SURE ** (2 if signs[end] == ANCHORED else 1):
                return roles, {}
            if chance < POSSIBLE and signs[end] == PLAIN and len(roles) == 1:
                doubted = doubted or {end: roles[0]}
    return [], doubted


def _label_sign(label: str, above: list[str], nearby: list[str]) -> int:
    """Judge a row by its cell in a column of labels."""
    if not label:
        return LABELLED if all(above) else PLAIN
    shapes, called = (
        {re.sub(r"\d+", "#", other) for other in above},
        headings.names_statistic(label),
    )
    if re.sub(r"\d+", "#", label) in shapes or nearby.count(label) > 1:
        return ANCHORED
    # Among labels that repeat or are numbered a new word stands out. Among names, "Max" is one.
    if len(shapes) < len(above):
        return APART if not called else NAMED if len(shapes) == 1 else LABELLED
    return NAMED if headings.is_total(label) else APART if called else PLAIN


def _signs(cells: Cells, rows: Ints, numeric: list[int], counters: list[int]) -> list[int]:
    """Say how each of the last rows looks, apart from its measurements."""
    start = max(2, len(cells) - DEEPEST)
    gaps = np.flatnonzero(np.abs(np.diff(rows)) > 1) + 1
    first_gap = gaps[0] if 0 < len(gaps) <= 2 else len(cells)
    labels = [j for j in range(min(cells.shape[1], 3)) if j not in numeric]
    signs: list[int] = []
    for i in range(start, len(cells)):
        # A row of captions, such as "Average", sets apart the rows below it.
        said = [text(cell) for cell in cells[i] if text(cell)]
        if caption := all(is_text(word) and headings.names_statistic(word) for word in said):
            first_gap = min(first_gap, i)
        found = [NAMED] * caption + [APART] * bool(i >= first_gap >= start)
        words = [text(cells[i, j]) for j in counters if is_text(cells[i, j])]
        found += [NAMED if headings.names_statistic(word) else LABELLED for word in words]
        found += [ANCHORED if is_number(cells[i, j]) else APART for j in counters]
        plain = [at for at in range(max(0, i - 200), i) if at < start or signs[at - start] < APART]
        for j in labels:
            above, nearby = (list(map(text, part)) for part in (cells[plain, j], cells[start:, j]))
            if any(above):
                found.append(_label_sign(text(cells[i, j]), above, nearby))
            elif j == 0 and is_text(label := cells[i, 0]):
                # A margin that is empty beside the data.
                found.append(NAMED if headings.names_statistic(text(label)) else LABELLED)
        striking = max(found, default=PLAIN)
        signs.append(ANCHORED if striking <= APART and ANCHORED in found else striking)
    return signs


def _ends(grid: Grid, order: Ints) -> tuple[list[str], dict[int, str]]:
    cells, rows = grid.cells[:, :MOST_COLUMNS], grid.rows
    middle = cells[order[len(order) // 8 :][: max(2, min(len(order) // 2, 50))]]
    # A short column of a ragged table has numbers only at the top.
    sample = np.vstack([cells[1:2], middle]).T
    numeric = [j for j, c in enumerate(sample) if sum(map(is_number, c)) > sum(map(is_text, c))]
    numeric = [j for j in numeric if headings.role(grid.titles[j]) != "system"]
    counters = [
        j
        for j in numeric
        if headings.role(grid.titles[j]) in ("replication", "index")
        or (j == 0 and len(numeric) > 1 and (np.abs(np.diff(floats(middle[:, 0]))) == 1).all())
    ]
    measures = [j for j in numeric if j not in counters]
    near = order[-300:]
    signs = _signs(cells[near], rows[near], numeric, counters)
    # A total counts more replications than any system, so one that counts the same is a system.
    sizes = [j for j in measures if headings.role(grid.titles[j]) == "n"]
    if any(len(set(cells[near, j].tolist())) == 1 for j in sizes):
        totals = (headings.is_total(text(cell)) for cell in cells[near[-len(signs) :], 0])
        signs = [APART if total else sign for sign, total in zip(signs, totals, strict=True)]
    if not measures or (len(order) > MOST_UNLABELLED and max(signs) < APART):
        return [], {}
    with np.errstate(all="ignore"):
        return _block(np.column_stack([floats(cells[order, j]) for j in measures]), signs)


def _doubt(grid: Grid, roles: dict[int, str], log: Log) -> None:
    first = min(roles)
    rows = grid.rows[first:].tolist()
    if rows[0] in log.insisted:
        return
    message = f"Row {rows[0]} equals the {roles[first]} of the rows above it. "
    fixes = [{"skip_rows": rows}]
    if len(rows) > len(roles):
        message += (
            "Not all rows below it are known statistics, so all were read. Skip any that are."
        )
        fixes.append({"skip_rows": rows[: len(roles)]})
    else:
        message += "That may be chance, so it was read as data. If it is a statistic, skip it."
    log.doubt(message, *fixes)


def _no_systems(grid: Grid, roles: dict[int, str], log: Log) -> dict[int, str]:
    """Return the statistics less those that may be systems called "max" or "mean", and warn."""
    kept = []
    for i, role in roles.items():
        label = next((text(cell) for cell in grid.cells[i, :3] if is_text(cell)), "")
        called = headings.formula(label)
        # An extreme or a median is one of the rows above, so two systems that tie would match.
        proved = role in ("mean", "SD", "sum") and called in (role, "")
        exact = role != "statistic" and len(roles) > 1 and "statistic" not in roles.values()
        if called is not None and not (proved or exact or headings.is_total(label)):
            kept.append((i, label))
    if rows := [int(grid.rows[i]) for i, _ in kept if grid.rows[i] not in log.insisted]:
        log.doubt(
            f"Row {rows[0]} ({quote(kept[0][1])}) is named like a statistic, but does not plainly "
            "follow from the others. It was read as a system. If it is none, skip it.",
            {"skip_rows": rows},
        )
    return {i: role for i, role in roles.items() if i not in dict(kept)}


def grand_total(grid: Grid, mean: int, size: int, log: Log) -> Grid:
    """Return a summary without a first or last row that pools the replications of the others."""
    means, n = floats(grid.cells[:, mean]), floats(grid.cells[:, size])
    for i in (len(n) - 1, 0) if len(n) > 2 else ():
        with np.errstate(all="ignore"):
            pooled = (n @ means - n[i] * means[i]) / n[i]
        if 2 * n[i] == n.sum() and abs(pooled - means[i]) <= last_digit(means[:30]).min() + 1e-9:
            return log.without(grid, {i: "total"}, "of statistics")
    return grid


def around_the_table(grid: Grid, log: Log) -> Grid:
    """Return the grid without statistics of its other rows, at its foot or its head."""
    for foot in (True, False):
        size = len(grid.cells)
        if size < 3:
            break
        order = np.arange(size) if foot else np.arange(size)[::-1]
        roles, doubted = _ends(grid, order)
        # A first row is believed to be a statistic only if it is also labelled unlike the rest.
        if foot or not is_number(grid.cells[0, 0]):
            found = dict(zip(order[size - len(roles) :].tolist(), roles, strict=True))
            if found and headings.of_systems(grid.titles[:MOST_COLUMNS]):
                found = _no_systems(grid, found, log)
            grid = log.without(grid, found, "of statistics")
        if foot and doubted:
            _doubt(grid, doubted, log)
    return grid


def after_each_system(
    grid: Grid, codes: Ints, value: int, replication: int | None, log: Log
) -> Grid:
    """Return a long table without the statistics that follow each system's replications."""
    sizes = np.bincount(codes)
    if len(sizes) < 2 or sizes.min() < 3 or len(sizes) * sizes.max() > 4 * len(codes) + 10_000:
        return grid
    # A column for each system, with their last rows level.
    at = np.full((len(sizes), sizes.max()), -1)
    at[np.arange(sizes.max()) >= (sizes.max() - sizes)[:, None]] = np.argsort(codes, kind="stable")
    at = at.T
    signs = [PLAIN if replication is None else ANCHORED] * min(DEEPEST, int(sizes.min()) - 2)
    roles: list[str] = []
    for some in (at[:, :MOST_COLUMNS], at):
        values = floats(grid.cells[some, value])
        # 910 among 900 and 940 has two digits, and equals their mean by luck as often as 9.1 does.
        values = values / next((p for p in (1e6, 1e3, 100, 10) if not np.nansum(values % p)), 1)
        with np.errstate(all="ignore"):
            roles, _ = _block(np.where(some < 0, np.nan, values), signs)
        if not 0 < len(roles) <= len(signs):
            return grid
    ends = zip(at[-len(roles) :].tolist(), roles, strict=True)
    found = {i: role for row, role in ends for i in row}
    return log.without(grid, found, "of statistics, which close each system")


def _match(grid: Grid, block: Mask, row: int, value: int) -> Match | None:
    """Return the statistic of a block of rows that one row's value is."""
    values = floats(np.append(grid.cells[block, value], grid.cells[row : row + 1, value]))
    if len(values) < 3:
        return None
    with np.errstate(all="ignore"):
        return Statistics(values[:-1, None]).match(values[-1:], labelled=True)


def subtotals(grid: Grid, system: int, value: int, log: Log) -> Grid:
    """Return a long table without rows like "amber Average", that follow a system's block."""
    codes, labels = grid.labels(system)
    alone = (np.diff(codes, prepend=-1) != 0) & (np.diff(codes, append=-1) != 0)
    # The last row of the block before each row.
    above = np.maximum.accumulate(np.where(alone, -1, np.arange(len(codes))))
    found: dict[int, str] = {}
    for code in [] if alone.all() else np.flatnonzero(np.bincount(codes, ~alone) == 0)[:MOST_ODD]:
        rows = np.flatnonzero(codes == code)
        # Files that were joined repeat their header.
        if {*map(text, grid.cells[rows, value])} == {grid.titles[value] or None}:
            found |= dict.fromkeys(rows.tolist(), "header again")
        elif above[rows[0]] >= 0:
            rest = labels[code].replace(labels[codes[above[rows[0]]]], "").removeprefix("Grand ")
            chance = 1.0 if not headings.names_statistic(rest) else POSSIBLE if rows[1:].size else 0
            for i in rows[:20]:
                if 0 < chance < np.inf:
                    match = _match(grid, codes == codes[above[i]], i, value)
                    chance *= match.chance if match else np.inf
            found |= dict.fromkeys(rows.tolist() * (chance <= SURE), "statistic")
    return log.without(grid, found, "of subtotals or headings")


def among_replications(grid: Grid, codes: Ints, value: int, replication: int, log: Log) -> Grid:
    """Return a long table without the statistics that have a word for a replication number."""
    runs, labels = grid.labels(replication)
    numbered = ~np.isnan(floats(np.array(labels, dtype=object)))[runs]
    found = {}
    for i in np.flatnonzero(~numbered)[:MOST_ODD].tolist() if numbered.mean() > 0.25 else ():
        match = _match(grid, numbered & (codes == codes[i]), i, value)
        # A run that only lacks its number may equal the least or the median of the others.
        proved = match and match.chance < POSSIBLE * (1 if not labels[runs[i]] else 5)
        if proved or headings.names_statistic(labels[runs[i]]):
            found[i] = match.name if match else "statistic"
    return log.without(grid, found, "of statistics, which have no replication number")


def unnumbered(grid: Grid, counter: int, log: Log) -> None:
    """Warn of a row that has a word where the others have their number."""
    ends = sorted({*range(min(3, len(grid.cells))), *range(len(grid.cells))[-DEEPEST:]})
    odd = [i for i in ends if is_text(grid.cells[i, counter])]
    if len(odd) == len(ends):
        return  # All are labelled, as "Fold 1" is.
    if odd := [i for i in odd if grid.rows[i] not in log.insisted]:
        log.doubt(
            f"Row {grid.row(odd[0])} is labelled {quote(grid.cells[odd[0], counter])}, where the "
            "others are numbered. It was read as a replication. If it is none, skip it.",
            {"skip_rows": grid.rows[odd].tolist()},
        )
