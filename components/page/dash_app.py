"""Builds the Dash app from the views."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output
from flask import Flask

from components.hosting import cache, guards
from components.hosting.static import serve_from_memory
from components.kit import methods, theme
from components.kit.controls import Form
from components.kit.limits import MOST_UPLOAD_BYTES
from components.kit.markup import render
from components.page.registry import DEFAULTS, UNLINKED, VIEWS
from components.page.requests import answer, is_whole, respond
from components.page.skeleton import page
from components.teaching.course import LESSONS, STEPS, Step
from components.teaching.glossary import TERMS
from components.teaching.texts import FORMULAS, to_html
from components.views.data.settings import PRIVATE
from components.views.data.view import TOO_LARGE
from components.views.topics.index import NAMES, TOPIC_LESSONS, TOPICS

ASSETS = Path(__file__).resolve().parents[2] / "assets"


def _card(step: Step) -> dict[str, Any]:
    lesson = LESSONS[step.lesson]
    html = render(
        "teaching/step.html",
        lesson=lesson,
        number=list(LESSONS).index(lesson.name) + 1,
        step=step,
        text=to_html(step.text),
    )
    needed = ("lesson", "name", "link", "view", "controls", "readout", "predict")
    return {"html": html, **{field: getattr(step, field) for field in needed}}


def _boot(form: Form) -> dict[str, Any]:
    """Return what the page's scripts need to know, including the HTML that never changes."""
    teaching = {
        "lessons": list(LESSONS.values()),
        "terms": TERMS,
        "formulas": FORMULAS,
        "to_html": to_html,
        "topics": TOPICS,
        "topic_lessons": TOPIC_LESSONS,
    }
    fixed = {
        "lesson-buttons": "teaching/buttons.html",
        "method-notes": "teaching/formulas.html",
        "titles": "page/templates/titles.html",
        "dialogs": "page/templates/dialogs.html",
    }
    return {
        "route": guards.url_prefix() + guards.ROUTE.lstrip("/"),
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {name: list(view.settings.model_fields) for name, view in VIEWS.items()},
        "unlinked": UNLINKED,
        "private": PRIVATE,
        "steps": [_card(step) for step in STEPS],
        "covers": {name: render("teaching/cover.html", lesson=it) for name, it in LESSONS.items()},
        "unloaded": NAMES,
        "dark": theme.DARK,
        "mostBytes": MOST_UPLOAD_BYTES,
        "tooLarge": TOO_LARGE,
        "fixed": {slot: render(template, **teaching) for slot, template in fixed.items()},
    }


def _connect(app: Dash, form: Form) -> None:
    app.server.add_url_rule(guards.ROUTE, view_func=respond, methods=["POST"])
    # The page uses the route above. Programs written for this one keep working.
    app.callback(Output("reply", "data"), Input("request", "data"))(answer)
    app.clientside_callback("() => lab.start()", Input("page", "id"), prevent_initial_call=False)
    for control, binding in form.bindings.items():
        if binding["kind"] not in ("slider", "text"):
            edited = f"() => lab.edited({json.dumps(control)})"
            app.clientside_callback(edited, Input(control, "value"))


def create_app() -> Dash:
    """Return the dashboard."""
    form = Form(DEFAULTS)
    layout = page(form)
    index = render(
        "page/templates/index.html",
        boot=_boot(form),
        styles={theme.css_class(name): theme.STYLES[name] for name in methods.offered()},
        dark=theme.DARK,
        prefix=guards.url_prefix(),
        plotly=version("plotly"),
    )
    server = Flask(__name__, static_folder=None)
    # Replies are small and many; static files are compressed harder, once.
    server.config["COMPRESS_LEVEL"] = 1
    guards.accept_prefix(server)
    guards.check_requests(server, is_whole)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="SubsetLab",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=index,
        compress=True,
        prevent_initial_callbacks=True,
        # A topic's controls are not in the layout until it is opened.
        suppress_callback_exceptions=True,
        requests_pathname_prefix=guards.url_prefix(),
        routes_pathname_prefix="/",
        health_endpoint="healthz",
    )
    app.layout = layout
    serve_from_memory(server)
    cache.shared.connect()
    _connect(app, form)
    return app
