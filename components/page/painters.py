"""Where a picture is drawn. Light and heavy ones have workers apart, so neither waits on the other.

The serving threads share one interpreter, and so draw nothing themselves.
"""

import gc
from collections.abc import Callable
from typing import Any

from components.hosting import cache
from components.hosting.workers import CORES, Pending, Pool, in_server
from components.kit import methods
from components.kit.spreadsheet import to_csv
from components.page.registry import VIEWS
from components.teaching.glossary import marked, once
from components.views.data import view as data
from components.views.experiment.view import warm_up
from components.views.regions import view as regions

# Every other view's pictures are taken to be heavy.
IS_LIGHT: dict[str, Callable[[Any], bool]] = {
    "regions": regions.is_light,
    "data": data.is_light,
    "topics": lambda settings: True,
}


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


def _set_up_light() -> None:
    methods.adopt(in_server(methods.own))
    paint("regions", VIEWS["regions"].settings(), "")
    cache.shared.connect()
    # All that is loaded by now stays. Collections that walked it would pause a visitor.
    gc.freeze()


def _set_up_heavy() -> None:
    warm_up()
    _set_up_light()


_light = Pool(min(4, CORES), room=1000, seconds=60, set_up=_set_up_light)
# A core is left for light pictures.
_heavy = Pool(min(3, max(1, CORES - 1)), room=1, seconds=60, set_up=_set_up_heavy)


def start() -> None:
    """Get ready before anyone asks, in a server that has the threads for a room to queue."""
    _heavy.room = 64
    _light.grow()
    _heavy.grow()


def paint_aside(tab: str, settings: Any, export: str) -> dict[str, Any]:
    """Do as `paint` does in a worker, or raise `Pending`."""
    if tab == "data" and data.is_upload(settings):
        # It goes straight to a worker for uploads.
        return paint(tab, settings, export)
    pool = _light if tab in IS_LIGHT and IS_LIGHT[tab](settings) else _heavy
    return pool.run(paint, tab, settings, export)
