"""What the page shows of repeated looks: one walk, many races, and the procedures that pick one."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from compute.experiment import instances
from compute.numerics.known.geometry import differences
from compute.plane import outlines
from compute.plane.regions import POINTS, Region
from compute.procedures.looks.cutoffs import (
    discrepancy_of,
    joint_cutoffs,
    largest_indices,
    mean_errors,
)
from compute.procedures.looks.judging import survivors
from compute.subsets import cutoffs
from compute.support import intervals, progress
from compute.support.arrays import Floats, Ints, Mask
from compute.support.intervals import Estimate
from compute.topics.looks.procedures import biz, envelope, kn
from compute.topics.search import bechhofer

THREE = (1.0, 2.0, 3.0)
PATHS = 40_000
RACE_LOOKS, RACES = (5, 10, 20, 40, 80), 2000
# The design in which one system is picked.
K, SIGMA, DELTA, PICKS = 10, 3.0, 1.0, 300
TRUE_MEANS = {
    "slippage": (0.0, *[-DELTA] * (K - 1)),
    "spread": tuple(-DELTA * at for at in range(K)),
    "equal": (0.0,) * K,
}


def _paths(
    means: Floats, variances: Floats, looks: tuple[int, ...], count: int, seed: int
) -> Floats:
    """Return the sample means of so many runs, of shape (looks, runs, k)."""
    normals = np.random.default_rng(seed).standard_normal((count, len(looks), len(means)))
    return means + mean_errors(normals, np.sqrt(variances), looks)


def _limits(
    variances: Floats, looks: tuple[int, ...], alpha: float, method: str
) -> dict[str, Floats]:
    return {
        "single": cutoffs(variances, alpha, method),
        "split": cutoffs(variances, alpha / len(looks), method),
        "joint": joint_cutoffs(variances, looks, alpha, method),
    }


def survival(
    looks: tuple[int, ...], alpha: float, method: str
) -> dict[str, tuple[float, Estimate]]:
    """Return System 1's cutoff each way, and its chance of passing every look at equal means."""
    v = np.array(THREE)
    means = _paths(np.zeros(3), v, looks, PATHS, 0)
    largest = largest_indices(discrepancy_of(method), means, np.sqrt(v), looks)[:, 0]
    limits = {way: float(found[0]) for way, found in _limits(v, looks, alpha, method).items()}
    return {way: (limit, intervals.share(largest <= limit)) for way, limit in limits.items()}


def walk(looks: tuple[int, ...], method: str, seed: int) -> tuple[Floats, Floats]:
    """Return one run of the three tied systems: the point at each look, and System 1's index."""
    v, rule = np.array(THREE), discrepancy_of(method)
    x = _paths(np.zeros(3), v, looks, 1, seed)[:, 0]
    indices = [rule.index(row[None], np.sqrt(v / n))[0, 0] for row, n in zip(x, looks, strict=True)]
    return differences(x), np.array(indices)


def region_at(method: str, cutoff: float, n: int) -> Region:
    """Return System 1's region under a cutoff, after n replications of the three systems."""
    return Region.of(
        outlines.outline(discrepancy_of(method), np.sqrt(np.divide(THREE, n)), 0, cutoff, POINTS),
        cutoff,
    )


@dataclass(frozen=True)
class Races:
    """Many races of the same systems: each one's replications, and who was kept to the end."""

    sizes: Ints
    kept: Mask

    @property
    def summary(self) -> tuple[Estimate, Estimate, Estimate]:
        """P(best kept), the final subset's size, and the replications in all."""
        size, cost = (intervals.mean(each.sum(axis=1)) for each in (self.kept, self.sizes))
        return intervals.share(self.kept[:, 0]), size, cost


def races(alpha: float, method: str, seed: int) -> dict[str, Races]:
    """Race the twenty systems with joint cutoffs and with α split, and look once at the end."""
    means, v = map(np.array, instances.generated(n=1))
    rule, paths = discrepancy_of(method), _paths(means, v, RACE_LOOKS, RACES, seed)
    limits, found = _limits(v, RACE_LOOKS, alpha, method), {}
    for way in ("joint", "split", "single"):
        alive, sizes = np.ones((RACES, len(v)), bool), np.zeros((RACES, len(v)), np.int64)
        for x, n in [*zip(paths, RACE_LOOKS, strict=True)][-1 if way == "single" else 0 :]:
            sizes[alive & (alive.sum(axis=1, keepdims=True) > 1)] = n
            alive = survivors(rule, x, np.sqrt(v / n), limits[way], alive)
        found[way] = Races(sizes, alive)
    return found


def race_summaries(
    alpha: float, method: str, seed: int
) -> tuple[dict[str, tuple[Estimate, ...]], Ints, Mask]:
    """Return each way's summary, and the sizes and subset of the first race under joint cutoffs."""
    found = races(alpha, method, seed)
    summaries: dict[str, tuple[Estimate, ...]] = {way: one.summary for way, one in found.items()}
    return summaries, found["joint"].sizes[0], found["joint"].kept[0]


def picks(true_means: str, alpha: float, seed: int) -> dict[str, tuple[Estimate, Estimate]]:
    """Return each procedure's mean replications, and how often it picks System 1."""
    means = TRUE_MEANS[true_means]

    def simulate(system: int, rng: np.random.Generator) -> float:
        return means[system] + SIGMA * rng.standard_normal()

    known = simulate, K, SIGMA, DELTA, alpha
    procedures = {
        "bechhofer": partial(bechhofer, *known),
        "kn": partial(kn, simulate, K, DELTA, alpha),
        "biz": partial(biz, *known),
        "pb": partial(biz, *known, eliminate=False),
        "envelope": partial(envelope, *known),
    }
    found = np.zeros((len(procedures), 2, PICKS))
    for run in range(PICKS):
        progress.report(run / PICKS)
        # A procedure's own progress is a share of its budget, and would only confuse.
        with progress.listening(float):
            for row, procedure in zip(found, procedures.values(), strict=True):
                one = procedure(seed=seed * PICKS + run)
                row[:, run] = one.sizes.sum(), one.best == 0
    pairs = zip(procedures, found, strict=True)
    return {name: (intervals.mean(cost), intervals.share(hit > 0)) for name, (cost, hit) in pairs}
