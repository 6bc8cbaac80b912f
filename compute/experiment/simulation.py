"""The Monte Carlo experiment, in which every method screens the same simulated data."""

import math
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from operator import methodcaller
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from compute.experiment import estimated
from compute.experiment.estimated import Runs
from compute.experiment.results import Experiment, Tally
from compute.rules import DEFAULT_METHODS, METHODS, SCREENING_METHODS, for_data, for_means
from compute.rules.base import MeansRule, SelectionRule, Selector
from compute.support import progress, validate
from compute.support.arrays import CHUNK, Floats, Mask
from compute.support.executors import in_order

T = TypeVar("T")
Rule = TypeVar("Rule", bound=SelectionRule)
Methods = Iterable[str | SelectionRule] | str | SelectionRule

# Part of what a seed means: changing it changes every result.
BLOCK = 1000
# The replications of one run, which are held at once: 80 MB.
MOST_VALUES = 10**7
# Runs that each find their own cutoffs, at about a tenth of a second.
MOST_UNWARNED = 500
# A copy, so that it can be told from the same methods asked for by name.
_NOT_GIVEN = (*DEFAULT_METHODS,)
# These keep their promise with estimated variances, which tightest cutoffs and Bayes do not.
DEFAULT_ESTIMATING = ("esttb", "lean", "paired")


def draw_block(means: Floats, s: Floats, seed: int, total: int, block: int, rho: float) -> Floats:
    """Return the sample means of one block of the `total` runs."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(block,)))
    noise = rng.standard_normal((min(BLOCK, total - block * BLOCK), len(means)))
    if rho:
        # Drawn last, so that each system's own noise is the same at every ρ.
        noise *= math.sqrt(1 - rho)
        noise += math.sqrt(rho) * rng.standard_normal((len(noise), 1))
    return means + s * noise


def draw_runs(
    means: Floats, s: Floats, seed: int, total: int, block: int, rho: float, n: int
) -> Iterator[Runs]:
    """Yield that block a few runs at a time, with n replications behind each of its sample means.

    Normal residuals are independent of their mean, so they can be drawn after it.
    """
    x, step = draw_block(means, s, seed, total, block, rho), max(1, 16 * CHUNK // (len(s) * n))
    streams = np.random.SeedSequence(seed, spawn_key=(block,)).spawn(2)
    own, shared = map(np.random.default_rng, streams)
    for some in np.split(x, range(step, len(x), step)):
        noise = own.standard_normal((*some.shape, n))
        if rho:
            noise *= math.sqrt(1 - rho)
            noise += math.sqrt(rho) * shared.standard_normal((len(some), 1, n))
        noise -= noise.mean(axis=2, keepdims=True)
        noise *= math.sqrt(n) * s[:, None]
        yield Runs.of(some, noise)


def select_block(selector: Selector, x: Floats) -> Mask:
    """Return the subset of each run, in pieces short enough to be stopped between."""
    return progress.over_rows(selector, x)


def count_block(
    means: Floats, selectors: list[Selector], seed: int, total: int, rho: float, block: int
) -> dict[str, Tally]:
    """Return each method's tally of one block."""
    x = draw_block(means, selectors[0].s, seed, total, block, rho)
    return {selector.rule.name: Tally.of(select_block(selector, x)) for selector in selectors}


def _count_estimating(
    draw: Callable[[int, int], Iterator[Runs]],
    rules: list[SelectionRule],
    alpha: float,
    cutoff_rule: str,
    total: int,
    block: int,
) -> dict[str, Tally]:
    found: dict[str, Tally] = {}
    done, work = 0, len(rules) * min(BLOCK, total - block * BLOCK)
    for runs in draw(total, block):
        for rule in rules:
            with progress.part(done / work, len(runs.x) / work):
                new = Tally.of(estimated.subsets(rule, runs, alpha, cutoff_rule))
            found[rule.name] = Tally.joined([found[rule.name], new]) if rule.name in found else new
            done += len(runs.x)
    return found


def _try(rule: SelectionRule, run: Runs, alpha: float, cutoff_rule: str) -> None:
    """Let a rule refuse before any time is spent, and whichever route it would take."""
    try:
        estimated.one_by_one(rule, run, alpha, cutoff_rule)
    except ValueError as refusal:
        raise ValueError(
            f"Method {rule.name!r} cannot screen n = {run.n:,} normal replications: {refusal}"
        ) from refusal


def _chosen(methods: Methods, resolve: Callable[..., Rule]) -> list[Rule]:
    """Return the selection rules, each once."""
    found: dict[str, Rule] = {}
    is_one = isinstance(methods, str) or not isinstance(methods, Iterable)
    for rule in map(resolve, cast(Iterable[object], [methods] if is_one else methods)):
        if found.setdefault(rule.name, rule) != rule:
            raise ValueError(f"Two methods are both named {rule.name!r}. Give each its own name.")
    if not found:
        raise ValueError("methods is empty. Name at least one, such as ['dp'].")
    return list(found.values())


