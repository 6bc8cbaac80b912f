"""The lessons, each a short run of steps. docs/teaching.md describes their files."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

from components.teaching.texts import in_order, read

_HEADING = re.compile(r"^## (.+) \{#([a-z0-9-]+)\}\n((?:\w+:.*\n)*)", re.MULTILINE)
_KEYS = {"view", "controls", "readout", "predict"}


@dataclass(frozen=True)
class Step:
    """One idea: its words, its whole view, and the parts of the page that it needs."""

    lesson: str
    name: str
    title: str
    text: str
    view: dict[str, str]
    """Every setting that differs from its default, the tab among them."""
    controls: list[str]
    readout: list[str]
    """The ids of the parts of the readout to show."""
    predict: bool
    """It asks a question, which the next step answers."""

    @property
    def link(self) -> str:
        """The settings that open it."""
        return f"lesson={self.lesson}&step={self.name}"


@dataclass(frozen=True)
class Lesson:
    """A title, a sentence on what it teaches, and its steps by name."""

    name: str
    title: str
    summary: str
    steps: dict[str, Step]

    @classmethod
    def read(cls, path: Path) -> "Lesson":
        """Read a file named like ``2-test.md``. The number orders; the rest names it in links."""
        header, body = read(path)
        name, steps = path.stem.split("-", 1)[1], {}
        _, *parts = _HEADING.split(body)
        for title, step, lines, text in zip(*[iter(parts)] * 4, strict=True):
            said = dict(re.findall(r"(\w+): *(.*)", lines))
            if step in steps or set(said) - _KEYS:
                raise ValueError(f"{path.name}: step {step} is repeated, or has an unknown key.")
            view = dict(parse_qsl(f"{header['view']}&{said.get('view', '')}", True))
            controls, readout = (said.get(key, "").split() for key in ("controls", "readout"))
            steps[step] = Step(
                name, step, title, text.strip(), view, controls, readout, "predict" in said
            )
        return cls(name, header["title"], header["summary"], steps)

    @property
    def first(self) -> Step:
        """The step that it begins with."""
        return next(iter(self.steps.values()))


LESSONS = {lesson.name: lesson for lesson in map(Lesson.read, in_order("**/lessons/*.md"))}
STEPS = [step for lesson in LESSONS.values() for step in lesson.steps.values()]
