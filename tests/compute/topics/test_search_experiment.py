import numpy as np
import pytest
from scipy import stats

from components.views.topics.search import published
from compute import cutoffs, inclusion_probability, select
from compute.support import progress
from compute.topics.search import follow_search, rinott_constant, search_experiment, searches


def assert_close(first, first_runs, second, second_runs, rounding=0.0):
    """Two estimates of one probability are within three standard errors of each other."""
    error = np.sqrt(second * (1 - second) * (1 / first_runs + 1 / second_runs))
    assert abs(first - second) <= 3 * error + rounding


def literal_adversary(errors, delta):
    """The paper's Algorithm 1, a system at a time."""
    rows, true = np.arange(len(errors)), np.zeros_like(errors)
    best = leader = np.zeros(len(errors), dtype=int)
    for i in range(1, errors.shape[1]):
        true[:, i] = true[rows, best] + np.where(best == leader, delta, -delta)
        best = np.where(best == leader, i, best)
        record = true[rows, leader] + errors[rows, leader]
        leader = np.where(true[:, i] + errors[:, i] > record, i, leader)
    return true


@pytest.mark.parametrize("delta", [0.05, 1, 3])
def test_the_adversary_without_a_loop_is_the_papers(delta):
    errors = np.random.default_rng(1).standard_normal((500, 30))
    expected = literal_adversary(errors, delta)
    np.testing.assert_allclose(searches.adversarial(errors, delta), expected, atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("procedure", "reuse"),
    [(name, reuse) for name, kinds in published.ADVERSARIAL.items() for reuse in kinds],
)
def test_the_published_adversarial_results(procedure, reuse):
    values = published.ADVERSARIAL[procedure][reuse]
    found = search_experiment(procedure, values, reuse=reuse)
    assert (found.in_zone == 10_000).all()
    for ours, theirs in zip(found.pcs, values.values(), strict=True):
        assert abs(ours - theirs) < 0.01
        assert_close(ours, 10_000, theirs, 10_000, rounding=0.0005)


def test_the_published_realistic_results():
    found = search_experiment(
        "modified_gupta", published.REALISTIC, "realistic", replications=10**5
    )
    for ours, runs, theirs in zip(
        found.pcs, found.in_zone, published.REALISTIC.values(), strict=True
    ):
        assert_close(ours, runs, theirs, runs)
    assert_close(found.pgs.min(), 10**5, published.LEAST_PGS, 10**5)


