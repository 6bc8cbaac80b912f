import re

import pytest

from tests.browser.curves import FIVE, assert_drawn


def grab(lab, field):
    box = lab.page.locator(f"#{field}-slider [role=slider]").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    return x, y


def test_controls_and_readouts_fit_a_projector(visit):
    lab = visit()
    fits = """[document.documentElement, ...document.querySelectorAll(".card")]
        .every((part) => part.scrollHeight <= part.clientHeight)"""
    regions = ["", "show=samples", "show=why&rho=0.9", "picture=power"]
    sizes = [f"tab=size&instance={name}" for name in ("paper", "three", "slippage", "typed")]
    for query in [f"tab=regions&{view}" for view in regions] + sizes:
        lab.page.evaluate("(query) => lab.open(query)", query)
        lab.settle()
        assert lab.page.evaluate(fits), query


@pytest.mark.reloads
def test_opening_view(visit):
    lab = visit()
    assert_drawn(lab, [1, 2, 3])
    assert "4.01" in lab.text("#verdicts [data-method=d2]")
    assert "kept" in lab.text(".annotation:has-text('shaded')")
    scales = lab.page.evaluate("['xaxis', 'yaxis'].map((axis) => lab.plot()._fullLayout[axis]._m)")
    assert scales[0] == pytest.approx(-scales[1])
    assert [request["tab"] for request in lab.asked()] == ["regions"]


def test_every_control_moves_the_curves(visit):
    lab = visit()
    lab.type("v1", "0.37")
    lab.type("alpha", "0,1")
    assert_drawn(lab, [0.37, 2, 3], 0.1)
    lab.tick("rule", "uniform")
    lab.tick("methods", "esttb")
    lab.tick("methods", "d1")
    assert_drawn(lab, [0.37, 2, 3], 0.1, "uniform", FIVE - {"d1"} | {"esttb"})
    lab.type("rho", "0.9")
    assert_drawn(lab, [0.37, 2, 3], 0.1, "uniform", FIVE - {"d1"} | {"esttb"}, rho=0.9)
    assert "ESTTB ignores ρ" in lab.page.inner_text("#methods")
    lab.choose("shade", "ESTTB")
    lab.tick("methods", "esttb")
    assert lab.text("#shade") == "d2"
    lab.choose("shade", "Bayes")
    assert lab.traces()["shade"]["x"][:-1] == lab.traces()["bayes"]["x"]
    assert "Bayes" in lab.text(".annotation:has-text('shaded')")


def test_gupta_needs_equal_variances(visit):
    lab = visit()
    lab.tick("methods", "gupta")
    assert "equal variances" in lab.text(".annotation:has-text('Gupta')")
    lab.type("v2", "1")
    lab.type("v3", "1")
    assert_drawn(lab, [1, 1, 1], methods=FIVE | {"gupta"})


@pytest.mark.reloads
def test_a_drag_has_one_request_in_flight_and_the_last_position_wins(visit):
    lab = visit()
    lab.page.evaluate(
        """() => {
          const { send } = XMLHttpRequest.prototype;
          Object.assign(window, { open_: 0, most: 0 });
          XMLHttpRequest.prototype.send = function (body) {
            most = Math.max(most, ++open_);
            this.addEventListener("load", () => (open_ -= 1));
            setTimeout(() => send.call(this, body), 100);
          };
        }"""
    )
    still = lab.axes()
    x, y = grab(lab, "v1")
    lab.page.mouse.move(x + 200, y, steps=60)
    lab.settle()
    assert_drawn(lab, [10, 2, 3])
    assert lab.axes() == still
    lab.page.mouse.up()
    lab.settle()
    assert lab.axes()[2] < min(lab.traces()["d1"]["y"]) < still[2]
    assert lab.page.input_value("#v1") == "10"
    assert lab.page.evaluate("most") == 1
    assert len(lab.asked()) > 3


def test_axes_hold_while_the_region_is_in_view_and_a_zoom_survives(visit):
    lab = visit()
    still = lab.axes()
    lab.type("v1", "0.1")
    assert lab.axes() == still
    widths = []
    for variance in ("400", "40", "1"):
        lab.type("v1", variance)
        widths.append(lab.axes()[1] - lab.axes()[0])
        left, right, bottom, top = lab.axes()
        assert left + right == pytest.approx(bottom + top)
        if variance == "400":
            lab.page.wait_for_url(re.compile("axes="))
            lab.open(lab.page.url)
    assert widths[0] > widths[1] > widths[2]
    assert lab.axes() == still
    lab.click(".modebar-btn[data-title='Zoom in']")
    zoomed = lab.axes()
    assert zoomed != still
    lab.type("v1", "5000")
    assert lab.axes() == pytest.approx(zoomed, abs=1e-3)
    lab.click("#unzoom")
    assert lab.axes()[0] < min(lab.traces()["d1"]["x"])


@pytest.mark.reloads
def test_what_a_drag_draws_is_what_a_fresh_page_draws(visit):
    def drawn():
        paths = (
            "[...lab.plot().querySelectorAll('.scatterlayer path')].map((p) => p.getAttribute('d'))"
        )
        labels = lab.page.locator(".annotation").all_text_contents()
        return set(lab.page.evaluate(paths)), labels, lab.page.inner_html("#names")

    lab = visit("?show=why")
    x, y = grab(lab, "v2")
    # The first move adds the faint curves.
    lab.page.mouse.move(x - 5, y)
    lab.settle()
    lab.page.evaluate("() => { lab.plot().on('plotly_afterplot', () => (window.whole = true)); }")
    lab.page.mouse.move(x - 25, y, steps=10)
    lab.settle()
    during, variance = drawn(), lab.page.input_value("#v2")
    assert float(variance) < 1.5
    assert not lab.page.evaluate("window.whole"), "only the curves should have moved"
    lab.page.mouse.up()
    lab.open(lab.page.url.split("?")[0] + f"?show=why&v2={variance}&pin=v2:2")
    assert drawn() == during


def test_a_bad_entry_is_explained_and_loses_nothing(visit):
    lab = visit()
    lab.type("v2", "4")
    for bad in ("-1", "nan", "", "<b>x</b>"):
        lab.type("v2", bad)
        assert "A variance must be a number from" in lab.text("#v2-error")
        assert lab.page.input_value("#v2") == bad
        assert_drawn(lab, [1, 4, 3])
    assert "<b>x</b>" in lab.text("#v2-error")
    lab.type("v2", "2")
    assert lab.text("#v2-error") == ""


def test_sliders_have_names_and_work_by_keyboard(visit):
    lab = visit()
    lab.page.get_by_role("slider", name="Sampling variance of System 1").press("ArrowRight")
    lab.settle()
    assert_drawn(lab, [1.02, 2, 3])


def test_on_a_phone_the_plot_comes_first(visit):
    lab = visit(phone=True)
    stage, controls = (lab.page.locator(part).bounding_box() for part in ("#stage", "#controls"))
    assert stage["y"] < controls["y"]
    assert lab.page.evaluate("document.documentElement.scrollWidth") == 390
