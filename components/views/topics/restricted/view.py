"""The restricted subsets topic: its controls, and its way to each picture."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from dash import html

from components.hosting.cache import cached
from components.hosting.jobs import jobs
from components.kit.controls import Form, Section, button, data
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.theme import numbers
from components.kit.view import Picture, View
from components.views.topics.parts import whole_picture
from components.views.topics.restricted import figures
from components.views.topics.restricted.settings import (
    DELTAS,
    PARTS,
    PHIS,
    PICTURES,
    STEPS,
    RestrictedSettings,
)
from compute.topics.restricted import correlated_output, experiments
from compute.topics.restricted.correlated_output import AR_DELTA
from compute.topics.restricted.experiments import LEAD, K, Performance

HERE = "tab=restricted"
EXACT = "R<sub>E</sub>"
TEN = (
    f"{K} systems, with variances from {min(experiments.DEVIATIONS) ** 2:g}"
    f" to {max(experiments.DEVIATIONS) ** 2:g}, estimated"
)


def _readout(settings: RestrictedSettings, **context: Any) -> str:
    return render(f"views/topics/restricted/{settings.cap_picture}.html", s=settings, **context)


def _region(s: RestrictedSettings) -> Picture:
    ratio, uncapped = cached(experiments.cap_of_two)(s.cap_p, s.cap_n0)
    d, at = ratio * s.cap_delta, [s.cap_x, s.cap_y]
    verdicts = experiments.verdicts(-np.array([0, *at]), 2, d)

    def rows() -> Iterator[Row]:
        yield "region", "mean1_minus_mean2", "mean1_minus_mean3"
        for name, corners in figures.region_outline(d).items():
            yield from ((name, x, y) for x, y in zip(*corners, strict=True))

    return Picture(
        figures.region(d, None if s.cap_draw == "region" else s.cap_delta),
        "Where System 1 is kept: a quadrant, less the square in its corner that the cap removes.",
        _readout(s, d=d, verdicts=verdicts, uncapped=uncapped),
        rows,
        handle={"kind": "fields", "fields": ["cap_x", "cap_y"], "at": at, "label": "Final means"},
        caption=f"{EXACT} with m = 2 · {s.confidence} · δ = {s.cap_delta:g} · n₀ = {s.cap_n0}"
        "<br>3 systems, with any variances, estimated",
    )


def _stages(s: RestrictedSettings) -> Picture:
    run = cached(experiments.example)(s.cap_m, s.cap_delta, s.cap_p, s.cap_n0, s.cap_example)
    plan = run.plan
    figure = (
        partial(figures.first_stage, run.first_stage),
        partial(figures.sample_sizes, plan),
        partial(figures.second_stage, run.first_means, run.second_means, run.means),
        partial(figures.subset, run.means, run.verdicts, plan.d),
    )[s.cap_step - 1]()
    columns: dict[str, Any] = {
        "system": figures.SYSTEMS,
        "true_mean": experiments.MEANS,
        "first_mean": run.first_means,
        "first_sd": run.deviations,
        "total": plan.total,
        "second_mean": run.second_means,
        "first_weight": run.weights,
        "weighted_mean": run.means,
        "verdict": run.verdicts,
    }
    table = list(zip(*map(numbers, columns.values()), strict=True))
    systems = [dict(zip(columns, row, strict=True)) for row in table]

    def rows() -> Iterator[Row]:
        if s.cap_step > 1:
            yield from (tuple(columns), *table)
            return
        yield "system", "replication", "value"
        for (system, replication), value in np.ndenumerate(run.first_stage):
            yield system + 1, replication + 1, float(value)

    readout = _readout(s, plan=plan, systems=systems, steps=STEPS, lead=LEAD)
    description = f"Step {s.cap_step} for {K} systems: {STEPS[s.cap_step - 1].lower()}."
    design = f"{EXACT} with m = {s.cap_m} · {s.confidence} · δ = {s.cap_delta:g} · n₀ = {s.cap_n0}"
    caption = f"{design}<br>{TEN} · one run, seed {s.cap_example}"
    return Picture(figure, description, readout, rows, caption=caption)


def _curve_rows(
    names: tuple[str, str], stops: Sequence[float], found: Mapping[Any, list[Performance]]
) -> Iterator[Row]:
    yield *names, "pcs", "pcs_margin", "size", "size_margin", "cost", "cost_margin"
    for curve, results in found.items():
        for stop, one in zip(stops, results, strict=True):
            yield curve, stop, *one.pcs, *one.size, *one.cost


def _tradeoff(s: RestrictedSettings) -> Picture:
    deltas = tuple(sorted({*DELTAS, s.cap_delta}))
    found = jobs.result(experiments.tradeoff, deltas, s.cap_p, s.cap_n0, s.cap_runs, s.cap_seed)
    here = {m: results[deltas.index(s.cap_delta)] for m, results in found.items()}
    return Picture(
        figures.tradeoff(deltas, found, s.cap_m, s.cap_delta, s.cap_p, s.cap_draw),
        "What a cap buys and costs, against δ.",
        _readout(s, here=here, lead=LEAD, means=experiments.MEANS, sds=experiments.DEVIATIONS),
        partial(_curve_rows, ("m", "delta"), deltas, found),
        caption=f"{EXACT} · {s.confidence} · n₀ = {s.cap_n0} · the best leads by {LEAD:g}"
        f"<br>{TEN} · {s.cap_runs:,} runs",
    )


def _series(s: RestrictedSettings) -> Picture:
    outputs = correlated_output.series(s.cap_phi, s.cap_length, s.cap_example)
    return Picture(
        figures.series(outputs),
        f"{s.cap_length} outputs of one system, each correlated with the one before.",
        _readout(s),
        lambda: [("order", "output"), *enumerate(numbers(outputs), start=1)],
        caption=f"AR(1) output with variance 1 and φ = {s.cap_phi:g} · seed {s.cap_example}"
        f"<br>A first stage of {EXACT} or R<sub>S</sub> · {s.confidence}",
    )


def _correlated(s: RestrictedSettings) -> Picture:
    phis = tuple(sorted({*PHIS, s.cap_phi}))
    design = (s.cap_m, s.cap_p, s.cap_length, s.cap_runs, s.cap_seed)
    found = jobs.result(correlated_output.autocorrelation, phis, *design)
    here = {name: results[phis.index(s.cap_phi)] for name, results in found.items()}
    names = "Three procedures"
    if s.cap_draw == "independent":
        found, names = {"R_E": found["R_E"]}, EXACT
    return Picture(
        figures.correlated(phis, found, s.cap_phi, s.cap_p),
        "How each procedure fares as the autocorrelation grows.",
        _readout(s, exact=here["R_E"], spectral=here["R_S"], inflated=here["DZ"], delta=AR_DELTA),
        partial(_curve_rows, ("procedure", "phi"), phis, found),
        caption=f"{names} with m = {s.cap_m} · {s.confidence} · δ = {AR_DELTA:g}"
        f" · n₀ = {s.cap_length}<br>{K} systems with AR(1) output of variance 1, estimated"
        f" · {s.cap_runs:,} runs",
    )


def _draw(settings: RestrictedSettings) -> Picture:
    draw = {
        "region": _region,
        "stages": _stages,
        "tradeoff": _tradeoff,
        "series": _series,
        "correlated": _correlated,
    }
    return draw[settings.cap_picture](settings)


def _controls(form: Form) -> list[Section]:
    def only(*pictures: str) -> str:
        return f"{HERE}&cap_picture={','.join(pictures)}"

    independent, ten = (
        only("region", "stages", "tradeoff"),
        only("stages", "tradeoff", "correlated"),
    )
    memory, designed = only("series", "correlated"), f"{independent},correlated"
    confidences = [percent / 100 for percent in range(60, 100)]
    lengths: list[float] = [120, 150, 200, 300, 500, 750, 1000]
    design = [
        form.slider("cap_m", "Keep at most, m", "The cap m", list(range(2, K)), ten),
        form.slider("cap_delta", "Lead to detect, δ", "The lead δ", list(DELTAS), independent),
        form.slider("cap_p", "Confidence, P*", "Confidence P*", confidences, designed),
        form.slider(
            "cap_n0", "First stage, n₀", "First stage n₀", list(range(10, 101, 5)), independent
        ),
        form.slider("cap_length", "First stage, n₀", "First run n₀", lengths, memory),
    ]
    phi = form.slider("cap_phi", "Correlation, φ", "Autocorrelation φ", list(PHIS))
    point = [
        form.box("cap_x", "μ̂₁ − μ̂₂", signed=True),
        form.box("cap_y", "μ̂₁ − μ̂₃", signed=True),
    ]
    stepping = [
        html.Button("Next step", **data(step=f"cap_step,1,{len(STEPS)}")),
        button("Start again", "cap_step=1"),
    ]
    steps = form.radio(
        "cap_step", "Step", {str(n + 1): str(n + 1) for n in range(len(STEPS))}, look="segments"
    )
    example = form.redraw("cap_example")
    runs = [form.box("cap_runs", "Runs"), form.box("cap_seed", "Seed")]
    return [
        Section(5, None, HERE, [form.menu("cap_picture", "Picture", PICTURES, wide=True)]),
        whole_picture(HERE, "cap_draw", PARTS),
        Section(10, "Output", memory, [phi]),
        Section(10, "Step", only("stages"), [steps, html.Div(stepping, className="buttons")]),
        Section(20, "Design", HERE, design),
        Section(30, "Example", only("stages", "series"), [example]),
        Section(30, "Simulation", only("tradeoff", "correlated"), runs),
        Section(20, None, only("region"), [html.Div(point, className="row")], "beside"),
    ]


VIEW = View(
    "restricted",
    "I can only afford to keep m systems",
    RestrictedSettings,
    _draw,
    _controls,
    summary="Cap the subset's size, and pay for the guarantee with a second stage of sampling.",
)
