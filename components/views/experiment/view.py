"""The Inclusion and Subset size tabs: their controls, and their way to a picture."""

from functools import partial

from dash import html

from components.kit.controls import Form, Section, data
from components.kit.markup import render
from components.kit.view import Picture, View
from components.views.experiment import runs
from components.views.experiment.figures import Results, inclusion_figure, size_figure
from components.views.experiment.report import rows
from components.views.experiment.settings import INSTANCES, ExperimentSettings
from components.views.shared_controls import EXPERIMENT
from compute.experiment.instances import Instance
from compute.selection.methods import DISCREPANCIES
from compute.support.names import PAPER_VARIANCE_SEED

# Table 1 of Eckman, Plumlee and Nelson (2020): P(best kept) and mean size.
PUBLISHED = {
    "d1": (0.999, 10.73),
    "d2": (0.996, 10.18),
    "dinf": (0.993, 9.84),
    "dp": (0.993, 9.92),
    "bayes": (0.917, 5.27),
}


def _experiment(settings: ExperimentSettings) -> tuple[Results, Instance, str]:
    """Return the results, the systems and the readout."""
    results, systems = runs.results(settings), settings.systems()
    means = systems[0]
    simulated = [
        method
        for method in results
        if method in DISCREPANCIES and DISCREPANCIES[method].is_simulated(len(means), settings.rule)
    ]
    readout = render(
        "views/experiment/readout.html",
        settings=settings,
        results=results,
        means=means,
        best=means.index(max(means)),
        simulated=simulated,
        published=PUBLISHED if settings.is_published else {},
        picked=settings.draw == PAPER_VARIANCE_SEED,
    )
    return results, systems, readout


def warm_up() -> None:
    """Prepare the opening experiment, and load what draws it, before anyone asks."""
    runs.prepare_here(ExperimentSettings())
    _draw_inclusion(ExperimentSettings())


def _draw_inclusion(settings: ExperimentSettings) -> Picture:
    results, systems, readout = _experiment(settings)
    k = len(systems[0])
    description = f"The probability that each of {k} systems is kept, by method."
    figure = inclusion_figure(results, systems[1], settings.alpha, settings.rho)
    table = partial(rows, results, systems)
    return Picture(figure, description, readout, table, caption=settings.caption)


def _draw_size(settings: ExperimentSettings) -> Picture:
    results, systems, readout = _experiment(settings)
    k = len(systems[0])
    description = f"The distribution of the subset's size among {k} systems, by method."
    figure = size_figure(results, k, settings.rho)
    table = partial(rows, results, systems)
    return Picture(figure, description, readout, table, caption=settings.caption)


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
        form.radio("spread", "Variances", {"drawn": "Drawn, χ²₁₀", "equal": "All 10"}),
        html.Div(
            [html.Button("Redraw", **data(step="draw,1,999999999")), form.box("draw", "Draw")],
            className="beside",
            **data(when=drawn),
        ),
    ]
    run = [html.Div([form.box("reps", "Runs"), form.box("seed", "Seed")], className="row")]
    return [
        Section(10, "Instance", EXPERIMENT, instance),
        Section(15, "Variances σ²", f"{EXPERIMENT}&{generated}", variances),
        Section(80, "Simulation", EXPERIMENT, run),
    ]


INCLUSION = View("inclusion", "Inclusion", ExperimentSettings, _draw_inclusion, _controls)
SIZE = View("size", "Subset size", ExperimentSettings, _draw_size)
