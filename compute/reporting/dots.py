"""The replications to draw beside each interval."""

from functools import singledispatch

import numpy as np

from compute.data.samples import Summary
from compute.support.arrays import Floats

MOST_SYSTEMS, MOST_DOTS = 40, 60


@singledispatch
def dots(samples: Summary, minimize: bool) -> dict[int, Floats]:
    """Return the replications of the systems with the best means, by each system's position.

    Of a long sample, evenly spaced ranks are taken. They keep its shape, and both its extremes.
    """
    if samples.is_summary:
        return {}
    best = np.argsort(samples.mean if minimize else -samples.mean, kind="stable")[:MOST_SYSTEMS]
    ends, found = samples.n.cumsum()[best].tolist(), {}
    for system, end, n in zip(best.tolist(), ends, samples.n[best].tolist(), strict=True):
        ranks = np.arange(MOST_DOTS) * (n - 1) // (MOST_DOTS - 1) if n > MOST_DOTS else slice(None)
        found[system] = np.sort(samples.values[end - n : end])[ranks]
    return found


def scattered(count: int) -> Floats:
    """Return offsets from −1 to 1 that part neighbouring dots, the same every time."""
    return (np.arange(1, count + 1) * 0.618034 % 1) * 2 - 1
