"""The Inclusion and Subset size tabs: their way from settings to a picture."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from components.kit.markup import render
from components.kit.snapshots import faint_caption
from components.kit.spreadsheet import Row
from components.kit.view import Picture, View
from components.views.experiment import pinned, runs
from components.views.experiment.controls import controls
from components.views.experiment.figures import inclusion_figure, size_figure
from components.views.experiment.report import rows_with_floor
from components.views.experiment.runs import Outcome
from components.views.experiment.settings import PINNED, TRIO, ExperimentSettings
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


def _rows(shown: list[Outcome]) -> Iterator[Row]:
    for suffix, one in zip(("", " before"), shown, strict=False):
        results = {name + suffix: result for name, result in one.results.items()}
        rows = rows_with_floor(results, one.systems, one.standings.floor)
        yield from islice(rows, bool(suffix), None)


def _draw(tab: str, settings: ExperimentSettings) -> Picture:
    before, (figure, description) = settings.before, PICTURES[tab]
    # The pinned one first: it does not change, so its job is not dropped for the other's.
    earlier = [runs.outcome(before, before.systems())] if before else []
    outcome = runs.outcome(settings, settings.systems())
    means, shown = outcome.systems[0], [outcome, *earlier]
    changes = pinned.changed(before, settings) if before else []
    return Picture(
        figure(shown, settings),
        description.format(len(means)),
        _readout(settings, outcome),
        partial(_rows, shown),
        headline=render(
            f"views/experiment/{tab}.html",
            settings=settings,
            found=outcome.standings,
            inferior=min(means) < max(means),
            was=earlier[0].standings if earlier else None,
            changes=changes,
        ),
        caption=settings.caption + faint_caption(changes),
    )


def warm_up() -> None:
    """Prepare the opening experiment, and load what draws it, before anyone asks."""
    runs.prepare_here(ExperimentSettings())
    _draw("inclusion", ExperimentSettings())


_view = partial(View, borrowed=TRIO, snapshots={"run_pin": PINNED})
INCLUSION = _view(
    "inclusion",
    "Inclusion",
    ExperimentSettings,
    partial(_draw, "inclusion"),
    controls,
)
SIZE = _view("size", "Subset size", ExperimentSettings, partial(_draw, "size"))
