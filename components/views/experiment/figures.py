"""Two pictures of one experiment."""

from typing import Any

import numpy as np

from components.kit import theme
from components.kit.theme import STYLES, Figure, Trace, numbers
from components.views.experiment.runs import Outcome
from components.views.experiment.settings import ExperimentSettings
from compute.experiment.instances import Instance

FLOOR_EDGE = {"color": theme.MUTED, "width": 1.25}
FLOOR_KEY = {"meta": "floor", "name": "floor on the mean", "showlegend": True}
SHARE = "Share of runs with this size or less"


def _frame(traces: list[Trace], shown: list[Outcome], across: str, **layout: Any) -> Figure:
    outcome, k = shown[0], max(len(one.systems[0]) for one in shown)
    ticks = {"dtick": 1} if k <= 10 else {}
    if not outcome.results:
        middle = {"xref": "paper", "yref": "paper"}
        layout["annotations"] = [theme.note("Tick a method that applies here", 0.5, 0.5, **middle)]
    return theme.figure(
        traces,
        xaxis=theme.axis(across, range=[0.4, k + 0.6], zeroline=False, **ticks),
        hovermode="x unified",
        uirevision=f"{across}{len(outcome.systems[0])}",
        # For scripts/before.js.
        meta={"pin": "run_pin"},
        **layout,
    )


def _true_means(systems: Instance) -> Trace:
    """Return the problem itself, for a strip below. Its noise explains the bumps above."""
    means, variances = systems
    k = len(means)
    bars = {"array": numbers(np.sqrt(variances)), "color": theme.AXIS, "width": 0}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": list(range(1, k + 1)),
        "y": means,
        "yaxis": "y2",
        "showlegend": False,
        "customdata": variances,
        "error_y": bars | {"thickness": 6 if k <= 30 else 2},
        "marker": {"color": theme.INK, "size": 6 if k <= 50 else 3},
        "hovertemplate": "true mean %{y:.3g}, sampling variance %{customdata:.3g}<extra></extra>",
    }


def _promise(target: float, shown: list[Outcome]) -> Trace:
    """Return the line at 1 − α. As a shape and a note, it would cost each new α a whole redraw."""
    end = max(len(one.systems[0]) for one in shown) + 0.6
    return theme.scatter(
        "promise",
        "",
        [0.4, end],
        [target, target],
        "lines+markers+text",
        # Unseen, it only keeps the label off the line.
        marker={"size": 10, "opacity": 0},
        text=["", f"1 − α = {target:.6g}"],
        textposition="bottom left",
        textfont={"size": 13, "color": theme.MUTED, "shadow": "auto"},
        line=FLOOR_EDGE | {"dash": "dot"},
        hoverinfo="skip",
    )


def _inclusion(method: str, outcome: Outcome, rho: float) -> Trace:
    style, result, k = STYLES[method], outcome.results[method], len(outcome.systems[0])
    low, high = result.inclusion_interval
    # Side by side, so that equal values and their intervals do not hide each other.
    shift = (list(outcome.results).index(method) - (len(outcome.results) - 1) / 2) * 0.06
    bars = {
        "array": numbers(high - result.inclusion),
        "arrayminus": numbers(result.inclusion - low),
        "color": style.colour,
        "thickness": 1.25,
        "width": 3 if k <= 50 else 0,
    }
    return theme.method_trace(
        method,
        rho,
        mode="lines+markers",
        x=[system + shift for system in range(1, k + 1)],
        y=numbers(result.inclusion),
        customdata=numbers([*zip(low, high, strict=True)]),
        error_y=bars,
        line=style.line | {"width": 1.5},
        marker={
            "symbol": style.symbol,
            "color": style.colour,
            "size": 8 if k <= 10 else 6 if k <= 50 else 3,
        },
        hovertemplate="%{y:.3f} (%{customdata[0]:.3f} to %{customdata[1]:.3f})",
    )


def inclusion_figure(shown: list[Outcome], settings: ExperimentSettings) -> Figure:
    """Return each system's probability of being kept, with 95% intervals, above the floor.

    The first outcome that is `shown` is the present one, and any other is faint.
    """
    outcome, *pinned = shown
    floor, target = outcome.standings.floor, 1 - settings.alpha
    traces = [theme.faint(_inclusion(name, old, 0)) for old in pinned for name in old.results]
    traces += [_inclusion(method, outcome, settings.rho) for method in outcome.results]
    if settings.floor:
        look: Trace = {"fill": "tozeroy", "fillcolor": STYLES["bayes"].tint(0.2), "legendrank": 99}
        steps = FLOOR_EDGE | {"shape": "hvh"}
        x, y = np.arange(len(floor) + 2), np.pad(floor, 1, "edge")
        under = theme.scatter("floor", "floor", x, y, line=steps, hovertemplate="%{y:.3f}", **look)
        traces.insert(0, under)
    strip: Trace = {"domain": [0, 0.22], "nticks": 4, "fixedrange": True, "zeroline": False}
    means, errors = np.array(outcome.systems[0]), np.sqrt(outcome.systems[1])
    low, high = float((means - errors).min()), float((means + errors).max())
    strip["range"] = [low - 0.06 * (high - low), high + 0.06 * (high - low)]
    figure = _frame(
        [*traces, _promise(target, shown), _true_means(outcome.systems)],
        shown,
        "System",
        yaxis=theme.axis("How often it is kept", range=[-0.02, 1.03], domain=[0.27, 1]),
        yaxis2=theme.axis("True<br>mean", **strip),
        margin={"l": 56, "r": 16, "t": 34, "b": 52},
    )
    figure["layout"]["xaxis"] |= {"hoverformat": ".0f", "anchor": "y2"}
    return figure


