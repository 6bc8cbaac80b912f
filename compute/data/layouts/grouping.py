"""From the cells that a schema picks to the samples of each system."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compute.data.cells import numbers
from compute.data.layouts import trials
from compute.data.model.errors import DataError, Fix
from compute.data.model.grid import Grid
from compute.data.model.schema import Schema
from compute.data.model.text import listing, quote, text
from compute.data.samples import Samples, Summary
from compute.support import laws
from compute.support.arrays import Floats, Ints, Mask

_SHARED = re.compile("(?i)^bl|fold|seed")
# "None" and "-" are as likely to name the system in which nothing is done.
_NO_NAME = numbers.MISSING - {"none", "nil", "-"}


@dataclass(frozen=True)
class Spelling:
    """What is known about how the file writes numbers, and the notes to add to."""

    decimal: str | None
    delimiter: str
    notes: list[str]

    def parse(self, grid: Grid, columns: list[int], owner: Callable[[int], str] | None) -> Floats:
        """Return some columns as numbers. `owner` gives the system that a row belongs to."""
        cells = grid.cells[:, columns]
        mark = self.decimal or numbers.decimal_mark(
            cells, grid.cells[:200], self.delimiter, self.notes
        )

        def place(flat: int) -> str:
            i, j = divmod(flat, len(columns))
            return grid.place(i, columns[j]) + (f" (system {quote(owner(i))})" if owner else "")

        return numbers.parse(cells.ravel(), mark, place).reshape(cells.shape)


class TooFew(DataError):
    """Too few systems or replications to screen, though a second stage needs no more."""

    def __init__(
        self, message: str, names: tuple[str, ...] = (), values: Sequence[Floats] = ()
    ) -> None:
        super().__init__(message)
        self.found = dict(zip(names, values, strict=False))
        self.summary: Summary | None = None


def _without(grid: Grid, schema: Schema, names: list[str]) -> list[Fix]:
    """Suggest how to leave some systems out."""
    if schema.layout == "wide":
        return [{"ignore": names}]
    where = [(grid.names[j], "!=", name) for j in schema.system for name in names]
    return [{"where": where}] * (len(schema.system) == 1)


def _check(
    grid: Grid, schema: Schema, names: tuple[str, ...], n: Ints, values: Floats | None = None
) -> None:
    if len(names) > 1 and n.min() > 1:
        return
    each = [] if values is None else np.split(values, n.cumsum()[:-1])
    if len(names) < 2:
        found = f"only one, {quote(names[0])}" if names else "none"
        raise TooFew(
            f"Screening needs at least two systems, and the data have {found}. "
            "Add another, or check the columns and rows chosen.",
            names,
            each,
        )
    if (few := np.flatnonzero(n < 2)).size:
        who = listing((names[i] for i in few), 5)
        has = "has only one replication" if n[few[0]] else "has no values"
        cause = f"System {who} {has}"
        if len(few) > 1:
            cause = f"Systems {who} have fewer than two replications"
        message = f"{cause}. A variance takes at least two: add more, or leave it out."
        error = TooFew(message, names, each)
        if len(few) <= min(10, len(names) - 2):
            error.fixes = tuple(_without(grid, schema, [names[i] for i in few]))
        raise error


def _finite(names: tuple[str, ...], variance: Floats) -> None:
    if (huge := np.flatnonzero(~np.isfinite(variance))).size:
        raise DataError(
            f"The variance of system {quote(names[huge[0]])} is too large to compute. "
            "Use larger units."
        )


def _samples(
    grid: Grid,
    schema: Schema,
    names: tuple[str, ...],
    n: Ints,
    values: Floats,
    matched: Floats | None,
    unmatched: str = "",
) -> Samples:
    _check(grid, schema, names, n, values)
    samples = Samples.of(names, n, values, matched, unmatched)
    _finite(names, samples.variance)
    return samples


def _lost_name(codes: Ints, labels: list[str]) -> str:
    """Return a name such as NA that has far fewer rows than a system has, or else the empty one."""
    sizes = np.bincount(codes)
    marks = (at for at, label in enumerate(labels) if label.lower() in _NO_NAME)
    return next((labels[at] for at in marks if 2 * sizes[at] < np.median(sizes)), "")


def systems(grid: Grid, columns: tuple[int, ...]) -> tuple[Ints, tuple[str, ...]]:
    """Return each row's system, and the names in order of first appearance."""
    if not columns:
        return np.arange(len(grid.cells)), tuple(str(i + 1) for i in range(len(grid.cells)))
    for j in columns:
        codes, labels = grid.labels(j)
        grid.refuse_label(j, "" if "" in labels else _lost_name(codes, labels), "system")
    if len(columns) == 1:
        return codes, tuple(labels)
    codes = grid.groups(columns)
    firsts = grid.cells[np.unique(codes, return_index=True)[1]]
    names = tuple(", ".join(f"{grid.names[j]}={text(row[j])}" for j in columns) for row in firsts)
    if len(set(names)) < len(names):
        raise DataError("Two systems get the same name from these columns. Rename one.", "system")
    return codes, names


