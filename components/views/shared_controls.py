"""The controls that Regions, Inclusion, Subset size and Compare have in common."""

import math
from typing import Any

from dash import html

from components.kit import methods
from components.kit.controls import Form, Section, log_stops, method_name

EXPERIMENT = "tab=inclusion,size"
SIMULATED = "tab=inclusion,size,compare"
ALL_FOUR = "tab=regions,inclusion,size,compare"
TRIO_EXPERIMENT = f"{EXPERIMENT}&instance=three"
TRUE_MEANS = (
    f"{TRIO_EXPERIMENT}|tab=regions&picture=power,draw|tab=regions&picture=regions&show=samples"
)
WITH_CUTOFFS = (
    f"{SIMULATED}|tab=regions&picture=regions,disagreement,power,subsets,cutoff,story,draw"
)
TICKED = (SIMULATED, "tab=regions&picture=regions,draw")
WITH_P = "|".join(
    [
        *(f"{place}&methods={methods.P_NORM}" for place in TICKED),
        f"tab=regions&picture=disagreement,power,subsets,cutoff,story&method={methods.P_NORM}",
        f"tab=regions&picture=disagreement,draw&versus={methods.P_NORM}",
        f"tab=regions&picture=power&minus={methods.P_NORM}",
    ]
)
# Even steps of 1/p, which put 2 in the middle and bend the boundary at a steady rate.
P_STOPS = [*(float(f"{60 / step:.3g}") for step in range(60, 0, -1)), math.inf]


def method_names() -> dict[str, list[Any]]:
    """Return each method's name after a sample of its line."""
    return {method: method_name(method) for method in methods.offered()}


def controls(form: Form) -> list[Section]:
    """Return the three systems, α, ρ, the methods and the cutoff rule."""
    variances = [
        form.slider(f"v{i}", f"System {i}", f"Sampling variance of System {i}", log_stops(0.1, 10))
        for i in (1, 2, 3)
    ]
    means = [form.box(f"mu{i}", name, signed=True) for i, name in enumerate(["μ₁", "μ₂", "μ₃"], 1)]
    alpha = form.slider("alpha", "α", "Error rate α", log_stops(0.001, 0.5))
    stops = [step / 100 for step in range(96)]
    rho = form.slider("rho", "ρ", "Correlation between the sample means", stops)
    cutoff_rule = form.radio("rule", "Cutoff rule", {"tightest": "Tightest", "uniform": "Uniform"})
    ticks = form.checklist("methods", "Methods", method_names())
    p = form.slider("p", "p", "p of the p-norm", P_STOPS)
    return [
        Section(20, "True means", TRUE_MEANS, [html.Div(means, className="row")], "beside"),
        Section(30, "Sampling variances σ²/n", f"tab=regions|{TRIO_EXPERIMENT}", variances),
        Section(40, "Error rate and correlation", ALL_FOUR, [alpha, rho]),
        Section(50, "Methods", "|".join(TICKED), [ticks]),
        Section(52, None, WITH_P, [p]),
        Section(60, "Cutoff", WITH_CUTOFFS, [cutoff_rule]),
    ]
