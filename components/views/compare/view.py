"""The Compare tab: every ticked method on several problems at once, beside the floor."""

from collections.abc import Iterator
from functools import partial

from dash import html

from components.hosting.workers import Pending
from components.kit.controls import Fold, Form, Section
from components.kit.markup import render, render_with_headline
from components.kit.spreadsheet import Row
from components.kit.view import Picture, View
from components.views.compare.cards import Card, by_winners, columns, thumbnail, unbeaten
from components.views.compare.figures import export_figure
from components.views.compare.settings import CompareSettings
from components.views.experiment import runs
from components.views.experiment.controls import add_to_compare
from components.views.experiment.settings import INSTANCE, PROBLEMS
from compute.experiment import instances


def _cards(settings: CompareSettings) -> tuple[list[Card], float | None]:
    """Return the problems, and the share done if one is still being run. They run in order."""
    problems, cards, done = settings.compared(), list[Card](), None
    for name, systems in problems.items():
        run = partial(runs.outcome, settings, systems, is_rough=True)
        try:
            outcome = run(wait=done is None)
        except Pending as pending:
            done = (len(cards) + (pending.fraction or 0)) / len(problems)
            outcome = run(wait=False)
        cards.append(Card(name, *settings.described(name), outcome))
    return cards, done


def _rows(cards: list[Card]) -> Iterator[Row]:
    sizes = ("floor", "mean_size", "margin95")
    yield "problem", "method", *sizes, "best_kept", "has_guarantee", "breaks_promise", "wins"
    for card in cards:
        found = card.outcome.standings
        for name, one in found.rules.items():
            verdicts = one.is_valid, one.falls_short, name in card.winners
            yield card.name, name, found.least_size, one.size, one.margin, one.best_kept, *verdicts


def _draw(settings: CompareSettings) -> Picture:
    cards, done = _cards(settings)
    shown = [one for one in settings.methods if any(one not in c.outcome.refused for c in cards)]
    shown.sort(key=lambda name: not settings.selection_rule(name).terms.has_guarantee)
    headline, readout = render_with_headline(
        "views/compare/compare.html",
        settings=settings,
        cards=cards,
        columns=columns(cards),
        shown=shown,
        thumbnail=thumbnail,
        groups=by_winners(cards),
        unbeaten=unbeaten(cards),
        is_done=done is None,
        refused={
            name: why
            for card in cards
            for name, why in card.outcome.refused.items()
            if name not in shown
        },
        unruled=[name for name in shown if not settings.selection_rule(name).terms.has_cutoff_rule],
        simulated=settings.simulated(shown, max(card.k for card in cards)),
    )
    return Picture(
        export_figure(cards, shown, settings.alpha),
        "Each method's mean subset size on each problem, beside the floor.",
        readout,
        partial(_rows, cards),
        headline=headline,
        caption=settings.caption,
        pending=done,
    )


def _blank() -> str:
    marks = {name: thumbnail(instances.PROBLEMS[name]) for name in PROBLEMS}
    return render("views/compare/blank.html", problems=PROBLEMS, marks=marks)


def _controls(form: Form) -> list[Section]:
    parts = [
        form.checklist("mine", "Your problem", {"yes": "Show it"}, "problem!="),
        html.Div(add_to_compare("Take the one on Inclusion"), className="buttons"),
        html.P("It stays as it is while you try others there.", className="aside"),
    ]
    says = [{"problem=": "none", "mine=yes": "shown", "": "hidden"}]
    return [Fold(70, "Your problem", "tab=compare", parts, is_helped=False, says=says)]


COMPARE = View(
    "compare",
    "Compare",
    CompareSettings,
    _draw,
    _controls,
    unread=(*INSTANCE, "floor", "size_picture", "run_pin"),
    snapshots={"problem": INSTANCE},
    blank=_blank,
)
