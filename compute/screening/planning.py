"""From a first stage of replications to a decision: how many more to run, and then what to keep."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from compute.data.reading import Reading, read
from compute.data.samples import Samples, Summary
from compute.data.second_stage import read_further
from compute.diagnostics.inspection import first_stage_sd
from compute.diagnostics.second_opinion import Opinion, second_opinion, shows_a_bad_tail
from compute.numerics.estimated.pairwise_rules import esttb_kept
from compute.numerics.known.uniform_cutoffs import sidak
from compute.numerics.staged.restricted_constants import MOST_CONFIDENCE
from compute.numerics.staged.rinott_constant import rinott_constant
from compute.procedures.restricted_subset import plan_stages, restricted_sizes
from compute.reporting.command import Origin
from compute.reporting.dots import dots
from compute.reporting.report import Estimates
from compute.rules import esttb
from compute.rules.problem import Problem
from compute.screening import advice, serial
from compute.screening.decision import Decision
from compute.screening.stages import Stages, joined
from compute.support import validate
from compute.support.arrays import Ints, Mask
from compute.support.phrases import confidence

MOST_REPLICATIONS = 1e15


def _screen_then_select(
    first: Summary, both: Summary, delta: float, alpha: float, minimize: bool
) -> tuple[Ints, Mask, tuple[str, ...] | None]:
    """Spend half of α on screening, and half on Rinott's procedure among the survivors."""
    problem, k = Problem.of(first, minimize, False), len(first.n)
    contending = esttb_kept(problem.x, problem.s, problem.df, alpha / 2)
    total = np.zeros(k)
    if contending.sum() > 1:
        if (p_star := 1 - sidak(alpha / 2, k - 1)) > 1 - 1e-15:
            raise ValueError(f"alpha = {alpha:g} is too small to plan for. Give a larger one.")
        h = rinott_constant(2, p_star, int(first.n.min()))
        with np.errstate(over="ignore"):
            total = np.ceil((h * first.sd * contending / delta) ** 2)
    if total.max() > MOST_REPLICATIONS:
        raise ValueError(
            f"delta = {delta:g} is so small beside the noise that it would take over "
            f"{MOST_REPLICATIONS:.0e} replications. Give a larger one, in the data's units."
        )
    needed = np.maximum(total.astype(np.int64), first.n)
    best = np.where(contending, problem.sign * both.mean, -np.inf).argmax()
    return needed, contending, None if (needed > both.n).any() else (first.names[best],)


def _check_several(first: Summary, both: Summary, keep: int, alpha: float) -> None:
    """Refuse what restricted subset selection cannot take, in the words of `plan`."""
    if both.is_summary:
        raise ValueError(
            f"Keeping several needs the replications themselves, and the "
            f"{'first' if first.is_summary else 'second'} stage is a summary. Give them, or "
            "keep 1."
        )
    least, most = 1 - MOST_CONFIDENCE, 1 - (keep + 1) / (2 * len(first.n))
    if not least * (1 - 1e-9) <= alpha < most * (1 - 1e-8):
        raise ValueError(
            f"To keep {keep:,} of {len(first.n):,}, alpha must be at least {least:.1g} and below "
            f"{most:.4g}, which a guess achieves, but it is {alpha:g}."
        )


def _restricted(
    both: Summary, keep: int, delta: float, alpha: float, n0: int, minimize: bool
) -> tuple[Ints, tuple[str, ...] | None]:
    """Return the replications that restricted subset selection needs, and then its subset."""
    # In units of about δ, so that the squares of tiny values are not lost.
    unit = 2.0 ** math.frexp(delta)[1]
    if not isinstance(both, Samples) and n0 <= both.n.min():
        # Until there are enough, the plan depends on the first stage's spread alone.
        sd = first_stage_sd(both, n0) / unit
        total = restricted_sizes(both.names, sd, keep, delta / unit, alpha, n0)
        if (total > both.n).any():
            return total, None
    scaled = {name: values / unit for name, values in both.by_name().items()}
    found = plan_stages(scaled, keep, delta / unit, 1 - alpha, n0, minimize, correlated=False)
    return found.total, found.subset


def _perhaps_both(first: Summary, both: Summary, total: Ints) -> tuple[str, ...]:
    """Warn of a second stage whose size suggests that it holds the first too."""
    asked = total > first.n
    if not asked.any() or ((both.n - first.n)[asked] != total[asked]).any():
        return ()
    return (
        "The second stage has exactly as many replications as were needed in all. If it includes "
        "the first stage, that has been counted twice: give the further replications alone.",
    )


def _first_stage(samples: Summary, n0: int) -> Samples:
    """Return at most so many of each system's first replications."""
    each = [row[:n0] for row in samples.by_name().values()]
    return Samples.of(samples.names, np.minimum(samples.n, n0), np.concatenate(each))


def _skew(first: Summary, minimize: bool) -> tuple[str, ...]:
    """Warn of a long bad tail, which shrinks the standard deviations that set the sizes."""
    if first.is_summary or not shows_a_bad_tail(Problem.of(first, minimize, False)):
        return ()
    return (
        "The outputs have a long bad tail, which flatters a short first stage, so the plan may "
        "fall well short of its promise. Decide in rounds instead, which checks for that.",
    )


