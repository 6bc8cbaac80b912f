"""What estimating the variances does to a region, to the guarantee, and to the subset's size.

Every system has n normal replications, so a sample variance is σ²χ²/(n − 1), independent of its
mean. Throughout, `v` holds estimated sampling variances, S²/n.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from compute import subsets
from compute.experiment.instances import drawn_variances, paper_means
from compute.numerics.estimated.lean import squared_allowance
from compute.numerics.known import largest_mean
from compute.numerics.known.uniform_cutoffs import esttb, sidak
from compute.rules import measure_of
from compute.support import intervals, laws, progress
from compute.support.arrays import Floats, Mask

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
    t2 = laws.reach(sidak(alpha, k - 1), np.array([n - 1.0])) ** 2
    z2 = np.array([esttb(k, alpha) ** 2])
    return {
        "esttb": np.sqrt(t2 * (own + rivals)),
        "lean": np.sqrt(squared_allowance(own, rivals, t2, t2, z2)),
        "known": np.sqrt(z2 * (own + rivals)),
    }


def _plugging_in_keeps(gaps: Floats, v: Floats, alpha: float) -> Mask:
    """Tell in which runs tightest dᴾ keeps the first system, taking each run's `v` as true."""
    width = np.sqrt(v[:, :1] + v[:, 1:])
    index = (gaps / width).max(axis=1)
    # Any tightest cutoff lies between one comparison's and that of independent comparisons.
    kept = index <= esttb(v.shape[1], alpha)
    close = kept & (index > -ndtri(alpha))
    # An index is within its cutoff when the system, given that head start, wins at most 1 − α.
    handicaps = np.pad(-index[close, None] * width[close], ((0, 0), (1, 0)))
    rows = largest_mean.Rows(handicaps, np.sqrt(v[close]))
    kept[close] = largest_mean.pgs(rows, 0, handicaps == 0, neglected=1e-5)[:, 0] <= 1 - alpha
    return kept


def first_kept(x: Floats, v: Floats, n: int, alpha: float) -> dict[str, Mask]:
    """Tell in which runs, one a row, plugging in and each valid rule keep the first system."""
    gaps = x[:, 1:] - x[:, :1]
    allowed = allowances(v[:, :1], v[:, 1:], x.shape[1], n, alpha)
    valid = {rule: (gaps - allowed[rule]).max(axis=1) <= 0 for rule in VALID}
    return {"plugged": _plugging_in_keeps(gaps, v, alpha), **valid}


def best_kept(
    k: int, n: int, ratios: tuple[float, ...], alpha: float, seed: int, runs: int = RUNS
) -> dict[str, Curve]:
    """Simulate P(best kept) at equal true means, where a rival's σ is `ratios` times the best's.

    Every ratio and rule sees the same random numbers.
    """
    rng = np.random.default_rng(seed)
    noise, misjudged = rng.standard_normal((runs, k)), rng.chisquare(n - 1, (runs, k)) / (n - 1)
    shares: dict[str, list[float]] = {}
    for at, ratio in enumerate(ratios):
        progress.report(at / len(ratios))
        s = np.append(1 / ratio, np.ones(k - 1))
        for rule, kept in first_kept(s * noise, s**2 * misjudged, n, alpha).items():
            shares.setdefault(rule, []).append(float(kept.mean()))
    return {rule: Curve(np.array(p), intervals.margin(p, runs)) for rule, p in shares.items()}


def all_kept(x: Floats, v: Floats, n: int, alpha: float) -> dict[str, Mask]:
    """Return the subsets of uniform cutoffs and the valid rules.

    `x` has shape (draws, runs, k), and `v` has one row for each draw.
    """
    k, kept = v.shape[1], {}
    for method in map(measure_of, UNIFORM):
        index = np.array(list(map(method.index, x, np.sqrt(v))))
        levels = method.uniform_levels(index.ravel(), np.full(k, n - 1.0))
        kept[method.name] = levels.reshape(x.shape) >= alpha
    gaps = x[:, :, None, :] - x[..., None]
    allowed = allowances(v[:, None, :, None], v[:, None, None, :], k, n, alpha)
    return kept | {rule: (gaps - allowed[rule]).max(axis=-1) <= 0 for rule in VALID}


def mean_sizes(
    sizes: tuple[int, ...], alpha: float, seed: int, runs: int = RUNS
) -> dict[str, Curve]:
    """Simulate the twenty systems' mean subset size at each sample size.

    ``known`` is tightest dᴾ, given the true variances.
    """
    means, variances = paper_means(20), drawn_variances(20)
    rng, draws = np.random.default_rng(seed), runs // RUNS_PER_DRAW
    noise = rng.standard_normal((draws, RUNS_PER_DRAW, len(means)))
    # Scaling every variance alike leaves these as they are.
    cutoffs = subsets.cutoffs(variances, alpha, "dp")
    by_draw: dict[str, list[Floats]] = {}
    for at, n in enumerate(sizes):
        progress.report(at / len(sizes))
        x = means + np.sqrt(variances / n) * noise
        v = variances / n * rng.chisquare(n - 1, (draws, len(means))) / (n - 1)
        index = subsets.indices(x.reshape(-1, len(means)), variances / n, "dp").reshape(x.shape)
        for rule, kept in (all_kept(x, v, n, alpha) | {"known": index <= cutoffs}).items():
            by_draw.setdefault(rule, []).append(kept.sum(axis=2).mean(axis=1))
    # Runs that share a draw are dependent, so the margin comes from the draws' own means.
    return {
        rule: Curve(np.mean(found, 1), intervals.Z95 * np.std(found, 1, ddof=1) / np.sqrt(draws))
        for rule, found in by_draw.items()
    }
