"""The controls that Regions, Inclusion, Subset size and Compare have in common."""

import math
from typing import Any

from dash import html

from components.kit import methods
from components.kit.controls import Fold, Form, Section, data, log_stops, method_name
from components.kit.markup import label, render
from components.teaching.glossary import terms_in
from compute.rules import DEFAULT_METHODS

EXPERIMENT = "tab=inclusion,size"
SIMULATED = "tab=inclusion,size,compare"
ALL_FOUR = "tab=regions,inclusion,size,compare"
TRIO_EXPERIMENT = f"{EXPERIMENT}&instance=three"
PLANE = "tab=regions&picture=regions"
TRUE_MEANS = f"{TRIO_EXPERIMENT}|tab=regions&picture=power,draw|{PLANE}&show=samples&rivals=0"
WITH_CUTOFFS = "tab!=regions|picture!=triangle"
TICKED = f"{SIMULATED}|tab=regions&picture=regions,draw"
WITH_P = "|".join(
    [
        *(f"{place}&methods={methods.P_NORM}" for place in TICKED.split("|")),
        f"tab=regions&picture=disagreement,power,subsets,cutoff,story&method={methods.P_NORM}",
        f"tab=regions&picture=disagreement,draw&versus={methods.P_NORM}",
        f"tab=regions&picture=power&minus={methods.P_NORM}",
    ]
)
# How the page is laid out: each is an attribute of its body while its condition holds.
LAYOUTS = {
    # The list of methods holds the readout's table.
    "data-listed": f"{EXPERIMENT}&step=|{PLANE}&step=",
    # The rest of the readout is short, and goes under the controls.
    "data-paired": f"{SIMULATED},data&lesson=none|{PLANE}&show!=why&lesson=none",
}
# Even steps of 1/p, which put 2 in the middle and bend the boundary at a steady rate.
P_STOPS = [*(float(f"{60 / step:.3g}") for step in range(60, 0, -1)), math.inf]


def method_names() -> dict[str, list[Any]]:
    """Return each method's name after a sample of its line."""
    return {method: method_name(method) for method in methods.offered()}


def _further_methods() -> list[str]:
    return [name for name in methods.offered() if name not in DEFAULT_METHODS]


def method_lists() -> dict[str, str]:
    """Return the HTML of the list of methods, by the slot that each of its two parts fills."""
    names = " ".join(map(label, methods.offered()))
    words = " ".join(terms_in(f"sampling variance, α, method, index, cutoff, {names}"))
    parts = {"methods": DEFAULT_METHODS, "more-methods": _further_methods()}
    return {
        slot: render(
            "views/method_list.html",
            rows=part,
            is_first=slot == "methods",
            help=words,
        )
        for slot, part in parts.items()
    }


def _more_methods(form: Form) -> Fold:
    further = _further_methods()
    ticked = [{f"methods={name}": methods.title(name)} for name in further]
    shaded = {
        f"{PLANE}&methods={name}&shade={name}": f"{methods.title(name)} shaded"
        for name in methods.offered()
    }
    rows = html.Div(id="more-methods", **data(control="methods"))
    return Fold(
        51,
        "More methods",
        TICKED,
        [rows, form.menu("shade", "Shade", method_names(), PLANE)],
        is_helped=False,
        says=[{f"methods!={','.join(further)}": "none"}, *ticked, shaded],
    )


def controls(form: Form) -> list[Section]:
    """Return the three systems, α, the methods, ρ and the cutoff rule."""
    variances = [
        form.slider(
            f"v{i}",
            f"System {i}",
            f"Sampling variance of System {i}",
            log_stops(0.1, 10),
            inline=True,
        )
        for i in (1, 2, 3)
    ]
    noise = ["How noisy each sample mean is", html.Span("σ²/n", className="unit")]
    means = [form.box(f"mu{i}", name, signed=True) for i, name in enumerate(["μ₁", "μ₂", "μ₃"], 1)]
    row = html.Div(means, className="row")
    alpha = form.slider("alpha", "α", "Error rate α", log_stops(0.001, 0.5), inline=True)
    stops = [step / 100 for step in range(96)]
    rho = form.slider("rho", "ρ", "Correlation between the sample means", stops, inline=True)
    cutoff_rules = {"tightest": "Tightest", "uniform": "Uniform"}
    cutoff_rule = form.radio("rule", "Cutoff rule", cutoff_rules, WITH_CUTOFFS)
    p = form.slider("p", "p", "p of the p-norm", P_STOPS, inline=True)
    ticks = html.Div(id="methods", **data(control="methods"))
    return [
        Section(30, noise, f"tab=regions|{TRIO_EXPERIMENT}", variances, is_helped=False),
        Section(35, "True means", TRUE_MEANS, [row]),
        Section(40, "Risk of losing the best", ALL_FOUR, [alpha], is_helped=False),
        Section(50, None, TICKED, [ticks]),
        _more_methods(form),
        Section(53, None, WITH_P, [p]),
        Fold(
            60,
            "Correlation and cutoffs",
            ALL_FOUR,
            [rho, cutoff_rule],
            says=[{"": "ρ = {rho}"}, {WITH_CUTOFFS: "{rule}"}],
        ),
    ]
