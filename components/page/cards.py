"""A lesson's steps as the page's scripts take them (scripts/steps.js)."""

from itertools import pairwise
from typing import Any

from components.kit.markup import render
from components.teaching.course import LESSONS, Lesson, Step
from components.teaching.texts import to_html, to_phrase

_NEEDED = ("lesson", "name", "title", "link", "view", "controls", "readout", "predict", "ask")


def _card(lesson: Lesson, step: Step, aside: Step | None, key: str) -> dict[str, Any]:
    is_numbered = lesson.name in LESSONS and not lesson.is_own
    html = render(
        "teaching/step.html",
        lesson=lesson,
        number=list(LESSONS).index(lesson.name) + 1 if is_numbered else None,
        step=step,
        aside=aside,
        to_html=to_html,
        to_phrase=to_phrase,
    )
    return {field: getattr(step, field) for field in _NEEDED} | {
        "html": html,
        "key": f"{key}/{step.name}",
        "carry": step.carry,
        "hold": step.hold,
        "isTask": step.task is not None,
        "isAside": step.is_aside,
    }


def cards(lesson: Lesson, key: str = "") -> list[dict[str, Any]]:
    """Return a card for each step. Answers are filed under `key`, or the lesson's name."""
    return [
        _card(lesson, step, after if after and after.is_aside else None, key or lesson.name)
        for step, after in pairwise([*lesson.steps.values(), None])
        if step
    ]
