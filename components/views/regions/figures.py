"""The plane of differences, and the regions drawn on it."""

from html import escape
from textwrap import wrap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.kit import theme
from components.kit.methods import title
from components.kit.theme import STYLES, Figure, Trace, numbers
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.numerics.known.adaptive import notch
from compute.numerics.known.geometry import differences
from compute.plane.regions import Frame, Region

TRUE_AXES = ("System 1’s true lead over System 2, μ₁ − μ₂", "Its true lead over System 3, μ₁ − μ₃")
OBSERVED_AXES = ("System 1’s lead over System 2, μ̂₁ − μ̂₂", "Its lead over System 3, μ̂₁ − μ̂₃")
OPENING = RegionSettings.model_fields


def far_edge(frame: Frame) -> float:
    """Return a distance well past the view, so that panning finds the picture already there."""
    return 3 * max(map(abs, frame))


def area(points: ArrayLike, colour: str, **more: Any) -> Trace:
    """Return a filled polygon."""
    filled = {"fill": "toself", "fillcolor": colour, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "none", **theme.line_of(points), **filled, **more}


def kept_side(region: Region, frame: Frame, colour: str, **more: Any) -> Trace:
    """Return the fill of a region."""
    return area(region.filled(far_edge(frame), far_edge(frame)), colour, **more)


def curves(regions: dict[str, Region], settings: RegionSettings) -> list[Trace]:
    """Return each method's boundary, extended past the view."""
    traces, frame = [], settings.frame
    for method in theme.widest_first(list(regions)):
        points = theme.line_of(regions[method].reaching(far_edge(frame), far_edge(frame)))
        # Plotly would otherwise thin out vertices that it thinks add nothing.
        line = STYLES[method].line | {"simplify": False}
        traces.append(
            theme.method_trace(method, settings.rho, **points, line=line, hoverinfo="skip")
        )
    return traces


def plane(
    traces: list[Trace], frame: Frame, titles: tuple[str, str] = OBSERVED_AXES, **layout: Any
) -> Figure:
    """Return a figure of the plane, with equal scales and fixed axes."""
    fixed = {"constrain": "domain", "automargin": False, "nticks": 11}
    return theme.figure(
        traces,
        xaxis=theme.axis(titles[0], range=frame[:2], **fixed),
        yaxis=theme.axis(titles[1], range=frame[2:], scaleanchor="x", **fixed),
        **layout,
    )


def true_handle(settings: RegionSettings) -> dict[str, Any]:
    """Return the handle that moves the true means."""
    return {"kind": "truth", "at": numbers(differences(settings.trio_means)), "label": "True means"}


def _missing(settings: RegionSettings) -> list[dict[str, Any]]:
    """Return a note in place of the curves that were asked for and do not exist."""
    if not (refused := settings.refused):
        return []
    box = {
        "bgcolor": theme.PAPER,
        "bordercolor": STYLES[next(iter(refused))].colour,
        "borderpad": 5,
    }
    lines = [
        escape(line, quote=False)
        for name, reason in refused.items()
        for line in wrap(f"No {title(name)} curve: {reason.split('. ')[0]}", 26)
    ]
    # No boundary enters this corner.
    corner = {"xref": "x domain", "yref": "y domain", "xanchor": "right", "yanchor": "top"}
    return [theme.note("<br>".join(lines), 0.99, 0.99, **corner, **box)]


def _notch(settings: RegionSettings) -> Trace:
    """Return an arrow along which System 1 does better, and leaves the adaptive rule's region."""
    x, y = notch(np.sqrt(settings.trio_variances), settings.alpha).T
    tip = {"symbol": "triangle-ne", "size": [0, 9], "color": theme.INK, "opacity": 1}
    line = {"color": theme.INK, "width": 2}
    return theme.scatter(
        "notch", "", x, y, "lines+markers", line=line, marker=tip, hoverinfo="skip"
    )


