"""pPGS and pEOC against closed forms and a plain, very fine quadrature."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, stdtr

from compute import posterior_pcs
from compute.topics.stopping import assess, check_rule, posterior_eoc, posterior_pgs

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def fine_rule(centres, scales):
    steps = np.sinh(np.arange(-30, 30.1, 0.25))
    edges = np.unique(centres[:, None] + scales[:, None] * steps)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (NODES + 1)).ravel(), (half * WEIGHTS).ravel()


def by_quadrature(x, v, delta, df):
    """Equations (3.6) and (3.9), one system at a time."""
    x, s = x - x.max(), np.sqrt(v)
    w, weights = fine_rule(np.r_[x, x - delta], np.r_[s, s])
    z = (w[:, None] - x) / s
    density = (stats.norm.pdf(z) if df is None else stats.t.pdf(z, df)) / s

    def wins(shift):
        below = ndtr(z + shift / s) if df is None else stdtr(df, z + shift / s)
        others = [np.delete(below, i, axis=1).prod(axis=1) for i in range(len(x))]
        return np.transpose(others) * density

    return weights @ wins(delta), (weights * w) @ wins(0).sum(axis=1) - x


def awkward(seed):
    rng = np.random.default_rng(seed)
    k = rng.integers(2, 7)
    v = 10 ** rng.uniform(-4, 4, k) if seed % 3 else rng.uniform(0.5, 2, k)
    x = rng.normal(0, 10 ** rng.uniform(-2, 2), k) + 1e9 * (seed % 5 == 0)
    df = rng.choice([1, 2, 3, 9, 200], k) if seed % 2 else None
    return x, v, rng.choice([0, 0.01, 1, 30]), df


@pytest.mark.parametrize("seed", range(30))
def test_awkward_posteriors(seed):
    x, v, delta, df = awkward(seed)
    pgs, _ = by_quadrature(x, v, delta, df)
    assert posterior_pgs(x, v, delta, df) == pytest.approx(pgs, abs=1e-6)
    # With one degree of freedom pEOC is infinite.
    df = None if df is None else np.maximum(df, 2)
    _, eoc = by_quadrature(x, v, delta, df)
    assert posterior_eoc(x, v, df) == pytest.approx(eoc, abs=1e-6)


@pytest.mark.parametrize("df", [1.001, 1.1, 1.5, 2, 30])
def test_a_tail_that_barely_has_a_mean(df):
    # Against a rival known exactly, the cost is E max(T, 0) = E|T| / 2.
    expected = df / (df - 1) * stats.t.pdf(0, df)
    assert posterior_eoc([0, 0], [1e-20, 1], [np.inf, df]) == pytest.approx(expected, abs=1e-6)


def test_cauchy_differences_are_cauchy():
    expected = stats.cauchy.cdf([-2.5, 3.5], scale=100.01)
    assert posterior_pgs([0, 3], [1e-4, 1e4], 0.5, 1) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("df", [None, 2])
def test_many_equal_systems_share_the_chance(df):
    found = posterior_pgs(np.zeros(2000), np.ones(2000), 0, df)
    assert found == pytest.approx(1 / 2000, rel=1e-5)


@pytest.mark.parametrize("v", [[1e-4, 1, 1e4], [1, 0.01, 3]])
def test_a_sharp_system_with_almost_no_chance(v):
    x = np.random.default_rng(0).normal(0, 4, (3000, 3))
    np.testing.assert_allclose(posterior_pgs(x, v, 0), posterior_pcs(x, v), atol=1e-6)


def test_batches():
    rng = np.random.default_rng(0)
    x, v = rng.normal(size=(3, 900, 4)), np.array([1, 0.01, 3, 2])
    np.testing.assert_allclose(posterior_pgs(x, v, 0), posterior_pcs(x, v), atol=1e-6)
    own = rng.uniform(0.1, 5, (2, 3, 4))
    found = posterior_eoc(x[:2, :3], own, [2, 3, 4, 5])
    assert found[1, 2] == pytest.approx(posterior_eoc(x[1, 2], own[1, 2], [2, 3, 4, 5]))
    assert posterior_pgs(np.empty((0, 4)), v, 1).shape == (0, 4)


@pytest.mark.parametrize("df", [None, 4])
def test_pruning_never_loses_the_system_that_would_stop(df):
    rng, decided, evaluated = np.random.default_rng(1), 0, 0
    looks = []
    for _ in range(60):
        x, v = rng.normal(0, 0.6, 12), rng.uniform(0.01, 0.4, 12)
        every, found = posterior_pgs(x, v, 1, df), check_rule(x, v, delta=1, alpha=0.05, df=df)
        assert found.stop == (every.max() >= 0.95)
        looks.append((every.max(), every.argmax(), found.value, found.best))
        decided, evaluated = decided + found.stop, evaluated + found.evaluated
        cost = check_rule(x, v, "eoc", beta=0.2, df=df)
        assert cost.value == pytest.approx(posterior_eoc(x, v, df).min())
    assert 0 < decided < 60
    # Pruning promises the highest pPGS only where that is at least ½.
    likely = np.array([look for look in looks if look[0] >= 0.5])
    assert len(likely) > 30
    assert likely[:, 2:] == pytest.approx(likely[:, :2])
    assert evaluated < 60 * 7
    assert check_rule([1, 1, 0], [1, 1, 1], "pcs", df=df).evaluated == 2


def test_assess():
    found = assess([0, 2.4, 2.9], [1, 2, 3], 1, alpha=0.3, beta=0.6)
    assert found.pgs == pytest.approx([0.059368, 0.585247, 0.745642], abs=1e-6)
    assert found.eoc == pytest.approx([3.572052, 1.172052, 0.672052], abs=1e-6)
    assert (found.stop_on_pgs, found.stop_on_eoc, found.needs_replication) == (True, False, ())
    found = assess([0, 1, 2], [1, 1, 1], 1, beta=9, df=[1, 5, 1], names=["a", "b", "c"])
    assert (found.eoc, found.stop_on_eoc, found.needs_replication) == (None, None, ("a", "c"))


@pytest.mark.parametrize("df", [None, 4])
@pytest.mark.parametrize(("slack", "stop"), [(1e-4, True), (-1e-4, False)])
def test_every_rule_stops_at_its_target_and_no_sooner(slack, stop, df):
    x, v = np.array([0, 2.4, 3.5]), np.array([1, 2, 0.5])
    for rule, delta in (("pcs", 0), ("pgs", 1)):
        pgs, eoc = by_quadrature(x, v, delta, df)
        targets = {"alpha": 1 - pgs.max() + slack, "beta": eoc.min() + slack, "df": df}
        found = check_rule(x, v, rule, delta=1, **targets)
        assert (found.stop, found.best, found.value) == (stop, 2, pytest.approx(pgs.max()))
        found = assess(x, v, delta, **targets)
        assert (found.stop_on_pgs, found.stop_on_eoc) == (stop, stop)
    found = check_rule(x, v, "eoc", **targets)
    assert (found.stop, found.best, found.value) == (stop, 2, pytest.approx(eoc.min(), abs=1e-6))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: posterior_eoc([0, 1, 2], [1, 1, 1], [1, 5, 1]), "replication of systems 0, 2"),
        (lambda: assess([0, 1], [1, 0], 1, names=["a", "b"]), "zero for system b"),
        (lambda: posterior_pgs([0, 1], [1, 1], -1), "delta"),
        (lambda: posterior_pgs([0, 1], [1, 1, 1], 1), "same length"),
        (lambda: posterior_pgs([0, np.nan], [1, 1], 1), "finite"),
        (lambda: posterior_pgs([0, 1], [1, 1], 1, [3, 3, 3]), "one for each"),
        (lambda: posterior_pgs([0, 1], [1, 1], 1, 0), "df must be at least"),
        (lambda: check_rule([0, 1], [1, 1], "eoc"), "beta"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
