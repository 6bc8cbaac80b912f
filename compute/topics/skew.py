"""What skewed outputs do to screening. Smaller is better here, as it is for waiting times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.experiment import estimated
from compute.experiment.estimated import Runs
from compute.numerics.estimated import resampling
from compute.rules import for_data
from compute.support import intervals, laws, progress
from compute.support.arrays import Floats, Mask
from compute.topics.estimated import Curve

FILES = 1000
SYSTEMS = 10
BATCHES = 5
# The best system's standard deviation, as a share of its rivals'.
BEST_SD_RATIO = 0.1


def outputs(normal: Floats, skewness: float) -> Floats:
    """Turn standard normals into lognormal outputs with mean 0, variance 1 and this skewness."""
    if not skewness:
        return normal
    # The skewness of a lognormal is c³ + 3c, where c is its coefficient of variation.
    c = 2 * math.sinh(math.asinh(skewness / 2) / 3)
    sigma = math.sqrt(math.log1p(c * c))
    return np.expm1(sigma * normal - sigma**2 / 2) / c


@dataclass(frozen=True)
class ShortSamples:
    """Short samples of one system, whose true mean is 0, and how often their intervals miss it."""

    samples: Floats
    """The first few, a row each."""
    means: Floats
    margins: Floats
    """Of their 95% intervals."""
    too_good: float
    """The share of `count` samples whose whole interval is better than the truth."""
    too_bad: float
    """The share whose whole interval is worse."""
    count: int


def short_samples(
    n: int, skewness: float, seed: int, shown: int = 20, count: int = 10_000
) -> ShortSamples:
    """Draw `count` samples of n replications, and keep the first few to be `shown`."""
    samples = outputs(np.random.default_rng(seed).standard_normal((count, n)), skewness)
    means = samples.mean(axis=1)
    margins = laws.reach(0.025, np.array([n - 1.0])) * samples.std(axis=1, ddof=1) / math.sqrt(n)
    shares = float((means < -margins).mean()), float((means > margins).mean())
    return ShortSamples(samples[:shown].copy(), means[:shown], margins[:shown], *shares, count)


def _esttb_keeps(files: Floats, alpha: float) -> Mask:
    n = files.shape[2]
    runs = Runs(files.mean(axis=2), files.var(axis=2, ddof=1) / n, n)
    return estimated.subsets(for_data("esttb"), runs, alpha, "uniform", only=0)


def first_kept(files: Floats, alpha: float) -> dict[str, Mask]:
    """Tell in which `files`, of shape (files, k, n), each rule keeps the first system.

    "batched" is ESTTB on the averages of `BATCHES` equal batches.
    """
    rewards = -files
    batched = rewards.reshape(*files.shape[:2], BATCHES, -1).mean(axis=3)
    return {
        "esttb": _esttb_keeps(rewards, alpha),
        "batched": _esttb_keeps(batched, alpha),
        "resampled": resampling.first_kept(rewards, alpha),
    }


def best_kept(cases: Sequence[tuple[int, float]], alpha: float, seed: int) -> dict[str, Curve]:
    """Simulate P(best kept) for each sample size and skewness, with equal true means.

    The best system is steady and normal, and its rivals have a long bad tail.
    """
    shares: dict[str, list[float]] = {}
    for at, (n, skewness) in enumerate(cases):
        progress.report(at / len(cases))
        normal = np.random.default_rng(seed).standard_normal((FILES, SYSTEMS, n))
        files = np.concatenate(
            [BEST_SD_RATIO * normal[:, :1], outputs(normal[:, 1:], skewness)], axis=1
        )
        for rule, kept in first_kept(files, alpha).items():
            shares.setdefault(rule, []).append(float(kept.mean()))
    return {rule: Curve(np.array(p), intervals.margin(p, FILES)) for rule, p in shares.items()}
