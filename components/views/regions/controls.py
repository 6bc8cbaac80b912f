"""The controls of the Regions tab. Each shows only with the pictures that it affects."""

from dash import html

from components.kit.controls import Form, Section, button, data
from components.kit.methods import FLOOR, NOTHING, offered, rule_named
from components.views.regions.settings import (
    MODES,
    MOST_SAMPLES,
    PICTURES,
    SCORES,
    STARTS,
    STORIES,
    can_slide,
)
from components.views.shared_controls import method_names

PRESETS = {
    "v1=1&v2=2&v3=3": "Variances 1, 2, 3",
    "v1=1&v2=1&v3=1": "Equal variances",
    "v1=6&v2=0.5&v3=0.5": "A noisy System 1",
    "v1=0.1&v2=3&v3=3": "A precise System 1",
    "v1=1&v2=0.2&v3=6": "One noisy rival",
}
HERE = "tab=regions"
MAIN = f"{HERE}&picture=regions"
OBSERVED = f"{MAIN}&show=verdicts,why&slide=0|{HERE}&picture=disagreement,subsets,triangle"
STORY = f"{HERE}&picture=story"


def _more(field: str, labels: dict[int, str], *last: html.Button) -> html.Div:
    """Return buttons that each add to a count."""
    buttons = [
        html.Button(label, **data(step=f"{field},{count},{MOST_SAMPLES}"))
        for count, label in labels.items()
    ]
    return html.Div([*buttons, *last], className="buttons", **data(control=f"more-{field}"))


def controls(form: Form) -> list[Section]:
    """Return the controls on both sides of the figure."""
    names = method_names()
    sliding = ",".join(name for name in offered() if can_slide(rule_named(name)))
    top = [form.menu("picture", "Picture", PICTURES), form.presets("preset", "Preset", PRESETS)]
    methods = [
        form.menu("method", "Method", names, "picture=disagreement,power,subsets,cutoff,story"),
        form.menu("versus", "Against", names, "picture=disagreement,draw"),
        form.menu(
            "minus", "Minus", {NOTHING: "Nothing", FLOOR: "The floor"} | names, "picture=power"
        ),
    ]
    point = [form.box("x", "μ̂₁ − μ̂₂", signed=True), form.box("y", "μ̂₁ − μ̂₃", signed=True)]
    draw = _more("samples", {1: "Draw 1", 100: "100", 1000: "1,000"}, button("Clear", "samples=0"))
    again = _more("runs", {1: "Run again", 100: "100 more"}, button("Start over", "runs=1"))
    story = form.radio("story", "What to show", STORIES, look="segments")
    slide = [
        form.slider("slide", "Slide the ball, %", "Slide the ball", list(range(101))),
        html.Button("Play", **data(do="play slide")),
    ]
    seed = html.Div([form.box("samples", "Runs"), form.box("sample_seed", "Seed")], className="row")
    starts = {f"start={name}&drawing=": label for name, label in (STARTS | names).items()}
    drawing = [
        form.radio("score", "What to show", SCORES, look="segments"),
        form.presets("shape", "Start", starts),
    ]
    return [
        Section(5, None, HERE, top),
        Section(
            51,
            "In the picture",
            f"{HERE}&picture=disagreement,power,subsets,cutoff,story,draw",
            methods,
        ),
        Section(10, None, f"{HERE}&picture=draw", drawing, "beside"),
        Section(55, None, MAIN, [form.menu("shade", "Shade", names)]),
        Section(
            10, None, MAIN, [form.radio("show", "What to show", MODES, look="segments")], "beside"
        ),
        Section(20, None, OBSERVED, [html.Div(point, className="row")], "beside"),
        Section(30, None, f"{MAIN}&show=samples", [draw, seed], "beside"),
        Section(30, None, STORY, [story, again], "beside"),
        Section(
            30,
            None,
            f"{MAIN}&show=why&shade={sliding}",
            [html.Div(slide, className="beside slide")],
            "beside",
        ),
    ]
