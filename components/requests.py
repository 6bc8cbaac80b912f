"""The page's one server callback. Most requests are settings in, a picture out."""

import logging
from typing import Any

from components import links
from components.spreadsheet import to_csv
from components.tabs import VIEWS

logger = logging.getLogger("subsetlab")
Message = dict[str, Any]


def _draw(request: Message) -> Message:
    """Draw the open tab. Hidden tabs are never asked for, so they compute nothing."""
    view = VIEWS[request["tab"]]
    settings, problems = view.settings.read(request["values"], request.get("good", {}))
    picture = vars(view.draw(settings)).copy()
    rows = picture.pop("rows")
    if request.get("csv"):
        return {"csv": to_csv(rows())}
    return {"accepted": settings.texts(), "problems": problems, **picture}


HANDLERS = {"draw": _draw, "open": links.opened, "share": links.shared}


def answer(request: Any) -> Message:
    """Answer any request, under its ticket."""
    ticket = request.get("ticket") if isinstance(request, dict) else None
    try:
        return {"ticket": ticket, **HANDLERS[request["kind"]](request)}
    except Exception:
        logger.exception("A request could not be answered.")
        failure = "The server could not do that. Change a setting, or press Reset."
        return {"ticket": ticket, "failure": failure}
