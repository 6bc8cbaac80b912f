"""The figures of the topic on skewed outputs."""

from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from components.kit import theme
from components.kit.theme import INK, STYLES, Figure, Style, Trace, numbers
from components.views.topics.estimated.figures import curve_trace, log_axis, promise_line
from compute.topics.estimated import Curve
from compute.topics.skew import BATCHES, ShortSamples

# The outputs are drawn as waits, in minutes.
MEAN_WAIT, WAIT_SD = 10, 4
ROOM_FOR_LEGEND = {"l": 64, "r": 16, "t": 92, "b": 56}
LOOKS = {
    "esttb": STYLES["esttb"],
    "batched": Style(Markup(f"ESTTB on {BATCHES} batches"), "#e69f00", "3px,4px", 3, "star"),
    "resampled": STYLES["resampled"],
}


def samples(found: ShortSamples) -> Figure:
    """Return each short sample's waits and interval, beside the true mean."""
    waits, (count, n) = MEAN_WAIT + WAIT_SD * found.samples, found.samples.shape
    rows, quiet = np.arange(1, count + 1), {"hoverinfo": "skip"}
    dots = {"size": 5 if n <= 30 else 3, "color": theme.MUTED, "opacity": 0.5}
    traces = [
        theme.scatter(
            "waits",
            "one wait",
            waits.ravel(),
            rows.repeat(n) + 0.3,
            "markers",
            marker=dots,
            **quiet,
        )
    ]
    flatters = found.means < -found.margins
    for name, which, colour, symbol in (
        ("mean and 95% interval", ~flatters, "#0072b2", "circle"),
        ("wholly too good", flatters, "#d55e00", "diamond"),
    ):
        bars = {"array": numbers(WAIT_SD * found.margins[which]), "color": colour, "width": 0}
        look: Trace = {"error_x": bars, "marker": {"color": colour, "size": 9, "symbol": symbol}}
        means = MEAN_WAIT + WAIT_SD * found.means[which]
        traces.append(theme.scatter(name, name, means, rows[which], "markers", **look, **quiet))
    truth = theme.note(
        " true mean", MEAN_WAIT, 0.1, xanchor="left", font={"size": 14, "color": INK}
    )
    return theme.figure(
        traces,
        xaxis=theme.axis(
            "Wait, in minutes: shorter is better", range=[0, max(30, waits.max() + 1)]
        ),
        yaxis=theme.axis("Sample", range=[count + 0.8, -0.5], zeroline=False, showgrid=False),
        shapes=[theme.guide("y", MEAN_WAIT, "x", INK, "dash")],
        annotations=[truth],
        uirevision="skew samples",
    )


def best_kept(
    across: Sequence[float], curves: Mapping[str, Curve], alpha: float, title: str, *, by_size: bool
) -> Figure:
    """Return P(best kept) against the rivals' skewness, or against the sample size."""
    traces = [curve_trace(rule, LOOKS[rule], across, curve, 2) for rule, curve in curves.items()]
    if by_size:
        axis = log_axis("Replications of each system", across)
    else:
        axis = theme.axis("Skewness of the rivals (0 is normal)", range=[-0.2, across[-1] + 0.2])
    return theme.figure(
        [promise_line(across, alpha), *traces],
        xaxis=axis,
        yaxis=theme.axis("P(best kept)", range=[0.3, 1.02], dtick=0.1),
        title=theme.title(title),
        margin=ROOM_FOR_LEGEND,
        uirevision=f"skew {by_size}",
    )
