"""The topic on estimated variances: its controls, and its way to each picture."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from components.hosting.jobs import jobs
from components.kit.controls import Form, Section
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.theme import numbers
from components.kit.view import Picture, View
from components.views.topics.estimated import figures
from components.views.topics.estimated.settings import PARTS, PICTURES, EstimatedSettings
from components.views.topics.parts import whole_picture
from compute.numerics.estimated.plugging_in import quiet_best
from compute.topics import estimated

HERE = "tab=estimated"
ALPHA = 0.05
# S²/n, which stays put as n moves, so that only the price of estimating is seen to change.
VARIANCES = np.array([1.0, 2.0, 3.0])
RATIOS = (1, 1.5, 2, 3, 5, 10, 20, 50)
SIZES = (3, 5, 10, 30, 100)
TABLED_SIZES = (5, 30)


def _readout(s: EstimatedSettings, **context: Any) -> str:
    names = {rule: look.label for rule, look in figures.LOOKS.items()}
    template = f"views/topics/estimated/{s.est_picture}.html"
    return render(template, s=s, alpha=ALPHA, names=names, runs=estimated.RUNS, **context)


def _drawn(s: EstimatedSettings, found: Mapping[str, Any]) -> dict[str, Any]:
    return {rule: one for rule, one in found.items() if s.draws(rule)}


def _simulated(s: EstimatedSettings) -> str:
    return f"{estimated.RUNS:,} runs, with 95% margins · seed {s.est_seed}"


def curve_rows(
    header: Row, across: Sequence[float], curves: Mapping[str, estimated.Curve]
) -> Iterator[Row]:
    """Yield simulated curves as rows, under a `header` for what is across and up."""
    yield "rule", *header, "margin"
    for rule, curve in curves.items():
        for row in zip(across, numbers(curve.values), numbers(curve.margins), strict=True):
            yield rule, *row


def _regions(s: EstimatedSettings) -> Picture:
    found = estimated.allowances(VARIANCES[:1], VARIANCES[1:], 3, s.est_n, ALPHA)
    drawn = _drawn(s, found)

    def rows() -> Iterator[Row]:
        yield "rule", "system", "may_trail_it_by"
        for rule, allowance in drawn.items():
            yield from ((rule, at, gap) for at, gap in enumerate(numbers(allowance), start=2))

    wider = {rule: found[rule][0] / found["known"][0] - 1 for rule in estimated.VALID}
    return Picture(
        figures.regions(drawn),
        "System 1's region is a right angle. Estimated variances widen it, the less as n grows.",
        _readout(s, allowances=drawn, wider=wider),
        rows,
        caption=f"α = {ALPHA} · n = {s.est_n}<br>Drawn at S²/n = 1, 2, 3 · exact",
    )


def _quiet(s: EstimatedSettings) -> Picture:
    k, n = s.est_k, s.est_n
    curves = _drawn(s, jobs.result(estimated.best_kept, k, n, RATIOS, ALPHA, s.est_seed))
    limit = quiet_best(np.full(k, n), ALPHA)

    def rows() -> Iterator[Row]:
        yield from curve_rows(("sd_ratio", "best_kept"), RATIOS, curves)
        yield "plugged", "limit", limit, 0

    description = "The probability of keeping the best, as it gets quieter than its rivals."
    if s.draws("plugged"):
        description += f" Under plugging in it falls to {limit:.3f}."
    return Picture(
        figures.quiet(RATIOS, curves, limit, ALPHA, f"{k} systems, {n} replications of each"),
        description,
        _readout(s, curves=curves, limit=limit),
        rows,
        caption=f"α = {ALPHA} · equal true means · the limit is exact<br>{_simulated(s)}",
    )


def _sizes(s: EstimatedSettings) -> Picture:
    found = jobs.result(estimated.mean_sizes, SIZES, ALPHA, s.est_seed)
    curves, at = _drawn(s, found), {n: SIZES.index(n) for n in TABLED_SIZES}
    margin = max(curve.margins.max() for curve in curves.values())
    return Picture(
        figures.sizes(SIZES, curves),
        "Mean subset size falls as n grows. ESTTB and the lean rule close in on known variances, "
        "and uniform cutoffs stay well above.",
        _readout(s, found=found, curves=curves, at=at, margin=margin),
        partial(curve_rows, ("n", "mean_size"), SIZES, curves),
        caption=f"Twenty ever worse systems · α = {ALPHA}<br>{_simulated(s)}",
    )


def _draw(s: EstimatedSettings) -> Picture:
    return {"regions": _regions, "quiet": _quiet, "sizes": _sizes}[s.est_picture](s)


def _controls(form: Form) -> list[Section]:
    def only(*pictures: str) -> str:
        return f"{HERE}&est_picture={','.join(pictures)}"

    replications: list[float] = [*range(3, 11), 12, 15, 20, 25, 30, 40, 50, 75, 100, 200]
    sliders = [
        form.slider("est_n", "Replications, n", "Replications n", replications),
        form.slider("est_k", "Systems, k", "Systems k", [2, 3, 5, 10, 20, 50, 100], only("quiet")),
    ]
    seed = form.redraw("est_seed")
    return [
        Section(5, None, HERE, [form.menu("est_picture", "Picture", PICTURES, wide=True)]),
        whole_picture(HERE, "est_draw", list(PARTS)),
        Section(10, "Data", only("regions", "quiet"), sliders),
        Section(30, "Simulation", only("quiet", "sizes"), [seed]),
    ]


VIEW = View(
    "estimated",
    "What if the variances are estimated?",
    EstimatedSettings,
    _draw,
    _controls,
    summary="Taking estimates for the truth can lose the best. Which rules hold, and at what cost?",
)
