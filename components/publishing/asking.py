"""From a link and Python values to the settings of one view. Whatever is wrong is a ValueError."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from urllib.parse import parse_qsl, urlencode

import numpy as np

from components.kit.methods import RESERVED
from components.kit.settings import Texts, as_text, quoted
from components.page import links
from components.page.registry import DEFAULTS, UNLINKED, VIEWS, PageSettings
from compute.rules.base import MeansRule


class _Writer:
    """Writes Python values as a link holds them, and gathers the user's own rules among them."""

    def __init__(self) -> None:
        self.rules: dict[str, MeansRule] = {}

    def _name_of(self, rule: MeansRule) -> str:
        for name, known in self.rules.items():
            if known.identity == rule.identity:
                return name
            if known.name == rule.name:
                raise ValueError(f"Two methods are named {quoted(rule.name)}. Rename one.")
        is_free = rule.name.isidentifier() and rule.name not in RESERVED
        name = rule.name if is_free else f"own-{len(self.rules) + 1}"
        # All p-norms have one title, which would not tell two curves apart.
        self.rules[name] = titled = copy.copy(rule)
        titled.wording = replace(rule.wording, title=rule.name)
        return name

    def text(self, value: object, between: str = ",") -> str:
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, MeansRule):
            return self._name_of(value)
        if callable(value):
            raise ValueError("A function is not a method. Wrap a cost in subsetlab.discrepancy.")
        if isinstance(value, bool):
            return "yes" if value else ""
        if isinstance(value, Mapping):
            return ";".join(f"{name}:{self.text(part)}" for name, part in value.items())
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return between.join(map(self.text, value))
        return as_text(value)


def written(settings: Mapping[str, object]) -> tuple[Texts, dict[str, MeansRule]]:
    """Return Python values as texts, and the user's own rules under the names that those use."""
    writer, texts = _Writer(), {}
    for name, value in settings.items():
        try:
            texts[name] = writer.text(value, "\n" if name == "data_require" else ",")
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return texts, writer.rules


def _query(link: str) -> str:
    if not isinstance(link, str):
        raise ValueError(f"link must be text, such as 'v3=6', not {type(link).__name__}.")
    start, mark, rest = (link := link.strip().partition("#")[0]).partition("?")
    # In a bare query, a question mark is part of some value.
    if "=" in start:
        return link
    return rest if mark or "/" in start else link


def _check_names(names: Iterable[str], tab: str | None = None) -> None:
    """Refuse a name that is no setting, or that would do nothing to the view on `tab`."""
    fields = [*PageSettings.model_fields, *VIEWS[tab].settings.model_fields] if tab else DEFAULTS
    allowed = [name for name in fields if name not in UNLINKED]
    for name in names:
        if name not in allowed:
            near = [one for one in allowed if one.endswith(f"_{name}")]
            near += get_close_matches(name, allowed, 1, 0.7)
            where = f" of the tab {tab}" if tab else ""
            hint = f"Did you mean {near[0]}?" if near else "docs/links.md lists them."
            raise ValueError(f"{quoted(name)} is not a setting{where}. {hint}")


def asked(link: str, settings: Texts) -> Texts:
    """Return the tab and its settings, from a link and others that override it."""
    _check_names(settings)
    pairs = parse_qsl(query := _query(link), keep_blank_values=True)
    opened = links.read(query)[0] if settings else {}
    # A lesson's name alone means its first step, and must still do so beside other settings.
    if opened.get("step") and "step" not in dict(pairs) and "lesson" not in settings:
        pairs.append(("step", opened["step"]))
    kept = [(name, text) for name, text in pairs if name not in settings]
    texts, problems = links.read(urlencode([*kept, *settings.items()]))
    if problems:
        raise ValueError(" ".join(problems[: links.MOST_NAMED]))
    texts = {"tab": DEFAULTS["tab"]} | texts
    # The exercises follow `seed` on any tab.
    _check_names(
        (name for name in settings if name != "seed" or "lesson" not in texts), texts["tab"]
    )
    if (texts["tab"], texts.get("source")) == ("data", "own"):
        raise ValueError(
            "source: A link carries no file. Choose an example, or use subsetlab select --report."
        )
    return texts
