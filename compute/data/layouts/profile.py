"""Sorting a table's columns into words, counters and measurements."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from compute.data.cells import headings
from compute.data.cells.derived import MOST_PAIRED, formula
from compute.data.cells.numbers import floats, is_number, is_text, plain
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.text import Unsaved, listing, quote, text
from compute.support.arrays import Floats, Ints


class Profile:
    """The columns of a grid that are free to use, sorted into kinds."""

    def __init__(self, grid: Grid, used: set[int], log: Log) -> None:
        self.grid, self.log = grid, log
        self.free = [j for j in range(len(grid.names)) if j not in used]
        self.roles = [headings.role(title) for title in grid.titles]
        remarks = [j for j in self.free if self.roles[j] == "remark"]
        remarks = [j for j in remarks if not any(map(is_number, grid.cells[:200, j]))]
        self.ignore(remarks, "remarks")
        self.taken = {*used, *remarks}
        self.free = [j for j in self.free if j not in self.taken]
        self.words: list[int] = []
        self.empty: set[int] = set()
        sample = grid.cells[:: max(1, len(grid.cells) // 100) | 1]
        ends = plain(sample[[0, -1]].ravel())
        for j in self.free if ends is None or np.isnan(ends).any() else ():
            if is_number(sample[0, j]) and is_number(sample[-1, j]):
                continue
            column = sample[:, j]
            if all(text(c) == "" or not (is_text(c) or is_number(c)) for c in column):
                column = grid.cells[:, j]
            words, numbers = sum(map(is_text, column)), sum(map(is_number, column))
            if words > numbers:
                self.words.append(j)
            elif not numbers:
                self.empty.add(j)

    def names(self, columns: Iterable[int]) -> str:
        """List columns for a message."""
        return listing(self.grid.names[j] for j in columns)

    def heads_systems(self, j: int) -> bool:
        """Say whether a column is headed as the systems, or as what a study compares."""
        return self.roles[j] == "system" or headings.names_contenders(self.grid.titles[j])

    def numbers(self, j: int) -> Floats:
        """Return a column's first numbers roughly, NaN for anything else."""
        return floats(self.grid.cells[:5000, j])

    def whole(self, j: int) -> bool:
        """Say whether a column holds only whole numbers."""
        values = self.numbers(j)
        return bool(np.all((values == np.round(values)) | np.isnan(values)))

    def is_within(self, j: int, trials: int) -> bool:
        """Say whether a column could count successes out of the trials in another."""
        own, most = self.numbers(j), self.numbers(trials)
        return self.whole(j) and self.whole(trials) and bool(((own >= 0) & (own <= most)).all())

    def counts(self, j: int) -> bool:
        """Say whether a column runs 1, 2, 3, … or 0, 1, 2, …."""
        values = self.numbers(j)
        return bool(
            values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))
        )

    def counts_within(self, j: int, system: int) -> bool:
        """Say whether a column counts the rows of each system."""
        values = self.numbers(j)
        seen: dict[int, int] = {}
        for code, value in zip(self.grid.labels(system)[0].tolist(), values, strict=False):
            if value != values[0] + seen.setdefault(code, 0):
                return False
            seen[code] += 1
        return values[0] in (0, 1) and max(seen.values()) > 1

    def repeats(self, j: int) -> bool:
        """Say whether some text comes twice in a column."""
        codes, distinct = self.grid.labels(j)
        if "" in distinct:
            return int(np.sum(codes != distinct.index(""))) > len(distinct) - 1
        return len(distinct) < len(codes)

    def varies(self, j: int) -> bool:
        """Say whether a column holds more than one text."""
        return len(self.grid.labels(j)[1]) > 1

    def codes(self, j: int, rows: int) -> Ints:
        """Return a code for the text in each of a column's first rows."""
        seen: dict[object, int] = {}
        return np.array([seen.setdefault(text(c), len(seen)) for c in self.grid.cells[:rows, j]])

    def tell_apart(self, columns: Sequence[int]) -> bool:
        """Say whether no two rows agree in all of some columns."""
        rows = {tuple(row) for row in self.grid.cells[:, list(columns)].tolist()}
        return len(rows) == len(self.grid.cells)

    def is_units(self, j: int) -> bool:
        """Say whether a column gives the unit of each row, which a ward called a unit does not."""
        title = self.grid.titles[j]
        if j not in self.words or headings.aside(title) != "unit":
            return False
        is_plain = headings.key(title) in ("currency", "timeunit", "uom")
        return is_plain or any(map(headings.is_unit, self.grid.labels(j)[1][:50]))

    def names_columns(self, j: int) -> bool:
        """Say whether a column's words are headings, as are those of each row's winner."""
        labels = self.grid.labels(j)[1]
        return len(labels) > 1 and len(set(labels) - {"", "tie", *self.grid.titles}) == 0

    def heads_names(self, columns: Sequence[int]) -> bool:
        """Say whether the first of some columns is headed unlike the rest, which form a series."""
        titles = [self.grid.titles[j] for j in columns]
        return headings.one_series(titles[1:]) and not headings.one_series(titles)

    def labelled(self, j: int) -> str | None:
        """Say if numbers look like labels: "plainly" in blocks or cycles, else "perhaps"."""
        every = self.numbers(j)
        # Most rows decide. The odd ones are named once the column is read.
        values = every[~np.isnan(every)]
        _, sizes = np.unique(values, return_counts=True)
        k, n = len(sizes), len(values)
        if k < 2 or len(every) - n > max(1, n / 5) or np.sum(sizes < 2) > (k > 2) or n < 2 * k:
            return None
        in_cycles = not np.nan_to_num(every[k:] - every[:-k]).any()
        if np.count_nonzero(values[1:] != values[:-1]) == k - 1 or in_cycles:
            return "plainly" if n >= 6 else "perhaps"
        return "perhaps" if n >= 3 * k else None

    @cached_property
    def replications(self) -> list[int]:
        """The columns whose heading says that they number the replications."""
        named = [j for j in self.free if self.roles[j] == "replication" and j not in self.empty]
        is_plain = [not headings.is_block(self.grid.titles[j]) or self._blocks(j) for j in named]
        return [j for j, plain in zip(named, is_plain, strict=True) if plain and self.whole(j)]

    def _blocks(self, j: int) -> bool:
        """Tell blocks, which are labelled or numbered in turn, from a block's size or results."""
        if j in self.words:
            return len(self.words) > 1 or not self.repeats(j) or len(self.free) > 2
        steps = np.diff(np.unique(self.numbers(j)))
        return self.counts(j) or bool(self.labelled(j) and (steps == 1).all())

    def is_unsaved(self, j: int) -> bool:
        """Say whether a column is one of formulas with no saved value."""
        return all(isinstance(cell, Unsaved) or cell == "" for cell in self.grid.cells[:200, j])

    def is_twin(self, j: int, others: Iterable[int]) -> bool:
        """Say whether a column groups the rows just as one of some others does."""
        return any(np.array_equal(self.grid.labels(j)[0], self.grid.labels(at)[0]) for at in others)

    @cached_property
    def counters(self) -> list[int]:
        """The columns that plainly number the rows or the replications."""
        found = list(self.replications)
        for j in self.free:
            unnamed = self.grid.header and j == 0 and not self.grid.titles[0]
            if unnamed and j not in self.words and j not in self.empty and self.whole(j):
                found.append(j)
            if self.roles[j] == "index" and self.whole(j) and not self.repeats(j):
                found.append(j)
        return found

    @cached_property
    def measures(self) -> list[int]:
        """The columns of numbers that are not counters."""
        other = {*self.words, *self.empty, *self.counters}
        return [j for j in self.free if j not in other]

    def ignore(self, columns: list[int], why: str) -> None:
        """Record columns that are left out."""
        self.log.ignore(self.grid, columns, why)

    def derived(self, columns: Sequence[int]) -> tuple[int, str] | None:
        """Return one of some columns that is worked out from the others, and how."""
        if not 2 < len(columns) <= 2000:
            return None
        values = floats(self.grid.cells[:60, list(columns)])
        found: list[tuple[bool, float, bool, int, str]] = []
        called = [headings.formula(self.grid.titles[j]) for j in columns]
        named = [name is not None for name in called]
        with np.errstate(all="ignore"):
            size = np.log(np.nansum(np.abs(values), axis=0) + 1e-300)
            # Statistics stand at either end. In the middle, it may be a system on a straight line.
            ends = sorted({0, len(columns) - 1, *np.flatnonzero(named)[:10].tolist()})
            middle = [at for at in range(len(columns))[:MOST_PAIRED] if at not in ends]
            for at in ends + middle:
                # But if an end follows from the others, the middle may be what follows from it.
                if at in middle and not found:
                    break
                rest = [i for i in range(len(columns)) if i != at]
                unnamed = [i for i in rest if not named[i]]
                # Several statistics may each be of the same columns.
                bases = [rest, unnamed, unnamed[1:], rest[:-1], rest[:-2], rest[1:]]
                for base in dict.fromkeys(map(tuple, bases)):
                    names = [quote(self.grid.names[columns[i]]) for i in base[:20]]
                    if how := formula(values[:, at], values[:, base], names, called[at]):
                        # If a = b + c, then c = a − b. Systems are the ones that are alike.
                        unlike = round(float(np.ptp(size[rest])), 1)
                        found.append((not named[at], unlike, at in middle, -at, how))
                        break
        return (columns[-min(found)[3]], min(found)[4]) if found else None

    def without_derived(self, columns: list[int], *, by_name: bool = False) -> list[int]:
        """Leave out the columns that are worked out from others, or are `by_name` statistics."""
        while found := self.derived(columns):
            self.ignore([found[0]], found[1])
            columns = [j for j in columns if j != found[0]]
        named = [j for j in columns if by_name and headings.names_statistic(self.grid.titles[j])]
        self.ignore(named, "a statistic")
        return [j for j in columns if j not in named]
