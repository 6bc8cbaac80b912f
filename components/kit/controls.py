"""Controls, each bound to one setting.

The browser keeps every setting as text (scripts/state.js). A `Form` builds the controls and records
which setting each one edits, so no view writes a callback of its own.

`when` shows a control only for some settings: "tab=size,inclusion&instance=typed|tab=regions".
A setting that is a list matches if any of its words does, and "field!=a,b" if none does.
A lesson's step shows only the controls that it names, by their `data-control`.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import unescape
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from components.kit.settings import Texts, as_text
from components.kit.theme import STYLES, css_class
from components.teaching.glossary import terms_in


def data(**values: str | None) -> dict[str, Any]:
    """Return data- attributes for an HTML component."""
    return {f"data-{name}": value for name, value in values.items() if value is not None}


def aria(**values: str) -> dict[str, Any]:
    """Return aria- attributes for an HTML component."""
    return {f"aria-{name}": value for name, value in values.items()}


def log_stops(low: float, high: float, count: int = 201) -> list[float]:
    """Return a logarithmic slider's positions, which land on the round numbers they pass."""
    stops = np.geomspace(low, high, count)
    for round_number in np.outer(10.0 ** np.arange(-4, 5), [1, 2, 3, 4, 5]).ravel():
        if low <= round_number <= high:
            stops[np.abs(np.log(stops / round_number)).argmin()] = round_number
    return [float(f"{stop:.3g}") for stop in stops]


def typeset(label: str) -> list[Any]:
    """Return a label with superscripts as Dash children."""
    stem, *raised = map(unescape, re.split("</?sup>", str(label)))
    return [html.Span([stem, *(html.Sup(text) for text in raised if text)])]


def method_name(method: str) -> list[Any]:
    """Return a method's name after a sample of its line, as Dash children."""
    return [html.Span(className=f"swatch {css_class(method)}"), *typeset(STYLES[method].label)]


def button(text: str, sets: str, when: str | None = None) -> html.Button:
    """Return a button that applies settings, written as in a link."""
    return html.Button(text, **data(set=sets, when=when))


def _words(part: Any) -> Iterator[str]:
    """Yield the text in a tree of components, as HTML."""
    if isinstance(part, str):
        yield part
    elif isinstance(part, html.Sup | html.Sub):
        tag = type(part).__name__.lower()
        yield f"<{tag}>{''.join(_words(part.children))}</{tag}>"
    elif isinstance(part, list | tuple):
        for child in part:
            yield from _words(child)
    elif isinstance(part, Component):
        yield " "
        yield from _words(getattr(part, "children", None))
        for option in getattr(part, "options", []):
            yield from (" ", *_words(option["label"]))
        yield " "


def _defined(part: Any) -> dict[str, Any]:
    """Return the attribute that names the glossary's terms in `part`, if it has any."""
    return data(term=" ".join(terms_in("".join(_words(part)))) or None)


def _label(text: str, control: str) -> html.Label:
    return html.Label(text, htmlFor=control, **_defined(text))


@dataclass(frozen=True)
class Section:
    """A titled group of controls. Sections from all views are listed by `rank`."""

    rank: int
    title: Any
    when: str
    children: Sequence[Component]
    side: str = "controls"
    """Or "beside", for above the readout; "tools", for beside the headline; "sequel", under it."""
    is_helped: bool = True
    """Whether one button defines all its labels, for those who cannot point at them."""

    def _section(self, parts: list[Component], when: str | None) -> html.Section:
        if terms := self.is_helped and _defined(parts):
            name = aria(label="What these words mean")
            parts = [*parts, html.Button("?", className="term help", **terms, **name)]
        return html.Section(parts, className="helped" if terms else None, **data(when=when))

    def component(self) -> Component:
        """Build it. Its labels are defined on hover."""
        title: list[Component] = [html.H2(self.title, **_defined(self.title))] if self.title else []
        return self._section([*title, *self.children], self.when)


@dataclass(frozen=True)
class Fold(Section):
    """A section that is folded away, and says its present value (scripts/folds.js)."""

    says: Sequence[Mapping[str, str]] = ()
    """Phrases, by condition. Of each mapping the first that holds is said, with its {fields}."""
    switch: tuple[str, str] | None = None
    """The settings that opening it applies, and those that closing it does."""

    def component(self) -> Component:
        """Return the fold, whose summary says its present value."""
        value = html.Span(**data(says=json.dumps([list(one.items()) for one in self.says])))
        opens, closes = self.switch or (None, None)
        return html.Details(
            [html.Summary([html.Span(self.title), value]), self._section([*self.children], None)],
            className="fold",
            **data(when=self.when, opens=opens, closes=closes),
        )


