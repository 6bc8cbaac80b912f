"""`--lessons FOLDER`: a user's own lessons, checked against the page before anyone sees them."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from html import unescape
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlencode

from components.kit.controls import Form
from components.kit.errors import UserError
from components.kit.settings import Texts, quoted
from components.page import conditions, links
from components.page.exercises import EXERCISES
from components.page.registry import DEFAULTS, VIEWS
from components.teaching.course import LESSONS, Lesson, Step
from components.teaching.lesson_file import LessonError, LessonFile
from components.teaching.texts import COMPONENTS, to_html
from components.views import shared_controls

# The key that a fault is under, or else some words on its line; and the fault.
Fault = tuple[str, str, str]
_PICTURE_BESIDE = re.compile(r"""<img\b[^>]*\bsrc=["'](?!https?:|data:|/)([^"']*)""")
_PLACES = ("lesson", "step", "route", "handout")


@cache
def _controls(tab: str) -> set[str]:
    form = Form(DEFAULTS)
    sections = VIEWS[tab].controls(form)
    if "methods" in VIEWS[tab].settings.model_fields:
        sections = [*sections, *shared_controls.controls(form)]
        sections += VIEWS["inclusion"].controls(form) if tab != "regions" else []
    parts = (part for section in sections for part in section.component()._traverse())
    return {getattr(part, "data-control", "") for part in parts} - {""} | {"pin"}


@cache
def _readouts() -> re.Pattern[str]:
    """Match the ids in the views' templates. Drawing a step to find them could take minutes."""
    source = "".join(path.read_text("utf-8") for path in COMPONENTS.glob("views/**/*.html"))
    ids = {re.sub(r"{{.*?}}", "*", one) for one in re.findall(r'\bid="([^"]+)"', source)} - {"*"}
    ids |= {one for it in LESSONS.values() for step in it.steps.values() for one in step.readout}
    return re.compile("|".join(re.escape(one).replace(r"\*", r"[\w-]+") for one in ids))


def _unknown(name: str, what: str, known: set[str]) -> str:
    near = get_close_matches(name, known, 1)
    hint = f"Did you mean {near[0]}?" if near else "See docs/teaching.md."
    return f"{quoted(name)} is not {what}. {hint}"


def _of_settings(query: str, under: Texts) -> list[str]:
    """Say what cannot be read in some settings, when they are laid over others."""
    given = dict(parse_qsl(query, True))
    if unknown := [name for name in given if name not in DEFAULTS]:
        return [_unknown(unknown[0], "a setting", set(DEFAULTS))]
    if places := [name for name in given if name in _PLACES]:
        return [f"{places[0]} cannot be set here. Leave it out."]
    # A solution may press a button, which no link can.
    texts = under | given
    model = VIEWS.get(texts["tab"], VIEWS["regions"]).settings
    pressed = {name: texts.pop(name) for name in ("fit",) if name in texts}
    found = model.problems(pressed)
    return links.read(urlencode(texts))[1] + [f"{name}: {why}" for name, why in found.items()]


def _of_view(step: Step) -> Iterator[Fault]:
    yield from (("view", "", why) for why in _of_settings(urlencode(step.view), {}))
    tab = step.view["tab"]
    for key, query in (
        ("solution", step.task.solution if step.task else ""),
        ("record", step.record),
    ):
        if " " in query:
            yield key, "", "write settings as in a link, with no spaces."
        yield from ((key, "", why) for why in _of_settings(query, step.view))
    texts = [step.text, step.task.text if step.task else "", *(one.why for one in step.options)]
    html = "".join(map(to_html, texts))
    for query in map(unescape, re.findall(r'data-set="(.*?)"', html)):
        yield from (("", f"?{query}", why) for why in _of_settings(query, step.view))
    for path in _PICTURE_BESIDE.findall(html):
        yield (
            "",
            unquote(path),
            "no file beside a lesson is served. Give the picture's web address.",
        )
    for name in step.controls:
        if name not in _controls(tab):
            yield "controls", "", _unknown(name, f"a control of {tab}", _controls(tab))
    for name in step.readout:
        if not _readouts().fullmatch(name):
            yield "readout", "", _unknown(name, "a part of a readout", set())
    fields = set(VIEWS[tab].settings.model_fields)
    for key, names in (("carry", step.carry), ("hold", step.hold)):
        for name in sorted(set(names) - fields):
            yield key, "", _unknown(name, f"a setting of {tab}", fields)
    for name in sorted(set(step.hold) & set(step.controls)):
        yield "hold", "", f"{name} is also a control, which could not move. Leave one out."


def _of_question(step: Step, after: Step | None) -> Iterator[Fault]:
    if step.predict and (not after or after.is_aside):
        yield "predict", "", "the next step must give the answer. Add one that is not an aside."
    if step.predict and step.is_aside:
        yield "predict", "", "an aside cannot predict, since no step follows from it."
    if step.ask and step.task:
        yield "task", "", "a step takes a question or a task. Give each a step of its own."
    if step.ask == "click" and step.view["tab"] != "regions":
        yield "ask", "", "only tab=regions has a plane to click."
    answers = [one.answer for one in step.options]
    for answer in answers:
        if answers.count(answer) > 1:
            yield "", f"] {answer}", f"two options are {quoted(answer)}. Change one."
        # Any number would do that is unlikely to divide by zero.
        given = {"answer": 0.37} if step.ask == "number" else {}
        if step.ask != "choice" and (why := conditions.fault(answer, step, {}, **given)):
            yield "", f"`{answer}`", why


def _of_task(step: Step) -> Iterator[Fault]:
    if not step.task:
        return
    done, solution = step.task.done, dict(parse_qsl(step.task.solution, True))
    solution = {name: text for name, text in solution.items() if name not in step.hold}
    if why := conditions.fault(done, step, {}) or conditions.fault(done, step, solution):
        yield "done", "", why
    elif conditions.holds(done, step, {}):
        yield "done", "", "this holds before the student does anything. Change it, or the view."
    elif not conditions.holds(done, step, solution):
        yield "solution", "", "these settings do not meet the condition under done."


def _check(lesson: Lesson, file: LessonFile) -> None:
    """Raise the first fault. Each check counts on those before it."""
    steps = list(lesson.steps.values())
    if steps[0].is_aside:
        raise LessonError(
            file.line_of(steps[0].name, "aside"), "the first step cannot be an aside."
        )
    for step, after in zip(steps, [*steps[1:], None], strict=True):
        for name in step.formerly:
            if sum(name in (one.name, *one.formerly) for one in steps) > 1:
                line = file.line_of(step.name, "formerly")
                raise LessonError(line, f"another step has the name {name}. Leave it out.")
        for faults in (_of_view(step), _of_question(step, after), _of_task(step)):
            for key, words, why in faults:
                raise LessonError(file.line_of(step.name, key, words), why)


def _name(path: Path, taken: dict[str, Lesson]) -> str:
    name = re.sub(r"^\d+-", "", path.stem)
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]*", name):
        why = "its name goes into links. Rename it with a-z, 0-9 and -, such as 1-ties.md."
        raise LessonError(1, why)
    is_built_in = name in LESSONS and not LESSONS[name].is_own
    # Answers to the exercises are filed under their seed.
    if is_built_in or name in taken or re.fullmatch(rf"none|core|{EXERCISES}(-\d+)?", name):
        raise LessonError(1, f"the name {name} is taken. Rename the file.")
    return name


