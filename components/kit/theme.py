"""How things look: each method's label, colour and dash, and the style of every figure.

Figures are plain dictionaries, because building a `go.Figure` takes longer than the mathematics.
They are made in the light palette; the browser swaps colours through `DARK`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from components.kit import methods

Figure = dict[str, Any]
Trace = dict[str, Any]

PAPER, INK, MUTED, GRID, AXIS = "#ffffff", "#1f2430", "#555d73", "#eceef3", "#aab0bf"
COOL, WARM = "#6fb0dc", "#f0a061"
ALARM, SHADE = "#b3261e", "#dfe2ea"
COLOURBAR = {"thickness": 12, "len": 0.7, "outlinewidth": 0, "xpad": 6}
CLEAR, VEIL = "rgba(0,0,0,0)", "rgba(255,255,255,0.8)"
FONT = "system-ui, -apple-system, 'Segoe UI', 'DejaVu Sans', sans-serif"
# What a curve becomes when it shows where it was: here for Pin, and in scripts/before.js.
FAINT: Trace = {
    "mode": "lines",
    "opacity": 0.38,
    "showlegend": False,
    "hoverinfo": "skip",
    "line": {"dash": "solid", "width": 1.75},
}
DARK = {
    PAPER: "#1a1e28",
    INK: "#eef0f6",
    MUTED: "#aab2c5",
    GRID: "#2a3040",
    AXIS: "#667089",
    VEIL: "rgba(26,30,40,0.8)",
    COOL: "#23679b",
    WARM: "#a8561a",
    "#0072b2": "#3d9fe0",
    "#d55e00": "#f07c22",
    "#7b3fc4": "#b48cf0",
    "#8a6d00": "#d4b83f",
    "#c2185b": "#f26b9c",
    "#00838f": "#3cc3d0",
    "#795548": "#c09f92",
    ALARM: "#ff9a90",
    SHADE: "#343b4e",
}


@dataclass(frozen=True)
class Style:
    """A method's look. Dashes and widths differ so that curves which coincide all show."""

    label: Markup
    colour: str
    dash: str
    width: float
    symbol: str

    @property
    def line(self) -> dict[str, Any]:
        """The line, in Plotly's terms."""
        return {"color": self.colour, "dash": self.dash, "width": self.width}

    def tint(self, opacity: float) -> str:
        """Return the colour, translucent. Ink becomes a grey that shows in both themes."""
        return tint("#7d8599" if self.colour == INK else self.colour, opacity)


def tint(colour: str, opacity: float) -> str:
    """Return a hexadecimal colour, translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


class _Styles(dict[str, Style]):
    """A method that has no style of its own takes the next spare one."""

    def __missing__(self, method: str) -> Style:
        unstyled = [name for name in methods.offered() if name not in self]
        place = unstyled.index(method) if method in unstyled else 0
        name = _shortened(methods.title(method))
        return Style(Markup.escape(name), *SPARE_LOOKS[place % len(SPARE_LOOKS)])


def _shortened(name: str) -> str:
    """Return a name that fits beside a tick box."""
    return name if len(name) <= 14 else f"{name[:13]}…"


# The first seven colours are Okabe and Ito's.
STYLES = _Styles(
    d1=Style(Markup("d<sup>1</sup>"), "#0072b2", "22px,3px", 2.5, "circle"),
    d2=Style(Markup("d<sup>2</sup>"), "#d55e00", "9px,6px", 2.75, "square"),
    dinf=Style(Markup("d<sup>∞</sup>"), "#009e73", "3px,4px", 3.25, "diamond"),
    dp=Style(Markup("d<sup>P</sup>"), "#cc79a7", "12px,3px,3px,3px", 3.5, "triangle-up"),
    bayes=Style(Markup("Bayes"), INK, "solid", 2.5, "x"),
    esttb=Style(Markup("ESTTB"), "#56b4e9", "14px,8px", 4, "triangle-down"),
    gupta=Style(Markup("Gupta"), "#e69f00", "solid", 7, "star"),
    adaptive=Style(Markup("Adaptive"), "#7b3fc4", "solid", 3, "hexagram"),
    resampled=Style(Markup("Resampled"), "#009e73", "solid", 3.5, "diamond"),
    pnorm=Style(Markup("p-norm"), "#8a6d00", "solid", 4.5, "pentagon"),
)
SPARE_LOOKS = [
    ("#c2185b", "16px,3px,3px,3px,3px,3px", 3.75, "cross"),
    ("#00838f", "6px,3px", 4.25, "bowtie"),
    ("#795548", "26px,5px", 4.75, "hourglass"),
]


def css_class(method: str) -> str:
    """Return the class that carries a method's colour. A user's name may be taken by the page."""
    return method if method in STYLES else f"method-{method}"


def ignores(method: str, rho: float) -> bool:
    """Tell whether there is a correlation that a method makes no allowance for."""
    return bool(rho) and methods.rule_named(method).terms.ignores_correlation


def widest_first(names: list[str]) -> list[str]:
    """Order methods for drawing, so that a thin line lies on top of a thick one."""
    return sorted(names, key=lambda method: -STYLES[method].width)


def method_trace(method: str, rho: float = 0.0, **more: Any) -> Trace:
    """Return a line in a method's style, with its place in the legend."""
    style = STYLES[method]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": str(style.label) + " (ignores ρ)" * ignores(method, rho),
        "meta": method,
        "legendrank": methods.offered().index(method),
        "line": style.line,
        **more,
    }


