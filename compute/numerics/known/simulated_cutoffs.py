"""Tightest cutoffs of a homogeneous index for k > 3, by seeded quasi-Monte Carlo over directions.

At equal means the squared Mahalanobis distance R² to a tie is χ² with k − 1 degrees of freedom and
independent of the direction of the sample. An index is R, or R², times its value in that direction.
So only directions are sampled, and the radius is integrated exactly.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice

import numpy as np
import scipy
from scipy.special import chdtrc, chdtri, ndtri

from compute.numerics.known.integrated_cutoffs import Spacing
from compute.support import progress, roots
from compute.support.arrays import CHUNK, Floats, Ints
from compute.support.memory import Recall

SEED = 2020
FIRST_BATCH = 2048
BINS = 64
Index = Callable[[Floats, Floats, Ints], Floats]


def coverage_tolerance(k: int, alpha: float) -> float:
    """Return the largest standard error allowed in a simulated cutoff's coverage."""
    return (0.007 if k <= 20 else 0.01) * math.sqrt(alpha * (1 - alpha))


def _whole_batches(count: float) -> int:
    return FIRST_BATCH * math.ceil(count / FIRST_BATCH)


def normal_batches(k: int) -> Iterator[Floats]:
    """Yield rows of k standard normals, from one seeded sequence. Each batch has 2ⁿ rows."""
    # scipy.stats takes half a second to import, and nothing else here needs it.
    from scipy.stats import qmc

    rows = min(FIRST_BATCH, 2 ** max(0, int(math.log2(4 * CHUNK / k))))
    rng = np.random.default_rng(SEED)
    sobol = qmc.Sobol(k, rng=rng) if k <= qmc.Sobol.MAXDIM else None
    while True:
        # Half a step of the 30-bit lattice keeps Sobol's points off zero.
        yield ndtri(sobol.random(rows) + 2.0**-31) if sobol else rng.standard_normal((rows, k))


def _directions(s: Floats, rho: float) -> Iterator[Floats]:
    """Yield samples of the means, centred and scaled to R = 1."""
    shares = s**-2 / (s**-2).sum()
    for z in normal_batches(len(s)):
        if rho:
            yield _correlated(z, s, rho)
            continue
        x = z * s
        x -= (x * shares).sum(axis=1, keepdims=True)
        yield x / np.sqrt(((x / s) ** 2).sum(axis=1, keepdims=True))


def _correlated(z: Floats, s: Floats, rho: float) -> Floats:
    """Turn independent normal rows into correlated means, centred and scaled to R = 1."""
    # The correlation matrix's root stretches a row's mean by `along`, and the rest by `across`.
    along, across = math.sqrt(1 - rho + len(s) * rho), math.sqrt(1 - rho)
    # This direction of z moves every mean alike.
    level = (1 / s - (1 / s).mean()) / across + (1 / s).mean() / along
    z = z - np.outer(z @ level, level / (level @ level))
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    return s * (across * z + (along - across) * z.mean(axis=1, keepdims=True))


def _ranked_logs(squares: Floats) -> Floats:
    """Sort each row, and take logarithms."""
    return np.log(np.maximum(np.sort(squares, axis=1), 1e-300))


def _binned(logs: Floats, low: Floats, log_width: Floats) -> Floats:
    """Share each value of the sorted rows between its three nearest bins, by a quadratic in log.

    A bin's values lie side by side, so all it takes is their count, sum and sum of squares.
    """
    (systems, count), nearest = logs.shape, np.arange(1, BINS - 1)
    edges = np.log(low)[:, None] + np.append(0, nearest[1:] - 0.5) * log_width
    starts = np.array([row.searchsorted(at) for row, at in zip(logs, edges, strict=True)])
    # Values below `low` count as being there, so they add nothing to the sums.
    skipped = min(starts[:, 0].min(), count - 1)
    place = logs[:, skipped:] - edges[:, :1]
    np.maximum(place, 0, out=place)
    starts[:, 0] = 0
    sizes = np.diff(starts, append=count)
    starts = np.maximum(starts - skipped, 0)
    filled = np.diff(starts, append=count - skipped) > 0
    flat = (starts + (count - skipped) * np.arange(systems)[:, None])[filled]
    first, second = np.zeros((2, *sizes.shape))
    first[filled] = np.add.reduceat(place.ravel(), flat)
    second[filled] = np.add.reduceat(np.square(place, out=place).ravel(), flat)
    offsets = first / log_width - sizes * nearest
    squares = second / log_width**2 - nearest * (2 * offsets + sizes * nearest)
    mass = np.zeros((systems, BINS))
    mass[:, :-2] += (squares - offsets) / 2
    mass[:, 1:-1] += sizes - squares
    mass[:, 2:] += (squares + offsets) / 2
    return mass / count


@lru_cache(maxsize=16)
def _chi_square_tail(df: int) -> Callable[[Floats], Floats]:
    """Return P(χ² > eʸ) as a function of y, to ten digits, in a third of the time of chdtrc."""
    low, high = np.log(chdtri(df, [1 - 1e-15, 1e-100]))
    knots = np.linspace(low, high, 2048)
    curve = scipy.interpolate.CubicSpline(knots, np.log(chdtrc(df, np.exp(knots))))
    return lambda y: np.exp(curve(np.minimum(np.maximum(y, low), high)))


