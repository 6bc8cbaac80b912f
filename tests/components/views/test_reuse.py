"""What a move of α costs: which requests are answered at once, and what goes to a worker."""

import base64

import numpy as np
import pytest

from components.hosting import cache
from components.hosting.jobs import jobs
from components.page.requests import answer
from components.views.data import sources
from components.views.data import view as data_view
from components.views.experiment import runs
from compute import run_experiment, screen
from compute.data.examples import EXAMPLES
from compute.experiment.instances import generated
from compute.support.memory import Memory


@pytest.fixture
def sent(monkeypatch):
    """Start with nothing remembered, run jobs in this process, and list their arguments."""
    calls = []

    def run(function, *arguments):
        calls.append(arguments)
        return function(*arguments)

    for way in ("result", "uncached"):
        monkeypatch.setattr(jobs, way, run)
    monkeypatch.setattr(cache, "quick", cache.Store(100))
    monkeypatch.setattr(runs, "memory", Memory(2**25))
    return calls


def draw(tab, **values):
    return answer({"kind": "draw", "tab": tab, "values": {n: str(v) for n, v in values.items()}})


def names(rules):
    return tuple(rule.name for rule in rules)


def assert_cold(k, alpha, methods, rule):
    reply = draw("inclusion", k=k, reps=300, alpha=alpha, methods=methods, rule=rule)
    drawn = {trace["meta"]: trace["y"] for trace in reply["figure"]["data"] if "meta" in trace}
    del drawn["floor"], drawn["promise"]
    cold = run_experiment(*generated(k=k), alpha, 300, methods=methods.split(","), rule=rule)
    assert list(drawn) == list(cold)
    for method, result in cold.items():
        np.testing.assert_allclose(drawn[method], result.inclusion, rtol=1e-4)


def test_a_small_experiment_needs_a_worker_only_for_new_scores(sent):
    assert_cold(6, 0.05, "d1,dp,bayes", "uniform")
    assert_cold(6, 0.2, "d1,dp,bayes", "uniform")
    assert_cold(6, 0.2, "d1,dp,esttb", "tightest")
    assert_cold(6, 0.01, "d1,d2,dp,bayes", "tightest")
    assert [names(rules) for _, rules in sent] == [("d1", "dp", "bayes"), ("d2",)]


def test_a_large_experiment_runs_only_the_methods_that_a_change_touches(sent):
    assert_cold(40, 0.05, "dp,bayes", "uniform")
    assert_cold(40, 0.05, "dinf,dp,bayes", "uniform")
    assert_cold(40, 0.05, "dp", "uniform")
    assert_cold(40, 0.05, "dp,bayes", "tightest")
    assert [names(rules) for _, _, rules, _ in sent] == [("dp", "bayes"), ("dinf",), ("dp",)]


@pytest.mark.parametrize("source", data_view.SMALL_EXAMPLES)
def test_a_small_example_is_screened_in_the_request(sent, source):
    for alpha in (0.001, 0.4):
        kept = screen(EXAMPLES[source]().encode(), alpha=alpha).subset
        traces = draw("data", source=source, data_alpha=alpha)["figure"]["data"]
        assert {text.split(":")[0] for text in traces[1]["text"]} == set(kept)
    assert sent == []


def test_an_upload_is_read_anew_each_time(sent, monkeypatch):
    read, reads = sources.read_outputs, []
    monkeypatch.setattr(sources, "read_outputs", lambda *a, **b: reads.append(a) or read(*a, **b))
    file = base64.b64encode(b"a,b\n1,5\n2,7\n4,6\n").decode()
    for _ in range(2):
        assert draw("data", source="own", file=file, file_name="a.csv")["figure"]["data"]
    assert len(reads) == 2
