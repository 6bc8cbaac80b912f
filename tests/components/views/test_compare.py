"""The Compare tab and the experiment's sentences, without a browser."""

import csv
import json
import re

import pytest
from markupsafe import Markup

from components.hosting import cache
from components.hosting.jobs import jobs
from components.hosting.workers import Pending
from components.kit import methods
from components.page import links
from components.page.requests import answer
from components.views.compare.settings import CompareSettings
from components.views.experiment import runs
from components.views.regions.settings import PICTURES
from compute import discrepancy, inclusion_floor, run_experiment
from compute.experiment.instances import PROBLEMS
from compute.support.memory import Memory
from tests.oracles import huber


@pytest.fixture(autouse=True)
def jobs_run_here(monkeypatch):
    for way in ("result", "uncached"):
        monkeypatch.setattr(jobs, way, lambda function, *arguments: function(*arguments))


def draw(tab="compare", as_csv=False, **values):
    texts = {name: str(value) for name, value in values.items()}
    return answer({"kind": "draw", "tab": tab, "values": texts, "csv": as_csv})


def finding(tab="compare", **values):
    sentence = re.search('<p id="finding">(.*?)</p>', draw(tab, **values)["headline"], re.DOTALL)
    return Markup(sentence[1]).striptags()


def test_who_wins_where():
    assert finding(methods="d1,d2,dinf,dp,bayes,adaptive") == (
        "No method wins everywhere. Of those with a guarantee, Adaptive keeps the fewest on "
        "Ever worse, Far apart and One leader; d∞ on A noisy leader; d2 on Half are tied; d1 "
        "on Quiet laggards."
    )
    assert "d1, d∞ and dP tie on Far apart and One leader." in finding()
    assert finding(methods="dp,adaptive", only="apart,leader").startswith(
        "Adaptive is never clearly beaten"
    )


@pytest.mark.parametrize(
    ("ticked", "said"),
    [("", "Tick a method"), ("bayes", "None of these"), ("d2,bayes", "Tick a second")],
)
def test_no_winner_is_named_without_a_contest(ticked, said):
    assert finding(methods=ticked, reps=200).startswith(said)


def test_a_method_that_applies_to_some_problems_competes_on_those_alone():
    reply = draw(methods="gupta,d2", reps=1000)
    assert reply["headline"].count("does not apply") == 3
    assert "left out" not in reply["readout"]
    assert finding(methods="gupta,dp", reps=1000) == (
        "dP and Gupta are never clearly beaten here. Of those with a guarantee, dP and Gupta tie "
        "for the fewest on Far apart, One leader and Half are tied. There is no contest on Ever "
        "worse, A noisy leader and Quiet laggards: fewer than two of them apply."
    )


def test_the_numbers_are_the_librarys_and_your_problem_joins_them():
    mine = {"mine": "yes", "instance": "typed", "means": "0,1,2", "variances": "5", "n": 5}
    text = draw(as_csv=True, methods="d2,bayes,gupta", alpha=0.2, reps=500, seed=3, **mine)["csv"]
    rows = list(csv.DictReader(text.splitlines()))
    problems = PROBLEMS | {"mine": ((0, 1, 2), (1, 1, 1))}
    assert list(dict.fromkeys(row["problem"] for row in rows)) == list(problems)
    for row in rows:
        systems = problems[row["problem"]]
        found = run_experiment(*systems, 0.2, 500, 3, methods=row["method"])[row["method"]]
        assert float(row["mean_size"]) == found.mean_size
        assert float(row["floor"]) == inclusion_floor(*systems, 0.2).sum()
    assert "one of these already" in draw(mine="yes", instance="tied", reps=100)["readout"]


def test_problems_appear_one_by_one(monkeypatch):
    monkeypatch.setattr(cache, "quick", cache.Store(100))
    monkeypatch.setattr(runs, "memory", Memory(2**26))
    asked = set()

    def on_the_second_asking(function, *arguments):
        if arguments not in asked:
            asked.add(arguments)
            raise Pending(0.5)
        return function(*arguments)

    monkeypatch.setattr(jobs, "uncached", on_the_second_asking)
    assert "csv" not in draw(as_csv=True, reps=100, seed=1)
    replies = [draw(reps=200) for _ in range(7)]
    assert [reply["headline"].count('class="size"') for reply in replies] == list(range(0, 31, 5))
    assert replies[2]["pending"]["fraction"] == pytest.approx(2.5 / 6)
    assert ["pending" in reply for reply in replies] == [True] * 6 + [False]
    assert "pending" not in draw(reps=200, alpha=0.1)
    # A new p leaves the other methods on screen.
    assert draw(reps=200, methods="d1,pnorm", p=1.7)["headline"].count('class="size"') == 6


def test_the_sentences_of_inclusion_and_subset_size():
    assert finding("size") == (
        "Of the methods with a guarantee, d∞ keeps the fewest: 9.8 of 20 systems on average. No "
        "method that keeps the 95% promise can average under 7.6, the floor. Bayes breaks the "
        "promise: it keeps the best in only 91% of runs."
    )
    assert "d1, d∞ and dP tie for the lowest curve" in finding("inclusion", instance="leader")
    assert finding("inclusion", instance="equal", k=4).startswith("All the systems are tied")
    assert "only for independent" in draw("size", methods="adaptive", rho=0.5)["readout"]