def test_rinott_falls_short_with_single_replications_too():
    """The paper says that it does not, so this draws every replication and takes no short cut."""
    rng, k, runs, correct = np.random.default_rng(2), 100, 10_000, 0
    h = rinott_constant(k, 0.95, 10)
    for _ in range(runs // 500):
        first = rng.standard_normal((500, k, 10))
        true = literal_adversary(first.mean(axis=2), 1)
        sizes = np.maximum(10, np.ceil(h**2 * first.var(axis=2, ddof=1))).astype(int)
        owner = np.repeat(np.arange(sizes.size), sizes.ravel() - 10)
        second = np.bincount(owner, rng.standard_normal(len(owner)), sizes.size).reshape(500, k)
        means = true + (first.sum(axis=2) + second) / sizes
        correct += (means.argmax(axis=1) == true.argmax(axis=1)).sum()
    found = search_experiment("rinott", k, replications=40_000)
    assert_close(found.pcs[0], 40_000, correct / runs, runs)
    assert max(found.pcs_interval[1][0], correct / runs) < 0.95
    assert search_experiment("rinott", k, reuse="all").pcs_interval[0][0] > 0.95


@pytest.mark.parametrize(
    "procedure", ["bechhofer", "rinott", "modified_gupta", "screen_to_the_best"]
)
def test_fresh_data_and_slippage_keep_the_guarantee(procedure):
    for search, reuse in [("adversarial", "none"), ("realistic", "none"), ("slippage", "first")]:
        found = search_experiment(procedure, [3, 50], search, reuse)
        assert (found.pcs > 0.95 - 3 * np.sqrt(0.95 * 0.05 / found.in_zone)).all()


def test_slippage_has_the_exact_probabilities():
    assert_close(search_experiment("modified_gupta", 50, "slippage").pcs[0], 10_000, 0.95, np.inf)
    # Two systems need only 6 replications each, fewer than n₀.
    exact = stats.norm.cdf(np.sqrt(6 / 2))
    assert_close(search_experiment("bechhofer", 2, "slippage").pcs[0], 10_000, exact, np.inf)


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
def test_discrepancies_survive_a_large_lead_but_not_a_small_one(method):
    assert search_experiment(method, 20).pcs[0] > 0.999
    assert search_experiment(method, 20, delta=0.01).pcs[0] == pytest.approx(0.92, abs=0.012)
    assert search_experiment(method, 20, reuse="none", delta=0.01).pcs[0] > 0.944


def test_bayes_is_misled():
    reused, fresh = (
        search_experiment("bayes", 100, reuse=reuse, replications=2000)
        for reuse in ("first", "none")
    )
    assert reused.pcs_interval[1][0] < 0.95 < fresh.pcs_interval[0][0]


@pytest.mark.parametrize("search", ["adversarial", "realistic"])
def test_a_longer_search_carries_the_same_one_on(search):
    short, long = (follow_search("rinott", k, search, seed=5) for k in (6, 15))
    assert np.array_equal(short.search_means, long.search_means[:6])


@pytest.mark.parametrize("reuse", ["first", "all", "none"])
def test_one_run_shows_what_the_search_saw_and_what_the_selection_saw(reuse):
    run = follow_search("bechhofer", 2000, reuse=reuse, delta=0.5)
    seen, final = run.search_means - run.true_means, run.means - run.true_means
    np.testing.assert_allclose(run.true_means, literal_adversary(seen[None], 0.5)[0])
    assert np.array_equal(run.good, run.true_means == run.true_means.max())
    assert np.flatnonzero(run.kept).tolist() == [run.means.argmax()]
    n = 2 * (cutoffs(np.ones(2000), 0.05, "gupta")[0] / 0.5) ** 2
    during = n if reuse == "all" else 10
    assert (seen.var(), final.var()) == pytest.approx((1 / during, 1 / n), rel=0.1)
    shared = 0 if reuse == "none" else np.sqrt(during / n)
    assert np.corrcoef(seen, final)[0, 1] == pytest.approx(shared, abs=0.07)


def test_the_realistic_search_steps_from_the_point_that_looks_best():
    run = follow_search("modified_gupta", 300, "realistic")
    assert np.array_equal(run.true_means, np.ceil(np.log2(run.points)))
    centres = [run.points[run.search_means[:at].argmax()] for at in range(1, 300)]
    steps = run.points[1:] - centres
    assert run.points[0] == 0.75
    assert -1 <= steps.min() < -0.9 < 0.9 < steps.max() <= 1
    # A run seldom reaches the ends, so here every newcomer looks best and moves the same way.
    points = searches.realistic(np.tile(9.0 * np.arange(20), (2, 1)), np.outer([-1, 1], [1] * 20))
    assert points[:, -1].tolist() == [1 / 16, 16]


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp", "bayes"])
def test_the_subset_methods_in_slippage(method):
    options = {"search": "slippage", "delta": 0.2, "alpha": 0.3, "n0": 4}
    exact = inclusion_probability([0.2, 0, 0], [1 / 4] * 3, 0.3, method)[0]
    assert_close(search_experiment(method, 3, **options).pcs[0], 10_000, exact, np.inf)
    run = follow_search(method, 12, **options)
    assert np.array_equal(run.kept, select(run.means, [1 / 4] * 12, 0.3, method))


def test_screen_to_the_best_in_slippage_matches_single_replications():
    data = np.random.default_rng(3).normal([[0.3], [0], [0]], 1, (20_000, 3, 4))
    x, v = data.mean(axis=2), data.var(axis=2, ddof=1)
    width = stats.t.ppf(0.7**0.5, 3) * np.sqrt((v + v[:, :1]) / 4)
    share = (x[:, :1] >= x - np.maximum(width - 0.3, 0)).all(axis=1).mean()
    found = search_experiment("screen_to_the_best", 3, "slippage", delta=0.3, alpha=0.3, n0=4)
    assert_close(found.pcs[0], 10_000, share, 20_000)


def test_the_intervals_count_all_runs_for_pgs_and_those_in_the_zone_for_pcs():
    found = search_experiment("modified_gupta", 5, "realistic", alpha=0.4, replications=200)
    assert 0 < found.in_zone[0] < 200
    for share, runs, interval in [
        (found.pgs[0], 200, found.pgs_interval),
        (found.pcs[0], found.in_zone[0], found.pcs_interval),
    ]:
        expected = stats.binomtest(round(share * runs), runs).proportion_ci(method="wilson")
        np.testing.assert_allclose(np.ravel(interval), expected)


def test_results_depend_on_the_seed_alone_and_progress_is_reported():
    seen = []
    with progress.listening(seen.append):
        both = search_experiment("bechhofer", [5, 40])
    assert (seen, seen[-1]) == (sorted(seen), 1)
    assert search_experiment("bechhofer", 40).pcs[0] == both.pcs[1]
    assert search_experiment("bechhofer", 40, seed=1).pcs[0] != both.pcs[1]


def test_pcs_is_unknown_when_no_run_is_in_the_preference_zone():
    found = search_experiment("bechhofer", 5, "realistic", delta=20, replications=10)
    assert (found.in_zone[0], found.pgs[0]) == (0, 1)
    assert np.isnan(found.pcs[0])


@pytest.mark.parametrize(
    "bad", [{"k": []}, {"k": 1}, {"search": "x"}, {"reuse": "x"}, {"delta": 0}, {"procedure": "x"}]
)
def test_bad_input_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        search_experiment(**{"procedure": "rinott", "k": 5} | bad)


def test_the_seed_fixes_a_search():
    first, again, other = (follow_search("rinott", 5, seed=s).means for s in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
