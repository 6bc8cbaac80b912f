"""All k indices, against one sort of the same means."""

from functools import partial

import numpy as np

from benchmarks.timing import peak_bytes, report, seconds
from compute import indices


def main() -> None:
    rng = np.random.default_rng(0)
    for k in (10**5, 10**6):
        means, variances = rng.normal(size=k), rng.chisquare(10, k) / 5
        sort = seconds(partial(np.argsort, means))
        for method in ("d1", "d2", "dinf", "dp"):
            work = partial(indices, means, variances, method)
            time, arrays = seconds(work, 3), peak_bytes(work) / means.nbytes
            found = f"{time * 1e3:.0f} ms = {time / sort:.0f} sorts; {arrays:.0f} arrays of k"
            report(f"k = {k:,}, {method}", found)
