"""Each system's replications in order, for procedures that use the first so many."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from compute.data.samples import Samples, Summary
from compute.procedures.looks.engine import Standing
from compute.support.arrays import Floats, Ints

# An order that is less likely than this, in any of the systems, was made by sorting.
COINCIDENCE = 1e-4


def by_number(samples: Summary) -> Summary:
    """Return samples in the order of their replications' numbers, if those count them.

    Scattered numbers, such as seeds, would reorder the earlier rounds as rows are added.
    """
    labels = samples.run_labels
    if not (isinstance(samples, Samples) and labels and all(map(str.isdecimal, labels))):
        return samples
    numbers = np.array(labels, float)
    if np.ptp(numbers) > 2 * len(numbers):
        return samples
    order = numbers.argsort(kind="stable")
    table = np.asarray(samples.matched)[order]
    labels = tuple(labels[at] for at in order)
    return replace(samples, values=table.T[~np.isnan(table.T)], matched=table, run_labels=labels)


def _refuse_sorted(names: tuple[str, ...], each: list[Floats], first: int) -> None:
    for name, row in zip(names, each, strict=True):
        steps = np.diff(row)
        if len(row) <= first or ((steps > 0).any() and (steps < 0).any()):
            continue
        ties = np.unique(row, return_counts=True)[1]
        if gammaln(ties + 1).sum() - gammaln(len(row) + 1) < np.log(COINCIDENCE / 2 / len(names)):
            raise ValueError(
                f"The rows of system {name} are sorted by their values, so its first ones are no "
                "fair sample. Put them in the order in which they were run."
            )


def rows(samples: Summary, *, is_paired: bool, first: int | None = None) -> list[Floats]:
    """Return each system's replications; for pairs, as far as its first gap.

    If only the `first` so many are to be used at a time, sorted ones are refused.
    """
    each = list(samples.by_name().values())
    if is_paired and samples.matched is None:
        raise ValueError(samples.unmatched)
    if is_paired:
        table = samples.matched[~np.isnan(samples.matched).all(axis=1)]
        each = [row[: np.append(np.isnan(row), True).argmax()] for row in table.T]
    if first is not None:
        _refuse_sorted(samples.names, each, first)
    return each


def refuse_gap(samples: Summary, sizes: Ints, standing: Standing) -> None:
    """Name a gap that holds up the next look, since rows added after it would not fill it."""
    stuck = (standing.fell == 0) & (sizes < np.minimum(samples.n, standing.needed or 0))
    if stuck.any():
        at = int(stuck.argmax())
        row = np.flatnonzero(~np.isnan(samples.matched).all(axis=1))[sizes[at]]
        which = samples.run_labels[row] if samples.run_labels else f"{row + 1:,}"
        raise ValueError(
            f"System {samples.names[at]} has no value for replication {which}, and pairing cannot "
            "pass that gap. Run it again and fill it in where it is missing, or leave it out for "
            "every system. If there are several files, the earliest must come first."
        )
