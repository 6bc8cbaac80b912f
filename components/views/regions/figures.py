"""The plane of differences, and the regions drawn on it."""

from html import escape
from textwrap import wrap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.kit import theme
from components.kit.methods import title
from components.kit.theme import STYLES, Figure, Trace, numbers
from components.views.regions.settings import RegionSettings
from compute.plane.regions import Frame, Region
from compute.selection.adaptive import notch
from compute.selection.geometry import differences

TRUE_AXES = ("True μ₁ − μ₂", "True μ₁ − μ₃")
OBSERVED_AXES = ("μ̂₁ − μ̂₂", "μ̂₁ − μ̂₃")


def far_edge(frame: Frame) -> float:
    """Return a distance well past the view, so that panning finds the picture already there."""
    return 3 * max(map(abs, frame))


def area(points: ArrayLike, colour: str, **more: Any) -> Trace:
    """Return a filled polygon."""
    x, y = zip(*numbers(points), strict=True)
    filled = {"fill": "toself", "fillcolor": colour, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "none", "x": x, "y": y, **filled, **more}


def kept_side(region: Region, frame: Frame, colour: str, **more: Any) -> Trace:
    """Return the fill of a region."""
    line = region.reaching(far_edge(frame), far_edge(frame))
    return area([*numbers(line), (line[-1, 0], line[0, 1])], colour, **more)


def curves(regions: dict[str, Region], settings: RegionSettings) -> list[Trace]:
    """Return each method's boundary, extended past the view."""
    traces, frame = [], settings.frame
    for method in theme.widest_first(list(regions)):
        x, y = numbers(regions[method].reaching(far_edge(frame), far_edge(frame)).T)
        # Plotly would otherwise thin out vertices that it thinks add nothing.
        line = STYLES[method].line | {"simplify": False}
        traces.append(
            theme.method_trace(method, settings.rho, x=x, y=y, line=line, hoverinfo="skip")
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
    if right > 0.2 * width and top > 0.12 * height and not settings.refused:
        centre = (max(left, 0) + right) / 2, (max(bottom, 0) + top) / 2
        notes.append(
            theme.note(f"System 1<br>{'is' if settings.shows_hill else 'looks'} best", *centre)
        )
    if settings.focus not in regions:
        return notes
    region, name = regions[settings.focus], STYLES[settings.focus].label
    # In one place, so that a slider moves only the curves.
    head = (right - 0.02 * width, min(top, 0) - 0.025 * height)
    foot = (head[0], head[1] - 0.1 * height)
    if region.holds(foot) and bottom < foot[1] and not (top < 0 and settings.refused):
        text = f"System 1 kept<br>by {name} (shaded)"
        notes.append(theme.note(text, *head, xanchor="right", yanchor="top"))
    corner = (left + 0.01 * width, bottom + 0.01 * height)
    if not region.holds(corner):
        notes.append(theme.note("System 1 screened out", *corner, xanchor="left", yanchor="bottom"))
    return notes


def regions_figure(settings: RegionSettings, regions: dict[str, Region]) -> Figure:
    """Return every boundary, with one method's kept side shaded."""
    frame, far = settings.frame, far_edge(settings.frame)
    traces = [area([(0, 0), (far, 0), (far, far), (0, far)], STYLES["bayes"].tint(0.13))]
    if settings.focus in regions:
        shade = STYLES[settings.focus].tint(0.1)
        traces.append(kept_side(regions[settings.focus], frame, shade, meta="shade"))
    veil = {"bgcolor": theme.VEIL} if settings.show != "verdicts" or settings.zoom else {}
    notes = [label | veil for label in _labels(settings, regions)] + _missing(settings)
    titles = TRUE_AXES if settings.shows_hill else OBSERVED_AXES
    traces += curves(regions, settings)
    if settings.focus == "adaptive" and regions and settings.show == "verdicts":
        traces.append(_notch(settings))
    return plane(traces, frame, titles, annotations=notes)
