"""What estimating the variances does to a region, to the guarantee, and to the subset's size.

Every system has n normal replications, so a sample variance is σ²χ²/(n − 1), independent of its
mean. Throughout, `v` holds estimated sampling variances, S²/n.
"""

from dataclasses import dataclass

import numpy as np

from compute import subsets
from compute.experiment import estimated
from compute.experiment.estimated import Runs
from compute.experiment.instances import drawn_variances, paper_means
from compute.numerics.estimated.lean import equal_size_allowance
from compute.numerics.known.uniform_cutoffs import sidak
from compute.rules import for_data
from compute.support import intervals, laws, progress
from compute.support.arrays import Floats

VALID = ("esttb", "lean")
UNIFORM = ("d1", "d2", "dinf")
RUNS = 4000
# The indices take one set of variances at a time, so several runs share each draw of them.
RUNS_PER_DRAW = 8


@dataclass(frozen=True)
class Curve:
    """Simulated values, with their 95% margins."""

    values: Floats
    margins: Floats


def allowances(own: Floats, rivals: Floats, k: int, n: int, alpha: float) -> dict[str, Floats]:
    """Return how far a system may trail a rival under each valid rule. The variances broadcast.

    Both rules tend to ``known`` as n grows.
    """
    tail, error = sidak(alpha, k - 1), np.sqrt(own + rivals)
    return {
        "esttb": laws.reach(tail, np.array([n - 1.0])) * error,
        "lean": equal_size_allowance(k, n, alpha)(own, rivals),
        "known": laws.reach(tail, None) * error,
    }


def best_kept(
    k: int, n: int, ratios: tuple[float, ...], alpha: float, seed: int, runs: int = RUNS
) -> dict[str, Curve]:
    """Simulate P(best kept) at equal true means, where a rival's σ is `ratios` times the best's.

    Every ratio and rule sees the same random numbers.
    """
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((runs, k))
    variance_ratios = rng.chisquare(n - 1, (runs, k)) / (n - 1)
    shares: dict[str, list[float]] = {}
    for at, ratio in enumerate(ratios):
        progress.report(at / len(ratios))
        s = np.append(1 / ratio, np.ones(k - 1))
        drawn = Runs(s * noise, s**2 * variance_ratios, n)
        for rule, method in {"plugged": "dp", "esttb": "esttb", "lean": "lean"}.items():
            kept = estimated.subsets(for_data(method), drawn, alpha, "tightest", only=0)
            shares.setdefault(rule, []).append(float(kept.mean()))
    return {rule: Curve(np.array(p), intervals.margin(p, runs)) for rule, p in shares.items()}


def mean_sizes(
    sizes: tuple[int, ...], alpha: float, seed: int, runs: int = RUNS
) -> dict[str, Curve]:
    """Simulate the twenty systems' mean subset size at each sample size.

    ``known`` is tightest dᴾ, given the true variances.
    """
    means, variances = paper_means(20), drawn_variances(20)
    rng, draws = np.random.default_rng(seed), runs // RUNS_PER_DRAW
    noise = rng.standard_normal((draws * RUNS_PER_DRAW, len(means)))
    # Scaling every variance alike leaves these as they are.
    cutoffs = subsets.cutoffs(variances, alpha, "dp")
    by_draw: dict[str, list[Floats]] = {}
    for at, n in enumerate(sizes):
        progress.report(at / len(sizes))
        x = means + np.sqrt(variances / n) * noise
        v = variances / n * rng.chisquare(n - 1, (draws, len(means))) / (n - 1)
        drawn = Runs(x, v.repeat(RUNS_PER_DRAW, axis=0), n)
        rules = map(for_data, (*UNIFORM, *VALID))
        each = {rule.name: estimated.subsets(rule, drawn, alpha, "uniform") for rule in rules}
        each["known"] = subsets.indices(x, variances / n, "dp") <= cutoffs
        for rule, kept in each.items():
            by_draw.setdefault(rule, []).append(kept.sum(axis=1).reshape(draws, -1).mean(axis=1))
    # Runs that share a draw are dependent, so the margin comes from the draws' own means.
    return {
        rule: Curve(np.mean(found, 1), intervals.Z95 * np.std(found, 1, ddof=1) / np.sqrt(draws))
        for rule, found in by_draw.items()
    }
