"""The topic on when to stop: its controls, and its way to each picture."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from components.hosting.cache import cached
from components.hosting.jobs import jobs
from components.kit.controls import Form, Section
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.theme import numbers
from components.kit.view import Picture, View
from components.views.topics.parts import whole_picture
from components.views.topics.stopping import figures
from components.views.topics.stopping.settings import (
    ALLOCATIONS,
    BOUNDED,
    PARTS,
    PICTURES,
    RULES,
    StoppingSettings,
)
from compute.procedures.posterior.quantities import Rule
from compute.topics.stopping import experiments, leader_bounds, pair

HERE = "tab=stopping"
PAIR = "2 systems, each with known variance 1 · flat prior"
DIFFERENCES = [step / 100 for step in range(151)]
SIZES = tuple(sorted({round(10 ** (step / 10)) for step in range(3, 41)}))
# The worked sum has a leader and three rivals.
WORKED_K = 4
# Rules that close sooner are integrated in a few milliseconds.
QUICK_ROUNDS = 130
# The mean percentage saved and its 95% margin: Figures 3.7 to 3.12 of Eckman's dissertation.
PUBLISHED_K = 50
LEADS = (0, 1, 2, 3, 4)
PUBLISHED = {
    "pgs": {"equal": (13.55, 1.96), "thompson": (6.44, 1.37), "ocba": (4.45, 1.30)},
    "eoc": {"equal": (36.10, 2.96), "thompson": (18.59, 1.91), "ocba": (14.65, 1.48)},
}


def _readout(settings: StoppingSettings, **context: Any) -> str:
    return render(f"views/topics/stopping/{settings.stop_picture}.html", s=settings, **context)


def _target(rule: Rule) -> str:
    if rule.on_cost:
        return f"Stop on pEOC · β = {rule.target:g}"
    alpha = f"α = {1 - rule.target:.6g}"
    return (
        f"Stop on pPGS · {alpha} · δ = {rule.delta:g}" if rule.delta else f"Stop on pPCS · {alpha}"
    )


def _table(columns: Mapping[str, Any]) -> Iterator[Row]:
    yield tuple(columns)
    yield from zip(*map(numbers, columns.values()), strict=True)


def _regions(s: StoppingSettings) -> Picture:
    rule = s.rule(s.stop_rule)
    paths = pair.paths(rule, s.stop_difference, s.stop_paths, s.stop_seed)
    lengths, closes = [len(path) - 1 for path in paths], pair.last_round(rule)
    shown = 1.05 * (closes or max(20, min(max(lengths), 200))) + 1
    rounds = shown * np.linspace(1e-3, 1, 200) ** 2
    drawn = [s.stop_rule] if s.draws_one else list(RULES)
    edges = {name: pair.boundary(s.rule(name), rounds) for name in drawn}

    def rows() -> Iterator[Row]:
        yield "curve", "round", "sum_of_differences"
        for name, edge in edges.items():
            yield from ((name, n, at) for n, at in zip(numbers(rounds), numbers(edge), strict=True))
        for number, path in enumerate(paths, start=1):
            yield from ((f"path {number}", n, at) for n, at in enumerate(numbers(path)))

    readout = _readout(
        s,
        name=RULES[s.stop_rule],
        closes=closes,
        lengths=lengths,
        second=sum(path[-1] < 0 for path in paths),
        unseen=sum(length > shown for length in lengths),
        budget=pair.OPEN_ROUNDS,
    )
    description = "Random walks that start at 0 and stop on leaving the continuation region."
    figure = figures.regions(rounds, edges, s.stop_rule, paths, s.stop_draw != "unnamed")
    caption = f"{_target(rule)}<br>{PAIR} · μ₁ − μ₂ = {s.stop_difference:g} · seed {s.stop_seed}"
    return Picture(figure, description, readout, rows, caption=caption)


def _truth(s: StoppingSettings) -> Picture:
    rule = s.rule(s.stop_rule)
    # PGS jumps at δ, so both sides of it are needed.
    gaps = {*DIFFERENCES, s.stop_difference, rule.delta, rule.delta + 1e-9}
    gaps -= set() if rule.delta else {0}  # at a tie no selection is wrong
    differences = tuple(sorted(gaps))
    if (pair.last_round(rule) or pair.OPEN_ROUNDS) <= QUICK_ROUNDS:
        found = cached(pair.performance)(rule, differences)
    else:
        found = jobs.result(pair.performance, rule, differences)
    here = int(np.searchsorted(differences, s.stop_difference))
    values = found.eoc if rule.on_cost else found.pgs
    worst = int(values.argmax() if rule.on_cost else values.argmin())
    missed = found.differences[~rule.met(values)].tolist()
    readout = _readout(
        s,
        rule=rule,
        found=found,
        here=here,
        worst=worst,
        missed=missed,
        budget=pair.OPEN_ROUNDS,
        leads=LEADS,
        plugged=cached(experiments.plug_in_bias)(10, LEADS, 1000),
    )
    return Picture(
        figures.truth(found, rule, here, s.draws_one),
        "The rule's frequentist PGS and EOC against the true difference, beside its target.",
        readout,
        partial(_table, vars(found)),
        caption=f"{_target(rule)}<br>{PAIR} · exact",
    )


def _slack(s: StoppingSettings) -> Picture:
    rule = s.rule(s.stop_bounded)
    found = cached(experiments.slack)(rule, SIZES)
    table = {
        k: (found["slepian"][at], found["bonferroni"][at])
        for at, k in enumerate(SIZES)
        if k in (2, 10, 100, 1000, 10_000)
    }
    worked = {name: values[SIZES.index(WORKED_K)] for name, values in found.items()}
    # With one rival the bound is exact. The lead already counts δ.
    escape = leader_bounds([worked["lead"], 0], [1, 1], 0).pgs_slepian
    marked = {"few": WORKED_K, "one": s.stop_k}.get(s.stop_draw)
    return Picture(
        figures.slack(SIZES, found, rule, s.stop_draw, marked),
        "Slepian's and Bonferroni's bounds drift from the exact value as the systems multiply.",
        _readout(s, rule=rule, table=table, worked=worked, escape=float(escape)),
        partial(_table, {"k": SIZES, "exact": [rule.target] * len(SIZES), **found}),
        caption=f"{_target(rule)}<br>Every posterior has variance 1 · all rivals tied · exact",
    )


def _savings(s: StoppingSettings) -> Picture:
    design = (s.stop_allocation, s.stop_k, s.stop_sigma, s.stop_runs, s.stop_seed)
    found = jobs.result(experiments.savings, s.stop_bounded, *design)
    rule = experiments.SAVINGS_RULES[s.stop_bounded]
    bound = "Bonferroni" if rule.on_cost else "Slepian"
    published = PUBLISHED[s.stop_bounded]
    beside = published[s.stop_allocation][0] if s.stop_k == PUBLISHED_K else None
    return Picture(
        figures.savings(found.saved.ravel(), beside),
        "A histogram of the share of replications saved by checking the rule exactly.",
        _readout(s, found=found, published=published, names=ALLOCATIONS, k=PUBLISHED_K),
        partial(
            _table, {name: getattr(found, name).ravel() for name in ("exact", "bound", "saved")}
        ),
        caption=f"{_target(rule)} · checked exactly, against {bound}’s bound"
        f"<br>{ALLOCATIONS[s.stop_allocation]} · {s.stop_k} systems, each with known variance"
        f" {s.stop_sigma**2:g} · {s.stop_runs} runs",
    )


def _draw(settings: StoppingSettings) -> Picture:
    draw = {"regions": _regions, "truth": _truth, "slack": _slack, "savings": _savings}
    return draw[settings.stop_picture](settings)


def _controls(form: Form) -> list[Section]:
    def only(*pictures: str) -> str:
        return f"{HERE}&stop_picture={','.join(pictures)}"

    def hundredths(low: int, high: int, step: int = 1) -> list[float]:
        return [count / 100 for count in range(low, high + 1, step)]

    two, slack, savings = only("regions", "truth"), only("slack"), only("savings")
    on_chance = f"{two}&stop_rule=pcs,pgs|{slack}&stop_bounded=pgs"
    on_cost = f"{two}&stop_rule=eoc|{slack}&stop_bounded=eoc"
    on_good = f"{two}&stop_rule=pgs"
    rule = [
        form.radio("stop_rule", "Stop on", RULES, two, "segments"),
        form.radio("stop_bounded", "Quantity", BOUNDED, only("slack", "savings"), "segments"),
        form.slider("stop_confidence", "Target, 1 − α", "Target", hundredths(60, 99), on_chance),
        form.slider("stop_delta", "Good within, δ", "Tolerance δ", hundredths(5, 100, 5), on_good),
        form.slider("stop_beta", "Target, β", "Target β", hundredths(2, 50), on_cost),
    ]
    truth = form.slider("stop_difference", "True μ₁ − μ₂", "True difference", DIFFERENCES)
    count = form.slider("stop_paths", "Paths", "Paths", list(range(1, 51)), only("regions"))
    sampling = [
        form.menu("stop_allocation", "Allocation", ALLOCATIONS, wide=True),
        form.slider("stop_k", "Systems, k", "Systems k", [2, 5, *range(10, 101, 10)]),
        form.slider("stop_sigma", "Noise, σ", "Standard deviation σ", hundredths(50, 150, 10)),
    ]
    seed = form.redraw("stop_seed")
    simulation = [count, form.box("stop_runs", "Runs", savings), seed]
    return [
        Section(5, None, HERE, [form.menu("stop_picture", "Picture", PICTURES, wide=True)]),
        whole_picture(HERE, "stop_draw", PARTS),
        Section(10, "Stop on", HERE, rule),
        Section(20, "True means", two, [truth]),
        Section(20, "Sampling", savings, sampling),
        Section(30, "Simulation", only("regions", "savings"), simulation),
    ]


VIEW = View(
    "stopping",
    "When may I stop simulating?",
    StoppingSettings,
    _draw,
    _controls,
    summary="Stop once the posterior is sure enough, and see what that does and does not promise.",
)
