import pytest


def test_the_regions_close_in_and_plugging_in_collapses(visit):
    lab = visit("?tab=estimated")
    axes = lab.axes()
    assert lab.traces()["esttb"]["x"][0] == pytest.approx(-4.79, abs=0.005)
    lab.type("est_n", "200")
    edges = [lab.traces()[rule]["x"][0] for rule in ("esttb", "lean", "known")]
    assert -3.41 < edges[0] < edges[1] < edges[2] < -3.38
    assert lab.axes() == axes

    lab.type("est_n", "5")
    lab.choose("est_picture", "When the best is quiet")
    lab.type("est_k", "10")
    assert "74.4%" in lab.text("#sentence")
    assert lab.traces()["plugged"]["y"][-1] == pytest.approx(0.744, abs=0.02)
    assert lab.export("csv").splitlines()[-1].startswith(b"plugged,limit,0.74")
