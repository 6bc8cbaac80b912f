"""What the page shows of restricted subsets: an example, and what a cap costs.

The second stage is never drawn output by output: its mean has a known normal law.
"""

from dataclasses import dataclass

import numpy as np

from compute.numerics.staged import restricted_rule as rule
from compute.numerics.staged.restricted_constants import LeastFavourable, restricted_constants
from compute.procedures.restricted_subset import Plan
from compute.support import intervals, progress
from compute.support.arrays import Floats, Mask
from compute.support.intervals import Estimate
from compute.topics.restricted.procedures import select_independent

# Ten systems, the first of them best by 0.5.
MEANS = (10.0, 9.5, 9.5, 9.45, 9.4, 9.35, 9.2, 9.0, 8.7, 8.2)
DEVIATIONS = (2.5, 1.5, 3.0, 2.0, 3.5, 1.5, 2.5, 3.0, 2.0, 2.5)
K = len(MEANS)
LEAD = MEANS[0] - MEANS[1]


@dataclass(frozen=True)
class Performance:
    """P(best kept), mean subset size and mean sampling cost, each with its 95% margin."""

    pcs: Estimate
    size: Estimate
    cost: Estimate

    @classmethod
    def of(cls, kept: Mask, total: Floats) -> "Performance":
        """Sum up many runs, in which system 0 is best."""
        size, cost = (intervals.mean(each.sum(axis=1)) for each in (kept, total))
        return cls(intervals.share(kept[:, 0]), size, cost)


def cap_of_two(p_star: float, n0: int) -> tuple[float, float]:
    """Return d/δ for k = 3 and m = 2, and P(best kept) at that d if the cap were lifted."""
    h, ratio = restricted_constants(3, 2, p_star, n0)
    return ratio, float(LeastFavourable(3, 3, n0 - 1).best_kept(h, h / ratio)[0])


def verdicts(means: Floats, m: int, d: float) -> list[str]:
    """Say of each system whether it is "kept", too far "behind", or close enough but "capped"."""
    near, kept = rule.kept(means, len(means), d), rule.kept(means, m, d)
    return np.where(kept, "kept", np.where(near, "capped", "behind")).tolist()


@dataclass(frozen=True)
class Example:
    """One run of R_E, with its working. `weights` are the first stage's."""

    plan: Plan
    first_stage: Floats
    first_means: Floats
    deviations: Floats
    second_means: Floats
    weights: Floats
    means: Floats
    verdicts: list[str]


def example(m: int, delta: float, p_star: float, n0: int, seed: int) -> Example:
    """Run R_E once on the ten systems."""
    drawn: list[list[float]] = [[] for _ in MEANS]

    def simulate(system: int, rng: np.random.Generator) -> float:
        drawn[system].append(rng.normal(MEANS[system], DEVIATIONS[system]))
        return drawn[system][-1]

    plan = select_independent(simulate, K, m, delta, p_star, n0=n0, seed=seed)
    first, means = np.array([row[:n0] for row in drawn]), np.asarray(plan.weighted_means)
    return Example(
        plan,
        first,
        first.mean(axis=1),
        np.sqrt(plan.variances),
        np.array([np.mean(row[n0:]) for row in drawn]),
        rule.first_weights(plan.variances, plan.h, plan.d, n0, plan.total.astype(float)),
        means,
        verdicts(means, m, plan.d),
    )


def tradeoff(
    deltas: tuple[float, ...],
    p_star: float,
    n0: int,
    runs: int,
    seed: int,
    means: tuple[float, ...] = MEANS,
    deviations: tuple[float, ...] = DEVIATIONS,
) -> dict[int, list[Performance]]:
    """Simulate R_E for every cap m and every δ, on the same random numbers. System 0 is best."""
    k, rng, sd = len(means), np.random.default_rng(seed), np.array(deviations)
    variances = sd**2 * rng.chisquare(n0 - 1, (runs, k)) / (n0 - 1)
    first, second = sd * rng.standard_normal((2, runs, k))
    found: dict[int, list[Performance]] = {m: [] for m in range(2, k)}
    for m, row in found.items():
        h, ratio = restricted_constants(k, m, p_star, n0)
        for delta in deltas:
            progress.report((m - 2 + len(row) / len(deltas)) / len(found))
            total = rule.sample_sizes(variances, h, ratio * delta, n0 + 1)
            weight = rule.first_weights(variances, h, ratio * delta, n0, total)
            error = weight * first / np.sqrt(n0) + (1 - weight) * second / np.sqrt(total - n0)
            row.append(Performance.of(rule.kept(error + means, m, ratio * delta), total))
    return found
