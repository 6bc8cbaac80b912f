"""The controls of the Regions tab. Each shows only with the pictures that it affects."""

from dash import html

from components.kit.controls import Form, Section, button, data
from components.views.regions.settings import MODES, MOST_SAMPLES, PICTURES
from components.views.shared_controls import METHOD_NAMES

PRESETS = {
    "v1=1&v2=2&v3=3": "Variances 1, 2, 3",
    "v1=1&v2=1&v3=1": "Equal variances",
    "v1=6&v2=0.5&v3=0.5": "A noisy System 1",
    "v1=0.1&v2=3&v3=3": "A precise System 1",
    "v1=1&v2=0.2&v3=6": "One noisy rival",
}
HERE = "tab=regions"
MAIN = f"{HERE}&picture=regions"
OBSERVED = f"{MAIN}&show=verdicts,why|{HERE}&picture=disagreement,subsets,triangle"


def controls(form: Form) -> list[Section]:
    """Return the controls on both sides of the figure."""
    top = [form.menu("picture", "Picture", PICTURES), form.presets("preset", "Preset", PRESETS)]
    methods = [
        form.menu("method", "Method", METHOD_NAMES),
        form.menu("versus", "Against", METHOD_NAMES, "picture=disagreement"),
        form.menu("minus", "Minus", {"none": "Nothing"} | METHOD_NAMES, "picture=power"),
    ]
    point = [form.box("x", "μ̂₁ − μ̂₂", signed=True), form.box("y", "μ̂₁ − μ̂₃", signed=True)]
    more = [
        html.Button(f"{count:,}", **data(step=f"samples,{count},{MOST_SAMPLES}"))
        for count in (1, 100, 1000)
    ]
    draw = html.Div([html.Span("Draw"), *more, button("Clear", "samples=0")], className="buttons")
    seed = html.Div(
        [form.box("samples", "Drawn"), form.box("sample_seed", "Seed")], className="row"
    )
    return [
        Section(5, None, HERE, top),
        Section(50, "Methods", f"{HERE}&picture=disagreement,power,subsets", methods),
        Section(55, None, MAIN, [form.menu("shade", "Shade", METHOD_NAMES)]),
        Section(
            10, None, MAIN, [form.radio("show", "What to show", MODES, look="segments")], "beside"
        ),
        Section(20, None, OBSERVED, [html.Div(point, className="row")], "beside"),
        Section(30, None, f"{MAIN}&show=samples", [draw, seed], "beside"),
    ]
