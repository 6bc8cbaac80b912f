import numpy as np
import pytest

from compute import run_experiment

PAPER_MEANS = -(np.arange(20) ** 1.25) / 4


def drawn_variances(k, seed=3287, n=5):
    return np.random.default_rng(seed).chisquare(10, k) / n


def assert_inclusion(lab, expected):
    traces = lab.traces()
    assert set(traces) == {*expected, "floor", "promise"}
    for method, result in expected.items():
        np.testing.assert_allclose(traces[method]["y"], result.inclusion)
        high = result.inclusion + traces[method]["error_y"]["array"]
        np.testing.assert_allclose(high, result.inclusion_interval[1])


def test_both_tabs_open_on_the_papers_experiment(visit):
    lab, expected = visit(), run_experiment(PAPER_MEANS, drawn_variances(20), 0.05)
    lab.click("#tab-inclusion")
    assert_inclusion(lab, expected)
    assert lab.traces()["promise"]["y"] == [0.95, 0.95]
    lab.click("#tab-size")
    for method, result in expected.items():
        trace = lab.traces()[method]
        assert trace["line"]["shape"] == "hv"
        assert trace["x"][1:21] == list(range(1, 21))
        np.testing.assert_allclose(trace["y"][1:21], result.size_ecdf)
        assert f"{result.mean_size:.2f} ± 0.0" in lab.text(f"#methods [data-method={method}]")
    assert "10.73" in lab.text("#published")
    assert "picked from 10,000 seeds" in lab.text("#readout")


def test_other_instances(visit):
    lab = visit()
    lab.click("#tab-inclusion")
    lab.type("reps", "1,000")
    lab.type("seed", "7")
    lab.fold("Size and noise")
    lab.click("text=Redraw")
    assert_inclusion(lab, run_experiment(PAPER_MEANS, drawn_variances(20, 3288), 0.05, 1000, 7))
    lab.choose("instance", "Slippage")
    lab.type("k", "4")
    lab.type("n", "2")
    variances = drawn_variances(4, 3288, 2)
    assert_inclusion(lab, run_experiment([0, -1, -1, -1], variances, 0.05, 1000, 7))
    assert not lab.page.locator("#published").count()
    lab.choose("instance", "All means equal")
    assert_inclusion(lab, run_experiment([0] * 4, variances, 0.05, 1000, 7))
    lab.choose("instance", "Type your own")
    lab.type("means", "1 3 2")
    lab.type("variances", "2, 4")
    assert "3 means but 2 variances" in lab.text("#variances-error")
    lab.type("variances", "2, 4, 8")
    assert_inclusion(lab, run_experiment([1, 3, 2], [1, 2, 4], 0.05, 1000, 7))
    assert "System 2 is the best" in lab.text("#readout")


@pytest.mark.reloads
def test_tabs_share_settings_and_hidden_ones_wait(visit):
    lab = visit()
    lab.click("#tab-inclusion")
    lab.choose("instance", "The three from Regions")
    lab.click("#tab-regions")
    before = len(lab.asked())
    lab.type("alpha", "0.2")
    lab.type("v1", "1.5")
    lab.tick("rule", "uniform")
    lab.tick("methods", "gupta")
    assert {request["tab"] for request in lab.asked()[before:]} == {"regions"}
    lab.click("#tab-inclusion")
    assert_inclusion(lab, run_experiment([0, 0, 0], [1.5, 2, 3], 0.2, rule="uniform"))
    assert "Gupta is left out" in lab.text("#readout")


def test_under_correlation_the_classics_are_labelled_and_an_invalid_rule_is_left_out(visit):
    lab = visit("?tab=size&k=5&reps=500&methods=d1,dp,esttb&rule=uniform&rho=0.5")
    assert set(lab.traces()) == {"dp", "esttb", "floor"}
    assert "ESTTB(ignores ρ)" in lab.text("#plot")
    assert "left out" in lab.text("#readout .notice")


def test_a_new_alpha_moves_all_that_a_whole_redraw_would(visit):
    drawn = """() => {
      Plotly.Fx.hover(lab.plot(), { xval: 3 });
      const parts = lab.plot().querySelectorAll(".scatterlayer :is(path, text), .hoverlayer text");
      const looks = (part) => ["d", "transform", "y"].map((name) => part.getAttribute(name));
      return [...parts].map((part) => looks(part) + part.textContent);
    }"""
    lab = visit("?tab=inclusion&reps=500&run_pin=reps:500&alpha=0.1")
    lab.type("alpha", "0.2")
    moved = lab.page.evaluate(drawn)
    lab.click("#tab-regions")
    lab.click("#tab-inclusion")
    assert lab.page.evaluate(drawn) == moved
    assert any("1 − α = 0.8" in part for part in moved)