def _unpaired(grid: Grid, schema: Schema) -> str:
    """Say why the rows are not paired, and name each column that would pair them."""
    head, found = grid.only(np.arange(len(grid.cells)) < 20_000), []
    for j in (j for j in range(len(grid.names))[:50] if j not in schema.used):
        runs, labels = head.labels(j)
        is_shared = "" not in labels and len(labels) <= 0.75 * len(runs)
        if is_shared and head.groups([*schema.system, j]).max() + 1 == len(runs):
            found.append(quote(grid.names[j]))
    return "The rows of a long table can be paired only by a replication column. " + (
        f"Choose {' or '.join(found)}, which the systems share, as the replication."
        if found
        else "Choose one, or add one that numbers each system's replications."
    )


def _match(
    grid: Grid, schema: Schema, codes: Ints, names: tuple[str, ...], values: Floats
) -> tuple[Floats | None, str]:
    if (column := schema.replication) is None:
        return None, _unpaired(grid, schema)
    runs, labels = grid.labels(column)
    if "" in labels:
        place = grid.place(int(np.argmax(runs == labels.index(""))), column)
        return None, f"{place} is empty, so the row cannot be paired. Fill in its replication."
    k, heading = len(names), quote(grid.names[column])
    if len(labels) == len(runs) or len(labels) * k > 10 * len(runs) + 100_000:
        return None, (
            f"The systems share few or none of the replications in column {heading}. "
            "Number each system's replications alike, or choose another replication column."
        )
    slots = runs * k + codes
    if (twice := np.flatnonzero(np.bincount(slots)[slots] > 1)).size:
        i, again = np.flatnonzero(slots == slots[twice[0]])[:2]
        return None, (
            f"System {quote(names[codes[i]])} has replication {quote(labels[runs[i]])} twice in "
            f"column {heading}, in rows {grid.row(i)} and {grid.row(again)}. Keep only some "
            "rows, or choose more system columns or another replication column."
        )
    matched = np.full((len(labels), k), np.nan)
    matched[runs, codes] = values
    return matched, ""


def _labelled(samples: Samples, codes: Ints, runs: Ints, labels: list[str]) -> Samples:
    """Name the matched rows. One that the first system lacks would come last, and hide its gap."""
    if len(runs) < len(labels) * len(samples.n) and all(map(str.isdecimal, labels)):
        order = np.argsort(np.array(labels, float))
        places = (codes * len(labels) + order.argsort()[runs])[np.argsort(codes, kind="stable")]
        if (np.diff(places) > 0).all():
            samples = replace(samples, matched=np.asarray(samples.matched)[order])
            labels = [labels[at] for at in order]
    return replace(samples, run_labels=tuple(labels))


def wide(grid: Grid, schema: Schema, spelling: Spelling) -> tuple[Samples, int]:
    """Return the samples of a table with a column per system, and how many values are missing."""
    matched = spelling.parse(grid, list(schema.system), None)
    present = ~np.isnan(matched)
    names = tuple(grid.names[j] for j in schema.system)
    samples = _samples(grid, schema, names, present.sum(axis=0), matched.T[present.T], matched)
    return samples, int(np.sum(~present))


def long(grid: Grid, schema: Schema, spelling: Spelling) -> tuple[Samples, int]:
    """Return the samples of a table with a row per replication, and how many are missing."""
    codes, names = systems(grid, schema.system)
    values = spelling.parse(grid, list(schema.values), lambda i: names[codes[i]])[:, 0]
    present = ~np.isnan(values)
    n = np.bincount(codes[present], minlength=len(names))
    ordered = values[present][np.argsort(codes[present], kind="stable")]
    matching = _match(grid, schema, codes, names, values)
    samples = _samples(grid, schema, names, n, ordered, *matching)
    if schema.replication is not None and samples.matched is not None:
        samples = _labelled(samples, codes, *grid.labels(schema.replication))
    if matching[0] is None and schema.replication is not None:
        spelling.notes.append(matching[1])
    elif schema.replication is not None and _SHARED.search(name := grid.names[schema.replication]):
        spelling.notes.append(
            f"The systems share each {quote(name)}, which a paired comparison can use."
        )
    return samples, int(np.sum(~present))


