"""From a file that grows to one system: replaying the rounds on each system's first rows."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from compute.data.checks.further_runs import given_again
from compute.data.model.options import takes_options
from compute.data.reading import Reading
from compute.data.samples import Summary
from compute.procedures.looks import outlook
from compute.procedures.looks.engine import Standing, firsts_of
from compute.procedures.looks.requirements import parsed
from compute.procedures.looks.rounds import Rounds, as_samples
from compute.reporting.command import Origin
from compute.reporting.dots import dots
from compute.reporting.report import Estimates
from compute.rules.problem import Problem
from compute.screening import advice, ordered, serial
from compute.screening.appraisal import Appraisal, differences, position_of
from compute.screening.outputs import Outputs, read_outputs
from compute.screening.result import NEEDS_ROWS
from compute.screening.rounds_result import RoundsResult
from compute.support import validate
from compute.support.arrays import Floats, Ints
from compute.support.phrases import listing


def _refuse_summary(outputs: Outputs) -> None:
    if outputs.reading.samples.is_summary and outputs.requirements:
        raise ValueError(NEEDS_ROWS)
    if outputs.reading.samples.is_summary:
        raise ValueError(
            "Rounds need the replications themselves, in order, and this is a summary. Use the "
            "two-stage plan (subsetlab plan), which takes one."
        )


def _sizes(samples: Summary, is_paired: bool) -> Ints:
    return np.array([*map(len, ordered.rows(samples, is_paired=True))]) if is_paired else samples.n


def _replay(rounds: Rounds, outputs: Sequence[Summary], sizes: Ints) -> Standing:
    @cache
    def rows(which: int) -> list[Floats]:
        return ordered.rows(outputs[which], is_paired=rounds.is_paired, first=rounds.first)

    def firsts(systems: Ints, total: int) -> list[Summary]:
        # A round on all the data needs no rows, which a caller may not have at hand.
        is_whole = len(systems) == len(sizes)
        return [
            one
            if is_whole and (one.n == total).all()
            else as_samples(firsts_of(rows(at))(systems, total))
            for at, one in enumerate(outputs)
        ]

    standing = rounds.take_looks(sizes, firsts)
    for one in outputs if rounds.is_paired else ():
        ordered.refuse_gap(one, _sizes(one, is_paired=True), standing)
    return standing


def _as_of_last_rounds(
    rounds: Rounds, standing: Standing, samples: Summary
) -> tuple[Estimates, Floats | None]:
    """Return each system's mean and its difference from the baseline, as of its last round."""
    k, mean, sd, n = len(samples.n), samples.mean.copy(), samples.sd.copy(), samples.n.copy()
    difference = np.zeros((3, k)) if standing.findings and rounds.baseline is not None else None
    for look, found in enumerate(standing.findings, 1):
        at, own = found.systems, found.outputs[0]
        mean[at], sd[at], n[at] = own.mean, own.sd, own.n
        if difference is not None and len(at) > 1:
            baseline = int(np.flatnonzero(at == rounds.baseline)[0])
            difference[:, at] = differences(own, baseline, rounds.share(look), k, rounds.is_paired)
    ends = Problem.of(Summary(samples.names, n, mean, sd**2, sd), False, False).intervals(
        rounds.alpha
    )
    return Estimates(samples.names, n, mean, *ends, dots(samples, rounds.minimize)), difference


def _where_to_add(reading: Reading) -> str:
    """Return where further runs must go, if another file will not do."""
    if reading.is_file_per_system:
        return "Add them to each system’s own file"
    return "Add them as further columns" * (reading.layout == "rows")


