import numpy as np
import pytest

from compute.procedures.posterior.quantities import Rule
from compute.topics.stopping import experiments, pair


def test_two_systems(visit):
    lab = visit("?tab=stopping")
    lab.type("stop_delta", "0.5")
    assert "stops by round 22" in lab.text("#sentence")
    traces = lab.traces()
    n, edge = np.array(traces["pgs"]["x"]), np.abs(traces["pgs"]["y"])
    np.testing.assert_allclose(edge, np.maximum(1.644854 * np.sqrt(2 * n) - n / 2, 0), atol=1e-4)
    assert len(traces["picks 1"]["x"]) + len(traces["picks 2"]["x"]) == 20

    lab.choose("stop_picture", "How often it is right")
    lab.tick("stop_rule", "eoc")
    curve = lab.traces()["eoc"]
    expected = pair.performance(Rule(True, 0, 0.05), tuple(curve["x"])).eoc
    np.testing.assert_allclose(curve["y"], expected)
    assert max(curve["y"]) > lab.traces()["target"]["y"][0] == 0.05


def test_bounds_and_savings(visit):
    lab = visit("?tab=stopping&stop_picture=slack")
    curve = lab.traces()["bonferroni"]
    assert curve["y"][curve["x"].index(1000)] == pytest.approx(0.7926, abs=1e-4)
    risk = (1 - curve["y"][curve["x"].index(4)]) / 3
    assert f"1 − 3 × {risk:.4f}" in lab.text("#worked")
    assert f"{(1 - risk) ** 3:.3f}" in lab.text("#worked")
    lab.choose("stop_picture", "What exact checks save")
    traces, found = lab.traces(), experiments.savings("pgs", "equal", 50, 1, 200, 0)
    assert sum(traces["saved"]["y"]) == pytest.approx(100)
    assert traces["mean here"]["x"][0] == pytest.approx(100 * found.mean[0])
    assert traces["published mean"]["x"][0] == 13.55
    assert len(lab.export("csv").splitlines()) == 1 + found.saved.size
