"""The topic on looking more than once: its controls, and its way to each picture."""

from functools import partial
from typing import Any

from dash import html

from components.hosting.cache import cached
from components.hosting.jobs import jobs
from components.kit.controls import Form, Section
from components.kit.markup import label, render
from components.kit.spreadsheet import Row
from components.kit.theme import Figure
from components.kit.view import Picture, View
from components.views.topics.looks import figures
from components.views.topics.looks.settings import (
    METHODS,
    MOST_LOOKS,
    PICTURES,
    TRUE_MEANS,
    LooksSettings,
)
from components.views.topics.parts import whole_picture
from compute.topics.looks import experiments
from compute.topics.looks.experiments import DELTA, PICKS, RACE_LOOKS, SIGMA, K

HERE = "tab=looks"
ALPHA = 0.05


def _picture(
    s: LooksSettings, figure: Figure, about: str, rows: list[Row], caption: str, **context: Any
) -> Picture:
    context |= {"s": s, "ways": figures.WAYS, "design": experiments, "alpha": ALPHA}
    return Picture(
        figure,
        about,
        render(f"views/topics/looks/{s.looks_picture}.html", **context),
        partial(list, rows),
        headline=render("views/topics/looks/finding.html", **context),
        caption=f"α = {ALPHA} · {caption}",
        refit={"looks_step": str(s.look)} if s.looks_step > s.look else {},
    )


def _walk(s: LooksSettings) -> Picture:
    found = cached(experiments.survival)(s.totals, ALPHA, s.looks_method)
    shown = {way: found[way] for way in figures.WAYS if s.looks_draw in ("all", way)}
    points, indices = (
        one[: s.look] for one in experiments.walk(s.totals, s.looks_method, s.looks_seed)
    )
    at_look = partial(experiments.region_at, s.looks_method)
    now = {way: at_look(cutoff, s.totals[s.look - 1]) for way, (cutoff, _) in shown.items()}
    main = "joint" if "joint" in shown else "single"
    before = [at_look(shown[main][0], n) for n in s.totals[: s.look - 1]]
    title = f"Look {s.look} of {s.looks_count}: {s.totals[s.look - 1]} replications of each"
    rows: list[Row] = [("replications", "mean1_minus_mean2", "mean1_minus_mean3", "index")]
    rows += zip(s.totals, *points.T.tolist(), indices.tolist(), strict=False)
    return _picture(
        s,
        figures.walk(points, now, before, title),
        "The observed point at each look so far, and the boundaries, which close in.",
        rows,
        f"{label(s.looks_method)} · equal true means<br>"
        f"One replication has variances 1, 2, 3 · seed {s.looks_seed}",
        shown=shown,
        indices=indices,
    )


def _race(s: LooksSettings) -> Picture:
    summaries, sizes, kept = cached(experiments.race_summaries)(ALPHA, s.looks_method, s.looks_seed)
    rows: list[Row] = [("system", "replications", "kept")]
    rows += zip(range(1, len(sizes) + 1), sizes.tolist(), kept.tolist(), strict=True)
    return _picture(
        s,
        figures.race(sizes, kept, RACE_LOOKS),
        "How many replications each of twenty systems had when it was screened out.",
        rows,
        f"{label(s.looks_method)} with joint cutoffs · one race · seed {s.looks_seed}",
        summaries=summaries,
        sizes=sizes,
        kept=kept,
    )


def _pick(s: LooksSettings) -> Picture:
    found = jobs.result(experiments.picks, s.looks_means, ALPHA, s.looks_seed)
    rows: list[Row] = [("procedure", "replications", "margin", "picks_system_1", "margin")]
    rows += [(name, *cost, *hit) for name, (cost, hit) in found.items()]
    return _picture(
        s,
        figures.picks({name: cost for name, (cost, _) in found.items()}),
        "The replications that four sequential procedures take, beside a fixed sample.",
        rows,
        f"{K} systems · σ = {SIGMA:g} · δ = {DELTA:g}<br>"
        f"{TRUE_MEANS[s.looks_means]} · {PICKS} runs, with 95% margins",
        found=found,
        names=figures.PROCEDURES,
    )


def _draw(s: LooksSettings) -> Picture:
    return {"walk": _walk, "race": _race, "pick": _pick}[s.looks_picture](s)


def _controls(form: Form) -> list[Section]:
    def only(pictures: str) -> str:
        return f"{HERE}&looks_picture={pictures}"

    stops = list(map(float, range(1, MOST_LOOKS + 1)))
    sliders = [
        form.slider("looks_count", "Looks planned", "The number of looks", stops[1:]),
        form.slider("looks_step", "Show look", "The look that is shown", stops, most="looks_count"),
    ]
    names = {
        name: html.Span(["d", html.Sup(mark)]) for name, mark in zip(METHODS, "P2", strict=True)
    }
    seed = form.redraw("looks_seed")
    return [
        Section(5, None, HERE, [form.menu("looks_picture", "Picture", PICTURES, wide=True)]),
        whole_picture(HERE, "looks_draw", ["single"]),
        Section(10, "Looks", only("walk"), sliders),
        Section(20, "Method", only("walk,race"), [form.radio("looks_method", "Method", names)]),
        Section(
            20,
            "True means",
            only("pick"),
            [form.menu("looks_means", "True means", TRUE_MEANS, wide=True)],
        ),
        Section(30, "Simulation", HERE, [seed]),
    ]


VIEW = View(
    "looks",
    "May I look more than once?",
    LooksSettings,
    _draw,
    _controls,
    summary="Screening again as data arrive breaks the promise. Planning the looks keeps it.",
)
