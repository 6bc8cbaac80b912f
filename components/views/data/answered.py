"""The picture of one answer, and the words round it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from components.kit.spreadsheet import Row
from components.kit.theme import Figure
from components.kit.view import Picture
from components.views.data import aims, panels, report
from components.views.data.answers import Answer, Result
from components.views.data.figures import means_figure
from components.views.data.followup import FOLLOWUPS
from components.views.data.settings import DataSettings
from components.views.data.sources import Data
from components.views.data.target_figure import target_figure
from compute.reporting.text import drop_text, row_formats
from compute.screening.planning import Decision
from compute.screening.result import Screening
from compute.screening.rounds_result import RoundsResult
from compute.support.arrays import Ints

MOST_SHOWN = 2000


def _figure(
    result: Result, order: Ints, specs: list[str], measure: str | None
) -> tuple[Figure, str]:
    """Return the figure, and the same in words."""
    assert result.evidence
    is_rounds = isinstance(result, RoundsResult)
    kept = result.shown_as_kept if isinstance(result, RoundsResult) else result.kept
    words = {}
    if isinstance(result, RoundsResult):
        words = {"kept": "in the running", "dropped": "ruled out"}
        words |= {"kept": "picked", "dropped": "not picked"} if result.pick is not None else {}
    if not isinstance(result, Decision) and result.appraisal.is_drawn:
        figure = target_figure(result.evidence, result.appraisal, kept, order, measure, words)
        return figure, "Each system’s mean against its required output, with the target’s line."
    doubted = () if is_rounds else result.doubted
    figure = means_figure(result.evidence, kept, doubted, order, specs, measure, words)
    return figure, "Each system’s mean, interval and replications, kept against screened out."


def _pins(settings: DataSettings, data: Data, result: Result) -> dict[str, str]:
    """Return what to set when a file is added or edited, so that it counts as further runs."""
    if isinstance(result, Screening):
        return {}
    samples = data.outputs.reading.samples
    least = result.first if isinstance(result, RoundsResult) else int(samples.n.min())
    both: dict[str, Any] = {"data_first": settings.data_first or least}
    if not settings.is_planning and isinstance(result, Decision):
        both |= {"data_route": "plan", "data_m": 1}
    added = {"first_files": settings.first_files or len(settings.file_names)}
    is_one_stage = not (data.further or samples.is_summary or settings.data_n0)
    edited = {"data_n0": least} if isinstance(result, Decision) and is_one_stage else {}
    return {"added": urlencode(both | added), "edited": urlencode(both | edited)}


def picture(settings: DataSettings, data: Data, answer: Answer) -> Picture:
    """Draw an answer, with the panel that is open beside it."""
    result, reading = answer.result, data.outputs.reading
    assert result.evidence
    panel = "table" if settings.panel == "cap" else settings.panel
    rows: Callable[[], Iterable[Row]] = partial(report.rows, result)
    order = result.evidence.best_first(result.minimize)[:MOST_SHOWN]
    specs = row_formats(result.mean, reading.samples.sd, result.n)
    measure = reading.value if reading.layout == "long" else None
    context: dict[str, Any] = {
        "reading": reading,
        "further": data.further,
        "table": reading.table,
        "result": result,
        "answer": answer,
        "order": order.tolist(),
        "specs": specs,
        "measure": measure,
        "aims": aims.offered(settings, reading),
    }
    if panel in FOLLOWUPS:
        try:
            followup = FOLLOWUPS[panel](settings, data)
            context, rows = context | followup.context, followup.rows or rows
        except ValueError as error:
            panel, context["problem"] = "problem", error
    elif panel == "table" and isinstance(result, Screening) and not result.appraisal.is_asked:
        context["sampling"] = reading.samples.sampling_variances(settings.given_variances)
    elif panel == "table":
        panel = "cap" if isinstance(result, Decision) else "standing"
    return Picture(
        *_figure(result, order, specs, measure),
        panels.panel(panel, settings, drop_text=drop_text, asked=None, **context),
        rows,
        headline=panels.panel("headline", settings, error=None, **context),
        sequel=panels.panel("next", settings, pins=_pins(settings, data, result), **context),
        caption=panels.caption(settings, result),
        report=partial(report.page, result, settings.shell),
    )