@pytest.mark.parametrize("seed", range(12))
def test_no_size_reads_as_under_a_floor_that_cannot_be_passed(seed):
    said = finding("size", instance="equal", k=5, methods="d2,dp", seed=seed, reps=2000)
    size, floor = map(float, re.findall(r"\d\.\d+", said))
    assert floor == 4.75
    assert size > floor or "Within simulation error that is the floor" in said


def test_a_broken_promise_never_rounds_to_a_kept_one():
    reply = draw(methods="d2,bayes", alpha=0.001, only="paper")
    kept = run_experiment(*PROBLEMS["paper"], 0.001, methods="bayes")["bayes"].inclusion[0]
    assert 0.995 < kept < 0.999
    assert f"keeps the best {kept:.1%}" in json.dumps(reply["figure"])
    assert f"{kept:.1%}" in reply["headline"]


def test_a_pin_keeps_the_earlier_experiment_in_the_figure_the_sentence_and_the_csv():
    pinned = {"alpha": 0.2, "reps": 1000, "methods": "dp", "run_pin": "alpha:0.05;reps:1000"}
    old, new = (
        run_experiment(*PROBLEMS["paper"], a, 1000, methods="dp")["dp"] for a in (0.05, 0.2)
    )
    fewer = round(old.mean_size, 1) - round(new.mean_size, 1)
    assert finding("size", **pinned) == (
        f"α went from 0.05 (faint) to 0.2. dP now keeps {new.mean_size:.1f} systems on average "
        f"({fewer:.1f} fewer), and the best in {new.inclusion[0]:.1%} of runs (it was "
        f"{old.inclusion[0]:.1%})."
    )
    for tab, picture in (("inclusion", "rows"), ("size", "rows"), ("size", "overlaid")):
        reply = draw(tab, size_picture=picture, **pinned)
        (faint,) = (one for one in reply["figure"]["data"] if one.get("meta") == "dp before")
        expected = old.inclusion if tab == "inclusion" else [0, *old.size_ecdf, 1]
        assert faint["y"] == list(expected)
        assert reply["caption"].endswith("Faint, from before: α 0.05")
    rows = list(csv.DictReader(draw("inclusion", as_csv=True, **pinned)["csv"].splitlines()))
    for name, alpha in (("dp", 0.2), ("dp before", 0.05)):
        floors = [float(row["floor"]) for row in rows if row["method"] == name]
        assert floors == list(inclusion_floor(*PROBLEMS["paper"], alpha))


@pytest.mark.parametrize(
    ("now", "said"),
    [
        (
            {"instance": "tied"},
            "The problem went from “Type your own” (faint) to “Half are tied”, and",
        ),
        ({"means": "1,2,3,4,9,6,7"}, "went from …, 4, 5, 6, … (faint) to …, 4, 9, 6, …."),
        ({"gap": 5, "k": 7}, "Pinned: change something"),
    ],
)
def test_a_pin_names_only_the_changes_that_matter(now, said):
    then = {"instance": "typed", "means": "1,2,3,4,5,6,7", "reps": 100}
    pin = ";".join(f"{name}:{text}" for name, text in then.items())
    assert said in finding("size", methods="dp", run_pin=pin, **then | now)


def test_a_link_from_before_a_problem_had_settings_of_its_own_keeps_it():
    texts, problems = links.read("tab=compare&mine=yes&instance=typed&means=0,1,2&n=2")
    assert (texts["problem"], problems) == ("instance:typed;n:2;means:0,1,2", [])
    later = CompareSettings(**texts | {"instance": "paper", "n": "9", "means": "4,5"})
    assert later.compared()["mine"] == ((0, 1, 2), (5, 5, 5))


def test_a_users_own_rule_is_in_every_view_and_its_name_stays_text(monkeypatch):
    assert links.read("methods=d2,card")[1] != []
    monkeypatch.setattr(methods, "_own", {"card": discrepancy(huber, "<i>x</i>&co")})
    assert links.read("methods=d2,card")[1] == []
    chosen = {"methods": "card", "method": "card", "shade": "card", "reps": 200, "only": "tied"}
    replies = [draw(tab, **chosen) for tab in ("compare", "inclusion", "size")]
    replies += [
        draw("regions", picture=one, **chosen)
        for one in PICTURES
        if one not in ("triangle", "story")
    ]
    replies += [draw("regions", show=show, **chosen) for show in ("why", "samples")]
    replies += [draw("regions", rivals=2, **chosen)]
    replies += [draw("data", data_method="card", panel="grid")]
    for reply in replies:
        shown = json.dumps([reply["figure"], reply["readout"], reply["headline"]], allow_nan=False)
        assert "&lt;i&gt;x&lt;/i&gt;&amp;co" in shown
        assert "<i>x" not in shown
