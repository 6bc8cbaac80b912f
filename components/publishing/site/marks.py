"""A step's marks, worked out beforehand for every answer that it can get."""

from itertools import pairwise
from typing import Any

import numpy as np

from components.kit.errors import UserError
from components.kit.settings import Texts, quoted
from components.page import marking
from components.page.conditions import numbers_in
from components.teaching.course import Step

# Where the page puts what the student typed (scripts/site/marks.js).
SAID = "{answer}"


def _marked(step: Step, seed: int, **more: Any) -> dict[str, Any]:
    return marking.marked({"lesson": step.lesson, "step": step.name, "seed": seed, **more})


def of_picture(step: Step, seed: int, texts: Texts) -> dict[str, Any]:
    """Return the mark of one picture, if the step's task or question is answered by moving it."""
    if step.task:
        return {"mark": _marked(step, seed, values=texts)}
    if step.ask == "click" and "x" in texts and "y" in texts:
        return {"mark": _marked(step, seed, answer=f"{texts['x']},{texts['y']}")}
    return {}


def _stretches(step: Step) -> list[float]:
    """Return the least number of each stretch of answers that fit one option."""

    def option(number: float) -> object:
        return marking.option_for(step, repr(number))

    named = [number for one in step.options for number in numbers_in(one.answer, step)]
    sizes = [*named, *np.linspace(0, 10, 101).tolist(), *np.geomspace(1e-4, 1e9, 131).tolist()]
    tried = sorted({sign * size for size in sizes for sign in (-1, 1)})
    starts = [tried[0]]
    for low, end in pairwise(tried):
        while option(low) != option(end):
            before, high = option(low), end
            while low < (middle := (low + high) / 2) < high:
                low, high = (middle, high) if option(middle) == before else (low, middle)
            starts.append(low := high)
    return starts


def check(step: Step) -> None:
    """Refuse a question that a site would mark otherwise than the page, for want of a stretch."""
    if step.ask != "number":
        return
    reached = [marking.option_for(step, repr(start)) for start in _stretches(step)]
    last_right = max(at for at, one in enumerate(step.options) if one.is_right)
    for one in step.options[: last_right + 1]:
        if one not in reached:
            raise UserError(
                f"lesson {step.lesson}, step {step.name}: no number was found that is marked by "
                f"{quoted(one.answer)}. Write it around its answer, as (answer - 0.5) | abs < 0.01."
            )


def of_answers(step: Step, seed: int) -> dict[str, Any]:
    """Return the marks of a choice, by its words, or of a number, by the stretch that it is in."""
    if step.ask == "choice":
        return {
            "choices": {one.answer: _marked(step, seed, answer=one.answer) for one in step.options}
        }
    if step.ask != "number":
        return {}
    stretches = []
    for start in _stretches(step):
        mark = _marked(step, seed, answer=(text := f"{start:.17e}"))
        stretches.append(
            [start, mark | {"html": mark["html"].replace(text.replace("-", "−"), SAID)}]
        )
    return {"stretches": stretches, "unread": _marked(step, seed, answer="?")}
