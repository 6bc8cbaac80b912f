"""What is on screen is what the controls say, after several steps."""

import csv
import re

import pytest

import compute
from compute.experiment.instances import PROBLEMS

TYPED = "?tab=inclusion&instance=typed&reps=200&methods=dp,d2"
# Hold back the replies to pictures until `release()`.
HOLD = """() => {
  const { send } = XMLHttpRequest.prototype;
  const held = new Map();
  XMLHttpRequest.prototype.send = function (body) {
    if (JSON.parse(body).kind !== "draw") return send.call(this, body);
    // Until it is sent, a request cannot tell that it has been abandoned.
    this.abort = () => held.delete(this);
    held.set(this, body);
  };
  window.release = () => {
    XMLHttpRequest.prototype.send = send;
    for (const [call, body] of held) call.send(body);
  };
}"""


def focus(lab):
    return lab.page.evaluate("document.activeElement.id")


def test_a_users_problem_outlasts_other_cards_and_the_focus_follows(visit):
    lab = visit(TYPED)
    lab.type("n", "2")
    # Straight from the box, with no pause for the entry to be read.
    lab.page.fill("#means", "3, 1, 2")
    lab.page.click("text=Add to Compare")
    lab.page.wait_for_selector("[data-problem=mine] .size")
    lab.settle()
    assert focus(lab) == "tab-compare"
    card = lab.text("[data-problem=mine]")
    expected = compute.run_experiment([3, 1, 2], [5] * 3, 0.05, 200, methods="dp")["dp"]
    assert f"{expected.mean_size:.1f}" in card or f"{expected.mean_size:.2f}" in card
    lab.click("[aria-label='Open Ever worse in Inclusion']")
    assert (focus(lab), lab.page.input_value("#n")) == ("tab-inclusion", "5")
    lab.click("#reset")
    lab.type("reps", "200")
    lab.page.evaluate("lab.set({ methods: 'd2,dp' })")
    lab.click("#tab-compare")
    assert lab.text("[data-problem=mine]") == card
    query = lab.share()
    lab.page.keyboard.press("Escape")
    lab.reopen("")
    lab.reopen(query)
    lab.click("[aria-label='Open Your problem in Inclusion']")
    assert [lab.page.input_value(box) for box in ("#means", "#n")] == ["3,1,2", "2"]


def test_a_bad_entry_out_of_sight_freezes_nothing_and_marks_the_picture(visit):
    lab = visit(f"{TYPED}&variances=1,2,3,4,5&only=tied")
    lab.type("means", "1,2,3,4,5,6")
    assert "leaves out the entry for “Variances" in lab.page.inner_text("#doubt")
    lab.click("text=Add to Compare")
    assert "6 means but 5 variances" in lab.text("#saying")
    lab.click("#tab-compare")
    lab.type("alpha", "0.2")
    size = compute.run_experiment(*PROBLEMS["tied"], 0.2, 200, methods="dp")["dp"].mean_size
    assert f"{size:.1f}" in lab.text("[data-problem=tied] [data-method=dp]")
    assert not lab.page.is_visible("#doubt")
    lab.page.wait_for_url(re.compile("alpha=0.2.*variances=1,2,3,4,5"))
    lab.click("#tab-size")
    assert "of 5 systems" in lab.text("#finding")
    assert "80% promise" in lab.text("#finding")
    lab.type("means", "10,5; 9,5")
    assert "could be one number or several" in lab.text("#means-error")
    lab.choose("instance", "Half are tied")
    assert "could be one number or several" in lab.page.inner_text("#doubt")
    lab.click("text=Undo it")
    assert not lab.page.is_visible("#doubt")


@pytest.mark.reloads
def test_an_export_or_a_link_asked_for_early_is_of_the_present_settings(visit):
    lab = visit("?reps=200&methods=dinf,dp")
    lab.page.evaluate(HOLD)
    lab.page.fill("#v2", "7")
    lab.page.click("#tab-compare")
    assert lab.page.locator("#problems article:visible").count() == 6
    assert "v2=7" in lab.share()
    lab.page.keyboard.press("Escape")
    lab.page.click("[data-do='dialog export']")
    with lab.page.expect_download(timeout=60_000) as download:
        lab.page.click("text=Figure as SVG")
        lab.page.click("#tab-regions")
        lab.page.wait_for_selector("#behind")
        lab.page.evaluate("release()")
    saved = download.value.path().read_text(encoding="utf-8")
    assert download.value.suggested_filename == "subsetlab-compare.svg"
    assert ("Quiet laggards" in saved, saved.count("★") > 6) == (True, True)
    lab.settle()
    assert not lab.page.is_visible("#behind")


def test_a_zoom_reaches_the_link_and_the_export_and_stays_on_its_own_tab(visit):
    lab = visit("?tab=inclusion&reps=200")
    whole = lab.axes()
    lab.page.evaluate("Plotly.relayout(lab.plot(), { 'xaxis.range': [5.5, 8.5] })")
    lab.type("alpha", "0.1")
    ticks = re.findall(r'class="xtick"><text[^>]*>([^<]*)', lab.export("svg").decode())
    assert {"6", "8"} <= set(ticks)
    assert "20" not in ticks
    assert "floor" in next(csv.reader(lab.export("csv").decode().splitlines()))
    query = lab.share()
    lab.page.keyboard.press("Escape")
    lab.click("#tab-size")
    assert lab.axes()[:2] == whole[:2]
    lab.reopen(query)
    assert lab.axes() == [5.5, 8.5, *whole[2:]]
    lab.click("#unzoom")
    assert lab.axes() == whole


def test_shading_ticks_its_method_and_reset_leaves_other_tabs_alone(visit):
    lab = visit("?v1=4&mu2=1&k=6&only=tied&reps=200")
    lab.choose("shade", "ESTTB")
    assert lab.page.is_checked("#more-methods [value=esttb]")
    assert lab.traces()["shade"]["x"][:-1] == lab.traces()["esttb"]["x"]
    lab.click("#tab-compare")
    lab.page.evaluate("lab.set({ methods: 'dp' })")
    lab.page.click("#reset")
    assert lab.page.evaluate("[lab.values.only, lab.values.k]") == ["", "6"]
    lab.page.click("#tab-size")
    lab.page.click("#reset")
    assert focus(lab) == "tab-size"
    assert lab.page.evaluate("[lab.values.v1, lab.values.mu2, lab.values.k]") == ["4", "1", "20"]


@pytest.mark.reloads
def test_a_picture_that_failed_is_marked_and_can_be_tried_again(visit):
    lab = visit()
    lab.page.route("**/answer", lambda route: route.fulfill(json={"failure": "It died."}), times=1)
    lab.type("v1", "5")
    assert lab.page.is_visible("#behind")
    lab.click("text=Try again")
    assert lab.traces()["dp"]["x"][0] == pytest.approx(
        compute.boundary([5, 2, 3], 0.05, "dp")[0, 0]
    )
    assert (lab.text("#saying"), lab.page.is_visible("#behind")) == ("", False)
