"""The Monte Carlo experiment, in which every method screens the same simulated data."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from compute.rules import DEFAULT_METHODS, for_means
from compute.rules.base import MeansRule, Method, Selector
from compute.support import progress, validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.executors import in_order
from compute.support.intervals import Z95, margin, wilson

# Part of what a seed means: changing it changes every result.
BLOCK = 1000


@dataclass(frozen=True)
class MethodResult:
    """How one method did.

    Attributes
    ----------
    inclusion : ndarray, shape (k,)
        The share of replications in which each system was kept.
    size_ecdf : ndarray, shape (k,)
        The share in which the subset held at most 1, 2, ..., k systems.
    mean_size : float
        The mean number of systems kept.
    replications : int
        The number of macroreplications behind these estimates.
    """

    inclusion: Floats
    size_ecdf: Floats
    mean_size: float
    replications: int

    @classmethod
    def of(cls, counts: Ints, replications: int) -> "MethodResult":
        """Turn a `tally` into shares."""
        kept, sizes = counts
        mean_size = float(kept.sum() / replications)
        return cls(kept / replications, sizes.cumsum() / replications, mean_size, replications)

    @property
    def inclusion_interval(self) -> tuple[Floats, Floats]:
        """The lower and upper ends of Wilson's 95% interval for each inclusion probability."""
        return wilson(self.inclusion, self.replications)

    @property
    def inclusion_margin(self) -> Floats:
        """The longer arm of each of those intervals."""
        return margin(self.inclusion, self.replications)

    @property
    def mean_size_margin(self) -> float:
        """The half-width of a 95% interval for the mean size."""
        deviations = np.arange(1, len(self.size_ecdf) + 1) - self.mean_size
        variance = (np.diff(self.size_ecdf, prepend=0) * deviations**2).sum()
        return float(Z95 * np.sqrt(variance / max(1, self.replications - 1)))


def draw_block(means: Floats, s: Floats, seed: int, total: int, block: int, rho: float) -> Floats:
    """Return the sample means of one block of the `total` runs."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))
    noise = rng.standard_normal((min(BLOCK, total - block * BLOCK), len(means)))
    if rho:
        # Drawn last, so that each system's own noise is the same at every ρ.
        noise *= math.sqrt(1 - rho)
        noise += math.sqrt(rho) * rng.standard_normal((len(noise), 1))
    return means + s * noise


def tally(kept: Mask) -> Ints:
    """Count how often each system is kept, and how often each size occurs."""
    # NumPy is slow to sum short rows, and quick to multiply matrices.
    (runs, k), ones = kept.shape, kept.astype(np.float64)
    sizes = (ones @ np.ones(k)).astype(np.intp)
    return np.array([np.ones(runs) @ ones, np.bincount(sizes - 1, minlength=k)], dtype=np.intp)


def select_block(selector: Selector, x: Floats) -> Mask:
    """Return the subset of each run, in pieces short enough to be stopped between."""
    return progress.over_rows(selector, x)


def count_block(
    means: Floats, selectors: list[Selector], seed: int, total: int, rho: float, block: int
) -> Ints:
    """Return each method's `tally` of one block."""
    x = draw_block(means, selectors[0].s, seed, total, block, rho)
    return np.array([tally(select_block(selector, x)) for selector in selectors])


def _chosen(methods: Iterable[Method] | Method, rho: float) -> dict[str, MeansRule]:
    """Return the selection rules by name."""
    found: dict[str, MeansRule] = {}
    is_one = isinstance(methods, str) or not isinstance(methods, Iterable)
    for method in cast(Iterable[Method], [methods] if is_one else methods):
        rule = for_means(method, rho)
        if found.setdefault(rule.name, rule) != rule:
            raise ValueError(f"Two methods are both named {rule.name!r}. Give each its own name.")
    if not found:
        raise ValueError("methods is empty. Name at least one, such as ['dp'].")
    return found


def run_experiment(
    means: ArrayLike,
    variances: ArrayLike,
    alpha: float,
    replications: int = 10_000,
    seed: int = 0,
    *,
    methods: Iterable[Method] | Method = DEFAULT_METHODS,
    rule: str = "tightest",
    executor: Executor | None = None,
    correlation: float = 0.0,
) -> dict[str, MethodResult]:
    """Estimate each method's inclusion probabilities and subset size by simulation.

    Parameters
    ----------
    means : array_like, shape (k,)
        True means; larger is better.
    variances : array_like, shape (k,)
        Sampling variances σ²/n.
    alpha : float
        The error rate, 0 < α ≤ 0.5.
    replications : int
        The number of macroreplications, drawn in blocks of 1,000 with a child seed each.
    seed : int
        Fixes the data, whichever methods are asked for.
    methods : iterable
        See `select`. By default the four discrepancies and Bayes.
    rule : {"tightest", "uniform"}
        See `cutoffs`.
    executor : concurrent.futures.Executor, optional
        Runs the blocks. For one seed the result is the same with any executor, or none.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` see the same
        correlated data, but ignore it.

    Returns
    -------
    dict of str to MethodResult
        By each method's name. Each has ``inclusion``, ``size_ecdf`` and ``mean_size``.

    Examples
    --------
    >>> result = run_experiment([0, 2, 1], [1, 2, 3], 0.05)
    >>> result["d2"].inclusion.round(2)
    array([0.73, 0.99, 0.92])
    """
    v, alpha = validate.variances(variances), validate.alpha(alpha)
    true = validate.means(means, len(v), batch=False)
    replications = validate.whole("replications", replications, least=1)
    seed = validate.whole("seed", seed, least=0)
    rho = validate.correlation(correlation)
    names = _chosen(methods, rho)
    for chosen in names.values():
        chosen.check(v, rule)

    blocks = range(-(-replications // BLOCK))
    # Each method's cutoffs count as much as one block.
    steps, selectors = len(names) + len(blocks), []
    calibrate = methodcaller("calibrate", v, alpha, rule)
    with closing(in_order(calibrate, names.values(), executor)) as ready:
        for done in range(len(names)):
            with progress.step(done, steps):
                selectors.append(next(ready))
    count = partial(count_block, true - true.max(), selectors, seed, replications, rho)
    # Whole numbers add up to the same total in any order.
    counts = np.zeros((len(names), 2, len(v)), dtype=np.int64)
    with closing(in_order(count, blocks, executor)) as finished:
        for done in range(len(names), steps):
            with progress.step(done, steps):
                counts += next(finished)
            progress.report((done + 1) / steps)
    return {
        name: MethodResult.of(total, replications)
        for name, total in zip(names, counts, strict=True)
    }