def _one_each(grid: Grid, schema: Schema) -> tuple[str, ...]:
    codes, names = systems(grid, schema.system)
    if len(names) < len(codes):
        i = int(np.argmax(codes != np.arange(len(codes))))
        # Each row may sum up one replication, and each file one task.
        fixes: list[Fix] = [{"layout": "long", "value": grid.names[schema.values[0]]}]
        fixes *= bool(schema.spread)
        if grid.parts and grid.groups([*schema.system, grid.added[0]]).max() + 1 == len(codes):
            file = grid.names[grid.added[0]]
            whole = [*(grid.names[j] for j in schema.system), file]
            fixes = [{"by": file}, {"system": whole}, *fixes]
        raise DataError(
            f"System {quote(names[codes[i]])} comes again in row {grid.row(i)}, but this layout "
            "has one row for each. Keep only some rows, or choose more system columns.",
            "system",
            fixes=fixes,
        )
    return names


def rows(grid: Grid, schema: Schema, spelling: Spelling) -> tuple[Samples, int]:
    """Return the samples of a table with a row per system, and how many values are missing."""
    names = _one_each(grid, schema)
    values = spelling.parse(grid, list(schema.values), names.__getitem__)
    present = ~np.isnan(values)
    samples = _samples(grid, schema, names, present.sum(axis=1), values[present], values.T)
    return samples, int(np.sum(~present))


def _require(grid: Grid, owners: Sequence[str], j: int, good: Mask, need: str) -> None:
    """Refuse the first cell of a column that is not what it must be."""
    if not good.all():
        i = int(np.argmin(good))
        raise DataError(
            f"{grid.place(i, j)} (system {quote(owners[i])}) holds {quote(grid.cells[i, j])}. "
            f"It must be {need}."
        )


def _successes(grid: Grid, schema: Schema, spelling: Spelling) -> tuple[Summary, int]:
    """Return the trials of each system, over all of its rows."""
    codes, names = systems(grid, schema.system)
    value, size, owners = schema.values[0], schema.size or 0, [names[code] for code in codes]
    won, n = spelling.parse(grid, [value, size], owners.__getitem__).T
    need = f"a count of successes, from 0 to its {quote(grid.names[size])}"
    need += ", or have a spread beside it"
    is_size = (n >= 0) & (n < 2**53 / len(n)) & (n == np.round(n))
    _require(grid, owners, size, is_size, "a whole number of trials")
    _require(grid, owners, value, (won >= 0) & (won <= n) & (won == np.round(won)), need)
    if len(names) < len(codes):
        spelling.notes.append("The rows of each system were added up, as independent trials.")
    _check(grid, schema, names, np.bincount(codes, n).astype(np.int64))
    samples = trials.expanded(
        names, codes, won.astype(np.int64), n.astype(np.int64), spelling.notes
    )
    return samples, 0


def summary(grid: Grid, schema: Schema, spelling: Spelling) -> tuple[Summary, int]:
    """Return the statistics in a table with a row per system, where none may be missing."""
    if schema.spread is None:
        return _successes(grid, schema, spelling)
    names, kind = _one_each(grid, schema), schema.spread.kind
    columns = schema.used[len(schema.system) :]
    table = spelling.parse(grid, columns, names.__getitem__).T.copy()
    found = dict(zip(columns, table, strict=True))
    mean, (*lower, upper) = found[schema.values[0]], (found[j] for j in schema.spread.columns)
    spread = (upper - lower[0]) / 2 if lower else upper
    n = np.full(len(names), float(schema.n or 0)) if schema.size is None else found[schema.size]
    is_size = (n >= 2) & (n < 2**53) & (n == np.round(n))
    need = "above the lower limit" if lower else "a number, 0 or more"
    _require(grid, names, schema.values[0], ~np.isnan(mean), "a number")
    _require(grid, names, schema.size or 0, is_size, "a whole number, 2 or more")
    _require(grid, names, schema.spread.columns[-1], spread >= 0, need)
    if kind == "half-width":
        spread, kind = spread / laws.reach((1 - schema.spread.confidence) / 2, n - 1), "se"
    with np.errstate(over="ignore"):
        variance = spread if kind == "variance" else spread**2 * (n if kind == "se" else 1)
        sd = np.sqrt(spread) if kind == "variance" else spread * np.sqrt(n if kind == "se" else 1)
    sizes = n.astype(np.int64)
    _finite(names, variance)
    samples = Summary(names, sizes, mean, variance, sd)
    try:
        _check(grid, schema, names, sizes)
    except TooFew as few:
        few.summary = samples
        raise
    return samples, 0


BUILDERS = {"wide": wide, "long": long, "summary": summary, "rows": rows}
