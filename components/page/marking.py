"""Marks a student's answer, and notices a finished task. Nothing is kept here."""

import math
from typing import Any

from components.kit.markup import render
from components.kit.settings import Texts
from components.page.conditions import holds
from components.page.exercises import lesson_named
from components.teaching.course import Option, Step
from components.teaching.texts import to_phrase

__all__ = ["holds", "key", "marked", "option_for"]
_NEEDS = {"number": "Type one number, such as 0.25.", "click": "Click a point of the plane."}


def _number(text: str) -> float:
    plain = text.strip().replace("−", "-").replace(",", ".")
    number = float(plain.removesuffix("%")) / (100 if plain.endswith("%") else 1)
    if not math.isfinite(number):
        raise ValueError(text)
    return number


def _fits(condition: str, step: Step, changes: Texts, **more: Any) -> bool:
    try:
        return holds(condition, step, changes, **more)
    except ArithmeticError:
        # Such as 1 / answer, at an answer of 0.
        return False


def option_for(step: Step, answer: str) -> Option | None:
    """Return the first option that an answer fits. The wrong kind of answer is a ValueError."""
    if step.ask == "choice":
        return next((one for one in step.options if one.answer == answer), None)
    if step.ask == "click":
        x, y = (str(_number(part)) for part in answer.split(","))
        return next(
            (one for one in step.options if _fits(one.answer, step, {"x": x, "y": y})), None
        )
    number = _number(answer)
    return next((one for one in step.options if _fits(one.answer, step, {}, answer=number)), None)


def _step(request: dict[str, Any]) -> Step | None:
    lesson = lesson_named(request["lesson"], request.get("seed"))
    return lesson.named(request["step"]) if lesson else None


def marked(request: dict[str, Any]) -> dict[str, Any]:
    """Say whether an answer is right and why, or whether the settings finish a step's task."""
    if not (step := _step(request)):
        return {"failure": "There is no such step."}
    if step.task and isinstance(values := request.get("values"), dict):
        return {"right": _fits(step.task.done, step, values)}
    answer = str(request.get("answer"))[:200]
    try:
        option = option_for(step, answer)
    except ValueError:
        return {"problem": _NEEDS[step.ask]}
    # Only a lesson's own words are typeset. What the student typed stays text.
    said = to_phrase(option.answer) if option and step.ask == "choice" else answer.replace("-", "−")
    is_right = bool(option and option.is_right)
    html = render(
        "teaching/feedback.html",
        step=step,
        is_right=is_right,
        said=f"({said.replace(',', ', ')})" if step.ask == "click" else said,
        why=to_phrase(option.why) if option else "",
    )
    return {"right": is_right, "html": html}


def key(request: dict[str, Any]) -> dict[str, Any]:
    """Return, for each step of a lesson that asks or sets something, its answer."""
    lesson = lesson_named(request["lesson"], request.get("seed"))
    steps = lesson.steps.values() if lesson else ()
    return {
        "answers": {
            step.name: render("teaching/key.html", step=step, to_phrase=to_phrase)
            for step in steps
            if step.ask or step.task
        }
    }
