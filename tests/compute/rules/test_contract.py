"""What every selection rule owes: each one in the registry, and a few that a user might make."""

import pickle
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
import shapely

import compute
from compute.rules import METHODS, NAMES, SCREENING_METHODS, for_data, for_means
from compute.rules.base import MeansRule
from compute.rules.declarations import Terms
from compute.rules.discrepancy import LargestGap
from compute.support.roots import SolverError
from tests.compute.rules import contract, newcomers
from tests.oracles import huber

ALPHA = 0.1


def lopsided(z):
    return (z**1.5 * (1 + 3 * np.arange(z.shape[-1]))).sum(axis=-1)


MADE = [
    compute.p_norm(1.4),
    compute.discrepancy(huber),
    compute.discrepancy(lopsided),
    newcomers.Noisier(),
    newcomers.Bonferroni(),
]
EVERY = [*map(for_means, METHODS), *MADE]
REGISTERED = [import_module(f"compute.rules.{name}").RULE for name in NAMES]
FOR_DATA = [*REGISTERED, *MADE[:2], *MADE[3:]]
FOR_DATA += [newcomers.Intervals(), newcomers.Welch(), newcomers.Heuristic()]
FOR_DATA += [rule.on_pairs() for rule in FOR_DATA if rule.terms.is_pairable]
OWED = [
    pytest.param(
        clause,
        rule,
        cutoffs,
        id=f"{rule.name}{'-paired' * (not rule.terms.independent)}-{cutoffs}-{clause.__name__}",
    )
    for rule in FOR_DATA
    for cutoffs in ["uniform", "tightest"][
        : 1 + (rule.terms.has_cutoff_rule and rule not in MADE[:2])
    ]
    for clause in contract.clauses(rule, cutoffs)
]
CASES = [
    pytest.param(rule, cutoffs, rho, id=f"{rule.name}-{cutoffs}-{rho}")
    for rule in EVERY
    for cutoffs, rho in [("tightest", 0), ("uniform", 0), ("tightest", 0.6), ("uniform", 0.6)]
    if (rule.terms.has_cutoff_rule or cutoffs == "tightest")
    and not rule.under(rho).refusal(np.ones(5), cutoffs)
]


def is_valid(rule, cutoffs, rho):
    return rule.terms.holds_under(rho)


def variances_for(rule, k):
    return np.full(k, 2.0) if rule.terms.equal_variances else np.array([2.0, 0.3, 5, 1, 1])[:k]


def sample(means, v, rho, count):
    covariance = np.sqrt(np.outer(v, v)) * (rho + (1 - rho) * np.eye(len(v)))
    return np.random.default_rng(1).multivariate_normal(means, covariance, count)


@pytest.mark.parametrize(("name", "rule"), [*zip(NAMES, REGISTERED, strict=True)], ids=NAMES)
def test_the_registry_says_what_each_rule_is(name, rule):
    assert name in METHODS + SCREENING_METHODS, "it is offered nowhere"
    assert rule.name == name
    assert (name in METHODS) == isinstance(rule, MeansRule)


@pytest.mark.slow
@pytest.mark.parametrize(("clause", "rule", "cutoffs"), OWED)
def test_a_rule_for_replications_keeps_the_contract(clause, rule, cutoffs):
    clause(rule, cutoffs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("faulty", "clause"),
    [
        (newcomers.KeepsTheWorst, contract.covers),
        (newcomers.KeepsTheWorst, contract.keeps_a_clear_winner_alone),
        (newcomers.KeepsAll, contract.keeps_a_clear_winner_alone),
        (newcomers.ForgetsTheOtherRivals, contract.covers),
        (newcomers.TakesVariancesAsKnown, contract.covers_far_into_the_tail),
        (newcomers.TrustsTheLongestSample, contract.covers_unequal_sizes),
        (newcomers.ClaimsAnyOutputs, contract.covers_skewed_rivals),
        (newcomers.HidesItsNeedOfEqualVariances, contract.says_what_its_terms_say),
        (newcomers.PromisesWhatItDisowns, contract.says_what_its_terms_say),
        (newcomers.AlwaysMaximizes, contract.mirrors_when_smaller_is_better),
        (newcomers.GuardsAgainstZero, contract.ignores_the_unit),
        (newcomers.SparesTheLast, contract.ignores_the_order),
        (newcomers.MisstatesItsLevels, contract.drops_each_system_where_it_says),
    ],
    ids=lambda one: one.__name__,
)
def test_a_planted_fault_breaks_the_contract(faulty, clause):
    assert clause in contract.clauses(faulty(), "uniform")
    with pytest.raises(AssertionError):
        clause(faulty(), "uniform")


