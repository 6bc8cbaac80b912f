"""SubsetLab from Python: all of `compute`'s public names, and `figure` for any view of the page."""

# pyproject.toml installs this file at the top level. It imports nothing heavy until it is used.

from __future__ import annotations

from typing import TYPE_CHECKING

import compute

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from compute import *  # noqa: F403
else:
    __all__ = [*compute.__all__, "figure"]

    def __getattr__(name: str) -> object:
        if name not in compute.__all__:
            raise AttributeError(f"module 'subsetlab' has no attribute {name!r}")
        return getattr(compute, name)

    def __dir__() -> list[str]:
        return sorted(__all__)


def figure(link: str = "", **settings: object) -> Figure:
    """Draw any view of the page as the page exports it, with no server.

    Parameters
    ----------
    link : str, optional
        A whole address, its query, or a lesson's step, such as ``"tab=size&k=10"``.
    **settings
        Any of the view's settings, under their names in links. They override the link's. Give
        numbers, words, lists, booleans for ticks, and dictionaries for ``pin`` and ``ranges``.
        What `discrepancy` or `p_norm` returns can stand wherever a method's name does.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. Each method's trace has the method's name as its ``meta``.

    Raises
    ------
    ValueError
        If the link is damaged, or a setting is unknown, bad, or not one of this view's.

    Examples
    --------
    >>> drawn = figure(v3=6, methods=["d2", "bayes"])
    >>> [trace.meta for trace in drawn.data if trace.name]
    ['d2', 'bayes']
    """
    from components.publishing.figures import plotly_figure

    return plotly_figure(link, settings)
