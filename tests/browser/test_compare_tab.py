import numpy as np

from compute import boundary, p_norm, run_experiment
from compute.experiment.instances import PROBLEMS

FITS = """() => [...document.querySelectorAll("html, #headline")]
  .every((part) => part.scrollHeight <= part.clientHeight + 1)"""


def test_from_compare_to_a_problem_and_back_with_ones_own(visit):
    lab = visit("?tab=compare&reps=2000")
    assert lab.page.locator("#problems article").count() == 6
    lab.click("text=Add the adaptive rule")
    assert "Adaptive keeps the fewest" in lab.text("#finding")
    assert "best kept" in lab.text("[data-problem=tied] [data-method=bayes]")
    assert lab.page.evaluate(FITS)
    lab.page.hover(".methods [data-method=d2] >> visible=true")
    lab.type("alpha", "0.2")
    size = run_experiment(*PROBLEMS["leader"], 0.2, 2000, methods="adaptive")["adaptive"].mean_size
    assert lab.text("[data-problem=leader] [data-method=adaptive] .size") == f"{size:.1f} ★"
    assert b"One leader" in lab.export("svg")
    lab.click("[aria-label='Open One leader in Inclusion']")
    assert f"{size:.1f} ±" in lab.text("#summary [data-method=adaptive]")
    lab.choose("instance", "Slippage")
    lab.click("text=Add to Compare")
    lab.settle()
    assert "Slippage" in lab.text("[data-problem=mine]")


def test_p_bends_the_boundary_and_a_map_subtracts_the_floor(visit):
    lab = visit()
    assert not lab.page.is_visible("#p")
    lab.tick("methods", "pnorm")
    assert lab.page.evaluate(FITS)
    for key, p in (("Home", 1), ("ArrowRight", 1.02), ("End", np.inf)):
        lab.page.press("#p-slider [role=slider]", key)
        lab.settle()
        drawn = lab.traces()["pnorm"]
        np.testing.assert_allclose(
            drawn["x"][1:-1], boundary([1, 2, 3], 0.05, p_norm(p))[1:-1, 0], 1e-4
        )
    assert lab.page.input_value("#p") == "∞"
    lab.type("p", "2")
    assert lab.page.get_attribute("#p-slider [role=slider]", "aria-valuenow") == "30"
    lab.choose("picture", "Power map")
    lab.choose("minus", "The floor")
    assert np.min(lab.traces()["map"]["z"]) > -0.004
