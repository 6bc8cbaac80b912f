"""A procedure after a search, once or many times, on normal systems with σ² = 1.

Sample means and variances are drawn from their exact laws, never replication by replication.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from compute.support import progress, validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.intervals import wilson
from compute.support.validate import positive
from compute.topics.search import searches
from compute.topics.search.rules import PROCEDURES, Rule, rule_for

SEARCHES = ("adversarial", "realistic", "slippage")
REUSES = ("first", "all", "none")
# Systems drawn at a time. Part of what a seed means: changing it changes every result.
BLOCK = 2**17


@dataclass(frozen=True)
class Curve:
    """How a procedure did at each number of systems.

    Attributes
    ----------
    k : ndarray
        The numbers of systems.
    pgs : ndarray
        The share of runs that kept a good system: one strictly within δ of the best.
    pcs : ndarray
        The share that kept the best, among runs where it leads by δ or more; NaN if none.
    in_zone : ndarray
        The number of those runs: the ones outside the indifference zone.
    replications : int
        The number of runs at each k.
    """

    k: Ints
    pgs: Floats
    pcs: Floats
    in_zone: Ints
    replications: int

    @property
    def pgs_interval(self) -> tuple[Floats, Floats]:
        """The lower and upper ends of Wilson's 95% interval for `pgs`."""
        return wilson(self.pgs, self.replications)

    @property
    def pcs_interval(self) -> tuple[Floats, Floats]:
        """The same for `pcs`."""
        return wilson(self.pcs, np.maximum(self.in_zone, 1))


@dataclass(frozen=True)
class Run:
    """One search, and a procedure's verdict on it. Each array has one entry per system.

    Attributes
    ----------
    points : ndarray
        Where the realistic search went; for the others, the order of arrival from 1.
    true_means, search_means, means : ndarray
        The truth, the sample means that the search saw, and those that the procedure judged.
    good, kept : ndarray of bool
        Which systems are strictly within δ of the best, and which the procedure kept.
    """

    points: Floats
    true_means: Floats
    search_means: Floats
    means: Floats
    good: Mask
    kept: Mask


@dataclass(frozen=True)
class _Batch:
    points: Floats
    true: Floats
    search_errors: Floats
    means: Floats
    variances: Floats
    good: Mask


def _draw(rule: Rule, search: str, reuse: str, rows: int, seed: np.random.SeedSequence) -> _Batch:
    # A stream for each purpose, so that one search with more systems begins in the same way.
    first, second, spread, moves = map(np.random.default_rng, seed.spawn(4))
    shape, df = (rows, rule.k), rule.n0 - 1
    variances = spread.chisquare(df, shape) / df if rule.estimates_variances else np.ones(())
    total = rule.sizes(variances)
    during = total if reuse == "all" or search == "slippage" else np.array(float(rule.n0))
    errors = first.standard_normal(shape)
    errors /= np.sqrt(during)

    points = np.broadcast_to(np.arange(1.0, rule.k + 1), shape)
    if search == "adversarial":
        true = searches.adversarial(errors, rule.delta)
    elif search == "realistic":
        points = searches.realistic(errors, moves.uniform(-1, 1, shape))
        true = searches.staircase(points)
    else:
        true = rule.delta * (points == 1)

    final = errors
    if reuse == "none":
        final = second.standard_normal(shape) / np.sqrt(total)
    elif (total > during).any():
        more = np.maximum(total - during, 0)
        final = (during * errors + np.sqrt(more) * second.standard_normal(shape)) / (during + more)
    # A system exactly δ behind is not good, however its mean was rounded.
    good = true > true.max(axis=1, keepdims=True) - rule.delta * (1 - 1e-9)
    return _Batch(points, true, errors, true + final, variances, good)


def _checked(
    procedure: str, k: object, search: str, reuse: str, delta: float, alpha: float, n0: int
) -> Rule:
    validate.choice("search", search, SEARCHES)
    validate.choice("reuse", reuse, REUSES)
    return rule_for(
        validate.choice("procedure", procedure, PROCEDURES),
        validate.whole("k", k, least=2),
        positive("delta", delta),
        validate.alpha(alpha),
        validate.whole("n0", n0, least=2),
    )


