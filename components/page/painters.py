"""Draws a view in the lane that it asks for.

The serving threads share one interpreter, and so draw nothing themselves.
"""

import gc
from typing import Any

from components.hosting import lanes
from components.hosting.jobs import jobs
from components.hosting.lanes import LANES
from components.hosting.sharing import shared
from components.hosting.workers import Pending, in_server
from components.kit import methods
from components.kit.spreadsheet import to_csv
from components.page.registry import VIEWS
from components.teaching.glossary import marked, once
from components.views.experiment.view import warm_up


def paint(tab: str, settings: Any, export: str) -> dict[str, Any]:
    """Draw a picture in this process, and return it or what to `export`: "csv" or "report"."""
    view = VIEWS[tab]
    picture = vars(view.draw(settings)).copy()
    rows, report = picture.pop("rows"), picture.pop("report")
    if export == "report":
        return {"report": report()} if report else {"failure": "There is no answer to report yet."}
    if export and picture["pending"] is not None:
        raise Pending(picture["pending"])
    if view.marks_terms:
        picture["readout"] = marked(picture["readout"])
    picture |= {pane: once(picture[pane]) for pane in ("readout", "headline") if picture[pane]}
    return {"csv": to_csv(rows())} if export else picture


def _paint_alone(tab: str, settings: Any, export: str) -> dict[str, Any]:
    """Paint in a worker that has not been set up, since most of its work is not pictures."""
    methods.adopt(in_server(methods.own))
    return paint(tab, settings, export)


def _set_up_light() -> None:
    _paint_alone("regions", VIEWS["regions"].settings(), "")
    shared.connect()
    # All that is loaded by now stays. Collections that walked it would pause a visitor.
    gc.freeze()


def _set_up_heavy() -> None:
    warm_up()
    _set_up_light()


LANES["light"].pool.set_up, LANES["heavy"].pool.set_up = _set_up_light, _set_up_heavy


def start() -> None:
    """Get ready for the opening view, in a server that has the threads for a room to queue."""
    LANES["heavy"].room = 64
    LANES["light"].pool.submit(int)


def paint_aside(tab: str, settings: Any, export: str) -> dict[str, Any]:
    """Do as `paint` does in the lane that the view asks for, or raise `Pending`."""
    lane = VIEWS[tab].lane(settings)
    if lane == "job":
        lanes.leave()
        return dict(jobs.uncached(_paint_alone, tab, settings, export))
    return dict(lanes.run(lane, _paint_alone if lane == "upload" else paint, tab, settings, export))
