"""Every method through `screen`, against its definition, from both sides."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from compute import cutoffs, indices, screen, select

DRAWS = 100_000
DISCREPANCIES = ("d1", "d2", "dinf", "dp")
RULED = [(method, rule) for method in DISCREPANCIES for rule in ("uniform", "tightest")]
GAPS = np.array([0, 2.1, 1.2, 3.0, 1.7])
S = np.array([0.5, 1, 0.3, 1.4, 0.8])
N = np.array([3, 9, 4, 20, 6])


def screened(x, s, n, *arguments, minimize=False, **options):
    """Screen a summary with means x and standard errors s, negated if smaller is better."""
    table = pd.DataFrame({"mean": -x if minimize else x, "variance": s**2 * n, "n": n})
    return screen(table, *arguments, minimize=minimize, **options)


def noise(n, known):
    rng, shape = np.random.default_rng(1), (DRAWS, len(n))
    return rng.normal(size=shape) if known else rng.standard_t(n - 1, shape)


def index_by_search(x, s, method):
    """Search for the level at which each system meets its rivals most cheaply."""
    if method == "dp":
        return ((x - x[:, None]) / np.hypot(s, s[:, None])).max(axis=1)

    def cost(level, own):
        moves = np.maximum(np.where(np.arange(len(x)) == own, level - x, x - level), 0) / s
        return {"d1": moves.sum(), "d2": moves @ moves, "dinf": moves.max()}[method]

    search = {"bounds": (x.min() - 1, x.max() + 1), "options": {"xatol": 1e-9}}
    return np.array([optimize.minimize_scalar(cost, args=i, **search).fun for i in range(len(x))])


@cache
def simulated_law(method, rule, known, k):
    """Draw the variable whose quantiles are the cutoffs."""
    if rule == "tightest":
        return indices(noise(N[:k], True) * S[:k], S[:k] ** 2, method)
    z = noise(N[:k], known)
    largest = np.abs(z).max(axis=1)
    dp = np.ptp(z, axis=1) / 2**0.5 if known else largest * 2**0.5
    laws = {"d1": np.abs(z).sum(axis=1), "d2": (z**2).sum(axis=1), "dinf": largest, "dp": dp}
    return laws[method][:, None]


def assert_drops_at(run, expected, error):
    """Check the drop-out alphas, and that the verdict turns there. Return how many were telling."""
    found, error = run(0.05).drop_alpha, np.broadcast_to(error, len(expected))
    assert (np.abs(np.minimum(found, 0.5) - np.minimum(expected, 0.5)) <= error).all()
    telling = np.flatnonzero((expected > 0.005) & (expected < 0.48))
    for at in telling[:1]:
        assert run(expected[at] - error[at]).kept[at]
        assert not run(expected[at] + error[at]).kept[at]
    return len(telling)


@pytest.mark.slow
@pytest.mark.parametrize(("k", "minimize"), [(2, False), (3, True), (5, False)])
@pytest.mark.parametrize("known", [False, True])
@pytest.mark.parametrize(("method", "rule"), RULED)
def test_discrepancies_drop_systems_at_the_tail_of_their_law(method, rule, known, k, minimize):
    x, s, n = -GAPS[:k], S[:k], N[:k]
    law = simulated_law(method, rule, known or rule == "tightest", k)
    # Stretch the gaps until the second system is a close call at α = 0.1.
    ratio = np.quantile(law[:, 0], 0.9) / index_by_search(x, s, method)[1]
    x = x * (ratio**0.5 if method == "d2" else ratio)
    expected = (law >= index_by_search(x, s, method) - 1e-6).mean(axis=0)
    error = 4 * np.sqrt(expected * (1 - expected) / DRAWS) + 1e-4
    if rule == "tightest" and k > 3 and method in ("d1", "d2"):
        error += 0.05 * expected
    options = {"rule": rule, "known_variances": known, "minimize": minimize}
    assert assert_drops_at(lambda a: screened(x, s, n, method, a, **options), expected, error)


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("known", [False, True])
class TestTheOtherMethods:
    def test_esttb(self, known, minimize):
        x, law = -GAPS, stats.norm() if known else stats.t(N - 1)

        def room(alpha, own):
            squares = (law.ppf((1 - alpha) ** 0.25) * S) ** 2
            return np.delete(x[own] - x + np.sqrt(squares[own] + squares), own).min()

        expected = np.array(
            [optimize.brentq(room, 1e-9, 0.9, i) if room(0.9, i) < 0 else 1 for i in range(5)]
        )
        options = {"known_variances": known, "minimize": minimize}
        assert assert_drops_at(
            lambda a: screened(x, S, N, "esttb", a, **options), expected, 1e-3 * expected
        )

    def test_paired(self, known, minimize):
        rng = np.random.default_rng(0)
        table = rng.normal(size=(6, 5)) * S - 0.5 * GAPS + 9 * rng.normal(size=(6, 1))
        expected = np.empty(5)
        for own in range(5):
            rivals = np.delete(table, own, 1)
            test = stats.ttest_rel(rivals, table[:, [own]], alternative="greater")
            expected[own] = 4 * (stats.norm.sf(test.statistic) if known else test.pvalue).min()
        data = dict(zip("abcde", -table.T if minimize else table.T, strict=True))
        options = {"known_variances": known, "minimize": minimize}
        assert assert_drops_at(
            lambda a: screen(data, "paired", a, **options), expected, 1e-6 * expected
        )

    def test_bayes(self, known, minimize):
        x = -GAPS
        chances = np.bincount((x + S * noise(N, known)).argmax(axis=1)) / DRAWS
        expected = (chances <= chances[:, None]) @ chances
        error = 4 * np.sqrt(expected * np.abs(1 - expected) / DRAWS) + 1e-5
        options = {"known_variances": known, "minimize": minimize}
        assert assert_drops_at(lambda a: screened(x, S, N, "bayes", a, **options), expected, error)

    def test_mcb_and_hsus_intervals(self, known, minimize):
        x, df = -GAPS * (0.93 if known else 2.5), (N - 1).sum()
        s = S if known else np.sqrt((N - 1) @ (S**2 * N) / df / N)
        scale = 1 if known else np.sqrt(np.random.default_rng(2).chisquare(df, (DRAWS, 1)) / df)
        law = indices(noise(N, True) * s / scale, s**2, "dp")
        expected = (law >= index_by_search(x, s, "dp")).mean(axis=0)
        error = 4 * np.sqrt(expected * (1 - expected) / DRAWS) + 1e-4

        def run(alpha):
            return screened(x, S, N, "mcb", alpha, known_variances=known, minimize=minimize)

        assert assert_drops_at(run, expected, error)
        # Entry (i, j) is the allowance for rival j when system i is the control.
        allowance = np.quantile(law, 0.9, axis=0)[:, None] * np.hypot(s, s[:, None])
        lead = x[:, None] - x + np.diag(np.full(5, np.inf))
        high = np.maximum((lead + allowance).min(axis=1), 0)
        low = np.minimum((lead - allowance.T)[:, high > 0].min(axis=1), 0)
        result = run(0.1)
        assert 1 < result.kept.sum() < 5
        assert result.mcb_low == pytest.approx(-high if minimize else low, abs=0.025)
        assert result.mcb_high == pytest.approx(-low if minimize else high, abs=0.025)

    def test_each_means_own_interval(self, known, minimize):
        result = screened(-GAPS, S, N, "esttb", 0.1, known_variances=known, minimize=minimize)
        law = stats.norm(result.mean, S) if known else stats.t(N - 1, result.mean, S)
        assert np.array([result.low, result.high]) == pytest.approx(np.array(law.interval(0.9)))


@pytest.mark.parametrize("scale", [1.0, 1e-4, 1e-8])
@pytest.mark.parametrize("gap", [3.0, 1e7])
def test_bayes_from_two_replications_is_cauchy(gap, scale):
    # A difference of Cauchy variables is Cauchy.
    found = screened(np.array([0, gap]), np.array([1, scale]), 2, "bayes").drop_alpha
    assert found[0] == pytest.approx(stats.cauchy.sf(gap / (1 + scale)), rel=1e-8, abs=1e-10)


def test_bayes_with_heavy_tails_and_distant_scales():
    x, s, n = np.array([0, 0.5, 1, 1.2]), np.array([1e-4, 1, 5, 0.2]), np.array([2, 3, 401, 6])
    best = (x + s * np.random.default_rng(0).standard_t(n - 1, (400_000, 4))).argmax(1)
    chances = np.bincount(best, minlength=4) / len(best)
    expected = np.minimum((chances <= chances[:, None]) @ chances, 0.5)
    found = screened(x, s, n, "bayes").drop_alpha
    assert np.minimum(found, 0.5) == pytest.approx(expected, abs=0.003)


def test_bayes_resolves_the_least_alpha():
    law = stats.t(30)
    expected = integrate.quad(lambda w: law.pdf(w) * law.cdf(w - 9), -30, 40, epsabs=0)[0]
    found = screened(np.array([0, 9.0]), np.ones(2), 31, "bayes").drop_alpha
    assert expected < 1e-7
    assert found[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("k", "alpha"), [(2, 0.3), (3, 1e-6), (6, 0.07)])
@pytest.mark.parametrize(
    ("method", "rule"), [*RULED, ("esttb", "uniform"), ("mcb", "tightest"), ("bayes", "uniform")]
)
def test_known_variances_agree_with_select_at_the_very_cutoff(method, rule, k, alpha):
    s, twin = np.linspace(0.7, 1.9, k), "dp" if method == "mcb" else method
    rivals = 0.3 * np.arange(1, k)
    limit = None if twin == "bayes" else cutoffs(s**2, alpha, twin, rule)[0]

    def is_kept(own):
        x = np.append(own, rivals)
        if limit is None:
            return select(x, s**2, alpha, twin)[0]
        return indices(x, s**2, twin)[0] <= limit

    # Close in on two neighbouring floats, one kept and one dropped.
    dropped, kept = -50.0, 5.0
    while dropped < (middle := (dropped + kept) / 2) < kept:
        dropped, kept = (dropped, middle) if is_kept(middle) else (middle, kept)
    for own in (dropped, kept):
        x = np.append(own, rivals)
        result = screened(x, s, 4, method, alpha, rule=rule, known_variances=True)
        assert (result.kept == select(x, s**2, alpha, twin, rule)).all()
        assert result.kept[0] == (own == kept) == (result.drop_alpha[0] >= alpha)
