"""Priors, bounds, the sequential procedure and the experiments on it."""

import numpy as np
import pytest
from scipy import integrate, stats

from compute.numerics.known.largest_mean import Rows
from compute.procedures.posterior.bounds import LeaderComparisons
from compute.procedures.posterior.quantities import Rule
from compute.procedures.stopping import ALLOCATIONS
from compute.support.roots import SolverError
from compute.topics.stopping import (
    Prior,
    check_rule,
    experiments,
    leader_bounds,
    pair,
    posterior,
    posterior_eoc,
    posterior_pgs,
    simulate_until,
)


def normal(system, rng):
    return rng.normal(0.3 * system, 1 + 0.2 * system)


def test_the_conjugate_posterior_is_prior_times_likelihood():
    values = np.array([1.0, 2.5, 0.2])
    found = posterior([values, []], Prior(mean=3, strength=2, shape=1.5, rate=4))
    w, precision = np.linspace(-2, 5, 8), np.linspace(1e-4, 8, 20_000)[:, None]
    joint = stats.gamma.pdf(precision, 1.5, scale=1 / 4)
    joint = joint * stats.norm.pdf(w, 3, (2 * precision) ** -0.5)
    for value in values:
        joint *= stats.norm.pdf(value, w, precision**-0.5)
    law = stats.t(found.df[0], found.means[0], np.sqrt(found.variances[0]))
    ratio = joint.sum(axis=0) / law.pdf(w)
    assert ratio / ratio[0] == pytest.approx(1, rel=1e-5)
    assert (found.means[1], found.df[1]) == (3, 3)


def test_known_variances_weight_the_prior_and_the_data_by_their_precisions():
    found = posterior([[1, 2, 6], []], Prior(mean=8, strength=2), variances=[10, 4])
    assert found.means == pytest.approx([(2 * 8 + 3 * 3) / 5, 8])
    assert found.variances == pytest.approx([10 / 5, 4 / 2])
    assert found.df is None


def test_the_reference_posterior():
    data = np.random.default_rng(0).normal(1e9, 1, (2, 30))
    found = posterior(data)
    assert found.variances == pytest.approx(stats.sem(data, axis=1) ** 2, rel=1e-5)
    assert found.df.tolist() == [29, 29]
    with pytest.raises(ValueError, match="systems 0, 2"):
        posterior([[1, 1], [1, 2], [3]])


@pytest.mark.parametrize(
    ("rule", "published"),
    [
        (Rule(False, 0, 0.95), [0.9296, 0.8847, 0.7926]),
        (Rule(True, 0, 0.25), [0.4451, 0.9520, 2.1967]),
    ],
)
def test_slack_agrees_with_the_general_functions(rule, published):
    found = experiments.slack(rule, (10, 100, 1000))
    assert found["bonferroni"] == pytest.approx(published, abs=1e-4)
    for at, k in enumerate((10, 100, 1000)):
        x, v = np.r_[found["lead"][at], np.zeros(k - 1)], np.ones(k)
        exact = posterior_eoc(x, v) if rule.on_cost else posterior_pgs(x, v, 0)
        assert exact[0] == pytest.approx(rule.target, abs=1e-6)
        for name in ("bonferroni", "slepian"):
            bound = getattr(leader_bounds(x, v, 0), f"{'eoc' if rule.on_cost else 'pgs'}_{name}")
            assert bound == pytest.approx(found[name][at], abs=1e-6)


def test_bounds_bound():
    rng = np.random.default_rng(2)
    x, v = rng.normal(size=(50, 90)), 10 ** rng.uniform(-3, 0, (50, 90))
    found, pgs = leader_bounds(x, v, 0.5), posterior_pgs(x, v, 0.5)[range(50), x.argmax(axis=1)]
    assert (np.diff([found.pgs_bonferroni, found.pgs_slepian, pgs], axis=0) > -1e-6).all()
    costs = [posterior_eoc(x, v).min(axis=1), found.eoc_slepian, found.eoc_bonferroni]
    assert (np.diff(costs, axis=0) > -1e-6).all()
    # Equal scales on 5 degrees of freedom each make Welch's 10.
    assert leader_bounds([0, 1], [2, 2], 1, 5).pgs_slepian == pytest.approx(stats.t.cdf(1, 10))
    assert leader_bounds([0, 1], [2, 2], 1, 1).eoc_slepian is None


def test_the_bounds_with_unequal_variances_and_degrees_of_freedom():
    x, v, df = np.array([0, -1, -2.5]), np.array([0.3, 2, 1]), np.array([20, 3, 6])
    welch = (v[0] + v[1:]) ** 2 / (v[0] ** 2 / df[0] + v[1:] ** 2 / df[1:])
    ahead = stats.t(welch, x[1:], np.sqrt(v[0] + v[1:]))
    found = leader_bounds(x, v, 0.5, df)
    assert found.pgs_bonferroni == pytest.approx(1 - ahead.sf(0.5).sum())
    assert found.pgs_slepian == pytest.approx(ahead.cdf(0.5).prod())
    each = integrate.quad(lambda lead: ahead.sf(lead).sum(), 0, np.inf)[0]
    largest = integrate.quad(lambda lead: 1 - ahead.cdf(lead).prod(), 0, np.inf)[0]
    assert (found.eoc_bonferroni, found.eoc_slepian) == pytest.approx((each, largest), abs=1e-6)


