"""Problem instances for the experiment."""

import numpy as np
from numpy.typing import ArrayLike

from compute.support import validate
from compute.support.arrays import Floats
from compute.support.names import PAPER_VARIANCE_SEED

PAPER_N = 5
# True means and sampling variances, as tuples so that they can key a cache.
Instance = tuple[tuple[float, ...], tuple[float, ...]]


def paper_means(k: int) -> Floats:
    """Return μᵢ = −¼(i − 1)^(5/4), from Eckman, Plumlee and Nelson (2020)."""
    return 0.0 - np.arange(k) ** 1.25 / 4


def slippage_means(k: int, gap: float) -> Floats:
    """Return means in which system 1 leads all the others by `gap`."""
    return np.append(0.0, np.full(k - 1, -gap))


def drawn_variances(k: int, seed: int = PAPER_VARIANCE_SEED) -> Floats:
    """Return one replication's variances σᵢ², drawn from χ² with 10 degrees of freedom."""
    return np.random.default_rng(seed).chisquare(10, k)


def sampled(means: ArrayLike, variances: ArrayLike, n: int) -> Instance:
    """Return the means, and the sampling variances σᵢ²/n of n replications each."""
    means, sampling = np.broadcast_arrays(
        np.asarray(means, dtype=float), np.divide(variances, float(n))
    )
    return tuple(means.tolist()), tuple(sampling.tolist())


def generated(
    preset: str = "paper",
    k: int = 20,
    n: int = PAPER_N,
    gap: float = 1,
    spread: str = "drawn",
    draw: int = PAPER_VARIANCE_SEED,
) -> Instance:
    """Return one of `names.PRESETS`; by default, the paper's twenty systems."""
    k, n = validate.whole("k", k, least=2), validate.whole("n", n, least=1)
    means = paper_means(k) if preset == "paper" else slippage_means(k, gap * (preset == "slippage"))
    drawn = drawn_variances(k, validate.whole("draw", draw, least=0))
    return sampled(means, drawn if spread == "drawn" else 10, n)


def _groups(*groups: tuple[int, float, float]) -> Instance:
    """Return so many systems with each mean and sampling variance."""
    counts, means, variances = zip(*groups, strict=True)
    return sampled(np.repeat(means, counts), np.repeat(variances, counts), 1)


# Problems of twenty systems, chosen so that different rules do best.
PROBLEMS = {
    "paper": generated(),
    "apart": sampled(0.0 - 1.5 * np.arange(20), 2, 1),
    "leader": _groups((1, 0, 2), (19, -4, 2)),
    "noisy": _groups((1, 0, 10), (19, -6, 1)),
    "tied": _groups((10, 0, 2), (10, -3.5, 2)),
    "laggards": _groups((15, 0, 4), (5, -2, 0.1)),
}
