"""The figures of the good selection topic."""

from typing import Any

import numpy as np

from components.kit import theme
from components.kit.theme import AXIS, COOL, INK, PAPER, STYLES, WARM, Figure, Trace, numbers
from components.views.regions.figures import TRUE_AXES
from components.views.topics.good.settings import GoodSettings
from compute.support.arrays import Floats
from compute.topics.good.maps import Maps

SYSTEMS = (("1, best", "d1", "dash"), ("2, rising", "dinf", "dot"), ("3, bad", "d2", "solid"))


def _line(meta: str, x: Any, y: Any, **more: Any) -> Trace:
    return {"type": "scatter", "mode": "lines", "meta": meta, "x": x, "y": y, **more}


def _bands(axis: Floats, chances: Floats, alpha: float) -> Trace:
    """Colour by band, warm below 1 − α. Even tenths would paint all that is above it alike."""
    below = [level for level in (0.2, 0.4, 0.6, 0.8) if level < 0.99 - alpha]
    levels = [*below, *(1 - alpha / part for part in (1, 2.5, 10, 50))]
    # The scale breaks at 1 − α, so that no failing band fades into the paper of either theme.
    edge = (len(below) + 0.1) / len(levels)
    return theme.contour(
        axis,
        axis,
        np.interp(chances + 1e-6, [0, *levels, 1], np.arange(len(levels) + 2)).round(2),
        meta="bands",
        colorscale=[[0, STYLES["d2"].colour], [edge, WARM], [edge, PAPER], [1, COOL]],
        contours={"start": 1, "end": len(levels), "size": 1},
        line={"width": 0.5, "color": AXIS},
        colorbar=theme.COLOURBAR
        | {
            "tickvals": list(range(1, len(levels) + 1)),
            "ticktext": [f"{level:.4g}" for level in levels],
        },
        hoverinfo="skip",
    )


def _zone(delta: float, far: float, measure: str) -> list[Trace]:
    """Hatch the indifference zone: three strips, each along a tie for first place."""
    # Cut at the map's edge, so that zooming out shows no hatching beyond it.
    x = [delta, delta, far, far, 0, delta - far, -far, -far, -delta, -delta]
    y = [far, delta, delta, -delta, -delta, -far, -far, delta - far, 0, far]
    hatch = {"shape": "/", "fgcolor": INK, "bgcolor": theme.CLEAR, "solidity": 0.06, "size": 11}
    zone = _line(
        "zone",
        x,
        y,
        name="indifference zone",
        fill="toself",
        fillpattern=hatch,
        line={"width": 0},
        hoverinfo="skip",
    )
    quiet: Trace = {"hoverinfo": "skip", "showlegend": False}
    sides = ([*ends[:3], None, *ends[3:6], None, *ends[7:]] for ends in (x, y))
    edges = _line("zone edges", *sides, line={"color": INK, "width": 2}, **quiet)
    if measure == "pcs":
        return [zone, edges]
    hexagon = numbers(delta * np.array([[1, 1, 0, -1, -1, 0, 1], [0, 1, 1, 0, -1, -1, 0]]))
    return [zone, edges, _line("all good", *hexagon, line={"color": INK, "width": 1}, **quiet)]


def chance_map(found: Maps, s: GoodSettings, title: str) -> Figure:
    """Return PCS or PGS over the true differences, with the zone and the worst point."""
    measure, delta, alpha, reach = s.good_picture, s.good_delta, s.good_alpha, s.reach
    chances, worst = found.chances[measure], found.worst[measure]
    # A hair under the target, which the subset rules touch without crossing.
    level = theme.level_line(found.axis, found.axis, chances, 1 - alpha - 1e-4, "1 − α")
    level |= {"hoverinfo": "z", "showlegend": worst.chance < 1 - alpha - 1e-4}
    cross = {"symbol": "x", "size": 15, "color": INK, "line": {"color": PAPER, "width": 1.5}}
    mark = _line(
        "worst",
        [worst.at[0]],
        [worst.at[1]],
        mode="markers",
        showlegend=False,
        marker=cross,
        hoverinfo="skip",
    )
    corners = [(1, 0.97, 0.97), (2, -0.97, 0.97), (3, 0.97, -0.97)]
    label: Trace = {"font": {"size": 13, "color": INK}, "bgcolor": theme.VEIL}
    notes = [
        theme.note(
            f"{system} leads<br>by δ or more",
            x * reach,
            y * reach,
            xanchor="right" if x > 0 else "left",
            yanchor="top" if y > 0 else "bottom",
            **label,
        )
        for system, x, y in corners
    ]
    side: Trace = {"xanchor": "left", "xshift": 11}
    if worst.at[0] > reach / 2:
        side = {"xanchor": "right", "xshift": -11}
    notes.append(
        theme.note(f"<b>worst: {worst.chance:.3f}</b>", worst.at[0], worst.at[1], **label | side)
    )
    if measure == "pgs":
        notes.append(theme.note("all good", -0.2 * delta, -0.35 * delta, **label))
    zone = _zone(delta, float(found.axis[-1]), measure)
    span: Trace = {"range": [-reach, reach], "constrain": "domain", "automargin": False}
    return theme.figure(
        [_bands(found.axis, chances, alpha), level, *zone, mark],
        xaxis=theme.axis(TRUE_AXES[0], **span),
        yaxis=theme.axis(TRUE_AXES[1], scaleanchor="x", **span),
        title=theme.title(title),
        annotations=notes,
        uirevision=f"good map {reach}",
    )


def rising_rival(
    second: Floats, chances: Floats, alpha: float, verb: str, title: str, top: float
) -> Figure:
    """Return each system's chance of being returned, up to `top`, as System 2 catches up."""
    traces = [
        _line(
            f"system {at + 1}",
            numbers(second),
            numbers(chances[:, at]),
            name=name,
            line={"color": STYLES[style].colour, "dash": dash, "width": 3},
            hovertemplate="%{y:.3f}",
        )
        for at, (name, style, dash) in enumerate(SYSTEMS)
    ]
    rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": {"color": AXIS, "width": 1}}
    marks = {name: y for name, y in (("α", alpha), ("1 − α", 1 - alpha)) if y < top}
    return theme.figure(
        traces,
        xaxis=theme.axis("True μ₂ − μ₁, with μ₃ = μ₁ − δ", range=[second[0], 0]),
        yaxis=theme.axis(f"Each system’s P({verb})", range=[0, 1.01 * top]),
        title=theme.title(title),
        shapes=[rule | {"y0": y, "y1": y, "layer": "below"} for y in marks.values()],
        annotations=[
            theme.note(text, 1, y, xref="paper", xanchor="right", yanchor="bottom")
            for text, y in marks.items()
        ],
        uirevision=f"good rival {second[0]}",
    )
