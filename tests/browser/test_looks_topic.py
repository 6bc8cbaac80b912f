import numpy as np

from compute.topics.looks import joint_cutoffs


def test_the_boundary_closes_in_and_the_race_adds_up(visit):
    lab = visit("?tab=looks")
    cutoff = joint_cutoffs([1, 2, 3], [10, 20, 30, 40, 50], 0.05, "dp")[0]
    for look in (1, 5):
        lab.type("looks_step", str(look))
        traces = lab.traces()
        np.testing.assert_allclose(min(traces["joint"]["x"]), -cutoff * (3 / 10 / look) ** 0.5)
        assert len(traces["walk"]["x"]) == look
    assert lab.text("#sentence").count("screened it out") == 1
    lab.type("looks_count", "3")
    lab.page.wait_for_function("lab.values.looks_step === '3'")
    lab.page.wait_for_selector("#looks_step-slider [role=slider][aria-valuemax='2']")
    lab.choose("looks_picture", "Racing")
    spent = sum(sum(lab.traces()[name]["y"]) for name in ("kept", "simulated"))
    assert f"after {spent:,} replications" in lab.text("#finding")
