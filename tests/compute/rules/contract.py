"""What a rule for replications owes, by what its `terms` declare. No clause knows a rule's name.

Each clause takes a rule and a cutoff rule, and fails by an assertion.
"""

import re

import numpy as np

import compute
from compute.data.samples import Samples
from compute.rules.problem import Problem
from compute.screening.screen import screen_samples
from tests.oracles import as_samples

N = 12


def spreads(rule, k):
    """The first system is much the quietest where that is allowed, which is hardest on it."""
    return np.ones(k) if rule.terms.equal_variances else np.array([0.2, 1, 2.5, 1, 0.7])[:k]


def replications(rule, means, seed, n=N):
    """Return a row for each system, of the kind that a rule takes. `means` are in typical SDs."""
    rng, means = np.random.default_rng(seed), np.array(means, float)[:, None]
    noise = rng.normal(size=(len(means), n))
    if not rule.terms.independent:
        noise = 0.6 * noise + 0.8 * rng.normal(size=n)
    if rule.terms.outputs == "binary":
        return 1.0 * (means + noise > 0)
    return means + spreads(rule, len(means))[:, None] * noise


def screened(rule, cutoffs, rows, alpha=0.1, *, sds=None, minimize=False):
    sds = spreads(rule, len(rows)) if sds is None else sds
    known = sds**2 if rule.terms.known_variances else False
    return screen_samples(
        as_samples(rows), rule, alpha, minimize=minimize, rule=cutoffs, known_variances=known
    )


def close_calls(rule):
    return [replications(rule, [0, 0.4, -0.9, -1.6, -3], seed) for seed in range(3)]


def assert_alike(found, expected, order=slice(None)):
    assert found.kept.tolist() == expected.kept[order].tolist()
    np.testing.assert_allclose(found.drop_alpha, expected.drop_alpha[order], rtol=1e-5, atol=1e-9)


def kept_at_equal_means(rule, cutoffs, k, alpha, runs):
    if rule.terms.outputs == "binary":
        files = (replications(rule, np.zeros(k), seed) for seed in range(runs))
        return np.mean([screened(rule, cutoffs, rows, alpha).kept for rows in files], axis=0)
    how = {} if rule.terms.known_variances else {"n": 20 if rule.terms.outputs == "any" else 6}
    how["correlation"] = 0.0 if rule.terms.independent else 0.7
    asked = np.zeros(k), spreads(rule, k) ** 2, alpha, runs
    return compute.run_experiment(*asked, methods=[rule], rule=cutoffs, **how)[rule.name].inclusion


def covers(rule, cutoffs):
    runs, alpha = 500, 0.1
    lost = 1 - kept_at_equal_means(rule, cutoffs, 4, alpha, runs)
    assert lost.max() < alpha + 3 * np.sqrt(alpha * (1 - alpha) / runs)


def covers_far_into_the_tail(rule, cutoffs):
    # Of two systems at most one is lost in a run, so each run counts twice.
    runs, alpha = 1500, 0.01
    lost = 1 - kept_at_equal_means(rule, cutoffs, 2, alpha, runs)
    assert lost.mean() < alpha + 3 * np.sqrt(alpha / (2 * runs))


def assert_first_is_covered(rule, cutoffs, files, alpha):
    known = rule.terms.known_variances and spreads(rule, len(files[0])) ** 2
    kept = []
    for rows in files:
        sizes = np.array([len(row) for row in rows])
        samples = Samples.of(tuple("abcde"[: len(rows)]), sizes, np.concatenate(rows), None)
        kept.append(rule.screen(Problem.of(samples, False, known), alpha, cutoffs).kept[0])
    assert 1 - np.mean(kept) < alpha + 3 * np.sqrt(alpha * (1 - alpha) / len(files))