def _solve(logs: Floats, df: int, alpha: float) -> tuple[Floats, float]:
    """Solve mean(P(χ² > c / square)) = α for `_ranked_logs`; also return the largest variance."""
    count = logs.shape[1]
    # Directions below `low` add under 10⁻⁶α to the tail; the rest are shared between bins, so the
    # χ² tail is evaluated a few hundred times per system rather than once per direction.
    typical, high = np.exp(logs[:, [-1 - int(count * min(1.0, 2 * alpha) * 0.75), -1]].T)
    low = np.maximum(typical * chdtri(df, 0.8) / chdtri(df, 1e-6 * alpha), 1e-12 * high)
    log_width = np.log(high / low)[:, None] / (BINS - 1)
    mass = _binned(logs, low, log_width)
    centres, beyond = np.log(low)[:, None] + log_width * np.arange(BINS), _chi_square_tail(df)

    def excess(log_c: Floats, at: Ints) -> Floats:
        progress.pulse()
        tail = (mass[at] * beyond(log_c[:, None] - centres[at])).sum(axis=1)
        return np.log(np.maximum(tail, 1e-300) / alpha)

    bracket = (np.log(low * chdtri(df, 0.8)), np.log(high * chdtri(df, alpha / 2)))
    found = roots.chandrupatla(excess, *bracket, tolerance=1e-4)
    second_moment = (mass * beyond(found[:, None] - centres) ** 2).sum(axis=1)
    return np.exp(found), float(second_moment.max() - alpha**2)


def spacing(ranked: Floats, rho: float) -> Spacing:
    """Return the systems to simulate. Their standard errors are sorted, so no order matters."""
    return Spacing.of(ranked, cell=0.1 * (1 - rho / 2), points=2)


def _drawer(
    plan: Spacing, index: Index, degree: int, source: Iterator[Floats]
) -> Callable[[int], Floats]:
    """Return a way to each system's squared index, in at least so many of the first directions."""
    batches: list[Floats] = []

    def drawn(wanted: int) -> Floats:
        while sum(batch.shape[1] for batch in batches) < wanted:
            progress.pulse()
            squares = index(next(source), plan.s, plan.systems) ** (2 / degree)
            batches.append(np.ascontiguousarray(squares.T))
        return np.concatenate(batches, axis=1)

    return drawn


# Several rules are prepared for one problem, one after another.
@lru_cache(maxsize=1)
def _first(s: tuple[float, ...], rho: float, count: int) -> tuple[Floats, ...]:
    return tuple(islice(_directions(np.array(s), rho), count // FIRST_BATCH))


def for_any_alpha(s: Floats, index: Index, degree: int, rho: float) -> Floats:
    """Return what `simulated_cutoffs` recalls: as many directions as any α is likely to take."""
    # The terms lie in [0, 1], so their variance is at most α(1 − α).
    most = _whole_batches(0.25 / coverage_tolerance(len(s), 0.5) ** 2)
    plan = spacing(np.sort(s), rho)
    is_small = len(s) * FIRST_BATCH <= 2 * CHUNK
    source = _first(tuple(plan.s), rho, most) if is_small else _directions(plan.s, rho)
    return _drawer(plan, index, degree, iter(source))(most)


def simulated_cutoffs(
    s: Floats,
    alphas: Sequence[float],
    index: Index,
    degree: int,
    rho: float = 0.0,
    recall: Recall | None = None,
    name: Hashable = None,
) -> Floats:
    """Return a row of cutoffs for each α, for an `index` that is homogeneous of this `degree`.

    Directions are added until independent ones would meet `coverage_tolerance`; Sobol's do better.
    Each α takes them from the start of one sequence, so its row does not depend on the others.
    With `recall`, those `for_any_alpha` are kept under `name`.
    """
    plan = spacing(np.sort(s), rho)
    drawn = _drawer(plan, index, degree, _directions(plan.s, rho))

    def solve(alpha: float) -> Floats:
        wanted, known = FIRST_BATCH, np.empty((0, 0))
        if recall:
            known = recall(name, partial(for_any_alpha, s, index, degree, rho))
        while True:
            if known.shape[1] < wanted:
                known = drawn(wanted)
            progress.pulse()
            # Sorting is a third of the work, and neighbouring α want the same directions.
            sort = partial(_ranked_logs, known[:, :wanted])
            ordered = recall((name, wanted), sort) if recall else sort()
            squares, variance = _solve(ordered, len(s) - 1, alpha)
            needed = variance / coverage_tolerance(len(s), alpha) ** 2
            if needed <= wanted:
                return squares ** (degree / 2)
            wanted = _whole_batches(needed)

    rows = {alpha: plan.filled(solve(alpha)) for alpha in set(alphas)}
    return np.array([rows[alpha] for alpha in alphas])[:, np.searchsorted(plan.s, s)]
