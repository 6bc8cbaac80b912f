"""What skewed outputs do to screening. Smaller is better here, as it is for waiting times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.numerics.estimated import resampling
from compute.numerics.estimated.resampling import BLOCK, RESAMPLES
from compute.numerics.known.uniform_cutoffs import sidak
from compute.support import intervals, laws, progress
from compute.support.arrays import Floats, Mask
from compute.topics.estimated import Curve

FILES = 1000
SYSTEMS = 10
BATCHES = 5
# The best system's standard deviation, as a share of its rivals'.
STEADY = 0.1


def outputs(normal: Floats, skewness: float) -> Floats:
    """Turn standard normals into lognormal outputs with mean 0, variance 1 and this skewness."""
    if not skewness:
        return normal
    # The skewness of a lognormal is c³ + 3c, where c is its coefficient of variation.
    c = 2 * math.sinh(math.asinh(skewness / 2) / 3)
    sigma = math.sqrt(math.log1p(c * c))
    return np.expm1(sigma * normal - sigma**2 / 2) / c


@dataclass(frozen=True)
class Flattery:
    """Short samples of one system, whose true mean is 0."""

    samples: Floats
    """The first few, a row each."""
    means: Floats
    margins: Floats
    """Of their 95% intervals."""
    too_good: float
    """The share of `count` samples whose whole interval is better than the truth."""
    too_bad: float
    count: int


def flattery(n: int, skewness: float, seed: int, shown: int = 20, count: int = 10_000) -> Flattery:
    """Draw samples of n replications."""
    samples = outputs(np.random.default_rng(seed).standard_normal((count, n)), skewness)
    means = samples.mean(axis=1)
    margins = laws.reach(0.025, np.array([n - 1.0])) * samples.std(axis=1, ddof=1) / math.sqrt(n)
    shares = float((means < -margins).mean()), float((means > margins).mean())
    return Flattery(samples[:shown].copy(), means[:shown], margins[:shown], *shares, count)


def _first_index(means: Floats, variances: Floats) -> Floats:
    """Return the first system's largest studentized gap. The systems are on axis 1."""
    return ((means[:, :1] - means[:, 1:]) / np.sqrt(variances[:, :1] + variances[:, 1:])).max(
        axis=1
    )


def _observed(files: Floats) -> Floats:
    return _first_index(files.mean(axis=2), files.var(axis=2, ddof=1) / files.shape[2])


def _esttb_keeps(files: Floats, alpha: float) -> Mask:
    _, k, n = files.shape
    return _observed(files) <= laws.reach(sidak(alpha, k - 1), np.array([n - 1.0]))


def _resampling_keeps(files: Floats, alpha: float) -> Mask:
    """Resample as the method does, but many files at once, and for the first system alone."""
    (_, k, n), index = files.shape, _observed(files)
    counts = np.full(len(files), RESAMPLES)
    # No cutoff is below one comparison's.
    behind = np.flatnonzero(index > 1)
    for some in np.array_split(behind, 1 + len(behind) // 25):
        residuals = (files[some] - files[some].mean(axis=2, keepdims=True)).reshape(-1, n)
        turn, counts[some] = resampling.staggered(len(residuals)), 0
        for block in range(RESAMPLES // BLOCK):
            mean, variance = (
                part.take(turn).reshape(-1, k, BLOCK)
                for part in resampling.moments(residuals, block)
            )
            counts[some] += (_first_index(mean, variance) >= index[some, None]).sum(axis=1)
    return (1 + counts) / (RESAMPLES + 1) > alpha


def first_kept(files: Floats, alpha: float) -> dict[str, Mask]:
    """Tell in which `files`, of shape (files, k, n), each rule keeps the first system.

    "batched" is ESTTB on the averages of `BATCHES` equal batches.
    """
    batched = files.reshape(*files.shape[:2], BATCHES, -1).mean(axis=3)
    return {
        "esttb": _esttb_keeps(files, alpha),
        "batched": _esttb_keeps(batched, alpha),
        "resampled": _resampling_keeps(files, alpha),
    }


def best_kept(cases: Sequence[tuple[int, float]], alpha: float, seed: int) -> dict[str, Curve]:
    """Simulate P(best kept) for each sample size and skewness, with equal true means.

    The best system is steady and normal, and its rivals have a long bad tail.
    """
    shares: dict[str, list[float]] = {}
    for at, (n, skewness) in enumerate(cases):
        progress.report(at / len(cases))
        normal = np.random.default_rng(seed).standard_normal((FILES, SYSTEMS, n))
        files = np.concatenate([STEADY * normal[:, :1], outputs(normal[:, 1:], skewness)], axis=1)
        for rule, kept in first_kept(files, alpha).items():
            shares.setdefault(rule, []).append(float(kept.mean()))
    return {rule: Curve(np.array(p), intervals.margin(p, FILES)) for rule, p in shares.items()}