def faint(trace: Trace) -> Trace:
    """Return a method's line as it is drawn where it was before."""
    line = trace["line"] | FAINT["line"]
    points = {key: trace[key] for key in ("type", "x", "y", "yaxis") if key in trace}
    return points | FAINT | {"meta": f"{trace['meta']} before", "line": line}


def line_of(points: ArrayLike) -> dict[str, list[Any]]:
    """Return the x and y of a line, with a gap for each row of NaN."""
    table = np.reshape(points, (-1, 2)).T
    x, y = np.where(np.isnan(table), np.array(None), table).tolist()
    return {"x": x, "y": y}


def numbers(values: ArrayLike) -> list[Any]:
    """Return an array as lists, for JSON."""
    return np.asarray(values).tolist()


def axis(title: str, **more: Any) -> dict[str, Any]:
    """Return an axis in the house style."""
    return {
        "title": {"text": title, "font": {"size": 16}, "standoff": 8},
        "gridcolor": GRID,
        "zerolinecolor": AXIS,
        "automargin": True,
        **more,
    }


def note(text: str, x: float, y: float, **more: Any) -> dict[str, Any]:
    """Return a label to place on a figure."""
    font = {"size": 13, "color": MUTED}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **more}


def scatter(meta: str, name: str, x: Any, y: Any, mode: str = "lines", **more: Any) -> Trace:
    """Return a trace tagged `meta`, which is in the legend if it has a `name`."""
    named = {"meta": meta, "name": name, "showlegend": bool(name)}
    return {"type": "scatter", "mode": mode, "x": numbers(x), "y": numbers(y), **named, **more}


def guide(across: str, at: float, ref: str, colour: str = MUTED, dash: str = "dot") -> Trace:
    """Return a rule across the whole figure: level if `across` is "x", else upright."""
    other = "y" if across == "x" else "x"
    ends = {f"{across}0": 0, f"{across}1": 1, f"{other}0": at, f"{other}1": at}
    look = {"line": {"color": colour, "width": 1.25, "dash": dash}, "layer": "below"}
    return {"type": "line", f"{across}ref": "paper", f"{other}ref": ref, **ends, **look}


def title(text: str) -> dict[str, Any]:
    """Return a heading for the top of a figure, above its legend."""
    return {
        "text": text,
        "font": {"size": 15},
        "x": 0.5,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 10},
    }


def contour(x: ArrayLike, y: ArrayLike, z: ArrayLike, **more: Any) -> Trace:
    """Return a contour trace of `z`, indexed [y, x]."""
    grid = {"x": numbers(x), "y": numbers(y), "z": numbers(np.asarray(z).round(4))}
    return {"type": "contour", **grid, "line": {"width": 0}, "showlegend": False, **more}


def probability_map(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Trace:
    """Return a probability in bands of a tenth, each with its value written on its edge."""
    labels = {"showlabels": True, "labelfont": {"size": 11, "color": INK}}
    return contour(
        x,
        y,
        z,
        meta="map",
        colorscale=[[0, PAPER], [1, COOL]],
        contours={"start": 0.1, "end": 0.9, "size": 0.1, **labels},
        line={"width": 0.5, "color": AXIS},
        showscale=False,
        hovertemplate="%{z:.2f}<extra></extra>",
    )


def level_line(x: ArrayLike, y: ArrayLike, z: ArrayLike, level: float, name: str) -> Trace:
    """Return the line on which `z` equals `level`."""
    return contour(
        x,
        y,
        z,
        meta="level",
        name=name,
        contours={"type": "constraint", "operation": "=", "value": level},
        line={"color": INK, "width": 2, "dash": "dash"},
        hoverinfo="skip",
        showlegend=True,
    )


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """Return a figure in the house style."""
    legend = {
        "orientation": "h",
        "x": 0.5,
        "xanchor": "center",
        "y": 1.01,
        "yanchor": "bottom",
        "font": {"size": 14},
        "bgcolor": CLEAR,
        "itemclick": False,
        "itemdoubleclick": False,
        "itemwidth": 34,
    }
    house = {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 56, "r": 16, "t": 68 if "title" in layout else 58, "b": 52},
        "showlegend": True,
        "legend": legend,
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": AXIS, "font": {"color": INK}},
        "modebar": {"bgcolor": CLEAR, "color": AXIS, "activecolor": INK, "uirevision": "kept"},
    }
    return {"data": traces, "layout": house | layout}


def placeholder(text: str) -> Figure:
    """Return a figure that only says why there is nothing to draw."""
    hidden = {"visible": False, "fixedrange": True}
    middle = note(text, 0.5, 0.6, xref="paper", yref="paper")
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[middle])
