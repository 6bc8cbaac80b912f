"""Means of consecutive replications: the option `batch`."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from compute.data.layouts.grouping import TooFew
from compute.data.model.text import count, quote
from compute.data.samples import Samples, Summary
from compute.support.arrays import Floats

UNPAIRED = (
    "The systems share too few rows for their batches to be paired. Keep only the rows that all "
    "of them have, or use a method for independent systems."
)


def means(values: Floats, size: int) -> Floats:
    """Return the mean of each full batch of one system's values."""
    if size > len(values):
        return values[:0]
    return values[: len(values) // size * size].reshape(-1, size).mean(axis=1)


@contextmanager
def even_if_few(size: int) -> Iterator[None]:
    """Batch the values that are too few to screen, since a second stage can still use them."""
    try:
        yield
    except TooFew as few:
        few.found = {name: means(values, size) for name, values in few.found.items()}
        raise


def _in_step(table: Floats, size: int) -> tuple[Floats, int] | None:
    """Return the means of the same rows for every system, and how many values they hold.

    None if gaps would leave some system's batches far from full.
    """
    is_there = ~np.isnan(table)
    ends = len(table) - is_there[::-1].argmax(axis=0)
    rows = len(table) // size
    shape = (rows, min(size, len(table)), table.shape[1])
    is_full = np.arange(1, rows + 1)[:, None] * size <= ends
    counts = is_there[: rows * size].reshape(shape).sum(axis=1)
    if (2 * counts[is_full] < size).any():
        return None
    sums = np.nansum(table[: rows * size].reshape(shape), axis=1)
    return np.where(is_full, sums / np.maximum(counts, 1), np.nan), int(counts[is_full].sum())


def batched(samples: Summary, size: int, notes: list[str]) -> Samples:
    """Return the means of batches as the replications. What fills no last batch is left out."""
    if samples.matched is not None and (found := _in_step(samples.matched, size)):
        (matched, used), unmatched = found, ""
        each = [column[~np.isnan(column)] for column in matched.T]
    else:
        matched, unmatched = None, samples.unmatched or UNPAIRED
        each = [means(values, size) for values in samples.by_name().values()]
        used = size * sum(map(len, each))
    n = np.array([len(values) for values in each])
    if n.min() < 2:
        at = int(n.argmin())
        most = int(samples.n.min()) // 2
        few = TooFew(
            f"System {quote(samples.names[at])} has {count(int(samples.n[at]), 'value')}, too few "
            f"for two batches of {size:,}. Run it for longer"
            + (f", or choose a batch size of at most {most:,}." if most > 1 else "."),
            samples.names,
            each,
        )
        few.option = "batch"
        raise few
    notes.append(f"Each replication is the mean of a batch of {size:,} consecutive values.")
    if left := int(samples.n.sum()) - used:
        notes.append(f"Left out {count(left, 'value')} at the end, too few to fill a batch.")
    return Samples.of(samples.names, n, np.concatenate(each), matched, unmatched)
