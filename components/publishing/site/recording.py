"""Draws everything that a site holds, on several cores."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from components.hosting.jobs import without_server
from components.kit.controls import Form
from components.kit.settings import Texts
from components.page.exercises import EXERCISES
from components.page.registry import DEFAULTS
from components.page.skeleton import page
from components.publishing.site import marks, pictures, steps, tabs
from components.publishing.site.grids import Grid
from components.publishing.site.packing import packed, zipped
from components.teaching.course import LESSONS, Step


@dataclass
class Recording:
    """Files by name, and the grids of each place: a tab, or a step under its key."""

    files: dict[str, bytes] = field(default_factory=dict)
    places: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    def add(
        self, place: str, name: str, grid: Grid, draw: Callable[[Texts], pictures.Reply]
    ) -> None:
        """Draw all of a grid's pictures."""
        self.places.setdefault(place, []).append(grid.described(name))
        for suffix, rows in grid.files():
            self.files[name + suffix] = packed(map(draw, rows))

    def update(self, other: "Recording") -> None:
        """Take in another's files and grids."""
        self.files |= other.files
        for place, grids in other.places.items():
            self.places.setdefault(place, []).extend(grids)


Task = Callable[[str], Recording]


@cache
def _bindings() -> dict[str, Any]:
    page(form := Form(DEFAULTS))
    return form.bindings


def _tabs(grids: Sequence[Grid], name: str) -> Recording:
    found = Recording()
    draw = pictures.with_any_methods if "methods" in grids[0].free else pictures.picture
    with without_server():
        for at, grid in enumerate(grids):
            found.add(grid.base["tab"], f"{name}.{at}", grid, draw)
    return found


def _step(step: Step, seed: int, name: str) -> Recording:
    found, key = Recording(), f"{step.lesson}-{seed}" if step.lesson == EXERCISES else step.lesson
    picture = pictures.with_any_point if steps.has_free_point(step) else pictures.picture

    def draw(texts: Texts) -> pictures.Reply:
        return picture(texts) | marks.of_picture(step, seed, DEFAULTS | texts)

    with without_server() as jobs:
        own = picture(step.view)
        for at, grid in enumerate(steps.grids(step, own, _bindings(), bool(jobs))):
            found.add(f"{key}/{step.name}", f"{name}.{at}", grid, draw)
        if answers := marks.of_answers(step, seed):
            found.files[f"{name}.0-marks"] = zipped(answers)
    return found


def _steps(some: Sequence[Step], seed: int, name: str) -> Recording:
    found = Recording()
    for at, step in enumerate(some):
        found.update(_step(step, seed, f"{name}.{at}"))
    return found


def tasks(sheets: Mapping[int, Sequence[Step]]) -> list[Task]:
    """Return the work, in parts that share no simulated runs. Each takes a name for its files."""
    lessons = [(list(one.steps.values()), 0) for one in reversed(LESSONS.values())]
    lessons += [(list(some), seed) for seed, some in sheets.items()]
    groups = [*tabs.experiments(), *([one] for one in tabs.worked_examples())]
    return [
        *(partial(_tabs, group) for group in groups),
        *(partial(_steps, some, seed) for some, seed in lessons),
        *(partial(_tabs, [grid]) for grid in tabs.regions()),
    ]
