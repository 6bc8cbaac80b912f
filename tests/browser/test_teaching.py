import csv
import re

import numpy as np
import pytest

import compute


def pixel(lab, x, y):
    return lab.page.evaluate(
        """([x, y]) => {
          const { xaxis, yaxis } = lab.plot()._fullLayout, box = lab.plot().getBoundingClientRect();
          return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
        }""",
        [x, y],
    )


def point(lab):
    lab.settle()
    return tuple(float(lab.page.input_value(f"#{axis}")) for axis in "xy")


def handle(lab):
    box = lab.page.locator("#handle").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_point_moves_by_click_drag_keys_and_typing(visit):
    lab = visit()
    mouse = lab.page.mouse
    assert (
        "by 2.40 and System 3 by 2.90. All four discrepancies keep it; Bayes does not."
        in lab.text("#sentence")
    )
    assert lab.text("#methods [data-method=d1]") == "d12.69 ≤ 2.75✓ kept"
    mouse.click(*pixel(lab, -3.2, -3.7))
    assert point(lab) == pytest.approx((-3.2, -3.7), abs=0.03)
    assert "d∞ and dP keep it; d1, d2 and Bayes do not" in lab.text("#sentence")
    mouse.move(*handle(lab))
    mouse.down()
    mouse.move(*pixel(lab, 1, -1), steps=20)
    mouse.up()
    x, y = point(lab)
    assert (x, y) == pytest.approx((1, -1), abs=0.03)
    lab.page.keyboard.press("ArrowUp")
    assert point(lab) == pytest.approx((x, y + 0.1))
    lab.fold("Why this verdict?")
    lab.type("x", "-5")
    assert handle(lab) == pytest.approx(pixel(lab, -5, y + 0.1), abs=1)
    assert lab.text("#methods [data-method=dp]").endswith("✕ screened out")
    assert "return Systems 2 and 3" in lab.text("#returned")


def test_touch_moves_the_point(visit):
    lab = visit(phone=True)
    lab.page.touchscreen.tap(*pixel(lab, -1, 1))
    assert point(lab) == pytest.approx((-1, 1), abs=0.06)
    touch = lab.context.new_cdp_session(lab.page)
    path = np.linspace(handle(lab), pixel(lab, -4, -3), 8)
    for kind, (x, y) in zip(["touchStart"] + ["touchMove"] * 7, path, strict=True):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert point(lab) == pytest.approx((-4, -3), abs=0.06)


def test_why_and_samples(visit):
    lab = visit("?x=-3&y=-0.5&mu2=2&mu3=1")
    lab.fold("Why this verdict?")
    nearest = lab.traces()["nearest"]
    assert (nearest["x"][1], nearest["y"][1]) == pytest.approx((0, 0.5))
    assert max(lab.traces()["shadow"]["x"]) == pytest.approx(0, abs=1e-9)
    lab.fold("Draw samples")
    for count in ("Draw 1", "100", "1,000"):
        lab.click(f"[data-step]:text-is('{count}')")
    kept, out = (lab.traces()[name] for name in ("kept", "out"))
    assert len(kept["x"]) + len(out["x"]) == 1101
    means = -np.column_stack([np.zeros(len(kept["x"])), kept["x"], kept["y"]])
    assert compute.select(means, [1, 2, 3], 0.05, "d2")[:, 0].all()
    assert re.fullmatch(
        rf"d2 {len(means) / 1101:.2f} ± 0.03 0.731", lab.text("#shares [data-method=d2]")
    )


def test_the_four_other_pictures(visit):
    lab = visit()
    lab.choose("picture", "Disagreement")
    assert {"only d2", "only dp"} <= set(lab.traces())
    assert not lab.page.is_visible("#methods")
    lab.choose("picture", "Power map")
    lab.choose("method", "Bayes")
    drawn = lab.traces()["map"]
    true = [0, -drawn["x"][30], -drawn["y"][20]]
    assert drawn["z"][20][30] == pytest.approx(
        compute.inclusion_probability(true, [1, 2, 3], 0.05, "bayes")[0], abs=0.003
    )
    assert "shortfall" in lab.traces()
    lab.choose("picture", "All subsets")
    assert len(lab.traces()) == 7
    assert "returns Systems 2 and 3" in lab.text("#sentence")
    lab.choose("picture", "Posterior triangle")
    lab.page.mouse.click(*pixel(lab, 0.5, 3**0.5 / 4))
    lab.settle()
    x, y = point(lab)
    np.testing.assert_allclose(
        compute.posterior_pcs([0, -x, -y], [1, 2, 3]), [0.5, 0.25, 0.25], atol=0.01
    )