def _steps(method: str, outcome: Outcome, rho: float = 0.0, **more: Any) -> Trace:
    """Return the distribution function of a method's subset size."""
    shares = outcome.results[method].size_ecdf
    line = {"line": STYLES[method].line | {"shape": "hv"}, "hovertemplate": "%{y:.3f}"}
    x, y = list(range(len(shares) + 2)), [0, *numbers(shares), 1]
    return theme.method_trace(method, rho, x=x, y=y, **line | more)


def _least_size(outcome: Outcome, **more: Any) -> Trace:
    least, dashed = outcome.standings.least_size, FLOOR_EDGE | {"dash": "dash", "width": 2}
    line = {"x": [least, least], "y": [-1, 2], "line": dashed, "showlegend": False}
    return {"type": "scatter", "mode": "lines", "hoverinfo": "skip", **line, **more}


def _size_row(method: str, outcome: Outcome, settings: ExperimentSettings) -> list[Trace]:
    """Return a method's steps, with the area above them filled: that area is its mean size."""
    style, result = STYLES[method], outcome.results[method]
    k = len(result.size_ecdf)
    quiet = {"type": "scatter", "showlegend": False, "hoverinfo": "skip"}
    top = quiet | {"mode": "lines", "x": [0, k + 1], "y": [1, 1], "line": {"width": 0}}
    steps = _steps(
        method,
        outcome,
        settings.rho,
        line={"color": style.colour, "width": 2.5, "shape": "hv"},
        fill="tonexty",
        fillcolor=style.tint(0.22),
        showlegend=False,
    )
    is_far = result.mean_size > 0.84 * k
    mean = quiet | {
        "mode": "markers+text",
        "x": [result.mean_size],
        # On the side of the steps that has room for its label.
        "y": [0.78 if is_far else 0.2],
        "text": [f"\u2002{result.mean_size:.{outcome.standings.decimals}f}\u2002"],
        "textposition": "middle left" if is_far else "middle right",
        "textfont": {"size": 15, "color": theme.INK, "shadow": "auto"},
        "marker": {"color": style.colour, "size": 13, "line": {"color": theme.PAPER, "width": 2}},
    }
    return [top, steps, *([_least_size(outcome)] if settings.floor else []), mean]


def _overlaid(shown: list[Outcome], settings: ExperimentSettings) -> Figure:
    outcome, *pinned = shown
    traces = [theme.faint(_steps(name, old)) for old in pinned for name in old.results]
    if settings.floor:
        # A legend's columns are all as wide as its longest name, and a phone would get only one.
        traces.append(_least_size(outcome, **FLOOR_KEY | {"name": "floor"}, legendrank=99))
    traces += [
        _steps(name, outcome, settings.rho) for name in theme.widest_first([*outcome.results])
    ]
    margin = {"l": 56, "r": 16, "t": 34, "b": 52}
    up = theme.axis(SHARE, range=[-0.02, 1.02])
    return _frame(traces, shown, "Subset size", yaxis=up, margin=margin)


def size_figure(shown: list[Outcome], settings: ExperimentSettings) -> Figure:
    """Return the distribution function of each method's subset size, in rows or overlaid."""
    if settings.size_picture == "overlaid":
        figure = _overlaid(shown, settings)
        figure["layout"]["uirevision"] += " overlaid"
        return figure
    outcome, *pinned = shown
    traces: list[Trace] = []
    axes, count = {"yaxis": theme.axis("", visible=False)}, len(outcome.results)
    ticks = {"tickvals": [0, 1], "tickfont": {"size": 10}, "side": "right", "fixedrange": True}
    labels = []
    for row, method in enumerate(outcome.results):
        name, low = f"y{row + 1 if row else ''}", (count - 1 - row) / count
        faint = [theme.faint(_steps(method, old)) for old in pinned if method in old.results]
        row_traces = _size_row(method, outcome, settings) + faint
        traces += [trace | {"yaxis": name} for trace in row_traces]
        axes[name.replace("y", "yaxis")] = theme.axis(
            "", range=[-0.04, 1.04], domain=[low, low + 0.84 / count], zeroline=False, **ticks
        )
        text = str(STYLES[method].label) + "<br>(ignores ρ)" * theme.ignores(method, settings.rho)
        font = {"size": 15, "color": theme.INK}
        spot = {"xref": "paper", "yref": name, "xanchor": "right", "xshift": -6, "font": font}
        labels.append(theme.note(text, 0, 0.5, **spot))
    # The first row's floor and mean stand for them all.
    if traces:
        traces[2 + len(settings.floor)] |= {"name": "mean", "showlegend": True}
        if settings.floor:
            traces[2] |= FLOOR_KEY
    upright = {"xref": "paper", "yref": "paper", "textangle": 90, "xanchor": "left", "xshift": 18}
    labels.append(theme.note(SHARE, 1, 0.5, **upright))
    longest = max((len(note["text"].split("<")[0]) for note in labels[:-1]), default=0)
    margin = {"l": 22 + 9 * max(longest, 9 * bool(settings.rho)), "r": 44, "t": 30, "b": 52}
    figure = _frame(traces, shown, "Subset size", annotations=labels, margin=margin, **axes)
    figure["layout"]["xaxis"] |= {"anchor": "free", "position": 0}
    return figure
