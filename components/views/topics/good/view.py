"""The good selection topic: its controls, and its way to each picture."""

from collections.abc import Iterator

import numpy as np
from dash import html

from components.hosting.cache import cached
from components.kit.controls import Form, Section
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.theme import numbers
from components.kit.view import Picture, View
from components.views.topics.good import figures
from components.views.topics.good.settings import PICTURES, PROCEDURES, GoodSettings
from compute.numerics.known.geometry import means_at
from compute.topics.good import design, maps, selection_probabilities
from compute.topics.good.rules import SUBSETS, Design

HERE = "tab=good"


def _caption(s: GoodSettings, plan: Design) -> str:
    variances = ", ".join(f"{variance:g}" for variance in plan.variances)
    rule = PROCEDURES[plan.procedure]
    if plan.procedure == "counterexample1":
        rule += f" with r = {s.good_r:g}"
    elif plan.procedure in SUBSETS[1:]:
        rule += f" with d/δ = {s.good_share:g}"
    design = f"α = {s.good_alpha:g} · δ = {s.good_delta:g}"
    return f"{rule} · {design}<br>One replication has variances {variances} · exact"


def _map(s: GoodSettings, plan: Design) -> Picture:
    found = cached(maps.maps)(plan, s.good_delta, s.reach)
    at, measure = [s.good_x, s.good_y], s.good_picture
    true = means_at(at)
    pcs, pgs = selection_probabilities(
        true, plan.procedure, s.good_delta, s.good_alpha, r=s.good_r, share=s.good_share
    )
    readout = render(
        "views/topics/good/map.html",
        s=s,
        plan=plan,
        subset=plan.procedure in SUBSETS,
        found=found,
        here={"pcs": float(pcs), "pgs": float(pgs)},
        good=numbers(np.flatnonzero(maps.good_systems(true, s.good_delta)) + 1),
        without_normality=maps.concentration_size(3, s.good_delta, s.good_alpha),
        tied=(true == true.max()).sum() > 1,
    )

    def rows() -> Iterator[Row]:
        yield "true1_minus_true2", "true1_minus_true3", *found.chances
        axis = numbers(found.axis.round(9))
        for row, column in np.ndindex(len(axis), len(axis)):
            chances = (round(float(z[row, column]), 6) for z in found.chances.values())
            yield axis[column], axis[row], *chances

    name = f"{PICTURES[measure]}: {PROCEDURES[plan.procedure]}"
    figure = figures.chance_map(found, s, name)
    handle = {"kind": "fields", "fields": ["good_x", "good_y"], "at": at, "label": "True means"}
    description = f"A map of {name}. Its lowest value is {found.worst[measure].chance:.3f}."
    return Picture(figure, description, readout, rows, handle=handle, caption=_caption(s, plan))


def _rival(s: GoodSettings, plan: Design) -> Picture:
    second, chances = maps.rising_rival(plan, s.good_delta)
    subset = plan.procedure in SUBSETS
    verb, bad = "kept" if subset else "selected", chances[:, 2]
    readout = render(
        "views/topics/good/rival.html",
        s=s,
        plan=plan,
        subset=subset,
        verb=verb,
        bad=numbers(bad),
        rises=np.diff(bad).max() > 1e-9,
    )

    def rows() -> Iterator[Row]:
        yield "true2_minus_true1", *(f"system{system}_{verb}" for system in (1, 2, 3))
        yield from map(tuple, numbers(np.column_stack([second, chances])))

    description = f"Each system's chance of being {verb}, as System 2 catches up with System 1."
    # Hayter's effect is small, so the picture is magnified.
    top = 1.3 * s.good_alpha if plan.procedure == "hayter" else 1
    figure = figures.rising_rival(
        second, chances, s.good_alpha, verb, PROCEDURES[plan.procedure], top
    )
    return Picture(figure, description, readout, rows, caption=_caption(s, plan))


def _draw(s: GoodSettings) -> Picture:
    plan = design(s.good_procedure, s.good_delta, s.good_alpha, r=s.good_r, share=s.good_share)
    return (_rival if s.good_picture == "rival" else _map)(s, plan)


def _controls(form: Form) -> list[Section]:
    def only(*procedures: str) -> str:
        return f"{HERE}&good_procedure={','.join(procedures)}"

    def stops(first: int, last: int, per_unit: int) -> list[float]:
        return [step / per_unit for step in range(first, last + 1)]

    sliders = [
        form.slider("good_delta", "Tolerance, δ", "The tolerance δ", stops(6, 40, 20)),
        form.slider("good_alpha", "Error rate, α", "The error rate α", stops(1, 25, 100)),
        form.slider(
            "good_r",
            "Clear lead, r",
            "The clear lead r",
            stops(10, 30, 10),
            only("counterexample1"),
        ),
        form.slider(
            "good_share",
            "Allowance, d/δ",
            "The allowance d/δ",
            stops(1, 20, 10),
            only(*SUBSETS[1:]),
        ),
    ]
    point = [form.box("good_x", "μ₁ − μ₂", signed=True), form.box("good_y", "μ₁ − μ₃", signed=True)]
    procedure = form.menu("good_procedure", "Procedure", PROCEDURES, wide=True)
    on_maps = f"{HERE}&good_picture=pcs,pgs"
    return [
        Section(5, None, HERE, [form.menu("good_picture", "Picture", PICTURES, wide=True)]),
        Section(10, "Procedure", HERE, [procedure]),
        Section(20, "Design", HERE, sliders),
        Section(20, None, on_maps, [html.Div(point, className="row")], "beside"),
    ]


VIEW = View(
    "good",
    "Best, or good enough?",
    GoodSettings,
    _draw,
    _controls,
    summary="The usual guarantee is silent when the race is close. When is a good pick assured?",
)