def test_a_rule_has_a_paired_form_only_if_it_says_so():
    data, rule = {"a": [1, 2, 4], "b": [2, 4, 5]}, newcomers.Welch()
    with pytest.raises(ValueError, match="welch has no paired form"):
        compute.screen(data, rule, paired=True)
    rule.terms = Terms(is_pairable=True)
    assert "differences normal" in compute.screen(data, rule, paired=True).guarantee


def test_terms_say_when_a_guarantee_holds():
    # These choose the cases above, so a slip in them would leave rules unchecked.
    each = [Terms(), Terms(correlation="harmless"), Terms(correlation="harmful"), Terms(False)]
    assert [[terms.holds_under(rho) for terms in each] for rho in (0, 0.5)] == [
        [True, True, True, False],
        [True, True, False, False],
    ]
    assert (for_means("d2").title, newcomers.Intervals().title) == ("d²", "intervals")


@pytest.mark.parametrize("rule", [*map(compute.p_norm, (1, 2, 3)), MADE[1]], ids=lambda it: it.name)
def test_a_cost_says_which_of_its_cutoffs_are_simulated(rule):
    found = [
        rule.is_simulated(k, way) for k, way in ((3, "tightest"), (4, "tightest"), (3, "uniform"))
    ]
    assert found == [False, True, rule.norm not in (1, 2)]


def test_a_rule_that_lacks_a_part_cannot_be_made():
    with pytest.raises(TypeError, match="uniform, uniform_levels, width"):
        type("Half", (LargestGap,), {"name": "half"})()


def test_a_rule_that_gives_no_number_is_an_error_and_not_an_empty_subset():
    lost = type("Lost", (newcomers.Noisier,), {"cutoffs": lambda *_: np.array([1, np.nan])})()
    with pytest.raises(SolverError, match="cutoffs of noisier"):
        compute.select([0, 1], [1, 1], ALPHA, lost)
    for levels in (np.zeros(2), np.array([1, np.nan])):
        lost = type("Lost", (newcomers.Intervals,), {"levels": lambda *_, found=levels: found})()
        with pytest.raises(SolverError, match="verdicts of intervals"):
            compute.screen({"a": [1, 2], "b": [2, 4]}, lost)


@pytest.mark.parametrize("rho", [0, 0.5])
@pytest.mark.parametrize("k", [5, 400])
def test_the_unit_of_a_width_changes_no_verdict(k, rho):
    v = np.random.default_rng(0).uniform(0.5, 2, k)
    expected = compute.cutoffs(v, 0.05, newcomers.Noisier(), correlation=rho)
    for unit in (0.05, 30):
        found = compute.cutoffs(v, 0.05, newcomers.Noisier(unit), correlation=rho)
        np.testing.assert_allclose(found * unit, expected, rtol=1e-5)


@pytest.mark.parametrize("unit", [0.05, 1, 30])
def test_any_width_drops_a_system_at_the_alpha_of_its_cutoff(unit):
    rule, v = newcomers.Noisier(unit), np.random.default_rng(8).uniform(0.25, 4, 8)
    x = -np.eye(8)[0]
    x *= compute.cutoffs(v, 0.03, rule)[0] / compute.indices(x, v, rule)[0]
    data = dict(enumerate(np.add.outer(x, [-1, 1])))
    found = compute.screen(data, rule, rule="tightest", known_variances=2 * v)
    # Levels are interpolated between standard errors, and this width has a kink.
    assert found.drop_alpha[0] == pytest.approx(0.03, rel=0.04)


def test_listing_the_rules_loads_no_mathematics():
    program = "import sys, components.commands.main, compute.rules; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 3, 5])
