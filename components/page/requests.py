"""What the page asks of the server. Most requests are settings in, a picture out."""

import logging
import multiprocessing
from collections.abc import Callable
from typing import Any

import flask
import numpy as np
from pydantic_core import to_json

from components.hosting import lanes
from components.hosting.jobs import jobs
from components.hosting.workers import Pending
from components.kit.errors import Withheld
from components.kit.settings import Settings
from components.page import links, marking
from components.page.painters import paint, paint_aside
from components.page.registry import VIEWS
from components.page.skeleton import topic_controls
from components.views.data.handover import to_regions
from components.views.data.settings import BULKY
from compute.numerics.known.cost_checks import CostError
from compute.support.roots import SolverError

logger = logging.getLogger("subsetlab")
ROUTE = "/answer"
CALLBACK = "/_dash-update-component"
Message = dict[str, Any]


def _read(request: Message) -> tuple[Settings, Message]:
    """Return a tab's settings, and what to tell the page of them."""
    model = VIEWS[request["tab"]].settings
    settings, problems = model.read(request["values"], request.get("good", {}))
    accepted = {name: text for name, text in settings.texts().items() if name not in BULKY}
    return settings, {"accepted": accepted, "problems": problems}


def _draw(request: Message) -> Message:
    """Draw the open tab. Hidden tabs are never asked for, so they compute nothing."""
    if request["tab"] not in VIEWS:
        return {"failure": f"The tab must be one of: {', '.join(VIEWS)}."}
    view, (settings, read) = VIEWS[request["tab"]], _read(request)
    # A daemonic process may not start workers.
    is_served = flask.has_request_context() and not multiprocessing.current_process().daemon
    painter = paint_aside if is_served else paint
    jobs.stay()
    export = next((kind for kind in ("csv", "report") if request.get(kind)), "")
    try:
        picture = painter(view.name, settings, export)
    except Withheld:
        return {"resend": True}
    except Pending as pending:
        return read | {"pending": {"fraction": pending.fraction}}
    if (done := picture.pop("pending", None)) is not None:
        return read | picture | {"pending": {"fraction": done}}
    jobs.leave()
    return picture if export else read | picture


def _cancel(request: Message) -> Message:
    lanes.leave()
    jobs.leave()
    return {}


HANDLERS: dict[str, Callable[[Message], Message]] = {
    "draw": _draw,
    "read": lambda request: _read(request)[1],
    "open": links.opened,
    "share": links.shared,
    "handover": to_regions,
    "cancel": _cancel,
    "controls": topic_controls,
    "mark": marking.marked,
    "key": marking.key,
}


def _answer(request: Any) -> Message:
    if not isinstance(request, dict) or request.get("kind") not in list(HANDLERS):
        return {"failure": f"A request's kind must be one of: {', '.join(HANDLERS)}."}
    if not is_whole(request):
        return {"failure": "This is not a request that the page makes."}
    lanes.visitor.set(str(request.get("visitor") or "")[:40])
    try:
        return HANDLERS[request["kind"]](request)
    except TimeoutError:
        return {
            "failure": "That took too long and was stopped. Ask for less, or use the command line."
        }
    except CostError as error:
        return {"failure": f"Your own discrepancy failed. {error}"}
    except SolverError as error:
        return {"failure": str(error)}
    except Exception:
        logger.exception("A request could not be answered.")
        return {"failure": "The server could not do that. Try again, or change a setting."}


def answer(request: Any) -> Message:
    """Answer any request, under its ticket."""
    return {
        "ticket": request.get("ticket") if isinstance(request, dict) else None,
        **_answer(request),
    }


def plain(value: Any) -> Any:
    """Return an array or a Dash component as what JSON can hold."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value.to_plotly_json()


def _is_system(system: Any) -> bool:
    match system:
        case [str(), int() | float(), int() | float()]:
            return True
    return False


def is_whole(request: Any) -> bool:
    """Tell whether a request has the parts that its kind needs."""
    match request:
        case {"kind": "draw", "tab": str(), "values": dict()}:
            return isinstance(request.get("good", {}), dict)
        case {"kind": "read", "tab": str(tab), "values": dict(), "good": dict()}:
            return tab in VIEWS
        case {"kind": "share", "address": str(address)}:
            return links.is_address(address)
        case {"kind": "handover", "systems": [_, _, _] as systems, "minimize": _, "alpha": _}:
            return all(map(_is_system, systems))
        case {"kind": "controls", "topic": str(topic)}:
            return topic in VIEWS
        case {"kind": "mark", "lesson": str(), "step": str()} | {"kind": "key", "lesson": str()}:
            return True
        case {"kind": "open", "query": str()} | {"kind": "cancel"}:
            return True
    return False


def _is_callback(body: Any) -> bool:
    """Tell whether Dash can run a body as the one callback that there is."""
    match body:
        case {
            "output": "reply.data",
            "outputs": {"id": "reply", "property": "data"},
            "inputs": [{"id": "request", "property": "data"}],
        }:
            changed = body.get("changedPropIds", [])
            return body.get("state", []) == [] and changed in ([], ["request.data"])
    return False


ROUTES = {ROUTE: is_whole, CALLBACK: _is_callback}


def respond() -> flask.Response:
    """Answer a request that was posted as JSON, and has passed `guards.check_requests`."""
    reply = to_json(_answer(flask.g.body), inf_nan_mode="null", fallback=plain)
    return flask.Response(reply, mimetype="application/json")
