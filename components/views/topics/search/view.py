"""The topic's controls, and its way to each picture."""

from dash import html

from components.kit.controls import Form, Section, button, data, log_stops
from components.kit.view import Picture, View
from components.views.topics.parts import whole_picture
from components.views.topics.search import experiments, step
from components.views.topics.search.settings import (
    LAST_STEP,
    PARTS,
    PICTURES,
    PROCEDURES,
    SEARCHES,
    SearchSettings,
)

DRAW = {
    "step": step.draw,
    "pcs": experiments.draw_pcs,
    "realistic": experiments.draw_realistic,
    "beyond": experiments.draw_beyond,
}


def _draw(settings: SearchSettings) -> Picture:
    return DRAW[settings.search_picture](settings)


def _on(pictures: str) -> str:
    return f"tab=search&search_picture={pictures}"


def _controls(form: Form) -> list[Section]:
    picture = [form.menu("search_picture", "Picture", PICTURES, wide=True)]
    procedure = [form.menu("search_procedure", "Procedure", PROCEDURES, wide=True)]
    buttons = [
        html.Button("Next system", **data(step=f"search_step,1,{LAST_STEP}")),
        button("Restart", "search_step=2"),
    ]
    another = [
        html.Button("Another", **data(step="search_example,1,999999999")),
        form.box("search_example", "Seed"),
    ]
    search = [
        form.radio("search_kind", "The search", SEARCHES, look="segments"),
        html.Div(buttons, className="buttons", **data(control="search_step")),
        form.slider("search_step", "Systems so far", "Systems so far", [*range(2, LAST_STEP + 1)]),
        form.radio(
            "search_data",
            "The data",
            {"reused": "Reuse data", "fresh": "Fresh data"},
            look="segments",
        ),
        html.Div(another, className="beside", **data(control="search_example")),
    ]
    adversary = f"{_on('pcs,beyond')}|{_on('step')}&search_kind=adversarial"
    design = [
        form.slider("search_delta", "Lead, δ", "δ", log_stops(0.01, 2, 41), adversary),
        form.box("search_n0", "First stage, n₀"),
        form.box("search_alpha", "Error rate, α"),
    ]
    simulation = []
    for name, stem in (("pcs", ""), ("realistic", "realistic_"), ("beyond", "beyond_")):
        simulation += [
            form.box(f"search_{stem}k", "Largest k", _on(name)),
            form.box(f"search_{stem}reps", "Runs at each k", _on(name)),
        ]
    simulation.append(form.box("search_seed", "Seed"))
    return [
        Section(10, None, "tab=search", picture),
        whole_picture("tab=search", "search_draw", PARTS),
        Section(20, "Procedure", _on("step,pcs,realistic"), procedure),
        Section(30, "Search", _on("step"), search),
        Section(40, "Design", "tab=search", design),
        Section(80, "Simulation", _on("pcs,realistic,beyond"), simulation),
    ]


VIEW = View(
    "search",
    "May I reuse the data from my search?",
    SearchSettings,
    _draw,
    _controls,
    summary="Watch a search mislead the procedure that follows it, and fresh data put it right.",
)
