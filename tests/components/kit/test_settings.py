import re

import numpy as np
import pytest

from components.hosting import cache
from components.kit.markup import estimate, short_of
from components.page.registry import VIEWS
from components.views.experiment.settings import ExperimentSettings


@pytest.mark.parametrize("view", VIEWS.values(), ids=list(VIEWS))
def test_defaults_survive_their_text_form(view):
    defaults = view.settings()
    assert view.settings.read(defaults.texts(), {}) == (defaults, {})


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("k", "201", "from 2 to 200, not “201”"),
        ("k", "2.5", "whole number"),
        ("alpha", "5%", "α must be a number from 0.001 to 0.5"),
        ("v1", "1,000", "Type 1000 or 1.000"),
        ("v1", "inf", "A variance must be"),
        ("means", "1", "Give 2 to 200 numbers"),
        ("means", "1, x", "Mean 2 must be"),
        ("means", "10,5; 9,5", "“10,5” could be one number or several"),
        ("means", "-1,5 2", "could be one number"),
        ("means", "1,5, 2,5", "could be one number"),
        ("variances", "1,200.5\n3", "could be one number"),
        ("run_pin", "alpha:7", "α must be"),
        ("run_pin", "run_pin:alpha:0.1", "cannot hold “run_pin”"),
        ("methods", "d1,d9", "not “d9”"),
    ],
)
def test_a_bad_field_falls_back_alone(field, text, message):
    good = ExperimentSettings(k=7, v1=3)
    settings, problems = ExperimentSettings.read(
        {**good.texts(), field: text, "n": "9"}, good.texts()
    )
    assert list(problems) == [field]
    assert message in problems[field]
    assert settings == good.model_copy(update={"n": 9})


@pytest.mark.parametrize("text", ["1,2,3", "1, 2, 3,", "1; 2;3", "1 2\t3", "1.0,2, 3", " 1,2,3 "])
def test_an_ordinary_list_is_not_doubted(text):
    assert ExperimentSettings(means=text).means == (1, 2, 3)


def test_a_clash_holds_back_only_its_own_fields():
    good = ExperimentSettings(instance="typed", means="1,2", variances="1,2")
    texts = good.texts() | {"means": "1,2,3", "alpha": "0.2", "seed": "4"}
    settings, problems = ExperimentSettings.read(texts, good.texts())
    assert list(problems) == ["variances"]
    assert settings == good.model_copy(update={"alpha": 0.2, "seed": 4})


@pytest.mark.parametrize(
    ("share", "promise", "text"),
    [
        (0.909, 0.95, "91%"),
        (0.996, 0.999, "99.6%"),
        (0.94996, 0.95, "94.996%"),
        (0.0004, 0.5, "0.04%"),
    ],
)
def test_a_share_never_rounds_up_to_its_promise_or_down_to_nothing(share, promise, text):
    assert short_of(share, promise) == text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,000,000", 1e6),
        ("1 000 000", 1e6),
        ("12,345.5", 12345.5),
        ("1 234,5", 1234.5),
        ("0,125", 0.125),
    ],
)
def test_thousands_may_be_grouped(text, value):
    assert ExperimentSettings(v1=text).v1 == value


@pytest.mark.parametrize("view", VIEWS.values(), ids=list(VIEWS))
def test_every_limit_that_a_message_offers_is_accepted(view):
    for field in view.settings.model_fields:
        message = view.settings.problems({field: "?"}).get(field, "")
        for limit in re.findall(r"number from (\S+) to (\S+), not", message)[:1]:
            for text in limit:
                assert "number from" not in view.settings.problems({field: text}).get(field, "")


def test_the_cache_tells_close_arguments_apart_and_is_bounded():
    calls = []

    @cache.cached
    def total(values):
        calls.append(values)
        return sum(values)

    ones = (1.0,) * 2000
    nudged = (*ones[:1000], 1 + 1e-10, *ones[1001:])
    assert total(ones) == total(ones) != total(nudged)
    assert len(calls) == 2
    with pytest.raises(TypeError):
        total(np.ones(3))
    for value in range(2 * cache.ENTRIES):
        total((value,))
    calls.clear()
    total(ones)
    assert calls == [ones]


@pytest.mark.parametrize(
    ("value", "margin", "text"),
    [
        (10.8833, 0.0412, "10.88 ± 0.04"),
        (0.9094, 0.00097, "0.909 ± 0.001"),
        (3, 0, "3 ± 0"),
        (59828, 292, "59,800 ± 300"),
    ],
)
def test_estimates_show_only_supported_digits(value, margin, text):
    assert estimate(value, margin).split() == text.split()
