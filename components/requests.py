"""The page's one server callback. Most requests are settings in, a picture out."""

import logging
from typing import Any

from components import links
from components.data.handover import to_regions
from components.hosting.jobs import Pending, jobs, visitor
from components.layout import topic_controls
from components.spreadsheet import to_csv
from components.tabs import VIEWS

logger = logging.getLogger("subsetlab")
Message = dict[str, Any]


def _draw(request: Message) -> Message:
    """Draw the open tab. Hidden tabs are never asked for, so they compute nothing."""
    if request.get("tab") not in list(VIEWS):
        return {"failure": f"The tab must be one of: {', '.join(VIEWS)}."}
    view = VIEWS[request["tab"]]
    settings, problems = view.settings.read(request["values"], request.get("good", {}))
    picture = vars(view.draw(settings)).copy()
    jobs.leave()
    rows = picture.pop("rows")
    if request.get("csv"):
        return {"csv": to_csv(rows())}
    accepted = {name: text for name, text in settings.texts().items() if name != "file"}
    return {"accepted": accepted, "problems": problems, **picture}


def _cancel(request: Message) -> Message:
    jobs.leave()
    return {}


HANDLERS = {
    "draw": _draw,
    "open": links.opened,
    "share": links.shared,
    "handover": to_regions,
    "cancel": _cancel,
    "controls": topic_controls,
}


def _answer(request: Any) -> Message:
    if not isinstance(request, dict) or request.get("kind") not in list(HANDLERS):
        return {"failure": f"A request's kind must be one of: {', '.join(HANDLERS)}."}
    visitor.set(str(request.get("visitor"))[:40])
    try:
        return HANDLERS[request["kind"]](request)
    except Pending as pending:
        return {"pending": {"fraction": pending.fraction}}
    except TimeoutError:
        return {
            "failure": "That took too long and was stopped. Ask for less, or use the command line."
        }
    except Exception:
        logger.exception("A request could not be answered.")
        return {"failure": "The server could not do that. Change a setting, or press Reset."}


def answer(request: Any) -> Message:
    """Answer any request, under its ticket."""
    return {
        "ticket": request.get("ticket") if isinstance(request, dict) else None,
        **_answer(request),
    }
