"""The Your data tab. Only the examples are cached: an upload lives only as long as its request."""

from dataclasses import replace
from functools import partial

from components.hosting.cache import cached
from components.kit import methods, theme
from components.kit.view import Picture, View
from components.views.data import aims, answered, digest, panels, sources, tasks
from components.views.data.answers import answer
from components.views.data.controls import controls
from components.views.data.settings import PRIVATE, UNLINKED, DataSettings
from compute.data.examples import EXAMPLES
from compute.data.reading import DataError, Reading
from compute.data.tasks import Tasks
from compute.rules.base import MeansRule
from compute.screening.outputs import counters
from compute.screening.screen import ONE_TASK, screen_tasks

MOST_BUTTONS = 20
# These take only milliseconds.
SMALL_EXAMPLES = ("lines", "orders")


def _unanswered(settings: DataSettings, error: ValueError, reading: Reading | None) -> Picture:
    table = error.table if isinstance(error, DataError) else reading and reading.table
    asked = error.option if isinstance(error, DataError) else None
    fixes = getattr(error, "fixes", ())
    if asked == "sheet" and table and not fixes:
        fixes = [{"sheet": name} for name in table.sheets[:MOST_BUTTONS]]
    if reading and settings.shares_numbers and not (fixes or reading.replication):
        fixes = [{"replication": name} for name in counters(reading)]
    hint = (
        "Say how to read the file, and the answer will appear here"
        if table and not reading
        else "No answer yet"
    )
    return Picture(
        theme.placeholder(hint),
        str(error),
        panels.panel(
            "unanswered" if reading and settings.panel != "file" else "file",
            settings,
            table=table,
            reading=reading,
            asked=asked,
            aims=aims.offered(settings, reading),
        ),
        partial(list, [["problem"], [str(error)]]),
        headline=panels.panel("headline", settings, error=error, fixes=fixes),
    )


def _screen(settings: DataSettings, own: tuple[tuple[str, MeansRule], ...]) -> Picture:
    """Draw the answer. The `own` costs are passed so that a cache can tell one from the next."""
    reading = None
    try:
        each = sources.tasks(settings) if settings.by_column else None
        task = each.readings.get(settings.task) if each else None
        if each and not isinstance(task, Reading):
            return _all_tasks(settings, each)
        data = sources.data(settings, task if isinstance(task, Reading) else None)
        reading = data.outputs.reading
        data = replace(
            data,
            outputs=data.outputs.directed(settings.better == "smaller", settings.is_maximizing),
        )
        picture = answered.picture(settings, data, answer(settings, data))
    except ValueError as error:
        picture = _unanswered(settings, error, reading)
    if reading and settings.file and settings.source not in EXAMPLES:
        is_whole = sources.is_digestible(settings)
        return replace(picture, digest=digest.written(reading, settings) if is_whole else "")
    return picture


def _all_tasks(settings: DataSettings, each: Tasks) -> Picture:
    if settings.requirements or settings.data_baseline:
        raise ValueError(ONE_TASK)
    chosen, origin = methods.data_rule_named(settings.data_method), sources.origin(settings)
    options = settings.screening_options() | {"paired": settings.is_paired}
    return tasks.picture(
        settings, each, screen_tasks(each, origin, chosen, settings.data_alpha, **options)
    )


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
