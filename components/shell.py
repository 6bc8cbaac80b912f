"""Builds the Dash app from the views."""

import json
from pathlib import Path

from dash import Dash, Input, Output, dcc, html

from components import cache, shared_controls, theme
from components.controls import Form, aria, data
from components.markup import render
from components.requests import answer
from components.tabs import DEFAULTS, VIEWS

ASSETS = Path(__file__).resolve().parent.parent / "assets"
GRAPH_CONFIG: dcc.Graph.Config = {
    "displaylogo": False,
    "doubleClick": False,
    "showTips": False,
    # On by default, this button would send the figure to a cloud service.
    "showSendToCloud": False,
    "modeBarButtons": [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]],
}


def _header() -> html.Header:
    tabs = [
        html.Button(view.title, id=f"tab-{view.name}", role="tab", **data(set=f"tab={view.name}"))
        for view in VIEWS.values()
    ]
    return html.Header([html.H1("SubsetLab"), html.Nav(html.Div(tabs, role="tablist"))])


def _layout(form: Form) -> html.Div:
    sections = shared_controls.controls(form)
    sections += [section for view in VIEWS.values() for section in view.controls(form)]
    sections.sort(key=lambda section: section.rank)
    hidden_axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
    clear = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"}
    graph = dcc.Graph(
        id="graph", figure={"layout": hidden_axes | clear}, config=GRAPH_CONFIG, responsive=True
    )
    stage = [
        html.Div(graph, id="picture", role="figure"),
        html.P(id="status", role="status"),
        html.Button("Reset zoom", id="unzoom", hidden=True),
    ]
    panels = [
        html.Div(stage, id="stage", className="card"),
        html.Aside(
            [part.component() for part in sections],
            id="controls",
            className="card",
            **aria(label="Controls"),
        ),
        html.Aside(
            html.Div(id="readout"),
            id="beside",
            className="card",
            tabIndex=0,
            **aria(label="Results"),
        ),
    ]
    return html.Div(
        [_header(), html.Main(panels), dcc.Store("request"), dcc.Store("reply")], id="page"
    )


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
    layout = _layout(form)
    boot = {
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {name: list(view.settings.model_fields) for name, view in VIEWS.items()},
        "dark": theme.DARK,
    }
    app = Dash(
        __name__,
        title="SubsetLab",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=render(
            "templates/index.html", boot=boot, styles=theme.STYLES, dark=theme.DARK
        ),
        compress=True,
        prevent_initial_callbacks=True,
    )
    app.layout = layout
    cache.attach(app.server)
    _connect(app, form)
    return app
