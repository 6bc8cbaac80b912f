"""The Your data tab after the user has changed their mind, asked on the server."""

import base64
import json
import re

import numpy as np
import pytest

from components.views.data import aims, answers, sources
from components.views.data.settings import DataSettings
from components.views.data.view import DATA

MEANS = {"oak": 10, "elm": 10.1, "fir": 4}


def runs(days, names=MEANS, head="plan,day,gain,fill_rate", skip=None):
    rows = [head]
    for at, name in enumerate(names):
        for day in days:
            noise = np.random.default_rng([at, day]).normal(size=2)
            cells = name, day, round(MEANS[name] + noise[0], 3), round(0.9 + noise[1] / 99, 4)
            rows += [",".join(map(str, cells))] * ((name, day) != skip)
    return "\n".join(rows)


def settings(*files, **texts):
    held = ",".join(base64.b64encode(one.encode()).decode() for one in files)
    names = "\n".join(f"{at}.csv" for at in range(len(files)))
    own = {"source": "own", "file": held, "file_name": names, "value_column": "gain"}
    return DataSettings.model_validate(own | texts)


def test_a_screening_of_added_runs_withdraws_its_promise_in_the_report_too():
    files = runs(range(10), ["oak", "fir"]), runs(range(10, 20), ["oak", "fir"])
    picture = DATA.draw(settings(*files, data_first="10"))
    for text in (picture.headline, picture.report()):
        assert "added after a look" in text
        assert "no more runs" not in text
    assert "smallest difference" in picture.sequel
    assert "added after" not in DATA.draw(settings(files[0], data_first="10")).headline


def test_a_gap_in_paired_rounds_is_named_and_the_retired_are_not_blamed():
    files = runs(range(10)), runs(range(10, 20), ["oak", "elm"], skip=("elm", 13))
    said = {"data_method": "paired", "replication_column": "day", "data_first": "10"}
    headline = DATA.draw(settings(*files, data_delta="0.1", **said)).headline
    assert re.findall(r"\b(?:oak|elm|fir|13)\b", headline) == ["elm", "13"]


def test_a_counter_is_offered_for_pairing_and_not_for_a_requirement():
    # Days with gaps, which no rule takes for a plain count.
    plain = settings(table := runs([1, 2, 3, 4, 5, 8, 9, 10]), system_columns=json.dumps(["plan"]))
    assert aims.offered(plain, sources.data(plain).outputs.reading).outputs == ["fill_rate"]
    paired = settings(table, system_columns=json.dumps(["plan"]), data_method="paired")
    assert "The replication is day" in DATA.draw(paired).headline


def test_stop_says_which_to_follow_when_next_asks_for_more():
    asked = settings(runs(range(10)), data_delta="0.3", panel="stop")
    assert not answers.answer(asked, sources.data(asked)).has_winner
    assert "You may stop" in (readout := DATA.draw(asked).readout)
    assert "Follow Next" in readout


@pytest.mark.parametrize(
    ("files", "said", "words"),
    [
        (
            ("oak,elm\n1.5,2.5\n1.7,2.1\n1.2,2.2", "plan,gain\noak,1.1\noak,1.9\nelm,2.3\nelm,2.8"),
            {"value_column": ""},
            "Lay the files out alike",
        ),
        (
            ("site," + runs(range(4)).replace("\n", "\nnorth,"), runs(range(4, 8))),
            {"by_column": "site", "first_files": "1"},
            "its task is not known",
        ),
    ],
)
def test_further_runs_that_do_not_fit_are_refused_by_their_file(files, said, words):
    headline = DATA.draw(settings(*files, **said)).headline
    assert ("1.csv" in headline, words in headline, "<button" in headline) == (True, True, False)


def test_a_fixed_cost_is_among_the_objectives():
    rows = [
        f"{name},{i},{100 * at + 700},0.8{i}{at}" for at, name in enumerate(MEANS) for i in range(8)
    ]
    asked = settings("\n".join(["plan,rep,cost,on_time", *rows]), value_column="")
    assert "The value is cost" in DATA.draw(asked).headline