def covers_unequal_sizes(rule, cutoffs):
    # The noisier system has the short sample, whose variance is poorly known.
    short = 10 if rule.terms.outputs == "any" else 2
    files = (replications(rule, [0, 0], seed, n=40) for seed in range(100))
    assert_first_is_covered(rule, cutoffs, [(a, b[:short]) for a, b in files], 0.02)


def covers_skewed_rivals(rule, cutoffs):
    rng = np.random.default_rng(0)
    best, rivals = rng.normal(0, 0.1, (200, 1, 20)), 1 - rng.exponential(size=(200, 4, 20))
    assert_first_is_covered(rule, cutoffs, np.hstack([best, rivals]), 0.1)


def says_what_its_terms_say(rule, cutoffs):
    said, terms = screened(rule, cutoffs, close_calls(rule)[0]).guarantee, rule.terms
    is_promised = terms.is_promised(cutoffs, terms.known_variances)
    assert bool(re.search(r"\bno (\w+ )?guarantee", said)) != is_promised
    needs = {
        "normal": terms.outputs == "normal",
        "systems .*independent": terms.independent,
        # With known variances, a rule that needs them equal can refuse others.
        "equal variances": terms.equal_variances and not terms.known_variances,
    }
    unsaid = [
        words for words, is_needed in needs.items() if is_needed and not re.search(words, said)
    ]
    assert not (is_promised and unsaid)


def keeps_a_clear_winner_alone(rule, cutoffs):
    for winner in (0, 2):
        rows = replications(rule, np.where(np.arange(4) == winner, 30, -30), winner, n=30)
        assert np.flatnonzero(screened(rule, cutoffs, rows).kept).tolist() == [winner]


def mirrors_when_smaller_is_better(rule, cutoffs):
    for rows in close_calls(rule):
        mirrored = 1 - rows if rule.terms.outputs == "binary" else -rows
        found = screened(rule, cutoffs, mirrored, minimize=True)
        assert_alike(found, screened(rule, cutoffs, rows))


def ignores_the_unit(rule, cutoffs):
    # Outputs of 0 and 1 have no other unit.
    units = [(1, 0)] if rule.terms.outputs == "binary" else [(1e-90, 1e3), (3e40, 0)]
    rows = close_calls(rule)[0]
    expected = screened(rule, cutoffs, rows)
    for unit, origin in units:
        sds = unit * spreads(rule, len(rows))
        assert_alike(screened(rule, cutoffs, unit * (rows + origin), sds=sds), expected)


def ignores_the_order(rule, cutoffs):
    order = np.array([3, 0, 4, 2, 1])
    rows = close_calls(rule)[0]
    found = screened(rule, cutoffs, rows[order, ::-1], sds=spreads(rule, 5)[order])
    assert_alike(found, screened(rule, cutoffs, rows), order)


def drops_each_system_where_it_says(rule, cutoffs):
    rows = close_calls(rule)[1]
    levels = screened(rule, cutoffs, rows).drop_alpha
    for alpha in (0.003, 0.04, 0.45):
        is_clear = np.abs(np.log(levels / alpha + 1e-300)) > 0.1
        assert (screened(rule, cutoffs, rows, alpha).kept == (levels > alpha))[is_clear].all()


SYMMETRIES = [mirrors_when_smaller_is_better, ignores_the_unit, ignores_the_order]


def clauses(rule, cutoffs):
    """Return those that a rule owes. Tightest cutoffs promise nothing for estimated variances."""
    terms = rule.terms
    # Sample means with known and equal variances come from samples of one size.
    may_differ = terms.independent and not (terms.known_variances and terms.equal_variances)
    promises = [
        covers,
        covers_far_into_the_tail,
        *[covers_unequal_sizes] * may_differ,
        *[covers_skewed_rivals] * (terms.outputs == "any" and terms.independent),
    ]
    return [
        *promises * terms.is_promised(cutoffs, terms.known_variances),
        says_what_its_terms_say,
        keeps_a_clear_winner_alone,
        *SYMMETRIES,
        drops_each_system_where_it_says,
    ]
