"""Each lesson has a `lesson_<name>` in tests/claims, which yields its phrases, recomputed."""

import re
from importlib import import_module

import pytest

from components.page import links
from components.teaching.texts import LESSONS
from tests.harness import ROOT

CLAIMS = {
    name: check
    for path in (ROOT / "tests/components/teaching/claims").glob("*.py")
    for name, check in vars(import_module(f"tests.components.teaching.claims.{path.stem}")).items()
}


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=list(LESSONS))
def test_what_a_lesson_says_is_true(lesson):
    source = lesson.question + lesson.answer
    for link in (lesson.link, *re.findall(r"\]\(\?(.*?)\)", source)):
        assert links.read(link)[1] == []
    text = " ".join(re.sub(r"\]\(.*?\)", "]", source).split())
    for claim in CLAIMS[f"lesson_{lesson.name}"](lesson):
        assert claim in text
        text = text.replace(claim, "")
    assert re.findall(r"\d+\.\d+|\d+%", text) == []
