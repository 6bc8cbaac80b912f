"""Any view, drawn in this process as the page would end up showing it."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import plotly.graph_objects as go
from pydantic_core import from_json, to_json

from components.hosting.jobs import without_server
from components.kit import methods, theme
from components.kit.settings import Texts
from components.kit.view import Picture
from components.page.registry import DEFAULTS, VIEWS
from components.publishing import asking, paper
from components.views.topics.index import INDEX, NAMES
from compute.rules.base import MeansRule

# A refit can bring another, as when new axes leave room to spare.
MOST_REFITS = 4
_offering = threading.RLock()


@contextmanager
def offering(rules: Mapping[str, MeansRule]) -> Iterator[None]:
    """Offer the user's own rules among the methods, for this long only."""
    with _offering:
        before = methods.own()
        methods.adopt(before | dict(rules))
        try:
            yield
        finally:
            methods.adopt(before)


def _zoom(figure: theme.Figure, ranges: str) -> None:
    """Do as `applyRanges` does in scripts/zoom.js."""
    layout = figure["layout"]
    for part in filter(None, ranges.split(";")) if layout.get("uirevision") else ():
        name, _, ends = part.partition(":")
        axis = layout.get(f"{name[0]}axis{name[1:]}")
        if axis and not axis.get("fixedrange"):
            axis |= {"range": [float(end) for end in ends.split(",")], "autorange": False}


def _picture(texts: Texts) -> Picture:
    view = VIEWS[texts["tab"]]
    with without_server():
        return view.draw(view.settings.model_validate(texts))


def _at_fault(texts: Texts) -> str:
    """Name the setting without which Your data has an answer, or else all that were changed."""
    fields = VIEWS["data"].settings.model_fields
    changed = [name for name in fields if texts.get(name, DEFAULTS[name]) != DEFAULTS[name]]
    # From the last, since the example comes first and is the least likely to be the mistake.
    for name in reversed(changed):
        if _picture(texts | {name: DEFAULTS[name]}).figure["data"]:
            return name
    return ", ".join(changed)


def drawn(texts: Texts) -> Picture:
    """Return the picture for some settings, zoomed. Its figure is the caller's own to change."""
    view, picture = VIEWS[texts["tab"]], _picture(texts)
    figure = picture.figure
    if view is INDEX:
        figure = theme.placeholder(f"Give a topic as the tab: {', '.join(NAMES)}")
    elif view.name == "data" and not figure["data"]:
        raise ValueError(f"{_at_fault(texts)}: {picture.description}")
    # As the page gets it. Cached figures, and the parts that traces share, must stay as they are.
    figure = from_json(to_json(figure, inf_nan_mode="null", fallback=lambda part: part.tolist()))
    _zoom(figure, texts.get("ranges", ""))
    return replace(picture, figure=figure)


def settled(texts: Texts) -> tuple[Texts, Picture]:
    """Adopt what a view asks for, such as wider axes. Return those settings and their picture."""
    picture = drawn(texts)
    for _ in range(MOST_REFITS):
        if picture.refit.items() <= texts.items():
            break
        picture = drawn(texts := texts | picture.refit)
    return texts, picture


def plotly_figure(link: str, settings: Mapping[str, object]) -> go.Figure:
    """Do the work of `subsetlab.figure`."""
    texts, rules = asking.written(settings)
    with offering(rules):
        figure = paper.for_paper(settled(asking.asked(link, texts))[1], paper.Look())
    # The page has no template, and Plotly's default one would restyle the figure.
    return go.Figure(figure["data"], figure["layout"] | {"template": {}})
