"""The arithmetic that tells a statistic from a measurement, whatever it is called.

Numbers can agree by luck, more so when they have few digits. Each match therefore comes with a
rough chance that a real measurement would have matched as well.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from compute.support import laws
from compute.support.arrays import Floats

# A match that luck gives less often than this is believed, and one up to the next is doubted.
SURE, POSSIBLE = 5e-4, 0.03
MOST_PAIRED = 12
# Numbers whose last digit is worth this many SDs take so few values that any statistic may be one.
COARSE = 0.25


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
        sizes = (~np.isnan(rows)).sum(axis=0)
        self.short, self.n = sizes < 2, np.maximum(sizes, 2)
        n = self.n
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

    def _chance(self, row: Floats, own: Floats, slack: Floats) -> Floats:
        """Return how often each number, with last digit `own`, would match if it were data."""
        spread, away = np.maximum(self.sd, np.maximum(self.step, 1e-100)), np.abs(row - self.mean)
        # A law with heavy tails, since a few rows say little of where the next may fall.
        density = 0.4 * spread / (spread**2 + away**2 / 4)
        seen = (self.rows == row).sum(axis=0) / (self.n + 1)
        chance = np.maximum(np.maximum(2 * slack, np.minimum(self.step, own)) * density, seen)
        usual = (self.step >= COARSE * self.sd) & (own >= self.step) & (away <= 3 * spread)
        return np.where(usual, 1, np.minimum(chance, 1))

    def match(self, row: Floats, *, labelled: bool) -> Match | None:
        """Return the statistic that every number in `row` is. A `labelled` row gets more slack."""
        given, own = ~np.isnan(row) & ~self.short, last_digit(row)
        if not given.any():
            return None
        # 7 beside 9.1 is 7.0. And the statistic may come from data with more digits than are shown.
        slack = np.minimum(own, np.maximum(own[given].min(), self.step)) / 2 + 1e-9 * np.abs(row)
        rounded = (self.step < 1) & (labelled | (self.step < 0.02 * self.sd))
        slack += np.where(rounded, self.step / 2, 0)
        for name, value in self._each(rare=labelled):
            if (np.abs(row - value) <= slack)[given].all():
                return Match(name, float(self._chance(row, own, slack)[given].prod()))
        return None


def _formulas(
    others: Floats, names: list[str], *, named: bool
) -> Iterator[tuple[str, str, Floats]]:
    """Yield each formula's kind, its description, and its values."""
    of_all = {"sum": others.sum(axis=1), "mean": others.mean(axis=1)}
    of_all["SD"] = others.std(axis=1, ddof=1)
    if named:
        of_all["median"] = np.median(others, axis=1)
        of_all |= {"least": others.min(axis=1), "greatest": others.max(axis=1)}
    yield from ((kind, f"the {kind} of the others", values) for kind, values in of_all.items())
    if named:
        yield "SD", "the SD of the others", others.std(axis=1)
    if others.shape[1] > MOST_PAIRED:
        return
    for (a, first), (b, second) in permutations(zip(others.T, names, strict=True), 2):
        if np.ptp(a) and np.ptp(b):
            yield "difference", f"{first} − {second}", a - b
            yield "ratio", f"{first} ÷ {second}", a / b
            for gain in ((a - b) / b, (b - a) / b):
                change = f"the relative change from {second} to {first}"
                yield from (("ratio", change, gain * scale) for scale in (1, 100))
            if first < second:
                yield "difference", f"the gap between {first} and {second}", np.abs(a - b)
                yield "pair", f"{first} + {second}", a + b
                yield "pair", f"the mean of {first} and {second}", (a + b) / 2


def formula(column: Floats, others: Floats, names: list[str], called: str | None) -> str | None:
    """Return how `column` follows, row by row, from two or more `others`, unless by luck.

    `called` is the statistic that its heading names: such as "sum", or "" for a rare one.
    """
    full = ~np.isnan(column) & ~np.isnan(others).any(axis=1)
    column, others = column[full], others[full]
    if len(column) < 2 or others.shape[1] < 2 or not np.ptp(column):
        return None
    step, coarse = last_digit(column).min(), last_digit(others).min()
    # Whole numbers are counts, and add up exactly. Others may each have been rounded.
    rounded = step / 2 + (coarse * others.shape[1] ** 0.5 if coarse < 1 else 0)
    # On common random numbers, what varies is a column's distance from its neighbours.
    own = min(column.std(), (others - column[:, None]).std(axis=0).min())
    for slack, most in ((1e-9 * np.abs(others).max(), 0.7), (rounded, 1.0)):
        chance = min(most, max(2 * slack, step) / (2.5 * own)) ** len(column)
        for kind, name, values in _formulas(others, names, named=called is not None):
            enough = SURE / 20 if called is None else SURE
            if kind == called:
                # Coarse results often tie with the least, the greatest or the median of others.
                enough = POSSIBLE if kind in ("least", "greatest", "median") else 1
            if chance < enough and (np.abs(column - values) <= slack).all():
                return name
    return None
