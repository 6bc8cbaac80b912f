"""What a step's picture and words must agree on."""

import re

import numpy as np
import pytest

from components.kit.controls import Form
from components.page.boot import boot
from components.page.registry import DEFAULTS
from components.page.requests import answer
from components.teaching.course import LESSONS
from components.views.topics.skew import view as skew


def draw(view, **changes):
    return answer({"kind": "draw", "tab": view["tab"], "values": view | changes})


def trace(reply, meta):
    return next(one for one in reply["figure"]["data"] if one.get("meta") == meta)


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
@pytest.mark.parametrize("in_lesson", [True, False])
def test_the_sliding_ball_is_whole_all_the_way(method, in_lesson):
    view = LESSONS["shapes"].steps["slide"].view if in_lesson else {"tab": "regions"}
    view = view | {"show": "why", "methods": method, "shade": method}
    widened = draw(view, slide="1")["refit"]
    assert bool(widened) != in_lesson
    view |= widened
    left, right, bottom, top = map(float, view["axes"].split(","))
    for slide in ("1", "50", "100"):
        reply = draw(view, slide=slide)
        x, y = (np.array(trace(reply, "shadow")[axis]) for axis in "xy")
        assert left < x.min() < x.max() < right and bottom < y.min() < y.max() < top
        assert reply["refit"] == {}
    assert draw(view, slide="0")["refit"].get("axes") == widened.get("home")


def test_a_rule_is_called_yours_only_once_it_is_drawn():
    view = LESSONS["draw"].steps["lost"].view
    for drawing, is_yours in (("", False), ("-2.9,2,-2.9,-6", True)):
        reply = draw(view, drawing=drawing)
        names = trace(reply, "yours")["name"], reply["figure"]["layout"]["title"]["text"]
        for words in (*names, reply["headline"], reply["readout"]):
            assert ("you" in re.sub("<.*?>", "", words).lower()) == is_yours
    assert {x for x, _ in draw(view)["grips"]} == {-2.849}


def test_no_look_is_shown_past_those_planned():
    view = {"tab": "looks", "looks_count": "4"}
    assert [draw(view, looks_step=at)["refit"] for at in "49"] == [{}, {"looks_step": "4"}]


@pytest.mark.parametrize("picture", ["samples", "size"])
def test_normal_outputs_are_given_no_tail(picture, monkeypatch):
    # The words do not depend on the simulation.
    monkeypatch.setattr(skew.jobs, "result", lambda *asked: {})
    for skewness, has_tail in (("0", False), ("4", True)):
        reply = draw({"tab": "skew"}, skew_picture=picture, skewness=skewness)
        for words in (reply["headline"] + reply["readout"], reply["description"]):
            assert bool(re.search("tail|long wait|lognormal|Skewed", words)) == has_tail


def test_the_glossary_is_in_alphabetical_order():
    titles = re.findall("<dt>(.*?)</dt>", boot(Form(DEFAULTS))["fixed"]["dialogs"])
    words = [title.casefold() for title in titles if re.fullmatch("[A-Za-z ]+", title)]
    assert len(words) > 50 and words == sorted(words)
    assert titles.index("Second stage") > titles.index("SD, σ") > titles.index("Run")
