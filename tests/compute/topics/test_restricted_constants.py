import numpy as np
import pytest

from compute.numerics.staged import restricted_constants as constants
from compute.support.roots import SolverError
from compute.topics.restricted import restricted_constants
from tests.compute.topics import restricted_tables as printed
from tests.compute.topics.restricted_oracle import general_solver


@pytest.mark.slow
def test_the_published_tables_apart_from_their_misprints():
    solved = {
        (*key, *column): restricted_constants(*key, *column)
        for key in printed.H
        for column in printed.COLUMNS
    }

    def entries(table):
        return {
            (*key, *column): entry
            for key, row in table.items()
            for column, entry in zip(printed.COLUMNS, row, strict=True)
        }

    for design, h in (entries(printed.H) | printed.H_MISPRINTS).items():
        assert solved[design][0] == pytest.approx(h, abs=0.003)
    ratios = entries(printed.RATIO).items()
    wrong = {design for design, ratio in ratios if abs(solved[design][1] - ratio) > 0.003}
    assert wrong == printed.RATIO_MISPRINTS


@pytest.mark.parametrize(
    "design",
    [
        (3, 2, 0.95, 10),
        (3, 2, 0.51, 2),
        (4, 3, 0.9, 2),
        (20, 5, 0.99, 10),
        (50, 10, 0.2, 5),
        (100, 99, 0.999, 4),
        (1000, 2, 0.95, 10),
        (1000, 10, 0.9, 4),
        (1000, 500, 0.95, 1000),
        (1000, 999, 0.99, 30),
    ],
)
def test_a_general_solver_agrees(design):
    found = restricted_constants(*design)
    assert found == pytest.approx(general_solver(*design, np.multiply(found, 1.005)), abs=1e-5)


@pytest.mark.parametrize("design", [(3, 2, 0.95, 10), (200, 40, 0.9, 3), (1000, 5, 0.8, 2)])
def test_the_least_favourable_configuration_by_simulation(design):
    (k, m, p_star, n0), runs = design, 6000
    h, ratio = restricted_constants(*design)
    y = np.random.default_rng(1).standard_t(n0 - 1, (runs, k))
    y[:, 0] += h / ratio
    ranked = np.sort(y)
    kept = y >= np.maximum(ranked[:, -m], ranked[:, -1] - h)[:, None]
    for values, expected in ((kept[:, 0], p_star), (kept.sum(axis=1), (m + 1) / 2)):
        assert values.mean() == pytest.approx(expected, abs=4 * values.std() / runs**0.5)


@pytest.mark.parametrize("design", [(10, 4, 0.9, 30), (1000, 500, 0.999, 2), (5, 2, 0.3001, 3)])
def test_bracketing_takes_over_if_newton_stalls(design, monkeypatch):
    expected = restricted_constants(*design)
    monkeypatch.setattr(constants, "_newton", lambda *arguments: None)
    assert restricted_constants(*design) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("chance", [0.0, 1.0, np.nan])
@pytest.mark.parametrize("ratio", [None, 0.5])
def test_equations_with_no_root_are_an_error(chance, ratio, monkeypatch):
    monkeypatch.setattr(constants.LeastFavourable, "best_kept", lambda *_: np.array([chance, 0, 0]))
    monkeypatch.setattr(constants, "_newton", lambda *_: None)
    with pytest.raises(SolverError, match="constants of restricted selection"):
        restricted_constants(5, 3, 0.9, 10, d_over_delta=ratio)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ((2, 2, 0.95, 10), "at least 3 systems"),
        ((5, 1, 0.95, 10), "single best"),
        ((5, 5, 0.95, 10), "no cap"),
        ((5, 2.5, 0.95, 10), "m must be a whole number"),
        ((5, 3, 0.4, 10), "picked at random"),
        ((5, 3, 1, 10), "certainty"),
        ((5, 3, np.nan, 10), "p_star must be a probability"),
        ((5, 3, "0.95", 10), "p_star must be a probability"),
        ((5, 3, 0.95, 1), "n0 must be a whole number, at least 2"),
    ],
)
def test_arguments_with_no_solution_say_why(design, message):
    with pytest.raises(ValueError, match=message):
        restricted_constants(*design)
