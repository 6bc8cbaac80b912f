"""What the shell needs from a view, and what a view hands back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from components.kit.controls import Form, Section
from components.kit.settings import Settings, Texts
from components.kit.spreadsheet import Row
from components.kit.theme import Figure


@dataclass(frozen=True)
class Picture:
    """A view, drawn."""

    figure: Figure
    description: str
    """The figure in words, for screen readers."""
    readout: str
    """HTML for the panel beside the figure."""
    rows: Callable[[], Iterable[Row]]
    """The figure's numbers, header first."""
    handle: dict[str, Any] | None = None
    """A point that the user can move (scripts/handle.js)."""
    grips: list[list[float]] = field(default_factory=list)
    """The points of a boundary that the user can shape (scripts/grips.js)."""
    headline: str = ""
    """HTML to go above the figure."""
    caption: str = ""
    """The settings that an exported figure must state to stand alone."""
    refit: Texts = field(default_factory=dict)
    """Settings to adopt once the user lets go of the control."""
    sequel: str = ""
    """HTML to go under the headline, beside the control that it asks for."""
    report: Callable[[], str] | None = None
    """A page of HTML that stands alone."""
    digest: str | None = None
    """What the browser may send from now on in place of its file."""
    pending: float | None = None
    """The share that is done, if more is to come. The page shows this much, and asks again."""


@dataclass(frozen=True)
class View:
    """One tab, or one topic."""

    name: str
    title: str
    settings: type[Settings]
    draw: Callable[[Any], Picture]
    controls: Callable[[Form], list[Section]] = lambda form: []
    lane: Callable[[Any], str] = field(default=lambda settings: "heavy", kw_only=True)
    """Which of `hosting.lanes.LANES` draws it, given its settings."""
    unlinked: tuple[str, ...] = ()
    """Settings that stay out of links."""
    unread: tuple[str, ...] = field(default=(), kw_only=True)
    """Settings that a program may send it, but that on the page are another tab's alone."""
    borrowed: tuple[str, ...] = field(default=(), kw_only=True)
    """Settings that it reads from another tab, and that its Reset leaves as they are."""
    snapshots: Mapping[str, tuple[str, ...]] = field(default_factory=dict, kw_only=True)
    """Each of its settings that is a snapshot (snapshots.py), with the fields that it holds."""
    blank: Callable[[], str] | None = field(default=None, kw_only=True)
    """Returns HTML to stand above the figure until the first picture comes."""
    marks_terms: bool = True
    """Whether glossary terms are sought in the readout. One with users' text marks its own."""
    summary: str = ""
    """A topic's sentence in the index."""