def decide_outputs(
    outputs: Outputs,
    origin: Origin,
    delta: float,
    alpha: float = 0.05,
    *,
    first: int | None = None,
    paired: bool = False,
    minimize: bool = False,
    baseline: str | None = None,
) -> RoundsResult:
    """Decide on data that are already read. The arguments and errors are those of `decide`."""
    samples, names = outputs.reading.samples, outputs.reading.samples.names
    delta, alpha = validate.positive("delta", delta), validate.alpha(alpha)
    _refuse_summary(outputs)
    each = list(map(ordered.by_number, outputs.samples))
    sizes = np.min([_sizes(one, paired) for one in each], axis=0)
    least = min(int(one.n.min()) for one in outputs.samples)
    first = least if first is None else validate.whole("first", first, least=2)
    asked = bool(minimize), bool(paired), outputs.requirements, position_of(baseline, names)
    rounds = Rounds(first, delta, alpha, *asked)
    standing = _replay(rounds, each, sizes)

    kept, last = standing.fell == 0, standing.findings[-1] if standing.findings else None
    contending, leader, doubted, remaining = kept.copy(), None, (), None
    if last:
        contending[last.systems[last.is_out]] = False
        leader = None if last.leader is None else names[last.systems[last.leader]]
        doubted = tuple(names[at] for at in last.systems[last.is_doubted])
        remaining = (
            outlook.remaining(rounds, last, standing.looks_done, sizes) if standing.needed else 0
        )
    evidence, difference = _as_of_last_rounds(rounds, standing, samples)
    appraisal = replace(
        Appraisal.of(len(names), outputs.requirements, standing.findings),
        baseline=None if rounds.baseline is None else names[rounds.baseline],
        difference=difference,
    )
    reading = serial.doubted(outputs.reading, paired=paired)
    if standing.looks_done > 1 and not (reading.doubts or samples.is_counts):
        starts = np.array([rounds.total(look) for look in range(1, standing.looks_done)])
        reading = replace(reading, doubts=given_again(each[0], lambda name: starts))
    remedy = "pair them, which usually takes far fewer runs"
    # The exact limits of a difference hold under any correlation.
    warnings = () if paired or samples.is_binary else advice.independence(samples, remedy=remedy)
    notes = [*reading.notes, *appraisal.notes(alpha)]
    notes += [note for found in standing.findings for note in found.notes][:1]
    if doubted and not (last and last.is_picked):
        notes.append(f"A check that does not assume normal outputs keeps {listing(doubted)} in.")
    return RoundsResult(
        pick=leader if last and last.is_picked else None,
        names=names,
        n=sizes,
        used=rounds.used(standing),
        more=np.maximum((standing.needed or 0) - sizes, 0) * kept,
        mean=evidence.mean,
        kept=kept,
        contending=contending,
        rounds=standing.looks_done,
        first=first,
        leader=leader,
        shortfall=last.shortfall if last and leader is not None else None,
        remaining=remaining,
        appraisal=appraisal,
        delta=delta,
        alpha=alpha,
        minimize=bool(minimize),
        paired=bool(paired),
        guarantee=rounds.guarantee(last),
        warnings=(*(doubt.message for doubt in reading.doubts), *warnings),
        doubted=doubted,
        notes=tuple(notes),
        account=reading.account,
        compared=reading.compared,
        doubts=reading.doubts,
        measure=reading.value if reading.layout == "long" else None,
        where_to_add=_where_to_add(reading),
        evidence=evidence,
        origin=origin,
    )


@takes_options
def decide(
    source: Any,
    delta: float,
    alpha: float = 0.05,
    *,
    first: int | None = None,
    paired: bool = False,
    minimize: bool = False,
    maximize: bool = False,
    require: str | Iterable[str] = (),
    baseline: str | None = None,
    **options: Any,
) -> RoundsResult:
    """Pick a system within δ of the best, or say which replications to run for the next round.

    Each round doubles the replications of the systems that are left. Add them to the data and call
    this again, with the same `first`, until there is a pick. The promise holds at every round, so
    you may stop early, or change `delta`.

    Parameters
    ----------
    source : path, list of paths, DataFrame or mapping
        All replications so far, each system's in the order run, as for `screen`.
    delta : float
        The smallest difference in means that matters, in the data's units.
    alpha : float
        The chance allowed, over all rounds, of a pick that is not within `delta` of the best.
    first : int, optional
        The size of the first round; by default the smallest sample. Give it when you come back.
    paired : bool
        Whether the systems ran on common random numbers.
    minimize, maximize : bool
        Whether smaller or larger is better.
    require : str or sequence of str
        Targets for the true means of other columns, such as ``"on_time>=0.8"``.
    baseline : str, optional
        A system to measure the others against. It is never retired.
    **options

    Returns
    -------
    RoundsResult

    Raises
    ------
    ValueError
        If the data cannot be read, are a summary, or have a gap. The message says what to do.

    Examples
    --------
    >>> runs = {"a": [9.1, 9.4, 8.8, 9.3], "b": [9.2, 9.7, 9.1, 9.5], "c": [4.1, 4.4, 4.2, 4.0]}
    >>> found = decide(runs, delta=0.4)
    >>> found.subset, found.more.tolist()
    (('a', 'b'), [4, 4, 0])
    >>> runs["a"] += [9.0, 9.2, 8.9, 9.1]
    >>> runs["b"] += [9.4, 9.6, 9.3, 9.4]
    >>> decide(runs, delta=0.4, first=4).pick
    'b'
    """
    if options.pop("by", None) is not None:
        raise ValueError("A decision is for one task at a time. Keep its rows with `where`.")
    return decide_outputs(
        read_outputs(source, parsed(require), **options).directed(minimize, maximize),
        Origin.of(source, options, maximize),
        delta,
        alpha,
        first=first,
        paired=paired,
        minimize=minimize,
        baseline=baseline,
    )
