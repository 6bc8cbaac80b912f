"""The replications to draw beside each interval."""

import numpy as np

from compute.data.samples import Samples
from compute.support.arrays import Floats

MOST_SYSTEMS, MOST_DOTS = 40, 60


def dots(samples: Samples, minimize: bool) -> dict[int, Floats]:
    """Return the replications of the systems with the best means, by each system's position.

    Of a long sample, evenly spaced ranks are taken. They keep its shape, and both its extremes.
    """
    if samples.is_summary:
        return {}
    best = np.argsort(samples.mean if minimize else -samples.mean, kind="stable")[:MOST_SYSTEMS]
    sizes = np.minimum(samples.n[best], MOST_DOTS)

    def thinned() -> Floats:
        ends, found = samples.n.cumsum()[best].tolist(), []
        for end, n in zip(ends, samples.n[best].tolist(), strict=True):
            ranked = np.sort(samples.replications[end - n : end])
            is_long = n > MOST_DOTS
            found.append(
                ranked[np.arange(MOST_DOTS) * (n - 1) // (MOST_DOTS - 1)] if is_long else ranked
            )
        return np.concatenate(found)

    found, ends = samples.fact(f"dots {bool(minimize)}", thinned), sizes.cumsum().tolist()
    each = zip(best.tolist(), [0, *ends], ends, strict=False)
    return {system: found[start:end] for system, start, end in each}


def scattered(count: int) -> Floats:
    """Return offsets from −1 to 1 that part neighbouring dots, the same every time."""
    return (np.arange(1, count + 1) * 0.618034 % 1) * 2 - 1
