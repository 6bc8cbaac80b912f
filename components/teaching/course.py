"""The lessons, each a short run of steps. docs/teaching.md describes their files."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from components.teaching.texts import in_order, read

HEADING = re.compile(r"^## (.+) \{#([a-z0-9-]+)\}\n((?:\w+:.*\n)*)", re.MULTILINE)
_OPTION = re.compile(r"^- \[([x ])\] (.+(?:\n  .+)*)\n?", re.MULTILINE)
KEYS = re.findall(
    r"\w+", "view controls readout predict ask task done solution record carry hold aside formerly"
)
ASKS = ("choice", "number", "click")


class StepError(ValueError):
    """A step that cannot be read, and the key at fault, if one is."""

    def __init__(self, lesson: str, step: str, key: str, problem: str) -> None:
        super().__init__(f"Lesson {lesson}: step {step} {problem}.")
        self.step, self.key, self.problem = step, key, problem


@dataclass(frozen=True)
class Option:
    """An answer that a question foresees."""

    answer: str
    """A choice's words, or the condition that a number or a click meets."""
    is_right: bool
    why: str


@dataclass(frozen=True)
class Task:
    """Something to bring about on the page."""

    text: str
    done: str
    """The condition that the settings then meet."""
    solution: str
    """Settings that meet it. Empty on a sheet that has no key."""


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
    """The next step answers its question."""
    ask: str = ""
    """The kind of answer that it takes, if any."""
    options: tuple[Option, ...] = ()
    task: Task | None = None
    carry: tuple[str, ...] = ()
    """Settings that Next brings along from the step before."""
    is_aside: bool = False
    """Next passes it by, and the step before offers it."""
    formerly: tuple[str, ...] = ()
    """Steps that were merged into it, whose links still open it."""
    record: str = ""
    """Settings that a published site must record beside the step's own, as in a link."""
    hold: tuple[str, ...] = ()
    """Settings that stay as the step has them, since its question or task depends on them."""

    @property
    def link(self) -> str:
        """The settings that open it."""
        return f"lesson={self.lesson}&step={self.name}"


def _option(mark: str, line: str) -> Option:
    # A condition may hold a bar of its own.
    answer, _, why = " ".join(line.split()).partition("` | " if line[0] == "`" else " | ")
    return Option(answer.strip("`"), mark == "x", why)


def _step(lesson: str, view: str, title: str, name: str, lines: str, text: str) -> Step:
    said = dict(re.findall(r"(\w+): *(.*)", lines))
    options = tuple(_option(*found) for found in _OPTION.findall(text))
    ask = said.get("ask", "choice" if options else "")
    unknown = next((key for key in said if key not in KEYS), "")
    of_task = [key for key in said if key in ("task", "done", "solution")]
    is_answered = any(one.is_right for one in options)
    for is_found, key, problem in (
        (unknown, unknown, f"has an unknown key, {unknown}. The keys are {', '.join(KEYS)}"),
        ("ask" in said and ask not in ASKS, "ask", f"must ask for one of {', '.join(ASKS)}"),
        (ask and not is_answered, "ask", "needs a right answer, as - [x]"),
        (len(of_task) % 3, "".join(of_task[:1]), "needs all of task, done and solution"),
    ):
        if is_found:
            raise StepError(lesson, name, key, problem)
    return Step(
        lesson,
        name,
        title,
        _OPTION.sub("", text).strip(),
        dict(parse_qsl(f"{view}&{said.get('view', '')}", True)),
        said.get("controls", "").split(),
        said.get("readout", "").split(),
        "predict" in said,
        ask,
        options,
        Task(said["task"], said["done"], said["solution"]) if "task" in said else None,
        tuple(said.get("carry", "").split()),
        "aside" in said,
        tuple(said.get("formerly", "").split()),
        said.get("record", ""),
        tuple(said.get("hold", "").split()),
    )


@dataclass(frozen=True)
class Lesson:
    """A title, a sentence on what it teaches, and its steps by name."""

    name: str
    title: str
    summary: str
    steps: dict[str, Step]
    view: str = ""
    """The settings that its steps add to."""
    is_own: bool = False
    """It came from `--lessons`."""

    @classmethod
    def read(cls, path: Path) -> "Lesson":
        """Read a file named like ``2-test.md``. The number orders; the rest names it in links."""
        return cls.of(path.stem.split("-", 1)[1], *read(path))

    @classmethod
    def of(cls, name: str, header: dict[str, Any], body: str) -> "Lesson":
        """Read a lesson's header and Markdown."""
        _, *parts = HEADING.split(body)
        steps = [_step(name, header["view"], *one) for one in zip(*[iter(parts)] * 4, strict=True)]
        by_name = {step.name: step for step in steps}
        if twin := next((step for step in steps if by_name[step.name] is not step), None):
            raise StepError(name, twin.name, "", "shares its name with another. Rename one")
        return cls(name, header["title"], header["summary"], by_name, header["view"])

    @property
    def first(self) -> Step:
        """The step that it begins with."""
        return next(iter(self.steps.values()))

    @property
    def path(self) -> list[Step]:
        """The steps that Next goes through."""
        return [step for step in self.steps.values() if not step.is_aside]

    def named(self, name: str) -> Step | None:
        """Return the step that has a name, or once had it."""
        return next((one for one in self.steps.values() if name in (one.name, *one.formerly)), None)


LESSONS = {lesson.name: lesson for lesson in map(Lesson.read, in_order("**/lessons/*.md"))}
STEPS = [step for lesson in LESSONS.values() for step in lesson.steps.values()]
CORE = list(LESSONS)[: list(LESSONS).index("summary") + 1]
_SPARED = ("noise", "classics", "corners", "kin", "best")
# The lessons to present in so many minutes.
ROUTES = {"50": [name for name in CORE if name not in _SPARED]}


def adopt(lessons: Mapping[str, Lesson]) -> None:
    """Offer the user's own lessons, in place of any before. Do it before the page is built."""
    for name in [name for name, lesson in LESSONS.items() if lesson.is_own]:
        del LESSONS[name]
    LESSONS.update(lessons)
    STEPS[:] = [step for lesson in LESSONS.values() for step in lesson.steps.values()]
