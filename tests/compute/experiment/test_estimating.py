"""The experiment with `n`, in which the methods estimate the variances."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from compute import p_norm, run_experiment
from compute.experiment import estimated
from compute.experiment.simulation import draw_block, draw_runs
from compute.rules import for_data
from compute.rules.base import SelectionRule
from compute.rules.esttb import ESTTB
from compute.rules.problem import Verdicts
from compute.support import progress

MEANS, VARIANCES = np.array([0, -0.3, -1, -2.5, -0.1]), np.array([0.2, 3, 1, 0.5, 1.5])


class Watcher(SelectionRule):
    """It notes what it is shown, and keeps the systems whose sample mean is positive."""

    name = "watcher"

    def __init__(self):
        self.tables = []

    def screen(self, problem, alpha, cutoff_rule):
        self.tables.append(problem.samples.matched)
        return Verdicts(problem.x > 0, np.ones(len(problem.x)))


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        *((one, "uniform") for one in ("esttb", "lean", "paired", "mcb", "bayes", "dinf", "dp")),
        *((one, "uniform") for one in ("d1", "d2", p_norm(3))),
        *((one, "tightest") for one in ("dinf", "dp")),
    ],
)
def test_a_batched_route_gives_the_verdicts_of_screen(method, rule):
    # A large α puts many systems near their cutoffs.
    (runs,) = draw_runs(2 * MEANS, np.sqrt(VARIANCES), 0, 25, 0, 0.3, 4)
    asked = for_data(method), runs, 0.3, rule
    expected = estimated.one_by_one(*asked)
    assert 0.3 < expected.mean() < 0.9
    np.testing.assert_array_equal(estimated.subsets(*asked), expected)
    np.testing.assert_array_equal(estimated.subsets(*asked, only=2), expected[:, 2])


def test_any_rule_is_shown_normal_replications_with_the_means_of_the_known_experiment():
    watcher, n = Watcher(), 6
    found = run_experiment(MEANS, VARIANCES, 0.05, 900, 4, methods=watcher, n=n, correlation=0.6)
    tables = np.array(watcher.tables[-900:])
    means = draw_block(MEANS, np.sqrt(VARIANCES), 4, 900, 0, 0.6)
    np.testing.assert_allclose(tables.mean(axis=1), means, atol=1e-12)
    noise = (tables - MEANS) / np.sqrt(n * VARIANCES)
    expected = np.kron(np.eye(n), 0.6 + 0.4 * np.eye(5))
    np.testing.assert_allclose(np.cov(noise.reshape(900, -1).T), expected, atol=0.15)
    assert stats.kstest(5 * noise[..., 1].var(axis=1, ddof=1), "chi2", (5,)).pvalue > 0.01

    # Some of its subsets are empty.
    sizes, one = (means > 0).sum(axis=1), found["watcher"]
    assert one.empty == (sizes == 0).mean() > 0.1
    assert one.size_ecdf.tolist() == [(sizes <= size).mean() for size in range(1, 6)]
    assert one.mean_size_margin == pytest.approx(1.96 * stats.sem(sizes), rel=1e-3)


def test_a_subclass_is_asked_for_its_own_verdicts():
    class KeepsAll(ESTTB):
        def screen(self, problem, alpha, cutoff_rule):
            return Verdicts(np.ones(5, bool), np.ones(5))

    found = run_experiment(9 * MEANS, VARIANCES, 0.05, 20, methods=KeepsAll(), n=5)
    assert found["esttb"].mean_size == 5


def test_the_default_methods_keep_their_promise_where_plugging_in_has_its_known_limit():
    quiet = np.zeros(10), [1e-8] + [1] * 9, 0.05, 3000
    found = run_experiment(*quiet, n=5)
    assert list(found) == ["esttb", "lean", "paired"]
    assert [one.inclusion[0] for one in found.values()] == pytest.approx([0.95] * 3, abs=0.012)
    plugged = run_experiment(*quiet[:3], 600, methods="dp", n=5)["dp"].inclusion[0]
    assert plugged == pytest.approx(stats.t.cdf(stats.norm.ppf(0.95 ** (1 / 9)), 4) ** 9, abs=0.05)


def test_the_data_depend_on_neither_the_methods_nor_the_executor_nor_the_unit():
    def lean(methods, unit=1, **options):
        asked = unit * MEANS, unit**2 * VARIANCES, 0.1, 2100
        return run_experiment(*asked, methods=methods, n=3, **options)["lean"].inclusion.tolist()

    with ThreadPoolExecutor(2) as pool:
        assert lean("lean") == lean(["paired", "lean"], 1e-140, executor=pool)


def test_progress_only_rises_though_a_rule_reports_its_own():
    reports, methods = [], ["esttb", for_data("resampled", paired=True)]
    with progress.listening(reports.append):
        run_experiment(MEANS, VARIANCES, 0.05, 10, methods=methods, n=5)
    assert np.diff(reports).min() > -1e-12
    assert (len(set(reports)) > 100, reports[-1]) == (True, 1)


def test_memory_does_not_grow_with_the_runs():
    tracemalloc.start()
    run_experiment([0, 0], [1, 1], 0.05, 1000, methods="esttb", n=4000)
    assert tracemalloc.get_traced_memory()[1] < 20e6
    tracemalloc.stop()


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"n": 1}, "n must be a whole number, at least 2"),
        ({"n": 10**7}, "Give a smaller n"),
        ({"n": 5, "methods": ["esttb", "adaptive"]}, "'adaptive' cannot screen.*known variances"),
        ({"n": 5, "methods": "binary"}, "'binary' cannot screen.*0 or 1"),
        ({"n": 5, "methods": p_norm(3)}, "Use uniform cutoffs"),
        ({"n": 5, "methods": "gupta"}, "Choose from: esttb, lean"),
        ({"methods": "lean"}, "Give n"),
        ({"methods": Watcher()}, "Give n"),
    ],
)
def test_what_does_not_apply_is_refused(asked, said):
    with pytest.raises(ValueError, match=said):
        run_experiment(MEANS, VARIANCES, 0.05, **asked)


@pytest.mark.filterwarnings("error")
def test_cutoffs_that_would_take_minutes_are_warned_of_first():
    with pytest.raises(UserWarning, match="d2 finds tightest cutoffs anew in each of 501"):
        run_experiment([0, 1], [1, 1], 0.05, 501, methods=["dp", "d2"], n=5)
