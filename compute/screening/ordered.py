"""Each system's replications in order, for procedures that use the first so many."""

import numpy as np

from compute.data.samples import Summary
from compute.procedures.looks.engine import Standing
from compute.support.arrays import Floats, Ints


def rows(samples: Summary, *, is_paired: bool) -> list[Floats]:
    """Return each system's replications; for pairs, as far as its first gap."""
    each = list(samples.by_name().values())
    if not is_paired:
        return each
    if samples.matched is None:
        raise ValueError(samples.unmatched)
    table = samples.matched[~np.isnan(samples.matched).all(axis=1)]
    return [row[: np.append(np.isnan(row), True).argmax()] for row in table.T]


def refuse_gap(samples: Summary, sizes: Ints, standing: Standing) -> None:
    """Name a gap that holds up the next look, since rows added after it would not fill it."""
    stuck = (standing.fell == 0) & (sizes < np.minimum(samples.n, standing.needed or 0))
    if stuck.any():
        at = int(stuck.argmax())
        row = np.flatnonzero(~np.isnan(samples.matched).all(axis=1))[sizes[at]]
        which = samples.run_labels[row] if samples.run_labels else f"{row + 1:,}"
        raise ValueError(
            f"System {samples.names[at]} has no value for replication {which}, and pairing cannot "
            "pass that gap. Run that replication again and fill it in, or leave it out for every "
            "system."
        )
