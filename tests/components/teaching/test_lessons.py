"""Each lesson has a `lesson_<name>` in claims/, which yields its phrases, recomputed."""

import re
from importlib import import_module
from urllib.parse import urlencode

import pytest

from components.page import links
from components.teaching.course import LESSONS, ROUTES, STEPS
from components.teaching.glossary import TERMS, marked, once, terms_in
from components.teaching.texts import to_html
from tests.harness import ROOT

CLAIMS = {
    name: check
    for path in (ROOT / "tests/components/teaching/claims").glob("*.py")
    for name, check in vars(import_module(f"tests.components.teaching.claims.{path.stem}")).items()
}
RELEASED = "test shapes noise cutoffs classics corners kin twenty cap reuse good stop"


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=list(LESSONS))
def test_what_a_lesson_says_is_true(lesson):
    texts = {
        name: " ".join(re.sub(r"\]\(.*?\)", "]", step.text).split())
        for name, step in lesson.steps.items()
    }
    for name, claim in CLAIMS[f"lesson_{lesson.name}"](lesson):
        assert claim in texts[name]
        texts[name] = texts[name].replace(claim, "")
    assert re.findall(r"\d+\.\d+|\d+%", " ".join(texts.values())) == []


@pytest.mark.parametrize("step", STEPS, ids=lambda step: f"{step.lesson}-{step.name}")
def test_a_step_is_short_and_its_link_sets_up_its_whole_view(step):
    words = re.findall(r"\S*\w\S*", re.sub(r"\]\(.*?\)", "", step.text))
    assert len(words) <= 62
    for link in (urlencode(step.view), *re.findall(r"\]\(\?(.*?)\)", step.text)):
        assert links.read(link)[1] == []
    assert links.read(step.link) == (step.view | {"lesson": step.lesson, "step": step.name}, [])


def test_a_prediction_is_answered_by_the_next_step():
    pairs = [(step, STEPS[at + 1]) for at, step in enumerate(STEPS) if step.predict]
    assert {(after.lesson == step.lesson, after.is_aside) for step, after in pairs} == {
        (True, False)
    }


def used_too_soon(steps):
    """A step introduces a term by putting it in bold."""
    known, early = set(), []
    for step in steps:
        html = to_html(step.text)
        known.update(terms_in(" . ".join(re.findall("<strong>(.*?)</strong>", html, re.DOTALL))))
        # The scan passes over buttons, but a link's words count too.
        words = f"{step.title} . {re.sub('</?button.*?>', '', html)}"
        early += [(step.link, term) for term in terms_in(words) if term not in known]
    return early


def test_no_lesson_uses_a_term_before_a_step_has_introduced_it():
    assert used_too_soon(STEPS) == []
    assert ("lesson=test&step=runs", "region") in used_too_soon(LESSONS["test"].steps.values())


def test_the_route_introduces_every_method_that_it_names():
    steps = [step for name in ROUTES["50"] for step in LESSONS[name].path]
    assert used_too_soon(steps) == []


def test_each_spelling_means_one_term():
    for name, term in TERMS.items():
        for form in term.forms:
            assert terms_in(f"a {form}, b") == [name]


@pytest.mark.parametrize("name", RELEASED.split())
def test_a_link_from_before_there_were_steps_keeps_its_own_view(name):
    assert links.read(f"lesson={name}&v1=3") == ({"lesson": name, "v1": "3", "step": ""}, [])
    assert links.read(f"lesson={name}") == links.read(LESSONS[name].first.link)


def test_a_link_may_change_a_step_and_one_to_a_lost_step_says_so():
    assert links.read("lesson=noise&step=protects&v1=4")[0]["v1"] == "4"
    texts, problems = links.read("lesson=noise&step=gone")
    assert (texts["step"], problems) == ("variance", ["step: The lesson has no step “gone”."])


def test_a_term_is_marked_once_in_a_pane_and_never_in_a_title():
    assert "term" not in marked("<h2>A subset</h2><cite>Subset Selection</cite>")
    assert once(marked("a subset") + marked("the subset, a cutoff")).count("data-term") == 2