def _for_known(method: str | SelectionRule, rho: float) -> MeansRule:
    if isinstance(method, SelectionRule):
        name, needs_n = method.name, not isinstance(method, MeansRule)
    else:
        name, needs_n = method, method in SCREENING_METHODS and method not in METHODS
    if needs_n:
        raise ValueError(f"Method {name!r} works from replications. Give n, such as n=10.")
    return for_means(cast(str | MeansRule, method), rho)


def _steps(
    work: Callable[..., T], items: Iterable[object], executor: Executor | None, at: range, of: int
) -> Generator[T, None, None]:
    """Yield the `work` on each item, counted as the steps `at`, out `of` so many."""
    with closing(in_order(work, items, executor)) as ready:
        for done in at:
            with progress.step(done, of):
                found = next(ready)
            # Setting up, which comes first, says nothing of how long the blocks will take.
            if at.stop == of:
                progress.report((done + 1) / of)
            yield found


def run_experiment(
    means: ArrayLike,
    variances: ArrayLike,
    alpha: float,
    replications: int = 10_000,
    seed: int = 0,
    *,
    methods: Methods = _NOT_GIVEN,
    rule: str = "tightest",
    executor: Executor | None = None,
    correlation: float = 0.0,
    n: int | None = None,
) -> Experiment:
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
        See `select`; by default the four discrepancies and Bayes. With `n`, see `screen`; by
        default ``"esttb"``, ``"lean"`` and ``"paired"``.
    rule : {"tightest", "uniform"}
        See `cutoffs`. With `n`, tightest cutoffs take the estimates as true, and promise nothing.
    executor : concurrent.futures.Executor, optional
        Runs the blocks. For one seed the result is the same with any executor, or none.
    correlation : float
        Between every two sample means, from 0 to 0.95. ``"esttb"`` and ``"gupta"`` see the same
        correlated data, but ignore it. With `n`, no method is told of it.
    n : int, optional
        Have the methods estimate the variances, from n matched normal replications of each system.
        `variances` are still σ²/n, and the sample means are the same as without `n`.

    Returns
    -------
    Experiment
        A dict, by each method's name, of results with ``inclusion``, ``size_ecdf`` and
        ``mean_size``. It also has ``to_frame()`` and ``difference(first, second)``.

    Examples
    --------
    >>> result = run_experiment([0, 2, 1], [1, 2, 3], 0.05)
    >>> result["d2"].inclusion.round(2)
    array([0.73, 0.99, 0.92])
    >>> result = run_experiment([0, 2, 1], [1, 2, 3], 0.05, n=10)
    >>> "{:.3f} ± {:.3f}".format(*result.difference("esttb", "lean"))
    '0.034 ± 0.004'
    """
    v, alpha = validate.variances(variances), validate.alpha(alpha)
    true = validate.means(means, len(v), batch=False)
    replications = validate.whole("replications", replications, least=1)
    seed = validate.whole("seed", seed, least=0)
    rho, cutoff_rule = validate.correlation(correlation), validate.cutoff_rule(rule)
    centred, blocks = true - true.max(), range(-(-replications // BLOCK))

    # Setting each method up counts as much as one block.
    if n is None:
        known = _chosen(methods, partial(_for_known, rho=rho))
        for chosen in known:
            chosen.check(v, cutoff_rule)
        calibrate, steps = methodcaller("calibrate", v, alpha, rule), len(known) + len(blocks)
        selectors = list(_steps(calibrate, known, executor, range(len(known)), steps))
        count = partial(count_block, centred, selectors, seed, replications, rho)
    else:
        if (n := validate.whole("n", n, least=2)) * len(v) > MOST_VALUES:
            raise ValueError(
                f"n × systems must be at most {MOST_VALUES:,}, but is {n:,} × {len(v):,}. Give a "
                "smaller n, or leave it out to take the variances as known."
            )
        rules = _chosen(DEFAULT_ESTIMATING if methods is _NOT_GIVEN else methods, for_data)
        draw = partial(draw_runs, centred, np.sqrt(v), seed, rho=rho, n=n)
        steps, first = len(rules) + len(blocks), next(draw(total=1, block=0))
        for done, each in enumerate(rules):
            with progress.step(done, steps):
                _try(each, first, alpha, cutoff_rule)
            is_slow = each.terms.plugs_in(cutoff_rule) and not estimated.route(each, cutoff_rule)
            if is_slow and replications > MOST_UNWARNED:
                warnings.warn(
                    f"With n, {each.name} finds tightest cutoffs anew in each of {replications:,} "
                    "runs, which takes minutes, and they carry no guarantee. Uniform ones are "
                    "quick and valid.",
                    stacklevel=2,
                )
        count = partial(_count_estimating, draw, rules, alpha, cutoff_rule, replications)
    rest = range(steps - len(blocks), steps)
    with closing(_steps(count, blocks, executor, rest, steps)) as counted:
        return Experiment.of(true.copy(), counted)