def _read(path: Path, taken: dict[str, Lesson]) -> Lesson:
    try:
        name, file = _name(path, taken), LessonFile.open(path)
        lesson = file.lesson(name)
        for why in _of_settings(lesson.view, {}):
            raise LessonError(file.line_of("", "view"), why)
        _check(lesson, file)
    except LessonError as error:
        raise UserError("{}, line {}: {}".format(path, *error.args)) from None
    return lesson


def _is_lesson(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "_")) or path.stem.lower() == "readme"
    return path.suffix.lower() == ".md" and not is_hidden


def _order(path: Path) -> tuple[float, str]:
    number = re.match(r"(\d+)-", path.name)
    return int(number[1]) if number else float("inf"), path.name


def load(folder: Path | str) -> dict[str, Lesson]:
    """Read and check a folder of lessons. Own discrepancies must have been adopted by now.

    Returns
    -------
    dict
        The lessons in order, by their names in links, for `course.adopt`.

    Raises
    ------
    UserError
        At the first fault, with its file and line.
    """
    lessons: dict[str, Lesson] = {}
    try:
        for path in sorted(filter(_is_lesson, Path(folder).iterdir()), key=_order):
            lesson = _read(path, lessons)
            lessons[lesson.name] = lesson
    except OSError as error:
        fix = "--lessons takes a folder of Markdown files."
        raise UserError(f"cannot read {error.filename} ({error.strerror}). {fix}") from None
    if not lessons:
        raise UserError(f"{folder} holds no lesson. Add a file such as 1-ties.md.")
    return lessons