def plan_samples(
    first: Summary,
    delta: float,
    keep: int = 1,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    second: Summary | None = None,
    n0: int | None = None,
) -> Decision:
    """Plan for samples that are already read, as `plan` does.

    `n0` says that only so many of each system in `first` are the first stage.
    """
    keep, alpha, k = validate.whole("keep", keep, least=1), validate.alpha(alpha), len(first.n)
    if not (isinstance(delta, Real) and 0 < float(delta) < math.inf):
        raise ValueError(
            f"delta, the least difference that matters, must be above 0, not {delta!r}."
        )
    if keep >= k:
        raise ValueError(f"There are {k:,} systems, so keep from 1 to {k - 1:,}, not {keep:,}.")
    if first.is_binary:
        raise ValueError(
            "The two-stage plan goes by standard deviations, which mislead for outputs of 0 and 1: "
            "a system that has not yet failed gets no more runs. Decide in rounds instead "
            "(subsetlab decide), which is exact for them."
        )
    stages = Stages(first) if second is None else joined(first, second)
    both, notes, given = stages.both, list(stages.notes), n0
    if n0 is not None and keep == 1:
        first = _first_stage(first, validate.whole("first", n0, least=2))
    opinion = Opinion()
    if keep == 1:
        total, contending, subset = _screen_then_select(first, both, delta, alpha, minimize)
        promise = f"The pick is within {delta:g} of the best"
        opinion = second_opinion(
            Problem.of(first, minimize, False), esttb.RULE, alpha / 2, contending
        )
    else:
        _check_several(first, both, keep, alpha)
        n0 = n0 or int(first.n.min())
        total, subset = _restricted(both, keep, delta, alpha, n0, minimize)
        contending = np.ones(k, bool)
        promise = f"The subset holds a system within {delta:g} of the best (the best itself, if it "
        promise += "leads by that much)"
        if n0 < first.n.max():
            notes.append(f"The first {n0:,} replications of each system are the first stage.")
    guarantee = (
        f"{promise} with probability at least {confidence(alpha)}, if the systems are "
        "independent and their outputs normal."
    )
    if (skewed := _skew(first, minimize)) and not opinion.doubted:
        guarantee = f"Do not count on {confidence(alpha)} here: the outputs are skewed. {guarantee}"
    remedy = "decide in rounds, paired: the plan ignores the pairing, and asks for far more"
    ends = Problem.of(both, minimize, False).intervals(alpha)
    return Decision(
        keep,
        float(delta),
        alpha,
        bool(minimize),
        first.names,
        both.n,
        both.mean,
        total,
        np.maximum(total - both.n, 0),
        contending,
        subset,
        opinion.qualified(guarantee, alpha),
        (
            *opinion.warnings,
            *stages.warnings,
            *_perhaps_both(first, both, total),
            *skewed,
            *advice.independence(both if second is None else first, "the plan", remedy),
        ),
        (*opinion.notes, *notes),
        doubted=opinion.doubted,
        evidence=Estimates(both.names, both.n, both.mean, *ends, dots(both, minimize)),
        options={
            "delta": float(delta),
            "keep": keep,
            "alpha": alpha,
            "minimize": minimize or None,
            "first": given,
        },
    )


def plan(
    source: Any,
    delta: float,
    keep: int = 1,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    maximize: bool = False,
    second: Any = None,
    first: int | None = None,
    **reading: Any,
) -> Decision:
    """Say how many more replications it takes to pick one system, or to keep a few; then do so.

    Parameters
    ----------
    source : path, list of paths, DataFrame or mapping
        The first stage, as for `screen`. Sample sizes may differ.
    delta : float
        The smallest difference in means that matters, in the data's units.
    keep : int
        With 1, screen and then select. With more, keep at most so many by restricted subset
        selection, which needs the replications themselves rather than a summary.
    alpha : float
        The chance allowed of keeping no system within `delta` of the best.
    minimize, maximize : bool
        Whether smaller is better.
    second : path, DataFrame or mapping, optional
        The further replications, laid out like the first. Give the same `source` again with it.
    first : int, optional
        The size of the first stage, if `source` holds further replications too.
    **reading
        How to read both, as for `screen`.

    Returns
    -------
    Decision

    Raises
    ------
    ValueError
        If the data cannot be read, or an argument is out of range. The message says what to do.

    References
    ----------
    Nelson, Swann, Goldsman and Song, "Simple Procedures for Selecting the Best Simulated System
    When the Number of Alternatives Is Large", 2001. Boesel, Nelson and Kim, "Using Ranking and
    Selection to 'Clean up' after Simulation Optimization", 2003.

    Examples
    --------
    >>> first = {"a": [9.1, 9.4, 8.8, 9.3, 9.0], "b": [9.2, 9.7, 9.1, 9.5], "c": [4.1, 4.4, 4.2]}
    >>> plan(first, delta=1).sentence
    'To pick one system (larger is better), run 3 more replications: 3 of b.'
    >>> plan(first, delta=1, second={"b": [9.4, 9.6, 9.3]}).subset
    ('b',)
    """
    if reading.pop("by", None) is not None:
        raise ValueError("A plan is for one task at a time. Keep that task's rows with `where`.")
    begun = read(source, **reading).directed(minimize, maximize)
    further = None if second is None else read_further(second, begun, **reading)
    stages: dict[str, Any] = {"second": further.samples if further else None, "n0": first}
    found = plan_samples(begun.samples, delta, keep, alpha, minimize=minimize, **stages)
    origin, named = Origin.staged(source, second, reading, maximize)
    return with_readings(found, begun, further, origin, named)


def with_readings(
    found: Decision, first: Reading, further: Reading | None, origin: Origin, named: Sequence[str]
) -> Decision:
    """Add to a decision how its data were read, and what the `further` files are `named`."""
    first = serial.doubted(first, paired=False)
    readings = [first, further] if further else [first]
    doubts = tuple(doubt for one in readings for doubt in one.doubts)
    notes = (note for one in readings for note in one.notes)
    return replace(
        found,
        warnings=(*(doubt.message for doubt in doubts), *found.warnings),
        notes=(*notes, *found.notes),
        account=first.account,
        compared=first.compared,
        doubts=doubts,
        origin=origin,
        options={**found.options, "second": named},
    )
