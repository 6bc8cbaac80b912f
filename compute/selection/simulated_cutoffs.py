"""Tightest d¹ and d² cutoffs for k > 3, by seeded quasi-Monte Carlo over directions.

At equal means the weighted sum of squares R² is χ² with k − 1 degrees of freedom and independent
of the direction of the sample. An index is R, or R², times its value in that direction. So only
directions are sampled, and the radius is integrated exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from compute.selection.integrated_cutoffs import across_systems
from compute.support.arrays import CHUNK, Floats, Ints

SEED = 2020
FIRST_BATCH = 2048
BINS = 64


def coverage_tolerance(k: int, alpha: float) -> float:
    """Return the largest standard error allowed in a simulated cutoff's coverage."""
    return (0.007 if k <= 20 else 0.01) * math.sqrt(alpha * (1 - alpha))


def _directions(s: Floats) -> Iterator[Floats]:
    """Yield samples of the means, centred and scaled to R = 1."""
    # scipy.stats takes half a second to import, and nothing else here needs it.
    from scipy.stats import qmc

    k = len(s)
    rows = min(FIRST_BATCH, 2 ** max(0, int(math.log2(4 * CHUNK / k))))
    rng = np.random.default_rng(SEED)
    sobol = qmc.Sobol(k, rng=rng) if k <= qmc.Sobol.MAXDIM else None
    shares = s**-2 / (s**-2).sum()
    while True:
        # Half a step of the 30-bit lattice keeps Sobol's points off zero.
        z = ndtri(sobol.random(rows) + 2.0**-31) if sobol else rng.standard_normal((rows, k))
        x = z * s
        x -= (x * shares).sum(axis=1, keepdims=True)
        yield x / np.sqrt(((x / s) ** 2).sum(axis=1, keepdims=True))


def _solve(squares: Floats, df: int, alpha: float) -> tuple[Floats, float]:
    """Solve mean(P(χ² > c / square)) = α for each row; also return the largest term variance."""
    from scipy.optimize.elementwise import find_root

    systems, count = squares.shape
    # Directions below `low` add under 10⁻⁶α to the tail; the rest are shared between bins, so the
    # χ² tail is evaluated a few hundred times per system rather than once per direction.
    rank = int(count * min(1.0, 2 * alpha) * 0.75)
    typical = -np.partition(-squares, rank, axis=1)[:, rank]
    high = squares.max(axis=1)
    low = np.maximum(typical * chdtri(df, 0.8) / chdtri(df, 1e-6 * alpha), 1e-12 * high)
    log_width = np.log(high / low)[:, None] / (BINS - 1)
    place = np.log(np.maximum(squares / low[:, None], 1.0)) / log_width
    nearest = np.clip(np.rint(place), 1, BINS - 2)
    offset, flat = place - nearest, nearest.astype(np.intp) + BINS * np.arange(systems)[:, None]
    quadratic = (offset * (offset - 1) / 2, 1 - offset**2, offset * (offset + 1) / 2)
    mass = sum(
        np.bincount(flat.ravel() + shift, share.ravel() / count, systems * BINS)
        for shift, share in zip((-1, 0, 1), quadratic, strict=True)
    )
    mass = np.reshape(mass, (systems, BINS))
    centres = low[:, None] * np.exp(log_width * np.arange(BINS))

    def excess(log_c: Floats, row: Floats) -> Floats:
        at = row.astype(np.intp)
        tail = (mass[at] * chdtrc(df, np.exp(log_c)[:, None] / centres[at])).sum(axis=1)
        return np.log(np.maximum(tail, 1e-300) / alpha)

    bracket = (np.log(low * chdtri(df, 0.8)), np.log(high * chdtri(df, alpha / 2)))
    found = find_root(excess, bracket, args=(np.arange(systems),), tolerances={"fatol": 1e-4})
    cutoffs = np.exp(found.x)
    second_moment = (mass * chdtrc(df, cutoffs[:, None] / centres) ** 2).sum(axis=1)
    return cutoffs, float(second_moment.max() - alpha**2)


def simulated_cutoffs(
    s: Floats, alphas: Sequence[float], index: Callable[[Floats, Floats, Ints], Floats], degree: int
) -> Floats:
    """Return a row of cutoffs for each α, for an `index` that is homogeneous of this `degree`.

    Directions are added until independent ones would meet `coverage_tolerance`; Sobol's do better.
    Each α takes them from the start of one sequence, so its row does not depend on the others.
    """
    # Sorting makes the result independent of the order in which the systems are listed.
    ranked = np.sort(s)
    source = _directions(ranked)
    batches: list[Floats] = []

    def solve(alpha: float, systems: Ints) -> Floats:
        wanted = FIRST_BATCH
        while True:
            while sum(map(len, batches)) < wanted:
                batches.append(index(next(source), ranked, systems) ** (2 / degree))
            squares, variance = _solve(np.concatenate(batches)[:wanted].T, len(s) - 1, alpha)
            needed = variance / coverage_tolerance(len(s), alpha) ** 2
            if needed <= wanted:
                return squares ** (degree / 2)
            wanted = FIRST_BATCH * math.ceil(needed / FIRST_BATCH)

    rows = {
        alpha: across_systems(partial(solve, alpha), ranked, cell=0.1, points=2)
        for alpha in set(alphas)
    }
    return np.array([rows[alpha] for alpha in alphas])[:, np.searchsorted(ranked, s)]
