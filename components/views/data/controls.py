"""The controls of the Your data tab. Those that depend on the file are in file.html."""

from dash import html

from components.kit.controls import Fold, Form, Section, data, log_stops, typeset
from components.kit.methods import data_rule_named, offered_for_data, title
from components.kit.theme import STYLES
from components.views.data.settings import PANELS

HERE = "tab=data"
SOURCES = {
    "lines": "Example: production lines",
    "orders": "Example: shared demand",
    "designs": "Example: 1,000 designs",
    "clinic": "Example: a clinic’s staffing",
    "own": "Your own data",
}
# How the replications were made, with the settings to use and the reason.
ADVICE = {
    "data_method=esttb&known=": (
        "Separately for each system",
        "Use ESTTB: its guarantee is proved for estimated variances and any sample sizes.",
    ),
    "data_method=paired&known=": (
        "On the same random numbers",
        "Use the paired method: it cancels the luck that the systems share.",
    ),
    "data_method=dp&data_rule=tightest&known=yes": (
        "Separately, with known variances",
        "Use the pairwise discrepancy with its tightest cutoff: nothing is spent on estimating.",
    ),
}


def controls(form: Form) -> list[Section]:
    """Return the source, the method and its settings."""
    buttons = [
        html.Button("Choose files", **data(do="upload")),
        html.Button("Paste", **data(do="dialog paste")),
    ]
    source = [
        html.Div([form.menu("source", "Source", SOURCES, wide=True), *buttons], className="beside"),
        html.Div(id="files", **data(when="source=own")),
        html.P(
            "Or drop CSV, Excel or JSON files, or a folder: 20 MB in all, never stored.",
            className="aside",
        ),
    ]
    ways = {"larger": "Larger is better", "smaller": "Smaller is better"}
    better = form.radio("better", "Which is better", ways)
    names = offered_for_data()
    methods = form.radio(
        "data_method", "Method", {one: typeset(STYLES[one].label) for one in names}
    )
    with_cutoffs = ",".join(name for name in names if data_rule_named(name).terms.has_cutoff_rule)
    ruled = f"data_method={with_cutoffs}|panel=grid"
    rule = form.radio("data_rule", "Cutoff rule", {"uniform": "Uniform", "tightest": "Tightest"})
    cutoffs = html.Div([html.H2("Cutoff of the discrepancies"), rule], **data(when=ruled))
    known = form.checklist("known", "Known variances", {"yes": "The variances are known"})
    hint = "True variances: one, or one each. Left empty, the file’s own are taken as exact"
    sigma2 = form.line("sigma2", hint, "known=yes")
    answers = {sets: words for sets, (words, _) in ADVICE.items()}
    made = form.answers("made", "How the replications were made", answers)
    reasons = [
        html.P(why, className="reason", **data(when=sets)) for sets, (_, why) in ADVICE.items()
    ]
    pairable = ",".join(name for name in names if data_rule_named(name).terms.is_pairable)
    paired = form.checklist(
        "data_paired", "Pairing", {"yes": "Paired: same random numbers"}, f"data_method={pairable}"
    )
    in_short = dict(zip(ADVICE, ["separately", "shared numbers", "known variances"], strict=True))
    named = {f"data_method={name}": title(name) for name in names}
    cutoff_rule = {f"data_method={with_cutoffs}": "{data_rule}"}
    alpha = form.slider(
        "data_alpha", "Risk, α", "Error rate α for your data", log_stops(0.001, 0.5), inline=True
    )
    panels = form.radio("panel", "Panel", PANELS, look="segments")
    loss = form.box("data_beta", "Average loss that you can afford")
    plan = [
        html.P("For when you need the total in advance, or a short list.", className="aside"),
        form.box("data_m", "Most systems to keep"),
        form.box("first_files", "Files that are the first stage", "source=own"),
        form.box("data_n0", "First stage’s size, if one file holds both"),
    ]
    return [
        Section(20, None, f"{HERE}&panel=stop", [loss], "beside"),
        Fold(
            50,
            "Two-stage plan",
            f"{HERE}&data_delta!=|{HERE}&data_route=plan",
            plan,
            is_helped=False,
            says=[{"data_route=plan": "keep {data_m}", "": "off"}],
            switch=("data_route=plan", "data_route=rounds"),
        ),
        Section(10, None, HERE, [form.box("data_delta", "Smallest difference")], "sequel", False),
        Section(10, None, HERE, source, is_helped=False),
        Section(20, None, HERE, [better, alpha], is_helped=False),
        Fold(
            40,
            "How were the replications made?",
            HERE,
            [made, *reasons, sigma2],
            says=[in_short | {"": "see the method"}],
        ),
        Fold(45, "Method", HERE, [methods, paired, cutoffs, known], says=[named, cutoff_rule]),
        Section(10, None, HERE, [panels], "beside", is_helped=False),
    ]