def _labels(settings: RegionSettings, regions: dict[str, Region]) -> list[dict[str, Any]]:
    left, right, bottom, top = settings.frame
    width, height = right - left, top - bottom
    notes = []
    if right > 0.2 * width and top > 0.12 * height and not (settings.refused or settings.leads):
        centre = (max(left, 0) + right) / 2, (max(bottom, 0) + top) / 2
        best = "is best" if settings.shows_hill else "looks best"
        notes.append(theme.note(f"System 1<br>{best}", *centre))
    if settings.focus not in regions:
        return notes
    region, name = regions[settings.focus], STYLES[settings.focus].label
    # In one place, so that a slider moves only the curves.
    head = (right - 0.02 * width, min(top, 0) - 0.025 * height)
    foot = (head[0], head[1] - 0.1 * height)
    if region.holds(foot) and bottom < foot[1] and not (top < 0 and settings.refused):
        text = f"System 1 kept<br>by {name} (shaded)"
        notes.append(theme.note(text, *head, xanchor="right", yanchor="top"))
    elif settings.leads and not region.is_empty:
        text = f"System 1 is kept by {name}<br>only where it is shaded"
        notes.append(theme.note(text, head[0], bottom + 0.1 * height, xanchor="right"))
    # Neither end of the label may lie on the kept side.
    if not any(region.holds((left + at * width, bottom + 0.04 * height)) for at in (0.01, 0.3)):
        out = f"screened out by {name} everywhere" if region.is_empty else "screened out"
        spot: Trace = {
            "xref": "x domain",
            "yref": "y domain",
            "xanchor": "left",
            "yanchor": "bottom",
        }
        notes.append(theme.note(f"System 1 {out}", 0.01, 0.01, **spot))
    return notes


def _hint(settings: RegionSettings) -> list[dict[str, Any]]:
    """Say what the point is, until it or the view has been moved. Paper leaves this out."""
    untouched = ("x", "y", "axes", "zoom", "show")
    if any(getattr(settings, name) != OPENING[name].default for name in untouched):
        return []
    arrow: Trace = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": theme.MUTED}
    spot: Trace = {"ax": -3.9, "ay": -4.45, "axref": "x", "ayref": "y", "standoff": 12}
    return [theme.note("the result: drag it", settings.x, settings.y, name="hint", **arrow, **spot)]


def regions_figure(scene: Scene) -> Figure:
    """Return every boundary, with one method's kept side shaded, and the pinned ones faint."""
    settings, regions = scene.settings, scene.regions
    frame, far = settings.frame, far_edge(settings.frame)
    # Among more rivals, leading these two is not looking best, and need not keep System 1.
    grey = theme.CLEAR if settings.leads else STYLES["bayes"].tint(0.13)
    traces = [area([(0, 0), (far, 0), (far, far), (0, far)], grey)]
    if settings.focus in regions:
        shade = STYLES[settings.focus].tint(0.18 if settings.leads else 0.1)
        traces.append(kept_side(regions[settings.focus], frame, shade, meta="shade"))
    is_crowded = settings.show != "verdicts" or settings.zoom
    veil = {"bgcolor": theme.VEIL} if is_crowded else {}
    notes = [label | veil for label in _labels(settings, regions)]
    notes += _missing(settings) + _hint(settings)
    titles = TRUE_AXES if settings.shows_hill else OBSERVED_AXES
    if scene.before:
        traces += map(theme.faint, curves(scene.before.regions, settings))
    traces += curves(regions, settings)
    if settings.focus == "adaptive" and regions and settings.show == "verdicts":
        traces += [] if settings.leads else [_notch(settings)]
    # For scripts/fitting.js, names.js and before.js.
    meta = {"far": far, "names": {name: str(STYLES[name].label) for name in regions}, "pin": "pin"}
    longest = max((len(STYLES[name].label.striptags()) for name in regions), default=0)
    margin = {"l": 56, "r": 26 + round(9.6 * longest), "t": 22, "b": 50}
    return plane(
        traces, frame, titles, annotations=notes, showlegend=False, margin=margin, meta=meta
    )
