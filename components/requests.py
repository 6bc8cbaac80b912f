"""The page's one server callback: settings in, a picture out."""

import logging
from typing import Any

from components.tabs import VIEWS

logger = logging.getLogger("subsetlab")


def answer(request: Any) -> dict[str, Any]:
    """Draw the open tab. Hidden tabs are never asked for, so they compute nothing."""
    ticket = request.get("ticket") if isinstance(request, dict) else None
    try:
        return {"ticket": ticket, **_draw(request)}
    except Exception:
        logger.exception("A picture could not be drawn.")
        failure = "These settings could not be drawn. Change one, or reload the page."
        return {"ticket": ticket, "failure": failure}


def _draw(request: dict[str, Any]) -> dict[str, Any]:
    view = VIEWS[request["tab"]]
    settings, problems = view.settings.read(request["values"], request.get("good", {}))
    return {"accepted": settings.texts(), "problems": problems, **vars(view.draw(settings))}