def test_ocba_looks_one_replication_ahead():
    x, v, n = np.array([-1, 0, -0.3]), np.array([0.5, 0.1, 0.2]), np.array([3, 9, 4.0])
    gains = LeaderComparisons(Rows(x[None], np.sqrt(v)[None])).gains(Rule(True, 0, 0.1), n[None])
    after = leader_bounds(x, v * n / (n + np.eye(3)), 0).eoc_bonferroni
    assert gains[0] == pytest.approx(leader_bounds(x, v, 0).eoc_bonferroni - after)


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("rule", ["pcs", "pgs", "eoc"])
def test_a_run_stops_as_soon_as_it_may(rule, allocation):
    targets, order = {"delta": 0.1, "alpha": 0.1, "beta": 0.02}, []

    def logged(system, rng):
        order.append(system)
        return normal(system, rng)

    def met(data):
        law = posterior(data)
        return check_rule(law.means, law.variances, rule, df=law.df, **targets)

    found = simulate_until(logged, 4, rule, allocation=allocation, n0=5, seed=1, **targets)
    assert (found.stopped_by, found.best) == ("rule", met(found.data).best)
    assert met(found.data).stop
    assert found.value == pytest.approx(met(found.data).value)
    assert found.posterior.means == pytest.approx([row.mean() for row in found.data])
    assert found.sizes.sum() == len(order) > 20
    last = range(4) if allocation == "equal" else order[-1:]
    assert not met([row[:-1] if i in last else row for i, row in enumerate(found.data)]).stop


def test_the_guarantee_holds_on_average_over_the_prior():
    rng, good, claimed = np.random.default_rng(0), [], []
    design = {"delta": 0.2, "alpha": 0.25, "n0": 1, "variances": 4, "prior": Prior(0, 4)}
    for seed in range(300):
        w = rng.normal(size=3)
        found = simulate_until(lambda i, rng, w=w: rng.normal(w[i], 2), 3, seed=seed, **design)
        good.append(w[found.best] >= w.max() - 0.2)
        claimed.append(found.value)
    assert np.mean(good) == pytest.approx(np.mean(claimed), abs=0.07)


def test_the_budget():
    found = simulate_until(normal, 4, "eoc", beta=1e-9, budget=43)
    assert (found.stopped_by, found.sizes.tolist()) == ("budget", [11, 11, 11, 10])
    found = simulate_until(lambda system, rng: system, 2, delta=1, budget=30)
    assert (found.stopped_by, found.best, found.value) == ("budget", 1, None)
    # The rule is met, but the budget ends before the second system has its n0 replications.
    found = simulate_until(normal, 2, "eoc", beta=1e9, n0=5, budget=12, data=[range(8), [0, 1, 2]])
    assert (found.stopped_by, found.sizes.tolist()) == ("budget", [8, 4])
    assert simulate_until(normal, 2, "eoc", beta=1e9, n0=1).sizes.tolist() == [3, 3]


def test_a_boundary_far_out_is_solved_or_refused():
    (z,) = pair.boundary(Rule(True, 0, 1e-15), np.ones(1)) / pair.STEP
    assert pair.STEP * (stats.norm.pdf(z) - z * stats.norm.sf(z)) / 1e-15 == pytest.approx(1)
    with pytest.raises(SolverError, match="pEOC rule"):
        pair.boundary(Rule(True, 0, 1e-100), np.ones(1))
    with pytest.raises(SolverError, match="the lead"):
        experiments.slack(Rule(True, 0, 1e-100), (10,))


@pytest.mark.parametrize("rule", [Rule(False, 0.25, 0.95), Rule(True, 0, 0.05)])
def test_two_systems_against_simulation(rule):
    edge = pair.boundary(rule, np.array([9.0]))[0]
    x, v = [edge / 9, 0], [1 / 9, 1 / 9]
    on_edge = posterior_eoc(x, v) if rule.on_cost else posterior_pgs(x, v, rule.delta)
    assert on_edge[0] == pytest.approx(rule.target, abs=1e-6)
    found, walks = pair.performance(rule, (0, 0.3)), pair.paths(rule, 0.3, 10_000, 0)
    assert found.wrong[0] == pytest.approx(0.5, abs=1e-6)
    assert found.wrong[1] == pytest.approx(np.mean([w[-1] < 0 for w in walks]), abs=0.015)
    assert found.rounds[1] == pytest.approx(np.mean([len(w) - 1 for w in walks]), rel=0.04)
    assert found.eoc[1] == pytest.approx(0.3 * found.wrong[1])
    assert found.pgs == pytest.approx([1, 1 - found.wrong[1]])


@pytest.mark.parametrize(("rule", "published"), [("pgs", 0.1355), ("eoc", 0.361)])
def test_savings_are_near_the_published_ones(rule, published):
    found = experiments.savings(rule, "equal", 50, 1, 600, 0)
    assert found.mean[0] == pytest.approx(published, abs=0.04)
    assert experiments.savings(rule, "ocba", 10, 1, 30, 0).saved.min() == 0