class Form:
    """Builds controls, and remembers their bindings."""

    def __init__(self, defaults: Texts) -> None:
        self.defaults = defaults
        self.bindings: dict[str, dict[str, Any]] = {}

    def _bind(self, control: str, field: str, kind: str, name: str, **more: Any) -> str:
        self.bindings[control] = {"field": field, "kind": kind, "name": name, **more}
        return control

    def _field(self, field: str, kind: str, when: str | None, *children: Any) -> html.Div:
        problem = html.P(id=f"{field}-error", className="error", role="alert")
        marks = data(when=when, control=field)
        return html.Div([*children, problem], className=f"field {kind}", **marks)

    def _input(self, field: str, label: str, name: str, keyboard: str) -> list[Component]:
        self._bind(field, field, "text", name)
        return [_label(label, field), html.Div(**data(box=field, keyboard=keyboard))]

    def box(
        self, field: str, label: str, when: str | None = None, *, signed: bool = False
    ) -> html.Div:
        """Return a box for one number. A phone's number pad has no minus, hence `signed`."""
        keyboard = "text" if signed else "decimal"
        return self._field(field, "box", when, *self._input(field, label, label, keyboard))

    def line(self, field: str, label: str, when: str | None = None) -> html.Div:
        """Return a full-width box for a list."""
        return self._field(field, "line", when, *self._input(field, label, label, "text"))

    def slider(
        self,
        field: str,
        label: str,
        name: str,
        stops: list[float],
        when: str | None = None,
        *,
        inline: bool = False,
        most: str | None = None,
    ) -> html.Div:
        """Return a slider over `stops`, with a box for an exact value; `inline` if on one line.

        Its track ends at the value of the setting `most`, if one is named.
        """
        track = {"stops": list(map(as_text, stops))} | ({"most": most} if most else {})
        slider = dcc.Slider(
            id=self._bind(f"{field}-slider", field, "slider", name, **track),
            min=0,
            max=len(stops) - 1,
            step=1,
            value=int(np.abs(np.array(stops) - float(self.defaults[field])).argmin()),
            marks=None,
            updatemode="drag",
            allow_direct_input=False,
        )
        box = self._input(field, label, name, "decimal" if stops[0] >= 0 else "text")
        look = "box inline" if inline else "box"
        return self._field(field, look, when, *box, html.Div(slider, className="track"))

    def redraw(self, field: str, label: str = "Seed") -> html.Div:
        """Return a seed's box, beside a button that steps it on."""
        again = html.Button("Redraw", **data(step=f"{field},1,999999999"))
        return html.Div([again, self.box(field, label)], className="beside")

    def radio(
        self,
        field: str,
        name: str,
        options: Mapping[str, Any],
        when: str | None = None,
        look: str = "options",
    ) -> html.Div:
        """Return a choice between a few options, all in sight."""
        control = dcc.RadioItems(
            _options(options),
            self.defaults[field],
            id=self._bind(field, field, "one", name, choices=list(options)),
        )
        return self._field(field, look, when, control)

    def checklist(
        self, field: str, name: str, options: Mapping[str, Any], when: str | None = None
    ) -> html.Div:
        """Return a choice of any number of options."""
        chosen = [word for word in self.defaults[field].split(",") if word]
        control = dcc.Checklist(
            _options(options), chosen, id=self._bind(field, field, "many", name)
        )
        return self._field(field, "options", when, control)

    def menu(
        self,
        field: str,
        name: str,
        options: Mapping[str, Any],
        when: str | None = None,
        *,
        wide: bool = False,
    ) -> html.Div:
        """Return a drop-down choice, with its name beside it unless it is `wide`."""
        self._bind(field, field, "one", name, choices=list(options))
        control = _dropdown(field, options, self.defaults[field])
        if wide:
            return self._field(field, "line", when, control)
        return self._field(field, "menu", when, _label(name, field), control)

    def answers(self, control: str, name: str, options: Mapping[str, str]) -> html.Div:
        """Return answers to a question, all in sight, that each apply several settings."""
        self._bind(control, "", "preset", name, options=list(options))
        radio = dcc.RadioItems(_options(options), next(iter(options)), id=control)
        return html.Div(radio, className="field options", **data(control=control))

    def presets(self, control: str, name: str, options: Mapping[str, Any]) -> html.Div:
        """Return a menu whose options each apply several settings, written as in a link."""
        self._bind(control, "", "preset", name, options=list(options))
        menu = _dropdown(control, options, next(iter(options)))
        parts = [_label(name, control), menu]
        return html.Div(parts, className="field menu", **data(control=control))


def _dropdown(control: str, options: Mapping[str, Any], value: str) -> dcc.Dropdown:
    return dcc.Dropdown(
        _options(options),
        value,
        id=control,
        clearable=False,
        searchable=False,
        maxHeight=340,
        placeholder="Your own",
    )


def _options(options: Mapping[str, Any]) -> Any:
    def shown(label: Any) -> Any:
        terms = _defined(label)
        return html.Span(label, **terms) if terms or isinstance(label, list) else label

    return [{"value": value, "label": shown(label)} for value, label in options.items()]
