"""The Inclusion and Subset size tabs: their controls, and their way to a picture."""

from functools import partial

from dash import html

from components.kit.controls import Form, Section, button, data
from components.kit.markup import render
from components.kit.view import Picture, View
from components.views.experiment import runs
from components.views.experiment.figures import inclusion_figure, size_figure
from components.views.experiment.report import rows
from components.views.experiment.runs import Outcome
from components.views.experiment.settings import INSTANCES, ExperimentSettings
from components.views.shared_controls import EXPERIMENT, SIMULATED
from compute.support.names import PAPER_VARIANCE_SEED

# Table 1 of Eckman, Plumlee and Nelson (2020): P(best kept) and mean size.
PUBLISHED = {
    "d1": (0.999, 10.73),
    "d2": (0.996, 10.18),
    "dinf": (0.993, 9.84),
    "dp": (0.993, 9.92),
    "bayes": (0.917, 5.27),
}
PICTURES = {
    "inclusion": (inclusion_figure, "The probability that each of {} systems is kept, by method."),
    "size": (size_figure, "The distribution of the subset's size among {} systems, by method."),
}


def _readout(settings: ExperimentSettings, outcome: Outcome) -> str:
    means = outcome.systems[0]
    return render(
        "views/experiment/readout.html",
        settings=settings,
        outcome=outcome,
        means=means,
        best=means.index(max(means)),
        simulated=settings.simulated(outcome.results, len(means)),
        published=PUBLISHED if settings.is_published else {},
        picked=settings.draw == PAPER_VARIANCE_SEED,
    )


def _draw(tab: str, settings: ExperimentSettings) -> Picture:
    outcome, (figure, description) = runs.outcome(settings, settings.systems()), PICTURES[tab]
    means = outcome.systems[0]
    return Picture(
        figure(outcome, settings),
        description.format(len(means)),
        _readout(settings, outcome),
        partial(rows, outcome.results, outcome.systems),
        headline=render(
            f"views/experiment/{tab}.html",
            settings=settings,
            found=outcome.standings,
            inferior=min(means) < max(means),
        ),
        caption=settings.caption,
    )


def warm_up() -> None:
    """Prepare the opening experiment, and load what draws it, before anyone asks."""
    runs.prepare_here(ExperimentSettings())
    _draw("inclusion", ExperimentSettings())


def _controls(form: Form) -> list[Section]:
    generated = "instance=paper,slippage,equal"
    drawn = f"{generated}&spread=drawn"
    instance = [
        form.menu("instance", "Instance", INSTANCES, wide=True),
        form.box("k", "Systems, k", generated),
        form.box("gap", "System 1 leads by", "instance=slippage"),
        form.line("means", "True means, with commas between", "instance=typed"),
        form.line("variances", "Variances σ²: one each, or one for all", "instance=typed"),
        form.box("n", "Sample size, n", f"{generated},typed"),
    ]
    variances = [
        form.radio("spread", "Variances", {"drawn": "Random, around 10", "equal": "All 10"}),
        html.Div(
            [html.Button("Redraw", **data(step="draw,1,999999999")), form.box("draw", "Draw")],
            className="beside",
            **data(when=drawn),
        ),
    ]
    run = [html.Div([form.box("reps", "Runs"), form.box("seed", "Seed")], className="row")]
    more = [
        form.checklist("floor", "Show the floor", {"yes": "Show the floor"}),
        button("Add to Compare", "tab=compare&mine=yes"),
    ]
    return [
        Section(10, "Instance", EXPERIMENT, instance),
        Section(15, "Variances σ²", f"{EXPERIMENT}&{generated}", variances),
        Section(80, "Simulation", SIMULATED, run),
        Section(90, None, EXPERIMENT, [html.Div(more, className="beside spread")], "beside"),
    ]


INCLUSION = View(
    "inclusion", "Inclusion", ExperimentSettings, partial(_draw, "inclusion"), _controls
)
SIZE = View("size", "Subset size", ExperimentSettings, partial(_draw, "size"))
