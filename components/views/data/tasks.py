"""An answer for each task, and the grid of which systems are kept in which."""

from collections.abc import Iterator
from functools import partial

from components.kit import theme
from components.kit.spreadsheet import Row
from components.kit.theme import Figure, Trace
from components.kit.view import Picture
from components.views.data import report
from components.views.data.figures import LOOKS
from components.views.data.panels import caption, panel
from components.views.data.settings import DataSettings
from compute.data.tasks import Tasks
from compute.reporting.overview import IN_DOUBT, KEPT, OUT, Overview
from compute.reporting.text import plain
from compute.screening.by_task import Screenings

MOST_DOWN, MOST_ACROSS = 30, 16
TAGS = {KEPT: "kept", OUT: "dropped", IN_DOUBT: "doubted"}


def _axis(title: str, names: list[str], width: int, ends: list[float]) -> Trace:
    ticks = {"tickvals": list(range(len(names))), "ticktext": [plain(one, width) for one in names]}
    return theme.axis(title, zeroline=False, range=ends, **ticks)


def _figure(grid: Overview) -> Figure:
    (corner, *across), rows = grid.upright()
    is_cut = len(across) > MOST_ACROSS or len(rows) > MOST_DOWN
    across, rows, traces = across[:MOST_ACROSS], rows[:MOST_DOWN], []
    for verdict, tag in TAGS.items():
        places = [
            (x, y)
            for y, row in enumerate(rows)
            for x in range(len(across))
            if row[x + 1] == verdict
        ]
        if places:
            word, _, colour, symbol = LOOKS[tag]
            marker = {"color": colour, "symbol": symbol, "size": 13 if verdict == KEPT else 8}
            x, y = map(list, zip(*places, strict=True))
            text = [f"{plain(rows[up][0], 60)}, {plain(across[at], 60)}" for at, up in places]
            look = {"marker": marker, "text": text, "hoverinfo": "text+name"}
            traces.append(theme.scatter(tag, word, x, y, "markers", **look))
    title = "System" if corner == grid.by else plain(grid.by, 30)
    return theme.figure(
        traces,
        margin={"l": 56, "r": 16, "t": 36, "b": 46},
        xaxis=_axis(
            title + ". A part: the CSV has all" * is_cut, across, 14, [-0.5, len(across) - 0.5]
        ),
        yaxis=_axis("", [row[0] for row in rows], 22, [len(rows) - 0.5, -0.5]),
    )


def _rows(found: Screenings) -> Iterator[Row]:
    for at, (task, result) in enumerate(found.items()):
        header, *rows = report.rows(result)
        yield from [(found.by, *header)] * (not at)
        yield from ((task, *row) for row in rows)


def picture(settings: DataSettings, tasks: Tasks, found: Screenings) -> Picture:
    """Draw the grid, with each task's answer beside it."""
    first = next(iter(found.values()))
    shared = [doubt for doubt in first.doubts if doubt.message in found.warnings]
    context = {"found": found, "table": tasks.table, "doubts": shared, "asked": None}
    return Picture(
        _figure(found.grid),
        "Which systems are kept in which task.",
        panel("file" if settings.panel == "file" else "tasks", settings, reading=None, **context),
        partial(_rows, found),
        headline=panel("tasks_headline", settings, **context),
        caption=caption(settings, first),
        report=partial(report.page, found, settings.shell),
    )
