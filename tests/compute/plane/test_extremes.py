"""The corners of what the page allows, where arcs and masses vanish in rounding."""

import numpy as np
import pytest

from compute import discrepancy, inclusion_probability, p_norm, select
from compute.plane.balls import ball
from compute.plane.drawing import straight, traced
from compute.plane.regions import frame, region
from compute.rules import METHODS
from tests.oracles import huber


@pytest.mark.parametrize("method", [name for name in METHODS if name != "gupta"])
@pytest.mark.parametrize("v", [(1e6, 1e-6, 1e-6), (1e-6, 1e6, 1e6)])
@pytest.mark.parametrize(("alpha", "rule"), [(0.5, "uniform"), (0.001, "tightest")])
def test_inclusion_agrees_with_simulation(method, v, alpha, rule):
    rho, runs = 0.0 if method == "adaptive" else 0.95, 10_000
    z = np.random.default_rng(0).standard_normal((runs, 4))
    x = np.sqrt(v) * (np.sqrt(1 - rho) * z[:, :3] + np.sqrt(rho) * z[:, 3:])
    seen = select(x, v, alpha, method, rule, correlation=rho).mean(axis=0)
    found = inclusion_probability([0, 0, 0], v, alpha, method, rule, correlation=rho)
    assert (np.abs(found - seen) < 4 * np.sqrt(found * (1 - found) / runs) + 3e-4).all()


def test_one_noisy_system_meets_a_single_z_test():
    # Its two rivals act as one, so it is kept with probability Φ(√median of χ² on 3).
    found = inclusion_probability(
        [0, 0, 0], [1e6, 1e-6, 1e-6], 0.5, "d2", "uniform", correlation=0.95
    )
    assert found[0] == pytest.approx(0.93800, abs=1e-4)


def test_a_straight_line_is_tight_along_a_quiet_axis():
    v = (1e-6, 1e-6, 1e6)
    view = frame([region(v, 0.05, "dp", "tightest")], v)
    assert straight(view, v, 0.05, 0, aim=(-1, 0)).kept() == pytest.approx(0.95, abs=2e-4)


def test_a_region_that_holds_all_the_mass_is_traced_where_it_lies():
    v = (1.0, 1.0, 1.0)
    found = region(v, 0.001, p_norm(2), "uniform", rho=0.95)
    points = traced(found, frame([found], v), v, 0.001, 0.95).points
    assert points.min(axis=0) == pytest.approx(found.outline.min(axis=0), abs=1e-3)


def test_an_own_cost_has_no_ball_where_system_one_looks_best():
    assert (ball((1, 2), (1, 2, 3), discrepancy(huber)).shadow == (1, 2)).all()
