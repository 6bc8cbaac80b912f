"""The controls of Inclusion and Subset size."""

from dash import html

from components.kit.controls import Fold, Form, Section, data
from components.views.experiment.settings import INSTANCES, SIZE_PICTURES
from components.views.shared_controls import EXPERIMENT, SIMULATED

GENERATED = "instance=paper,slippage,equal"
TYPED = "instance=typed"


def add_to_compare(text: str) -> html.Button:
    """Return a button that makes the present instance the user's problem on Compare."""
    return html.Button(text, **data(snapshot="problem", then="tab=compare&mine=yes"))


def _shape(form: Form) -> Fold:
    spreads = {"drawn": "Random variances, around 10", "equal": "Variances all 10"}
    parts = [
        form.box("k", "Systems, k", GENERATED),
        form.box("gap", "System 1 leads by", "instance=slippage"),
        form.box("n", "Sample size, n"),
        form.radio("spread", "Variances", spreads, GENERATED, look="options stacked"),
        html.Div(form.redraw("draw", "Draw"), **data(when=f"{GENERATED}&spread=drawn")),
    ]
    says = [{GENERATED: "k = {k}"}, {"": "n = {n}"}, {"instance=slippage": "lead {gap}"}]
    return Fold(15, "Size and noise", f"{EXPERIMENT}&{GENERATED},typed", parts, says=says)


def controls(form: Form) -> list[Section]:
    """Return the instance, and how it is simulated."""
    menu = form.menu("instance", "Problem", INSTANCES, wide=True)
    instance = [
        menu,
        form.line("means", "True means, with commas between", TYPED),
        form.line("variances", "Variances σ²: one each, or one for all", TYPED),
        add_to_compare("Add to Compare"),
    ]
    run = [
        html.Div([form.box("reps", "Runs"), form.box("seed", "Seed")], className="row"),
        form.checklist("floor", "Show the floor", {"yes": "Show the floor"}, EXPERIMENT),
    ]
    says = [{"": "{reps} runs"}, {"seed!=0": "seed {seed}"}, {f"{EXPERIMENT}&floor=": "no floor"}]
    picture = form.menu("size_picture", "Picture", SIZE_PICTURES)
    return [
        Section(10, "The problem", EXPERIMENT, instance, is_helped=False),
        _shape(form),
        Fold(80, "Simulation", SIMULATED, run, says=says),
        Section(5, None, "tab=size", [picture], "tools", is_helped=False),
    ]
