"""The page's skeleton: a header, the controls, the figure and its readout. Scripts fill it."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from components.kit.controls import Form, Section, aria, data
from components.page.registry import DEFAULTS, TABS, VIEWS
from components.teaching.course import STEPS
from components.views import shared_controls
from components.views.topics.index import INDEX, NAMES

ACTIONS = {
    "Lessons ▾": "dialog lessons",
    "Share ▾": "dialog export",
    "Present": "present",
}


def _header() -> html.Header:
    covers = {INDEX.name: ",".join([INDEX.name, *NAMES])}
    tabs = [
        html.Button(
            view.title,
            id=f"tab-{view.name}",
            role="tab",
            **data(set=f"tab={view.name}", covers=f"tab={covers.get(view.name, view.name)}"),
        )
        for view in TABS
    ]
    start = data(open=STEPS[0].link, when="tab=regions&lesson=none")
    actions = [
        html.Button("Reset", id="reset", hidden=True, **data(do="reset")),
        html.Button("Start here", id="start", className="primary", **start),
        *(html.Button(text, **data(do=action)) for text, action in ACTIONS.items()),
    ]
    return html.Header(
        [
            html.H1("SubsetLab"),
            html.Nav(html.Div(tabs, role="tablist")),
            html.Div(actions, className="actions"),
        ]
    )


def _stage(sections: list[Section]) -> html.Div:
    # scripts/figure.js calls Plotly itself: through dcc.Graph, a redraw costs twice as much.
    graph = html.Div(html.Div(id="plot"), id="graph")
    over = [html.Div(id=name) for name in ("grips", "sketch", "names")]
    movable = [html.Button(id="handle", hidden=True), *over]
    pinnable = f"{shared_controls.PLANE}|{shared_controls.EXPERIMENT}"
    pin = html.Button("Pin", id="pin-button", **data(do="pin", control="pin"))
    tools = [html.Section(pin, **data(when=pinnable)), *_side(sections, "tools")]
    status = [
        html.Span(id="saying", role="status"),
        html.Span("The picture is for earlier settings.", id="behind"),
        html.Progress(id="progress", max=1, **aria(label="Progress")),
        html.Button("Cancel", **data(do="cancel")),
        html.Button("Try again", **data(do="retry")),
    ]
    doubt = [html.Span(id="doubted"), html.Button("Undo it", **data(do="undo"))]
    parts = [
        html.Div(id="titles"),
        html.Div(
            [html.Div(id="headline"), html.Div(tools, id="tools", **data(controls=""))], id="top"
        ),
        html.Div(
            [html.Div(id="sequel"), *_side(sections, "sequel")], id="next", **data(controls="")
        ),
        html.Div([graph, *movable], id="canvas", role="figure"),
        html.Div(id="printed"),
        html.Div(doubt, id="doubt", hidden=True),
        html.Div(html.Div(status, id="status"), id="marks"),
        html.Button("Reset zoom", id="unzoom", hidden=True, **data(do="unzoom")),
    ]
    return html.Div(parts, id="stage", className="card")


def _side(sections: list[Section], side: str) -> list[Component]:
    ranked = sorted(sections, key=lambda section: section.rank)
    return [section.component() for section in ranked if section.side == side]


def _topic_slots(side: str) -> list[html.Div]:
    return [html.Div(id=f"{name}-{side}", className="slot") for name in NAMES]


def topic_controls(request: dict[str, Any]) -> dict[str, Any]:
    """Return a topic's controls, by slot. The page fetches them when the topic is first opened."""
    name = request["topic"]
    sections = VIEWS[name].controls(Form(DEFAULTS))
    return {"slots": {f"{name}-{side}": _side(sections, side) for side in ("controls", "beside")}}


def page(form: Form) -> html.Div:
    """Return the layout, recording its controls in `form`."""
    sections = shared_controls.controls(form)
    sections += [section for view in TABS for section in view.controls(form)]
    for name in NAMES:
        # Only their bindings are needed yet.
        VIEWS[name].controls(form)
    beside = [
        html.Div([*_side(sections, "beside"), *_topic_slots("beside")], **data(controls="")),
        html.Div(id="readout"),
        html.Div(id="method-notes"),
    ]
    side = [
        html.Aside(
            [*_side(sections, "controls"), *_topic_slots("controls")],
            id="controls",
            className="card",
            **aria(label="Controls"),
            **data(controls=""),
        ),
        html.Aside(beside, id="beside", className="card", tabIndex=0, **aria(label="Results")),
    ]
    panels = [
        html.Article(id="lesson", tabIndex=-1, **aria(label="Lesson", live="polite")),
        html.Div(side, id="side"),
        _stage(sections),
        html.Div(id="lesson-buttons"),
    ]
    parts = [
        _header(),
        html.Div(id="notice", role="alert"),
        html.Main(panels),
        html.Div(id="dialogs"),
        html.Div(id="handout"),
    ]
    return html.Div(parts, id="page")
