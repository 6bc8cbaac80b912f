"""A snapshot is one setting that holds others as they once were, as in "alpha:0.1;v3:6".

The page takes one (scripts/snapshots.js) for Pin, and for the problem that is added to Compare.
A setting that it leaves out had its default.
"""

from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import TypeVar

from components.kit.settings import Settings, Texts, as_text, quoted

S = TypeVar("S", bound=Settings)


def packed(settings: Settings, fields: Sequence[str]) -> str:
    """Return a snapshot of some fields. The first is always in it, so that it is never empty."""
    now, defaults = settings.texts(), type(settings)().texts()
    kept = [name for name in fields if name == fields[0] or now[name] != defaults[name]]
    return ";".join(f"{name}:{now[name]}" for name in kept)


def unpacked(snapshot: str) -> Texts:
    """Return the settings that a snapshot names."""
    return dict(part.partition(":")[::2] for part in snapshot.split(";") if part)


def checked(snapshot: str, model: type[Settings], fields: Sequence[str]) -> str:
    """Return a snapshot, or raise ValueError unless it holds readable values of `fields` alone."""
    texts = unpacked(snapshot)
    if stray := next((name for name in texts if name not in fields), None):
        raise ValueError(f"It cannot hold {quoted(stray)}.")
    if texts and (problems := model.problems(texts)):
        raise ValueError(next(iter(problems.values())))
    return snapshot if texts else ""


def recalled(settings: S, snapshot: str, fields: Sequence[str]) -> S:
    """Return the settings with `fields` as a snapshot has them."""
    then = type(settings).model_validate(unpacked(snapshot))
    others = {name: text for name, text in settings.texts().items() if name not in fields}
    return type(settings).model_validate(others | {name: getattr(then, name) for name in fields})


def changes(
    before: Settings, after: Settings, named: Iterable[tuple[str, str]]
) -> list[tuple[str, str, str]]:
    """Return the name, the old text and the new of each of some named fields that has changed."""

    def shown(settings: Settings, field: str) -> str:
        return as_text(getattr(settings, field)).replace("-", "−").replace("e−", "e-")

    found = ((name, shown(before, field), shown(after, field)) for field, name in named)
    return [(name, old, new) for name, old, new in found if old != new]


def faint_caption(changed: Sequence[tuple[str, str, str]]) -> str:
    """Return the lines of a caption that say what the faint curves had."""
    said = "; ".join(f"{name} {old}" for name, old, _ in changed)
    return "".join(f"<br>{line}" for line in wrap(f"Faint, from before: {said}", 90) if said)
