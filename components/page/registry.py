"""The table of tabs."""

import re
from typing import Annotated

from pydantic import ValidationInfo, field_validator

from components.kit.settings import Settings, one_of, quoted
from components.page.exercises import EXERCISES, lesson_named
from components.teaching.course import LESSONS, ROUTES
from components.views.compare.view import COMPARE
from components.views.data.view import DATA
from components.views.experiment.view import INCLUSION, SIZE
from components.views.regions.view import REGIONS
from components.views.topics.index import INDEX, TOPICS

TABS = [REGIONS, INCLUSION, SIZE, COMPARE, DATA, INDEX]
VIEWS = {view.name: view for view in (*TABS, *TOPICS)}
# Those of Eckman, Plumlee and Nelson (2020), each with the settings that redraw it.
PAPER_FIGURES = {
    "Figure 1: regions": "tab=regions",
    "Figure 2: inclusion": "tab=inclusion&floor=",
    "Figure 3: subset size": "tab=size&size_picture=overlaid&floor=",
}
_END = r"(-?\d{1,21}(?:\.\d{1,21})?(?:e[-+]?[12]?\d?\d)?)"
_RANGE = re.compile(rf"[xy]\d{{0,2}}:{_END},{_END}")


def _lessons() -> list[str]:
    return ["none", *LESSONS, EXERCISES]


class PageSettings(Settings):
    """What belongs to no one tab."""

    tab: Annotated[str, one_of("The tab", list(VIEWS))] = REGIONS.name
    lesson: Annotated[str, one_of("The lesson", _lessons)] = "none"
    step: str = ""
    route: Annotated[str, one_of("The route", ["none", *ROUTES])] = "none"
    handout: Annotated[str, one_of("The handout", lambda: ["core", *_lessons()])] = "none"
    ranges: str = ""
    """The user's zoom on a picture that has no `zoom` of its own, as in "x:1,8;y:0.5,1"."""

    @field_validator("ranges")
    @classmethod
    def _of_axes(cls, ranges: str) -> str:
        for part in filter(None, ranges.split(";")):
            ends = _RANGE.fullmatch(part)
            if not ends or float(ends[1]) == float(ends[2]):
                raise ValueError(f"A range is an axis and its ends, as x:1,8, not {quoted(part)}.")
        return ranges

    @field_validator("step")
    @classmethod
    def _of_the_lesson(cls, step: str, info: ValidationInfo) -> str:
        lesson = lesson_named(info.data.get("lesson", ""))
        if step and not (lesson and lesson.named(step)):
            raise ValueError(f"The lesson has no step {quoted(step)}.")
        return step


PAGE_MODELS: list[type[Settings]] = [PageSettings, *{view.settings: 0 for view in VIEWS.values()}]
DEFAULTS = {field: text for model in PAGE_MODELS for field, text in model().texts().items()}
UNLINKED = [field for view in VIEWS.values() for field in view.unlinked]