@pytest.mark.parametrize(("rule", "cutoffs", "rho"), [c for c in CASES if is_valid(*c.values)])
def test_coverage_at_equal_means_with_known_variances(rule, cutoffs, rho, k):
    v, runs = variances_for(rule, k), 20_000
    x = sample(np.zeros(k), v, rho, runs)
    for alpha in (ALPHA, 0.01):
        lost = 1 - compute.select(x, v, alpha, rule, cutoffs, correlation=rho).mean(axis=0)
        slack = 4 * np.sqrt(alpha * (1 - alpha) / runs) + alpha / 50
        # Tightest cutoffs spend all of α on every system.
        least = alpha - slack if rule.terms.plugs_in(cutoffs) else 0
        assert least <= lost.min() <= lost.max() < alpha + slack


def test_bayes_has_no_guarantee():
    assert compute.inclusion_probability([0, 0, 0], [2, 0.3, 5], ALPHA, "bayes").min() < 0.85


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "cutoffs", "rho"), CASES)
def test_select_the_boundary_the_integral_and_the_experiment_agree(rule, cutoffs, rho):
    v, true, runs = variances_for(rule, 3), [0, 2, 1], 10_000
    asked, keywords = (v, ALPHA, rule, cutoffs), {"correlation": rho}
    x = sample([-3, 0, 0], 4 * v, 0, 1500)
    line = compute.boundary(*asked, **keywords)
    region, points = shapely.Polygon([*line, (line[-1, 0], line[0, 1])]), x[:, :1] - x[:, 1:]
    clear = shapely.distance(region.boundary, shapely.points(points)) > 0.01
    kept = compute.select(x, *asked, **keywords)[:, 0]
    assert 0.05 < kept.mean() < 0.95
    assert (shapely.contains_xy(region, *points.T) == kept)[clear].all()
    exact = compute.inclusion_probability(true, *asked, **keywords)
    found = compute.run_experiment(true, v, ALPHA, runs, methods=[rule], rule=cutoffs, **keywords)
    error = np.abs(found[rule.name].inclusion - exact)
    assert (error < 4 * np.sqrt(exact * (1 - exact) / runs) + 3e-4).all()
    floor = compute.inclusion_floor(true, v, ALPHA, rho) * is_valid(rule, cutoffs, rho)
    assert (exact > floor - 2e-4).all()


@pytest.mark.parametrize("rule", EVERY, ids=lambda rule: rule.name)
def test_verdicts_survive_a_change_of_unit_and_a_trip_to_another_process(rule):
    v = variances_for(rule, 5)
    x = sample(-np.arange(5.0), v, 0, 200)
    kept, sent = compute.select(x, v, ALPHA, rule), pickle.loads(pickle.dumps(rule))
    assert sent == rule
    assert kept.any(axis=1).all()
    for unit in (2.0**-300, 2.0**300):
        assert (compute.select((x + 1000) * unit, v * unit**2, ALPHA, sent) == kept).all()


@pytest.mark.slow
@pytest.mark.parametrize("cutoffs", ["tightest", "uniform"])
@pytest.mark.parametrize(
    "rule",
    [rule for rule in EVERY if rule.name in SCREENING_METHODS or rule in MADE],
    ids=lambda rule: rule.name,
)
def test_a_file_with_known_variances_gets_the_verdicts_of_select(rule, cutoffs):
    means, v = [0, -0.4, -2.5, -4, -9], variances_for(rule, 5)
    data = {f"s{at}": [mean - 1, mean + 1] for at, mean in enumerate(means)}
    found = compute.screen(data, rule, ALPHA, rule=cutoffs, known_variances=2 * v)
    assert found.kept.tolist() == compute.select(means, v, ALPHA, rule, cutoffs).tolist()
    assert found.method == for_data(rule).name
    for at in np.flatnonzero((found.drop_alpha > 0.01) & (found.drop_alpha < 0.4)):
        around = found.drop_alpha[at] * np.array([0.8, 1.2])
        assert [compute.select(means, v, a, rule, cutoffs)[at] for a in around] == [True, False]


def test_a_function_in_place_of_a_method_is_told_what_to_do():
    with pytest.raises(ValueError, match=r"compute\.discrepancy"):
        compute.select([0, 1], [1, 1], 0.05, huber)
    with pytest.raises(ValueError, match=r"Unknown method 'lean'. Choose from: [\w, ]*\.$"):
        compute.select([0, 1], [1, 1], 0.05, "lean")
