"""Which systems can be dropped, given their replications."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.data.model.options import takes_options
from compute.data.reading import Reading
from compute.data.samples import Summary
from compute.data.tasks import Tasks, read_tasks
from compute.diagnostics import inspection
from compute.diagnostics.second_opinion import second_opinion
from compute.procedures.looks.requirements import parsed
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.dots import dots
from compute.rules import SCREENING_METHODS, for_data
from compute.rules.base import SelectionRule
from compute.rules.declarations import Wording
from compute.rules.problem import Problem
from compute.screening import advice, constrained, serial
from compute.screening.by_task import Screenings
from compute.screening.outputs import Outputs, read_outputs
from compute.screening.result import Screening
from compute.support import validate
from compute.support.phrases import confidence
from compute.support.roots import SolverError

ONE_TASK = "Requirements and a baseline are for one task at a time. Keep only that task's rows."


def _naming(rule: SelectionRule) -> dict[str, str]:
    """Return the option by which a command asks for a rule."""
    return (
        {"method": rule.name} if rule.name in SCREENING_METHODS else {"discrepancy": "FILE.py:NAME"}
    )


def _promise(
    rule: SelectionRule, alpha: float, cutoff_rule: str, known: bool, is_doubted: bool
) -> str:
    if not rule.terms.has_guarantee and rule.wording.promise == Wording.promise:
        return f"There is no guarantee of {confidence(alpha)}: {rule.title} makes none."
    if known or not rule.terms.plugs_in(cutoff_rule):
        return rule.wording.guarantee(alpha, known, is_doubted=is_doubted)
    return (
        f"There is no guarantee of {confidence(alpha)}, because the cutoffs treat the sample "
        f"variances as the true ones. They also assume that {rule.wording.assumes}."
    )


def screen_samples(
    samples: Summary,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    paired: bool = False,
) -> Screening:
    """Screen samples that are already read. The arguments and errors are those of `screen`."""
    chosen, cutoff_rule = for_data(method, paired), validate.cutoff_rule(rule)
    alpha = validate.alpha(alpha)
    problem = Problem.of(samples, minimize, known_variances)
    verdicts = inspection.verdicts(samples, chosen, problem, alpha, cutoff_rule)
    if not verdicts.kept.any() or np.isnan(verdicts.levels).any():
        raise SolverError(f"the verdicts of {chosen.name}")
    # Where the two are computed apart, the verdict is the more exact, and settles a close call.
    levels = np.where(
        verdicts.kept,
        np.maximum(verdicts.levels, alpha),
        np.minimum(verdicts.levels, np.nextafter(alpha, 0)),
    )
    low, high = problem.intervals(alpha)
    opinion = second_opinion(problem, chosen, alpha, verdicts.kept)
    promise = _promise(chosen, alpha, cutoff_rule, problem.known, bool(opinion.doubted))
    is_paired = bool(paired) and chosen.terms.is_pairable
    mcb_low, mcb_high = verdicts.intervals or (None, None)
    return Screening(
        method=chosen.name,
        alpha=alpha,
        minimize=bool(minimize),
        rule=rule,
        names=samples.names,
        n=samples.n,
        mean=samples.mean,
        variance=samples.variance,
        kept=verdicts.kept,
        drop_alpha=np.where(verdicts.kept & (levels >= 0.5 - 1e-9), np.inf, levels),
        low=low,
        high=high,
        mcb_low=mcb_low,
        mcb_high=mcb_high,
        guarantee=opinion.qualified(promise, alpha),
        warnings=(*opinion.warnings, *advice.warnings(problem, chosen, alpha, cutoff_rule)),
        is_promised=chosen.terms.is_promised(cutoff_rule, problem.known),
        notes=opinion.notes,
        sd=samples.sd,
        paired=is_paired,
        doubted=opinion.doubted,
        checked_by=opinion.method,
        dots=dots(samples, minimize),
        options={
            **_naming(chosen),
            "paired": is_paired or None,
            "rule": cutoff_rule if chosen.terms.has_cutoff_rule else None,
            "alpha": alpha,
            "minimize": bool(minimize) or None,
            **command.variance_options(known_variances),
        },
    )


@takes_options
def screen(
    source: Any,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    maximize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    paired: bool = False,
    by: str | None = None,
    require: str | Iterable[str] = (),
    baseline: str | None = None,
    **options: Any,
) -> Screening | Screenings:
    """Find the systems that could be best, from their replications.

    Parameters
    ----------
    source : path, list of paths, DataFrame or mapping
        A CSV, TSV, JSON or Excel file, several, or a folder of them, as for `read`; a table; or a
        mapping of names to samples.
    method : str
        ``esttb`` suits independent systems, ``paired`` common random numbers, and ``mcb``
        independent systems with equal variances. ``lean`` is ``esttb`` with a smaller allowance.
        ``resampled`` allows for skewed outputs, and ``binary`` is exact for outputs of 0 and 1.
        There are also ``d1``, ``d2``, ``dinf``, ``dp``, ``bayes`` and, for known variances,
        ``adaptive``. What `p_norm` or `discrepancy` returns will do too.
    alpha : float
        The chance allowed of dropping the best system, above 0 and at most 0.5.
    minimize, maximize : bool
        Whether smaller or larger is better. With neither, larger is, and a warning says so if the
        values seem to be times, costs or errors.
    rule : {"uniform", "tightest"}
        The cutoffs of ``d1``, ``d2``, ``dinf`` and ``dp``. Tightest ones carry no guarantee
        unless the variances are known.
    known_variances : bool, float or array_like
        True takes the data's variances as the true ones. Numbers give the variance of one
        replication: one for all systems, or one for each.
    paired : bool
        Whether ``resampled`` or ``binary`` should match the systems' replications, as on common
        random numbers.
    by : str, optional
        A column that names tasks, each of which is screened apart.
    require : str or sequence of str
        Targets for the true means of other columns, such as ``"on_time>=0.8"``. The subset then
        holds the best of the systems that truly meet them.
    baseline : str, optional
        A system to measure the others against.
    **options

    Returns
    -------
    Screening
        The subset, each system's statistics, the guarantee and any warnings. Its ``report`` method
        writes all that as a page to forward.
    Screenings
        With `by`: a mapping from each task to its `Screening`, which prints as a grid of the
        systems kept, and has ``to_frame`` and ``report`` too.

    Raises
    ------
    ValueError
        If the data cannot be read or the method cannot take them. The message says what to do.

    Examples
    --------
    >>> waits = {
    ...     "one desk": [9.1, 8.4, 9.9, 9.4, 8.8],
    ...     "two desks": [4.2, 5.1, 4.6, 3.9, 4.8],
    ...     "kiosk": [4.9, 4.4, 4.1, 5.3, 5.0],
    ... }
    >>> result = screen(waits, minimize=True)
    >>> result.subset
    ('two desks', 'kiosk')
    >>> result.sentence
    'Keep 2 of 3 systems (smaller is better): two desks and kiosk.'
    """
    origin = Origin.of(source, options, maximize)
    if by is not None and (require or baseline is not None):
        raise ValueError(ONE_TASK)
    if by is not None:
        return screen_tasks(
            read_tasks(source, by, **options),
            origin,
            method,
            alpha,
            minimize=minimize,
            rule=rule,
            known_variances=known_variances,
            paired=paired,
        )
    return screen_outputs(
        read_outputs(source, parsed(require), **options).directed(minimize, maximize),
        origin,
        method,
        alpha,
        minimize=minimize,
        rule=rule,
        known_variances=known_variances,
        paired=paired,
        baseline=baseline,
    )


def screen_outputs(
    outputs: Outputs,
    origin: Origin,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    baseline: str | None = None,
    **options: Any,
) -> Screening:
    """Screen data that are already read, under any requirements. See `screen` for the rest."""
    if outputs.requirements:
        constrained.check_method(method, options.get("known_variances", False))
    result = screen_samples(outputs.reading.samples, method, alpha, **options)
    if outputs.requirements:
        result = constrained.required(result, outputs)
    if baseline is not None:
        result = constrained.against(result, outputs, baseline)
    return with_reading(result, outputs.reading, origin)


def with_reading(result: Screening, reading: Reading, origin: Origin) -> Screening:
    """Add to a screening how its data were read. Doubts about that come before other warnings.

    The result's `doubts` are the reading's, and then any of serial correlation.
    """
    reading = serial.doubted(reading, paired=result.is_paired)
    warnings = (*(doubt.message for doubt in reading.doubts), *result.warnings)
    notes = (*reading.notes, *result.notes)
    return replace(
        result,
        warnings=warnings,
        notes=notes,
        account=reading.account,
        origin=origin,
        compared=reading.compared,
        doubts=reading.doubts,
        measure=reading.value if reading.layout == "long" else None,
        has_rows=not reading.samples.is_summary,
    )


def _own_variances(known: Any, tasks: Tasks, reading: Reading) -> Any:
    """Pick a task's variances from those of all systems, which it may lack or reorder."""
    if np.ndim(known) != 1 or len(known) == 1:
        return known
    if len(known) != len(tasks.systems):
        raise ValueError(
            f"Give one variance, or one for each of the {len(tasks.systems):,} systems of all "
            f"tasks together, not {len(known):,}."
        )
    each = dict(zip(tasks.systems, known, strict=True))
    return [each[name] for name in reading.samples.names]


def screen_tasks(
    tasks: Tasks,
    origin: Origin,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    known_variances: bool | ArrayLike = False,
    **options: Any,
) -> Screenings:
    """Screen tasks that are already read, as `screen_samples` and `with_reading` do one.

    A task that cannot be screened keeps its error. If none can be, the first error is raised.
    """
    answers: dict[str, Screening | ValueError] = {}
    errors, maximize = [], bool(origin.reading.get("maximize"))
    for task, reading in tasks.readings.items():
        if isinstance(reading, ValueError):
            answers[task] = reading
            continue
        try:
            known = _own_variances(known_variances, tasks, reading)
            result = screen_samples(
                reading.samples, method, alpha, minimize=minimize, known_variances=known, **options
            )
            directed = reading.directed(minimize, maximize)
            answers[task] = with_reading(result, directed, origin.within(tasks.by, task))
        except ValueError as error:
            answers[task] = error
            errors.append(error)
    if not (first := next((one for one in answers.values() if isinstance(one, Screening)), None)):
        raise errors[0]
    flags = {**first.options, **command.variance_options(known_variances), "by": tasks.by}
    return Screenings(tasks.by, answers, tasks.systems, tasks.compared, origin, flags)
