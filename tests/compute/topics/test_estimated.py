import numpy as np
import pytest

import compute
from compute.support import progress
from compute.topics import estimated


def screened(replications, method, alpha, **options):
    samples = {f"system {at}": row for at, row in enumerate(replications)}
    return compute.screen(samples, method, alpha, **options).kept


@pytest.mark.parametrize("n", [3, 30])
@pytest.mark.parametrize("rule", ["esttb", "lean", "known"])
def test_screen_changes_its_verdict_at_the_edge_of_a_region(rule, n):
    v, pattern = np.array([2.0, 1.0, 3.0]), np.arange(n) - (n - 1) / 2
    noise = np.sqrt(n * v)[:, None] * pattern / pattern.std(ddof=1)
    gaps = estimated.allowances(v[:1], v[1:], 3, n, 0.1)[rule]
    method, known = rule.replace("known", "esttb"), rule == "known"
    for stretch, kept in ([0.999, 0.999], True), ([1.001, 0], False), ([0, 1.001], False):
        means = np.append(0, gaps * stretch)[:, None]
        assert screened(means + noise, method, 0.1, known_variances=known)[0] == kept


@pytest.mark.parametrize(("k", "equal", "limit"), [(10, 0.88, 0.744), (100, 0.80, 0.219)])
def test_plugging_in_collapses_and_the_valid_rules_hold(k, equal, limit):
    found = estimated.best_kept(k, 5, (1, 1000), 0.05, seed=3, runs=2000)
    assert (abs(found["plugged"].values - [equal, limit]) < 1.5 * found["plugged"].margins).all()
    for rule in estimated.VALID:
        assert found[rule].values[0] > 0.95
        assert found[rule].values[1] == pytest.approx(0.95, abs=1.5 * found[rule].margins[1])


def test_the_twenty_systems_sizes_match_an_independent_simulation():
    expected = {
        "d1": [20.0, 20.0, 19.9],
        "d2": [19.0, 15.5, 9.9],
        "dinf": [19.4, 14.2, 8.5],
        "esttb": [16.3, 10.1, 6.2],
        "lean": [15.2, 9.6, 6.1],
        "known": [9.9, 7.9, 5.5],
    }
    reports = []
    with progress.listening(reports.append):
        found = estimated.mean_sizes((5, 10, 30), 0.05, seed=4, runs=1600)
    for rule, sizes in expected.items():
        assert (abs(found[rule].values - sizes) < 0.1 + 1.5 * found[rule].margins).all(), rule
        assert found[rule].margins.max() < 0.3
    assert reports == sorted(reports) and reports[-1] > 0.5
