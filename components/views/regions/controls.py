"""The controls of the Regions tab. Each shows only with the pictures that it affects."""

from dash import html

from components.kit.controls import Form, Section, button, data
from components.views.regions.settings import MODES, MOST_SAMPLES, PICTURES, STORIES
from components.views.shared_controls import METHOD_NAMES
from compute.selection.methods import DISCREPANCIES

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
DISCREPANCY = f"shade={','.join(DISCREPANCIES)}"


def _more(field: str, labels: dict[int, str], *last: html.Button) -> html.Div:
    """Return buttons that each add to a count."""
    buttons = [
        html.Button(label, **data(step=f"{field},{count},{MOST_SAMPLES}"))
        for count, label in labels.items()
    ]
    return html.Div([*buttons, *last], className="buttons", **data(control=f"more-{field}"))


def controls(form: Form) -> list[Section]:
    """Return the controls on both sides of the figure."""
    top = [form.menu("picture", "Picture", PICTURES), form.presets("preset", "Preset", PRESETS)]
    methods = [
        form.menu("method", "Method", METHOD_NAMES),
        form.menu("versus", "Against", METHOD_NAMES, "picture=disagreement"),
        form.menu("minus", "Minus", {"none": "Nothing"} | METHOD_NAMES, "picture=power"),
    ]
    point = [form.box("x", "μ̂₁ − μ̂₂", signed=True), form.box("y", "μ̂₁ − μ̂₃", signed=True)]
    draw = _more("samples", {1: "Draw 1", 100: "100", 1000: "1,000"}, button("Clear", "samples=0"))
    again = _more("runs", {1: "Run again", 100: "100 more"}, button("Start over", "runs=1"))
    story = form.radio("story", "What to show", STORIES, look="segments")
    slide = [
        form.slider("slide", "Slide the ball, %", "Slide the ball", list(range(101))),
        html.Button("Play", **data(do="play slide")),
    ]
    seed = html.Div(
        [form.box("samples", "Drawn"), form.box("sample_seed", "Seed")], className="row"
    )
    return [
        Section(5, None, HERE, top),
        Section(50, "Methods", f"{HERE}&picture=disagreement,power,subsets,cutoff,story", methods),
        Section(55, None, MAIN, [form.menu("shade", "Shade", METHOD_NAMES)]),
        Section(
            10, None, MAIN, [form.radio("show", "What to show", MODES, look="segments")], "beside"
        ),
        Section(20, None, OBSERVED, [html.Div(point, className="row")], "beside"),
        Section(30, None, f"{MAIN}&show=samples", [draw, seed], "beside"),
        Section(30, None, STORY, [story, again], "beside"),
        Section(
            30,
            None,
            f"{MAIN}&show=why&{DISCREPANCY}",
            [html.Div(slide, className="beside slide")],
            "beside",
        ),
    ]
