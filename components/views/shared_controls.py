"""The controls that Regions, Inclusion and Subset size have in common."""

from dash import html

from components.kit.controls import Form, Section, log_stops, method_name
from compute.selection.methods import METHODS

EXPERIMENT = "tab=inclusion,size"
ALL_THREE = "tab=regions,inclusion,size"
TRIO_EXPERIMENT = f"{EXPERIMENT}&instance=three"
TRUE_MEANS = f"{TRIO_EXPERIMENT}|tab=regions&picture=power|tab=regions&picture=regions&show=samples"
WITH_CUTOFFS = f"{EXPERIMENT}|tab=regions&picture=regions,disagreement,power,subsets,cutoff,story"
METHOD_NAMES = {method: method_name(method) for method in METHODS}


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
    rule = form.radio("rule", "Cutoff rule", {"tightest": "Tightest", "uniform": "Uniform"})
    return [
        Section(20, "True means", TRUE_MEANS, [html.Div(means, className="row")], "beside"),
        Section(30, "Sampling variances σ²/n", f"tab=regions|{TRIO_EXPERIMENT}", variances),
        Section(40, "Error rate and correlation", ALL_THREE, [alpha, rho]),
        Section(
            50,
            "Methods",
            f"{EXPERIMENT}|tab=regions&picture=regions",
            [form.checklist("methods", "Methods", METHOD_NAMES)],
        ),
        Section(60, "Cutoff", WITH_CUTOFFS, [rule]),
    ]
