"""Builds the Dash app from the views."""

import json
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output

from components import cache, theme
from components.controls import Form
from components.layout import page
from components.markup import render
from components.requests import answer
from components.tabs import DEFAULTS, UNLINKED, VIEWS
from components.teaching.texts import FORMULAS, LESSONS, to_html

ASSETS = Path(__file__).resolve().parent.parent / "assets"


def _boot(form: Form) -> dict[str, Any]:
    """Return what the page's scripts need to know, including the HTML that never changes."""
    teaching = {"lessons": list(LESSONS.values()), "formulas": FORMULAS, "to_html": to_html}
    fixed = {
        "lesson": "teaching/lessons.html",
        "method-notes": "teaching/formulas.html",
        "dialogs": "templates/dialogs.html",
    }
    return {
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {name: list(view.settings.model_fields) for name, view in VIEWS.items()},
        "unlinked": UNLINKED,
        "dark": theme.DARK,
        "fixed": {slot: render(template, **teaching) for slot, template in fixed.items()},
    }


def _connect(app: Dash, form: Form) -> None:
    app.callback(Output("reply", "data"), Input("request", "data"))(answer)
    app.clientside_callback("reply => lab.receive(reply)", Input("reply", "data"))
    app.clientside_callback("change => lab.zoomed(change)", Input("graph", "relayoutData"))
    app.clientside_callback("() => lab.start()", Input("page", "id"), prevent_initial_call=False)
    for control in form.bindings:
        app.clientside_callback(f"() => lab.edited({json.dumps(control)})", Input(control, "value"))


def create_app() -> Dash:
    """Return the dashboard."""
    form = Form(DEFAULTS)
    layout = page(form)
    index = render("templates/index.html", boot=_boot(form), styles=theme.STYLES, dark=theme.DARK)
    app = Dash(
        __name__,
        title="SubsetLab",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=index,
        compress=True,
        prevent_initial_callbacks=True,
    )
    app.layout = layout
    cache.attach(app.server)
    _connect(app, form)
    return app