def search_experiment(
    procedure: str,
    k: int | Iterable[int],
    search: str = "adversarial",
    reuse: str = "first",
    *,
    delta: float = 1.0,
    alpha: float = 0.05,
    n0: int = 10,
    replications: int = 10_000,
    seed: int = 0,
) -> Curve:
    """Estimate a procedure's probabilities of correct and of good selection after a search.

    Parameters
    ----------
    procedure : str
        ``"bechhofer"``, ``"rinott"``, ``"modified_gupta"`` or ``"screen_to_the_best"``; or
        ``"d1"``, ``"d2"``, ``"dinf"``, ``"dp"`` or ``"bayes"``, as in `compute.select`.
    k : int or iterable of int
        How many systems the search returns. Each number gets its own independent runs.
    search : {"adversarial", "realistic", "slippage"}
        The last is no search: the first system leads all others by δ.
    reuse : {"first", "all", "none"}
        The search takes n₀ replications of each system, which the procedure reuses and tops up;
        or it takes all that the procedure needs; or it takes n₀, which are thrown away.
    delta, alpha, n0
        The least difference worth detecting, in units of σ; the error rate; the first stage.
    replications : int
        The number of runs at each k.
    seed : int
        Fixes the data. The result at one k does not depend on which others are asked for.

    Returns
    -------
    Curve
        With ``k``, ``pcs``, ``pgs``, ``pcs_interval``, ``pgs_interval`` and ``in_zone``.

    References
    ----------
    Eckman and Henderson, "Reusing Search Data in Ranking and Selection: What Could Possibly Go
    Wrong?", 2016.

    Examples
    --------
    >>> search_experiment("modified_gupta", [10, 100]).pcs.round(1)
    array([0.9, 0.7])
    """
    counts = list(k) if isinstance(k, Iterable) and not isinstance(k, str) else [k]
    if not counts:
        raise ValueError("k is empty. Give at least one number of systems, such as [10, 100].")
    rules = [_checked(procedure, count, search, reuse, delta, alpha, n0) for count in counts]
    replications = validate.whole("replications", replications, least=1)
    seed = validate.whole("seed", seed, least=0)

    sizes = np.array([rule.k for rule in rules])
    tally = np.zeros((len(rules), 3), dtype=np.intp)
    done, work = 0, replications * int(sizes.sum())
    for found, rule in zip(tally, rules, strict=True):
        step = max(1, BLOCK // rule.k)
        for start in range(0, replications, step):
            rows = min(step, replications - start)
            stream = np.random.SeedSequence(seed, spawn_key=(rule.k, start))
            batch = _draw(rule, search, reuse, rows, stream)
            success = rule.keeps_any(batch.means, batch.variances, batch.good)
            # When the best leads by δ it is the only good system, so good means correct.
            clear = batch.good.sum(axis=1) == 1
            found += success.sum(), (success & clear).sum(), clear.sum()
            progress.report((done := done + rows * rule.k) / work)
    good, correct, in_zone = tally.T
    pcs = np.where(in_zone > 0, correct / np.maximum(in_zone, 1), np.nan)
    return Curve(sizes, good / replications, pcs, in_zone, replications)


def follow_search(
    procedure: str,
    k: int,
    search: str = "adversarial",
    reuse: str = "first",
    *,
    delta: float = 1.0,
    alpha: float = 0.05,
    n0: int = 10,
    seed: int = 0,
) -> Run:
    """Run one search for k systems, and then a procedure.

    Parameters
    ----------
    procedure, k, search, reuse, delta, alpha, n0
        See `search_experiment`.
    seed : int
        Fixes the search. Unless `reuse` is ``"all"``, a larger k carries the same search on.

    Returns
    -------
    Run
        With ``points``, ``true_means``, ``search_means``, ``means``, ``good`` and ``kept``.

    Examples
    --------
    >>> follow_search("modified_gupta", 4).true_means
    array([0., 1., 2., 3.])
    """
    rule = _checked(procedure, k, search, reuse, delta, alpha, n0)
    stream = np.random.SeedSequence(validate.whole("seed", seed, least=0))
    one = _draw(rule, search, reuse, 1, stream)
    kept = rule.subset(one.means, one.variances)
    columns = (one.points, one.true, one.true + one.search_errors, one.means, one.good, kept)
    return Run(*(column[0].copy() for column in columns))
