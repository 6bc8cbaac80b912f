"""What the page shows of restricted subsets: an example, and two experiments.

The second stage is never drawn output by output: its mean has a known normal law.
"""

from dataclasses import dataclass

import numpy as np

from compute.support import intervals, progress
from compute.support.arrays import Floats, Mask
from compute.topics.restricted import rule
from compute.topics.restricted.constants import LeastFavourable, restricted_constants, solve
from compute.topics.restricted.procedures import Plan, select_independent
from compute.topics.restricted.spectrum import DEGREES_OF_FREEDOM, spectral_variance

# Ten systems, the first of them best by 0.5.
MEANS = (10.0, 9.5, 9.5, 9.45, 9.4, 9.35, 9.2, 9.0, 8.7, 8.2)
DEVIATIONS = (2.5, 1.5, 3.0, 2.0, 3.5, 1.5, 2.5, 3.0, 2.0, 2.5)
K = len(MEANS)
LEAD = MEANS[0] - MEANS[1]
# The lead in the AR(1) experiment, in standard deviations of one output.
AR_DELTA = 0.1

Estimate = tuple[float, float]


@dataclass(frozen=True)
class Performance:
    """P(best kept), mean subset size and mean sampling cost, each with its 95% margin."""

    pcs: Estimate
    size: Estimate
    cost: Estimate


def _performance(kept: Mask, total: Floats) -> Performance:
    def mean(values: Floats) -> Estimate:
        return float(values.mean()), float(intervals.Z95 * values.std(ddof=1) / len(values) ** 0.5)

    pcs = float(kept[:, 0].mean())
    margin = float(intervals.margin(pcs, len(kept)))
    return Performance((pcs, margin), mean(kept.sum(axis=1, dtype=float)), mean(total.sum(axis=1)))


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
            row.append(_performance(rule.kept(error + means, m, ratio * delta), total))
    return found


def continued_sum(last: Floats, steps: Floats, phi: float, normal: Floats) -> Floats:
    """Return the sum of the next `steps` outputs of a unit-variance AR(1), given its `last`."""
    fade = 1 - phi ** steps.astype(np.int64)
    carried = phi * fade / (1 - phi)
    # Innovation j from the end counts (1 − φʲ)/(1 − φ) times.
    squares = steps - 2 * carried + phi**2 * fade * (2 - fade) / (1 - phi**2)
    return last * carried + normal * np.sqrt(np.maximum(squares, 0) * (1 + phi) / (1 - phi))


def _autoregressive(noise: Floats, phi: float) -> Floats:
    x = noise * np.sqrt(1 - phi**2)
    x[0] = noise[0]
    for step in range(1, len(x)):
        x[step] += phi * x[step - 1]
    return x


def series(phi: float, length: int, seed: int) -> Floats:
    """Return a stretch of stationary AR(1) output, with mean 0 and variance 1."""
    return _autoregressive(np.random.default_rng(seed).standard_normal(length), phi)


def _first_stage(noise: Floats, phi: float) -> Floats:
    """Return the sum, last value, S² and spectral estimate of AR(1) runs, one in each column."""
    x = _autoregressive(noise, phi)
    return np.array([x.sum(axis=0), x[-1], x.var(axis=0, ddof=1), spectral_variance(x.T)])


def autocorrelation(
    phis: tuple[float, ...], m: int, p_star: float, n0: int, runs: int, seed: int
) -> dict[str, list[Performance]]:
    """Simulate R_E and R_S on ten stationary AR(1) processes, for each φ.

    Outputs have variance 1, and system 0 leads all others by `AR_DELTA`. Both procedures start
    from the same first stage.
    """
    rng, stages, block = np.random.default_rng(seed), [], 1000
    for done in range(0, runs * K, block):
        progress.report(done / (runs * K))
        noise = rng.standard_normal((n0, min(block, runs * K - done)))
        stages.append([_first_stage(noise, phi) for phi in phis])
    normal, means = rng.standard_normal((runs, K)), AR_DELTA * (np.arange(K) == 0)
    (h_e, ratio_e), (h_s, ratio_s) = (solve(K, m, p_star, v) for v in (n0 - 1, DEGREES_OF_FREEDOM))
    d_e, d_s = ratio_e * AR_DELTA, ratio_s * AR_DELTA
    found: dict[str, list[Performance]] = {"R_E": [], "R_S": []}
    for phi, stage in zip(phis, np.concatenate(stages, axis=-1), strict=True):
        first, last, variances, spectral = stage.reshape(4, runs, K)

        total = rule.sample_sizes(variances, h_e, d_e, n0 + 1)
        weight = rule.first_weights(variances, h_e, d_e, n0, total)
        second = continued_sum(last, total - n0, phi, normal)
        error = weight * first / n0 + (1 - weight) * second / (total - n0)
        found["R_E"].append(_performance(rule.kept(means + error, m, d_e), total))

        total = rule.sample_sizes(spectral, h_s, d_s, n0)
        error = (first + continued_sum(last, total - n0, phi, normal)) / total
        found["R_S"].append(_performance(rule.kept(means + error, m, d_s), total))
    return found
