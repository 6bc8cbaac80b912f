import numpy as np
import pytest

import compute
from compute.plane.drawing import Drawing, is_monotone, straight, traced
from compute.plane.regions import region
from compute.rules import DEFAULT_METHODS

VIEW, NOISE = (-5.5, 2.5, -5.5, 2.5), (1.0, 2.0, 3.0)


def scribble(seed):
    rng = np.random.default_rng(seed)
    x, y = np.sort(rng.uniform(-5, 2, (2, 7)))
    return Drawing(np.c_[x, y[::-1]], tuple(rng.uniform(0.3, 4, 3)), rng.choice([0, 0.6]))


@pytest.mark.parametrize("seed", range(6))
def test_the_mass_agrees_with_a_simulation(seed):
    drawing, rng = scribble(seed), np.random.default_rng(seed)
    s, true = np.sqrt(drawing.variances), rng.uniform(-3, 1, 2)
    covariance = np.outer(s, s) * (drawing.rho + (1 - drawing.rho) * np.eye(3))
    means = rng.multivariate_normal(np.r_[0, -true], covariance, 200_000)
    x, y = (means[:, :1] - means[:, 1:]).T
    share = np.mean(y >= np.interp(x, *drawing.line(1000).T))
    assert drawing.kept(true) == pytest.approx(share, abs=0.004)


@pytest.mark.parametrize("seed", range(10))
def test_a_slid_drawing_just_keeps_the_promise_and_never_beats_the_floor(seed):
    drawing = scribble(seed).slid_to(0.95)
    assert drawing.is_valid(0.05) and not drawing.is_valid(0.0499)
    for x, y in np.random.default_rng(seed).uniform(-5, 3, (10, 2)):
        floor = compute.inclusion_floor(
            [0, -x, -y], drawing.variances, 0.05, correlation=drawing.rho
        )
        assert drawing.kept((x, y)) >= floor[0] - 1e-9


@pytest.mark.parametrize("aim", [(-4, -4), (-4, 0), (2, -5), (-0.5, -3)])
@pytest.mark.parametrize("rho", [0, 0.5])
def test_the_aimed_line_reaches_the_floor(aim, rho):
    floor = compute.inclusion_floor([0, -aim[0], -aim[1]], NOISE, 0.05, correlation=rho)[0]
    assert straight(VIEW, NOISE, 0.05, rho, aim).kept(aim) == pytest.approx(floor, abs=2e-4)


# The adaptive rule's notches are deep, and a drawing has none.
@pytest.mark.parametrize(
    ("method", "slack"), [*((name, 0.03) for name in DEFAULT_METHODS), ("adaptive", 0.15)]
)
def test_a_traced_rule_is_monotone_and_scores_as_the_rule_does(method, slack):
    drawing = traced(region(NOISE, 0.05, method, "tightest"), VIEW, NOISE, 0.05, 0)
    exact = compute.inclusion_probability([[0, 0, 0], [0, 3, 3]], NOISE, 0.05, method)[:, 0]
    assert is_monotone(drawing.points)
    assert drawing.kept() == pytest.approx(exact[0], abs=1e-4)
    assert drawing.is_valid(0.05) == (method != "bayes")
    assert drawing.kept((-3, -3)) == pytest.approx(exact[1], abs=slack)
