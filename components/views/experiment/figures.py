"""Two pictures of one experiment."""

from typing import Any

from components.kit import theme
from components.kit.theme import STYLES, Figure, numbers
from compute.experiment.simulation import MethodResult

Results = dict[str, MethodResult]


def _frame(traces: list[theme.Trace], k: int, across: str, up: str, **layout: Any) -> Figure:
    ticks = {"dtick": 1} if k <= 10 else {}
    if not traces:
        middle = {"xref": "paper", "yref": "paper"}
        layout["annotations"] = [theme.note("Tick a method that applies here", 0.5, 0.5, **middle)]
    return theme.figure(
        traces,
        xaxis=theme.axis(across, range=[0.4, k + 0.6], zeroline=False, **ticks),
        yaxis=theme.axis(up, range=[-0.02, 1.03]),
        hovermode="x unified",
        uirevision=f"{across}{k}",
        **layout,
    )


def _add_variances(figure: Figure, variances: tuple[float, ...]) -> None:
    """Put each system's noise in a strip below, since it explains the bumps above."""
    bars = {"type": "bar", "yaxis": "y2", "showlegend": False, "marker": {"color": theme.AXIS}}
    hover = "%{y:.3g}<extra>sampling variance</extra>"
    systems = list(range(1, len(variances) + 1))
    figure["data"].append(bars | {"x": systems, "y": variances, "hovertemplate": hover})
    layout = figure["layout"]
    layout["yaxis"]["domain"], layout["xaxis"]["anchor"] = [0.2, 1], "y2"
    layout["yaxis2"] = theme.axis("σ²/n", domain=[0, 0.15], nticks=3, fixedrange=True)


def inclusion_figure(
    results: Results, variances: tuple[float, ...], alpha: float, rho: float
) -> Figure:
    """Return each system's probability of being kept, with 95% intervals."""
    traces, k = [], len(variances)
    for place, (method, result) in enumerate(results.items()):
        style, (low, high) = STYLES[method], result.inclusion_interval
        # Side by side, so that equal values and their intervals do not hide each other.
        shift = (place - (len(results) - 1) / 2) * 0.06
        bars = {
            "array": numbers(high - result.inclusion),
            "arrayminus": numbers(result.inclusion - low),
            "color": style.colour,
            "thickness": 1.25,
            "width": 3 if k <= 50 else 0,
        }
        traces.append(
            theme.method_trace(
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
        )
    target = 1 - alpha
    text = f"1 − α = {target:.6g}"
    figure = _frame(
        traces,
        k,
        "System",
        "Probability of being kept",
        shapes=[theme.guide("x", target, "y")],
        annotations=[
            theme.note(
                text,
                1,
                target,
                xref="paper",
                xanchor="right",
                yanchor="top",
                yshift=-3,
                bgcolor=theme.PAPER,
            )
        ],
    )
    figure["layout"]["xaxis"]["hoverformat"] = ".0f"
    _add_variances(figure, variances)
    return figure


def size_figure(results: Results, k: int, rho: float) -> Figure:
    """Return the distribution function of each method's subset size."""
    traces = [
        theme.method_trace(
            method,
            rho,
            x=list(range(k + 2)),
            y=[0, *numbers(results[method].size_ecdf), 1],
            line=STYLES[method].line | {"shape": "hv"},
            hovertemplate="%{y:.3f}",
        )
        for method in theme.widest_first(list(results))
    ]
    return _frame(traces, k, "Subset size", "Probability of this size or less")
