import numpy as np
import pytest

from components.views.topics.restricted.settings import DELTAS, PHIS
from compute.topics.restricted import correlated_output, experiments, restricted_constants


def test_the_region_and_the_two_stages(visit):
    lab = visit("?tab=restricted")
    assert "screened out by the cap" in lab.text("#sentence")
    lab.type("cap_delta", "0.2")
    d = 0.2 * restricted_constants(3, 2, 0.95, 20)[1]
    assert lab.traces()["capped"]["x"] == pytest.approx([-d, -d, 0, 0, -d])
    assert lab.traces()["delta"]["x"] == lab.traces()["delta"]["y"] == [0.2]
    assert "cap or no cap" in lab.text("#sentence")

    lab.type("cap_delta", "0.5")
    lab.choose("cap_picture", "The two stages")
    run = experiments.example(3, 0.5, 0.95, 20, 7)
    np.testing.assert_allclose(lab.traces()["draws"]["y"], run.first_stage.ravel())
    lab.click("button:text-is('Next step')")
    assert lab.traces()["more"]["y"] == (run.plan.total - 20).tolist()
    lab.click("button:text-is('Next step')")
    np.testing.assert_allclose(lab.traces()["weighted"]["y"], run.means)
    lab.click("button:text-is('Next step')")
    assert lab.traces()["kept"]["x"] == [system + 1 for system in run.plan.subset]
    assert "capped" in lab.traces()
    assert len(lab.export("csv").splitlines()) == 11


def test_the_two_experiments(visit):
    lab = visit("?tab=restricted&cap_picture=tradeoff&cap_runs=500")
    lab.type("cap_m", "5")
    expected = experiments.tradeoff(DELTAS, 0.95, 20, 500, 0)[5]
    for measure in ("pcs", "size", "cost"):
        trace = lab.traces()[f"chosen {measure}"]
        found = np.transpose([trace["y"], trace["error_y"]["array"]])
        np.testing.assert_allclose(found, [getattr(one, measure) for one in expected])

    lab.page.evaluate("lab.set({ cap_draw: 'cost', cap_m: '2' })")
    lab.settle()
    assert set(lab.traces()) == {"chosen cost", "m5 cost"}
    np.testing.assert_allclose(lab.traces()["m5 cost"]["y"], [one.cost[0] for one in expected])
    lab.click("button:text-is('Show the whole picture'):visible")
    assert len(lab.traces()) == 3 * 8
    lab.type("cap_m", "5")

    lab.choose("cap_picture", "Output with a memory")
    np.testing.assert_allclose(lab.traces()["outputs"]["y"], correlated_output.series(0.7, 120, 7))

    lab.choose("cap_picture", "Autocorrelated output")
    for name, results in correlated_output.autocorrelation(PHIS, 5, 0.95, 120, 500, 0).items():
        np.testing.assert_allclose(lab.traces()[f"{name} pcs"]["y"], [r.pcs[0] for r in results])
    assert "wins back all" in lab.text("#sentence")
    lab.type("cap_phi", "0.93")
    assert "wins back about" in lab.text("#sentence")
    assert 0.93 in lab.traces()["R_S pcs"]["x"]
