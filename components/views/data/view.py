"""The Your data tab. Only the examples are cached: an upload lives only as long as its request."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from components.hosting.cache import cached
from components.kit import methods, theme
from components.kit.spreadsheet import Row
from components.kit.view import Picture, View
from components.views.data import digest, panels, report, sources, tasks
from components.views.data.controls import controls
from components.views.data.figures import means_figure
from components.views.data.followup import FOLLOWUPS, next_step
from components.views.data.settings import PRIVATE, UNLINKED, DataSettings
from compute.data.examples import EXAMPLES
from compute.data.reading import DataError, Reading
from compute.reporting.command import Origin
from compute.reporting.text import drop_text, row_formats
from compute.rules import dp
from compute.rules.base import MeansRule
from compute.screening.advice import plugged_in
from compute.screening.comparison import compare
from compute.screening.planning import with_readings
from compute.screening.result import Screening
from compute.screening.screen import screen_samples, screen_tasks, with_reading

MOST_SHOWN, MOST_BUTTONS = 2000, 20
# These take only milliseconds.
SMALL_EXAMPLES = ("lines", "orders")


def _unanswered(settings: DataSettings, error: ValueError, reading: Reading | None) -> Picture:
    table = error.table if isinstance(error, DataError) else reading and reading.table
    asked = error.option if isinstance(error, DataError) else None
    fixes = getattr(error, "fixes", ())
    if asked == "sheet" and table and not fixes:
        fixes = [{"sheet": name} for name in table.sheets[:MOST_BUTTONS]]
    hint = (
        "Say how to read the file, and the answer will appear here"
        if table and not reading
        else "No answer yet"
    )
    return Picture(
        theme.placeholder(hint),
        str(error),
        panels.panel(
            "understood" if reading and settings.panel != "file" else "file",
            settings,
            table=table,
            reading=reading,
            asked=asked,
        ),
        partial(list, [["problem"], [str(error)]]),
        headline=panels.panel("headline", settings, error=error, fixes=fixes),
    )


def _measure(reading: Reading) -> str | None:
    """Return the name of what was measured, if the file gives it."""
    return reading.value if reading.layout == "long" else None


def _methods(settings: DataSettings, reading: Reading) -> dict[str, Any]:
    """Return what the panel of all methods shows."""
    names = methods.offered_for_data()
    rules = [methods.data_rule_named(name) for name in names]
    options = settings.screening_options()
    verdicts = compare(reading.samples, settings.data_alpha, methods=rules, **options)
    context: dict[str, Any] = {"verdicts": dict(zip(names, verdicts.values(), strict=True))}
    # Under a discrepancy the headline has said so.
    is_said = settings.known or methods.data_rule_named(settings.data_method).terms.has_cutoff_rule
    if settings.data_rule == "tightest" and not is_said:
        context["plugged_in"] = plugged_in(reading.samples, dp.RULE, settings.data_alpha)
    return context


def _answered(
    settings: DataSettings, reading: Reading, result: Screening, origin: Origin
) -> Picture:
    context: dict[str, Any] = {}
    panel, result = settings.panel, with_reading(result, reading, origin)
    rows: Callable[[], Iterable[Row]] = partial(report.rows, result)
    if panel == "grid":
        context = _methods(settings, reading)
    elif panel in FOLLOWUPS:
        try:
            followup = FOLLOWUPS[panel](settings, reading)
            context, rows = followup.context, followup.rows
        except ValueError as error:
            panel, context["problem"] = "problem", error
    answer: Any
    if plan := context.get("plan"):
        answer = context["plan"] = with_readings(plan, reading, context["further"], origin)
        step, has_plan, whole = answer.next_step, False, answer.report
    else:
        answer, (step, has_plan) = result, next_step(settings, reading, result)
        whole = partial(_report, result, step, settings.data_delta)
    order = answer.evidence.best_first(result.minimize)[:MOST_SHOWN]
    specs, measure = row_formats(result.mean, result.sd, result.n), _measure(reading)
    context |= {
        "reading": reading,
        "table": reading.table,
        "result": result,
        "answer": answer,
        "order": order.tolist(),
        "sampling": reading.samples.sampling_variances(settings.given_variances),
    }
    return Picture(
        means_figure(answer.evidence, answer.kept, answer.doubted, order, specs, measure),
        "Each system’s mean, interval and replications, kept against screened out.",
        panels.panel(panel, settings, specs=specs, drop_text=drop_text, asked=None, **context),
        rows,
        headline=panels.panel("headline", settings, error=None, **context),
        sequel=panels.panel(
            "next", settings, step=step, has_plan=has_plan, result=result, measure=measure
        ),
        caption=panels.caption(settings, is_plan=bool(plan)),
        report=whole,
    )


def _report(result: Screening, step: str, delta: float | None) -> str:
    """Return a screening's report. Given δ, its next step is the one on the page."""
    if not (result.needs_plan and delta):
        return result.report()
    step += f" The whole plan: {result.plan_command(delta)}"
    return replace(result.contents(), next_step=step).html()


def _screen(settings: DataSettings, own: tuple[tuple[str, MeansRule], ...]) -> Picture:
    """Draw the answer. The `own` costs are passed so that a cache can tell one from the next."""
    reading, chosen = None, methods.data_rule_named(settings.data_method)
    options: dict[str, Any] = settings.screening_options() | {"paired": settings.is_paired}
    try:
        if not settings.by_column:
            reading, origin = sources.reading(settings), sources.origin(settings)
        elif isinstance(
            one := (each := sources.tasks(settings)).readings.get(settings.task), Reading
        ):
            reading, origin = one, sources.origin(settings).within(each.by, settings.task)
        else:
            found = screen_tasks(
                each, sources.origin(settings), chosen, settings.data_alpha, **options
            )
            return tasks.picture(settings, each, found)
        picture = _answered(
            settings,
            reading.directed(options["minimize"], settings.is_maximizing),
            screen_samples(reading.samples, chosen, settings.data_alpha, **options),
            origin,
        )
    except ValueError as error:
        picture = _unanswered(settings, error, reading)
    if reading and settings.file and settings.source not in EXAMPLES and not settings.by_column:
        return replace(picture, digest=digest.written(reading, settings))
    return picture


def _lane(settings: DataSettings) -> str:
    if settings.source not in EXAMPLES or settings.file or settings.file_second:
        return "upload"
    is_grid, is_tightest = settings.panel == "grid", settings.data_rule == "tightest"
    if is_grid and is_tightest:
        return "job"
    is_costly = is_grid or is_tightest or settings.data_method in methods.own()
    return "light" if settings.source in SMALL_EXAMPLES and not is_costly else "heavy"


def _draw(settings: DataSettings) -> Picture:
    # Neither a user's file is kept, nor what they have typed about an example.
    is_private = settings.source not in EXAMPLES or any(getattr(settings, one) for one in PRIVATE)
    return (_screen if is_private else cached(_screen))(settings, tuple(methods.own().items()))


DATA = View(
    "data",
    "Your data",
    DataSettings,
    _draw,
    controls,
    lane=_lane,
    unlinked=UNLINKED,
    marks_terms=False,
)