def test_the_means_and_the_point_move_each_other(visit):
    lab = visit("?show=why&shade=d1")
    assert "2.40 + 0.29 ≈ 2.69" in lab.text("#sum")
    dots = lab.page.locator("#means .dot")

    def heights():
        return [float(dot.get_attribute("aria-valuenow")) for dot in dots.all()]

    def centre(at):
        box = dots.nth(at).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    (x, y), (_, level) = centre(0), centre(1)
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x, level, steps=8)
    lab.page.mouse.up()
    assert point(lab) == pytest.approx((0, -0.5), abs=0.06)
    assert heights() == pytest.approx([2.4, 2.4, 2.9], abs=0.06)
    before = heights()
    dots.nth(2).focus()
    for _ in range(2):
        lab.page.keyboard.press("ArrowUp")
        lab.settle()
    assert heights() == pytest.approx([*before[:2], 3.1])
    lab.type("x", "1")
    assert heights()[1] == pytest.approx(before[0] - 1)
    lab.page.click("text=Play")
    lab.page.wait_for_function("lab.values.slide > 8")
    lab.page.focus("#slide")
    reached = lab.page.input_value("#slide")
    lab.page.wait_for_timeout(300)
    assert lab.page.input_value("#slide") == reached, "playing would overwrite what is typed"
    assert float(reached) < 100
    lab.type("slide", "50")
    assert "≈ 2.75" in lab.text("#sum")
    assert "Within the cutoff, 2.75" in lab.text("#outcome")
    lab.choose("shade", "Bayes")
    assert lab.page.locator("#bells polygon").count() == 3
    assert "counted" in lab.traces()


@pytest.mark.reloads
def test_the_address_holds_every_tab_and_history_one_entry_for_each(visit):
    lab = visit()
    # A window in use may be at the browser's limit of entries.
    lab.context.new_cdp_session(lab.page).send("Page.resetNavigationHistory")
    entries = lab.page.evaluate("history.length")
    lab.choose("preset", "A noisy System 1")
    for _ in range(12):
        lab.page.press("#handle", "ArrowLeft")
    lab.click(".modebar-btn[data-title='Zoom in']")
    picture = lab.traces(), lab.axes(), lab.text("#readout")
    lab.click("#tab-size")
    lab.type("k", "5")
    lab.page.wait_for_url(re.compile(r"\?tab=size&k=5&v1=6&v2=0.5&v3=0.5&x=-3.6&zoom="))
    assert lab.page.evaluate("history.length") == entries + 1
    other = visit("?" + lab.page.url.split("?")[1])
    assert other.traces() == lab.traces()
    lab.page.go_back()
    lab.settle()
    assert (lab.traces(), lab.axes(), lab.text("#readout")) == picture
    other.click("#tab-regions")
    assert (other.traces(), other.axes(), other.text("#readout")) == picture
    other.click("text=Reset >> nth=0")
    assert point(other) == (-2.4, -2.9)
    other.page.go_back()
    assert point(other) == (-3.6, -2.9)


def test_a_damaged_link_and_the_copied_one(visit):
    lab = visit("?v1=4&alpha=7&<b>bold</b>=1")
    lab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    assert "α must be" in lab.text("#notice")
    assert "<b>bold</b>" in lab.text("#notice")
    lab.share()
    lab.settle()
    assert lab.page.evaluate("navigator.clipboard.readText()").split("?")[1].startswith("v1=4")
    assert lab.page.evaluate("document.querySelector('.qr').naturalWidth") > 0
    assert "--host 0.0.0.0" in lab.text("#share")


def test_exports_are_on_white_in_any_theme(visit):
    lab = visit(color_scheme="dark")
    assert lab.page.evaluate("lab.plot().layout.paper_bgcolor") != "#ffffff"
    saved = {kind: lab.export(kind) for kind in ("svg", "png", "csv")}
    assert b"fill: rgb(255, 255, 255)" in saved["svg"][:600]
    assert "α = 0.05 · sampling variances 1, 2, 3 · tightest cutoffs" in saved["svg"].decode()
    assert int.from_bytes(saved["png"][16:20]) == 1920
    rows = list(csv.reader(saved["csv"].decode("utf-8-sig").splitlines()))
    corner = [row for row in rows if row[0] == "dp"][1]
    np.testing.assert_allclose(
        np.array(corner[1:3], float), compute.boundary([1, 2, 3], 0.05, "dp")[1]
    )


def test_present_mode_enlarges_everything_and_still_fits(visit):
    lab = visit()
    lab.click("text=Present")
    assert lab.page.evaluate("lab.plot()._fullLayout.font.size") > 18
    assert lab.page.evaluate("parseFloat(getComputedStyle(lab.element('sentence')).fontSize)") > 18
    row, panel = (lab.page.locator(part).bounding_box() for part in ("#methods", "#side"))
    assert row["y"] + row["height"] <= panel["y"] + panel["height"]
    lab.choose("picture", "Power map")
    lab.choose("method", "Bayes")
    assert lab.traces()["map"]["contours"]["size"] == 0.1
    lab.page.keyboard.press("Escape")
    lab.settle()
    assert lab.page.evaluate("lab.plot()._fullLayout.font.size") == 13
