"""Names and numbers, as they are written in a sentence."""

from collections.abc import Sequence

import numpy as np

from compute.support.arrays import Mask

MOST_NAMED = 8


def listing(names: Sequence[str]) -> str:
    """Join names into a phrase, abridged when they are many."""
    if len(names) > MOST_NAMED:
        return f"{', '.join(names[: MOST_NAMED - 1])} and {len(names) - MOST_NAMED + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def named(names: Sequence[str], which: Mask) -> str:
    """Name the systems in a mask."""
    chosen = [names[at] for at in np.flatnonzero(which).tolist()]
    return f"system{'s' * (len(chosen) > 1)} {listing(chosen)}"


def confidence(alpha: float) -> str:
    """Write 1 − α as a percentage, unless that would round to certainty."""
    return f"{100 * (1 - alpha):.10g}%" if alpha >= 1e-10 else f"1 − {alpha:.3g}"
