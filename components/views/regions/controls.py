"""The controls of the Regions tab. Each shows only with the pictures that it affects."""

from functools import partial

from dash import html

from components.kit.controls import Fold, Form, Section, button, data, log_stops
from components.kit.methods import FLOOR, NOTHING, offered, rule_named
from components.views.regions.settings import (
    MOST_RIVALS,
    MOST_SAMPLES,
    PICTURES,
    SCORES,
    STARTS,
    STORIES,
    can_slide,
)
from components.views.shared_controls import PLANE, method_names

PRESETS = {
    "v1=1&v2=2&v3=3": "Variances 1, 2, 3",
    "v1=1&v2=1&v3=1": "Equal variances",
    "v1=6&v2=0.5&v3=0.5": "A noisy System 1",
    "v1=0.1&v2=3&v3=3": "A precise System 1",
    "v1=1&v2=0.2&v3=6": "One noisy rival",
}
HERE = "tab=regions"
WHY = f"{PLANE}&show=why"
OBSERVED = f"{WHY}&slide=0|{HERE}&picture=disagreement,subsets,triangle"
STORY = f"{HERE}&picture=story"


def _more(field: str, labels: dict[int, str], *last: html.Button) -> html.Div:
    """Return buttons that each add to a count."""
    buttons = [
        html.Button(label, **data(step=f"{field},{count},{MOST_SAMPLES}"))
        for count, label in labels.items()
    ]
    return html.Div([*buttons, *last], className="buttons", **data(control=f"more-{field}"))


def _rivals(form: Form) -> Fold:
    slider, leads = partial(form.slider, inline=True), [step / 10 for step in range(-60, 121)]
    sliders = [
        slider("rivals", "Rivals", "Number of further rivals", list(range(MOST_RIVALS + 1))),
        slider("lead", "Lead", "System 1’s lead over the further rivals", leads),
        slider("rival_variance", "Variance", "Their sampling variance", log_stops(0.1, 10)),
        html.P("System 1 has this lead over each. Below 0, they lead it.", className="aside"),
    ]
    says = [{"rivals=0": "none", "": "{rivals}, at a lead of {lead}"}]
    return Fold(55, "More rivals", PLANE, sliders, is_helped=False, says=says)


def _folds(form: Form) -> list[Section]:
    presets = form.presets("preset", "Preset", PRESETS)
    draw = _more("samples", {1: "Draw 1", 100: "100", 1000: "1,000"}, button("Clear", "samples=0"))
    seed = html.Div([form.box("samples", "Runs"), form.box("sample_seed", "Seed")], className="row")
    drawn = {"show=samples&rivals=0": "{samples} drawn"}
    return [
        _rivals(form),
        Fold(65, "Presets", HERE, [presets], is_helped=False, says=[PRESETS | {"": "your own"}]),
        Fold(
            70,
            "Why this verdict?",
            PLANE,
            [],
            says=[{"show=why": "shown", "": "at ({x}, {y})"}],
            switch=("show=why", "show=verdicts"),
        ),
        Fold(
            75,
            "Draw samples",
            PLANE,
            [html.Div([draw, seed], **data(when="rivals=0"))],
            is_helped=False,
            says=[drawn | {"": "none"}],
            switch=("show=samples", "show=verdicts"),
        ),
    ]


def controls(form: Form) -> list[Section]:
    """Return the controls on both sides of the figure, and above it."""
    names = method_names()
    sliding = ",".join(name for name in offered() if can_slide(rule_named(name)))
    methods = [
        form.menu("method", "Method", names, "picture=disagreement,power,subsets,cutoff,story"),
        form.menu("versus", "Against", names, "picture=disagreement,draw"),
        form.menu(
            "minus", "Minus", {NOTHING: "Nothing", FLOOR: "The floor"} | names, "picture=power"
        ),
    ]
    point = [form.box("x", "μ̂₁ − μ̂₂", signed=True), form.box("y", "μ̂₁ − μ̂₃", signed=True)]
    again = _more("runs", {1: "Run again", 100: "100 more"}, button("Start over", "runs=1"))
    story = form.radio("story", "What to show", STORIES, look="segments")
    slide = [
        form.slider("slide", "Slide the ball, %", "Slide the ball", list(range(101))),
        html.Button("Play", **data(do="play slide")),
    ]
    starts = {f"start={name}&drawing=": label for name, label in (STARTS | names).items()}
    drawing = [
        form.radio("score", "What to show", SCORES, look="segments"),
        form.presets("shape", "Start", starts),
    ]
    return [
        Section(5, None, HERE, [form.menu("picture", "Picture", PICTURES)], "tools", False),
        Section(
            45,
            "In the picture",
            f"{HERE}&picture=disagreement,power,subsets,cutoff,story,draw",
            methods,
        ),
        *_folds(form),
        Section(10, None, f"{HERE}&picture=draw", drawing, "beside"),
        Section(20, None, OBSERVED, [html.Div(point, className="row")], "beside"),
        Section(30, None, STORY, [story, again], "beside"),
        Section(
            30,
            None,
            f"{WHY}&rivals=0&shade={sliding}",
            [html.Div(slide, className="beside slide")],
            "beside",
        ),
    ]
