import numpy as np
import pytest

from compute.numerics.known.geometry import means_at
from compute.topics.good import selection_probabilities


def check_map(lab, which, procedure, delta):
    level = lab.traces()["level"]
    true = means_at(np.stack(np.meshgrid(level["x"], level["y"]), axis=-1))
    untied = np.diff(np.sort(true))[..., 1] > 0
    expected = selection_probabilities(true, procedure, delta)[which]
    np.testing.assert_allclose(np.array(level["z"])[untied], expected[untied], atol=1e-4)
    assert lab.traces()["zone"]["x"][0] == delta
    assert np.abs([lab.traces()["zone"][side] for side in "xy"]).max() == level["x"][-1]


def test_the_maps_and_the_rising_rival(visit):
    lab = visit("?tab=good")
    assert "says nothing" in lab.text("#sentence")
    check_map(lab, 0, "bechhofer", 1)
    lab.click("button:text-is('go to the worst')")
    assert "0.33" in lab.text("#sentence")

    lab.choose("good_picture", "P(good selection)")
    lab.choose("good_procedure", "Restricted subset")
    lab.type("good_delta", "1.5")
    check_map(lab, 1, "restricted", 1.5)
    assert lab.traces()["worst"]["x"] == lab.traces()["worst"]["y"] == [1.5]

    lab.choose("good_procedure", "Counterexample 1")
    lab.click("button:text-is('go to the worst')")
    assert "below 1 − α" in lab.text("#sentence")
    assert len(lab.export("csv").splitlines()) == len(lab.traces()["level"]["x"]) ** 2 + 1

    lab.choose("good_picture", "When a rival improves")
    pgs = selection_probabilities([0, 0, -1.5], "counterexample1", 1.5)[1]
    assert lab.traces()["system 3"]["y"][-1] == pytest.approx(1 - pgs)
    assert lab.page.evaluate("lab.plot().layout.title.text") == "Counterexample 1"
    assert "A stronger System 2 helps" in lab.text("#sentence")


def test_the_map_fills_its_axes_after_another_plane_was_drawn(visit):
    lab = visit()
    lab.click("[data-do=present]")
    lab.page.evaluate("lab.open('tab=good')")
    lab.settle()
    assert lab.page.evaluate("lab.plot().layout.xaxis.range") == [-3, 3]
