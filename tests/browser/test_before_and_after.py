"""Faint curves, Pin, and more rivals."""

import csv

import numpy as np
import pytest

import compute
from tests.browser.curves import FIVE, assert_drawn
from tests.browser.test_regions_tab import grab


def assert_faint(lab, variances):
    faint, (_, right, _, top) = lab.traces(faint=True), lab.axes()
    assert set(faint) == {f"{method} before" for method in FIVE}
    for method in FIVE:
        x, y = (faint[f"{method} before"][axis] for axis in "xy")
        expected = compute.boundary(variances, 0.05, method)[1:-1]
        np.testing.assert_allclose(np.column_stack([x, y])[1:-1], expected, 1e-6, 1e-9)
        assert (x[-1] > right, y[0] > top) == (True, True)


@pytest.mark.reloads
def test_curves_stay_faint_through_a_refit_and_then_go(visit):
    lab = visit()
    # The page's wait of seconds, in a tenth of the time.
    lab.page.evaluate(
        """() => {
          const wait = setTimeout;
          window.setTimeout = (act, ms, ...more) =>
            wait(act, ms === 5000 && window.isHurried ? 300 : ms, ...more);
        }"""
    )
    still = lab.axes()
    lab.type("v3", "3000")
    assert lab.axes()[2] < 10 * still[2]
    assert_faint(lab, [1, 2, 3])
    lab.page.evaluate("window.isHurried = true")
    x, y = grab(lab, "v3")
    lab.page.mouse.move(x - 40, y, steps=4)
    lab.page.wait_for_timeout(700)
    assert_faint(lab, [1, 2, 3000])
    lab.page.mouse.up()
    lab.page.wait_for_function("lab.plot().data.every(({ meta }) => !meta?.endsWith('before'))")


def test_pin_keeps_the_faint_curves_in_the_link_and_the_exports(visit):
    lab = visit()
    lab.type("v3", "6")
    lab.click("#pin-button")
    assert "System 3’s variance went from 3 (faint) to 6" in lab.text("#sentence")
    assert (
        lab.page.locator(".marked #v3-slider").count() == lab.page.locator(".marked").count() == 1
    )
    lab.click("#tab-data")
    lab.click("#tab-regions")
    assert b"Faint, from before: System 3\xe2\x80\x99s variance 3" in lab.export("svg")
    assert "d2 before" in {row[0] for row in csv.reader(lab.export("csv").decode().splitlines())}
    query = lab.share()
    lab.reopen("")
    assert lab.traces(faint=True) == {}
    lab.page.keyboard.press("Escape")
    lab.reopen(query)
    assert_faint(lab, [1, 2, 3])
    assert_drawn(lab, [1, 2, 6])
    assert lab.text("#pin-button") == "Unpin"
    lab.click("#pin-button")
    assert (lab.traces(faint=True), lab.text("#pin-button")) == ({}, "Pin")
    lab.click("#pin-button")
    lab.type("v3", "2")
    assert_faint(lab, [1, 2, 6])


def test_the_experiment_has_its_own_faint_curves_and_pin(visit):
    lab = visit("?tab=inclusion&reps=1000")
    before = lab.traces()["dp"]["y"]
    lab.type("alpha", "0.2")
    assert lab.traces(faint=True)["dp before"]["y"] == before != lab.traces()["dp"]["y"]
    lab.click("#pin-button")
    lab.click("#tab-size")
    assert "α went from 0.05 (faint) to 0.2" in lab.text("#finding")
    assert len(lab.traces(faint=True)) == 5
    lab.click("#tab-regions")
    assert (lab.traces(faint=True), lab.text("#pin-button")) == ({}, "Pin")


def test_more_rivals_move_the_curves_and_other_pictures_say_that_they_cannot(visit):
    lab = visit()
    lab.type("rivals", "17")
    for method, limit in {"d1": -6.26, "d2": -5.52, "dp": -4.70, "bayes": -2.85}.items():
        assert lab.traces()[method]["x"][0] == pytest.approx(limit, abs=0.03)
    lab.type("lead", "-3")
    assert "The region of Bayes is empty" in lab.text("#sentence")
    assert (lab.traces()["bayes"]["x"], "Bayes" in lab.text("#names")) == ([], False)
    lab.choose("picture", "Power map")
    assert "only for three systems" in lab.text("#three")
    lab.choose("picture", "Regions")
    lab.fold("Why this verdict?")
    lab.click("text=Go back to three")
    assert_drawn(lab, [1, 2, 3])
    assert lab.page.is_visible("svg#means")
