"""The exercises: a lesson whose numbers come from a seed."""

from functools import lru_cache

from components.kit.markup import render
from components.teaching.course import LESSONS, Lesson
from components.teaching.texts import split
from compute.plane.exercises import problems

EXERCISES = "exercises"


@lru_cache(maxsize=256)
def exercises(seed: int, has_key: bool = True) -> Lesson:
    """Return the problems for one seed. Without a key, they hold no solution and offer none."""
    text = render("teaching/exercises.md", seed=seed, has_key=has_key, **problems(seed))
    return Lesson.of(EXERCISES, *split(text))


def seed_of(text: object) -> int:
    """Read a seed that the page has accepted. Anything else is the first sheet."""
    is_seed = str(text).isdecimal() and len(str(text)) <= 20
    return int(str(text)) if is_seed else 0


def lesson_named(name: str, seed: object = 0) -> Lesson | None:
    """Return a lesson of the course, or the exercises."""
    return exercises(seed_of(seed)) if name == EXERCISES else LESSONS.get(name)
