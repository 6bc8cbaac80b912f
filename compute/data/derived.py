"""The arithmetic that tells a statistic from a measurement, whatever it is called.

Numbers can agree by luck, more so when they have few digits. Each match therefore comes with a
rough chance that a real measurement would have matched as well.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from compute.support import laws
from compute.support.arrays import Floats

# A match that luck gives less often than this is believed, and one up to the next is doubted.
SURE, POSSIBLE = 5e-4, 0.03
MOST_PAIRED = 12


@dataclass(frozen=True)
class Match:
    """What some numbers equal, and how often luck would do as well."""

    name: str
    chance: float


def last_digit(values: Floats) -> Floats:
    """Return the place value of each number's last digit: 0.01 for 9.25, and at most 1."""
    places = 10.0 ** -np.arange(11)
    scaled = np.nan_to_num(np.abs(values))[..., None].clip(0, 1e15) / places
    exact = np.abs(scaled - scaled.round()) <= 1e-12 * scaled
    return np.where(exact.any(axis=-1), places[exact.argmax(axis=-1)], 0.0)


class Statistics:
    """The usual statistics of each column of some rows, in which NaN is missing."""

    def __init__(self, rows: Floats) -> None:
        self.rows = rows
        self.n = n = np.maximum((~np.isnan(rows)).sum(axis=0), 2)
        self.ordered = np.sort(rows, axis=0)
        self.mean = np.nansum(rows, axis=0) / n
        self.sd = np.sqrt(np.nansum((rows - self.mean) ** 2, axis=0) / (n - 1))
        self.step = last_digit(self.ordered[:30]).min(axis=0)

    def _quantile(self, share: float) -> Floats:
        at, columns = share * (self.n - 1), np.arange(self.rows.shape[1])
        low, high = (self.ordered[way(at).astype(int), columns] for way in (np.floor, np.ceil))
        return low + at % 1 * (high - low)

    def _each(self, *, rare: bool) -> Iterator[tuple[str, Floats]]:
        n, mean, sd = self.n, self.mean, self.sd
        error, population = sd / np.sqrt(n), sd * np.sqrt((n - 1) / n)
        yield from (("mean", mean), ("median", self._quantile(0.5)), ("SD", sd), ("count", n + 0.0))
        yield from (("SD", population), ("variance", sd**2), ("variance", population**2))
        yield from (("standard error", error), ("sum", n * mean))
        for tail in (0.025, 0.05, 0.005)[: 3 if rare else 1]:
            for half in (laws.reach(tail, n - 1.0) * error, laws.reach(tail, None) * error):
                yield "half-width", half
                if rare:
                    yield from (("confidence limit", mean + way * half) for way in (-1, 1))
        if rare:
            low, high = self._quantile(0), self._quantile(1)
            yield from (("minimum", low), ("maximum", high), ("range", high - low))
            yield from (("quartile", self._quantile(share)) for share in (0.25, 0.75))

    def match(self, row: Floats, *, labelled: bool) -> Match | None:
        """Return the statistic that every number in `row` is. A `labelled` row gets more slack."""
        given, own = ~np.isnan(row), last_digit(row)
        if not given.any():
            return None
        # 7 beside 9.1 is 7.0. And the statistic may come from data with more digits than are shown.
        slack = np.minimum(own, np.maximum(own[given].min(), self.step)) / 2 + 1e-9 * np.abs(row)
        rounded = (self.step < 1) & (labelled | (self.step < 0.02 * self.sd))
        slack += np.where(rounded, self.step / 2, 0)
        for name, value in self._each(rare=labelled):
            if (np.abs(row - value) <= slack)[given].all():
                # A law with heavy tails, since a few rows say little of where the next may fall.
                spread = np.maximum(self.sd, 1e-100)
                density = 0.4 * spread / (spread**2 + (row - self.mean) ** 2 / 4)
                seen = (self.rows == row).sum(axis=0) / (self.n + 1)
                chance = np.maximum(np.maximum(2 * slack, self.step) * density, seen)
                return Match(name, float(np.minimum(chance, 1)[given].prod()))
        return None


def _formulas(others: Floats, names: list[str], *, named: bool) -> Iterator[tuple[str, Floats]]:
    yield "the sum of the others", others.sum(axis=1)
    yield "the mean of the others", others.mean(axis=1)
    yield "the SD of the others", others.std(axis=1, ddof=1)
    if named:
        yield "the least of the others", others.min(axis=1)
        yield "the greatest of the others", others.max(axis=1)
    if others.shape[1] <= MOST_PAIRED:
        for (a, first), (b, second) in combinations(zip(others.T, names, strict=True), 2):
            if np.ptp(a) and np.ptp(b):
                yield from ((f"{first} − {second}", a - b), (f"{second} − {first}", b - a))
                yield f"the gap between {first} and {second}", np.abs(a - b)
                yield f"{first} + {second}", a + b
                yield f"the mean of {first} and {second}", (a + b) / 2
                yield from ((f"{first} ÷ {second}", a / b), (f"{second} ÷ {first}", b / a))


def formula(column: Floats, others: Floats, names: list[str], *, named: bool) -> Match | None:
    """Return how `column` follows, row by row, from two or more `others`."""
    full = ~np.isnan(column) & ~np.isnan(others).any(axis=1)
    column, others = column[full], others[full]
    if len(column) < 2 or others.shape[1] < 2 or not np.ptp(column):
        return None
    step, coarse = last_digit(column).min(), last_digit(others).min()
    # Whole numbers are counts, and add up exactly. Others may each have been rounded.
    rounded = step / 2 + (coarse * others.shape[1] ** 0.5 if coarse < 1 else 0)
    for slack in (1e-9 * np.abs(others).max(), rounded):
        for name, values in _formulas(others, names, named=named):
            if (np.abs(column - values) <= slack).all():
                # On common random numbers, what varies is a column's distance from its neighbours.
                own = min(column.std(), (others - column[:, None]).std(axis=0).min())
                each = min(0.7, max(2 * slack, step) / (2.5 * own))
                return Match(name, each ** len(column))
    return None
