"""The warning of serial correlation: what it catches, how often it errs, and whether it helps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from compute.data.layouts.batches import batched
from compute.data.reading import Reading, Table
from compute.data.samples import Samples
from compute.rules import for_data
from compute.rules.problem import Problem
from compute.screening.serial import doubted

FILES = 2000


def series(rng: np.random.Generator, rho: float, n: int, k: int, *, common: bool) -> np.ndarray:
    """Return n rows of k equal systems with AR(1) noise, most of it shared if `common`."""
    noise = lfilter([1], [1, -rho], rng.normal(size=(n + 100, k + 1)), axis=0)[100:]
    return noise[:, 1:] + 2 * common * noise[:, :1]


def reading_of(table: np.ndarray) -> Reading:
    n, k = table.shape
    samples = Samples.of(tuple(map(str, range(k))), np.full(k, n), table.T.ravel(), table)
    return Reading(samples, Table(()), "wide", (), None, None, 0, ())


def _keeps_the_first(reading: Reading, method: str) -> bool:
    problem = Problem.of(reading.samples, False, False)
    return bool(for_data(method).screen(problem, 0.05, "uniform").kept[0])


def followed(rho: float, method: str, n: int = 200, k: int = 5, files: int = FILES) -> dict:
    """Return shares of files: as they are, and once every batch size that is named is taken."""
    rng, paired, rows = np.random.default_rng(0), method == "paired", []
    for _ in range(files):
        reading = doubted(reading_of(series(rng, rho, n, k, common=paired)), paired=paired)
        kept, after, size = _keeps_the_first(reading, method), reading, np.nan
        for fix in (fix for doubt in reading.doubts for fix in doubt.fixes):
            samples = batched(reading.samples, size := fix["batch"], [])
            after = doubted(replace(reading, samples=samples, batch=size, doubts=()), paired=paired)
        kept_after = _keeps_the_first(after, method)
        rows.append((kept, kept or bool(reading.doubts), size, kept_after, bool(after.doubts)))
    titles = ("kept", "kept or warned", "batch", "kept after", "warned after")
    return dict(zip(titles, np.nanmean(rows, axis=0), strict=True))


INDEPENDENT: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "as drawn": lambda table: table[:, 1:],
    "skewed": lambda table: np.exp(table[:, 1:]),
    "0 or 1": lambda table: (table[:, 1:] > 1) * 1.0,
    "each system sorted": lambda table: np.sort(table[:, 1:], axis=0),
    "rows sorted by a system": lambda table: table[np.argsort(-table[:, 2]), 1:],
    "rows sorted by an unread column": lambda table: table[np.argsort(table[:, 0]), 1:],
    "rows sorted by a near twin": lambda table: table[
        np.argsort(table[:, 1] + 0.1 * table[:, 0]), 1:
    ],
    "rows sorted by their mean": lambda table: table[np.argsort(table[:, 1:].mean(axis=1)), 1:],
}


def false_alarms(kind: str, method: str, n: int = 200, k: int = 5, files: int = FILES) -> float:
    """Return the share of files of independent rows that are warned of. Half share their noise."""
    rng = np.random.default_rng(1)
    tables = (INDEPENDENT[kind](series(rng, 0, n, k + 1, common=at % 2)) for at in range(files))
    paired = method == "paired"
    return np.mean([bool(doubted(reading_of(one), paired=paired).doubts) for one in tables])


def main() -> None:
    print("Targets at 200 rows: kept or warned in 0.92; false alarms in at most 0.01.")
    for method in ("esttb", "paired"):
        for rho, n, k in (
            *((rho, 200, k) for rho in (0.5, 0.8) for k in (2, 5)),
            (0.2, 200, 5),
            (0.95, 200, 5),
            (0.5, 2000, 5),
            (0.8, 2000, 5),
        ):
            found = followed(rho, method, n, k, FILES if n == 200 else FILES // 2)
            shares = ", ".join(f"{title} {share:.3f}" for title, share in found.items())
            print(f"{method}, AR(1) {rho}, {n} rows, {k} systems: {shares}", flush=True)
        for kind in INDEPENDENT:
            sizes = ((30, 5), (200, 2), (200, 5))
            shares = ", ".join(f"{false_alarms(kind, method, *size):.4f}" for size in sizes)
            print(f"{method}, independent, {kind}, at {sizes}: {shares}", flush=True)
