"""What an answer says beside its subset: the promise, the warnings and the plan's words."""

import numpy as np
import pytest
from scipy import stats

from compute import plan, posterior_eoc, posterior_pgs, screen
from compute.data.samples import Samples
from compute.diagnostics import inspection
from compute.rules import for_data
from compute.screening.advice import quiet_best
from compute.screening.assessment import assess_samples
from compute.screening.comparison import compare
from compute.screening.growing import replay_looks
from tests.oracles import as_samples, skewed_file


def noise(k, n, seed=0):
    return np.random.default_rng(seed).normal(size=(k, n))


def test_the_promise_has_its_level_and_a_caveat_only_for_estimated_variances():
    data = dict(enumerate(noise(3, 12)))
    promise = "The best system is kept with probability at least 80%, if the systems are "
    promise += "independent and their outputs normal"
    assert screen(data, alpha=0.2).guarantee == f"{promise}."
    assert screen(data, "lean", 0.2).guarantee.startswith(f"{promise}. That is checked")
    assert screen(data, "lean", 0.2, known_variances=1).guarantee.endswith("the true ones.")
    assert ". The best would be kept" in screen(skewed_file(), minimize=True).guarantee


@pytest.mark.parametrize(
    ("sizes", "method", "said"),
    [
        ((4, 9, 9), "esttb", "of system 0, so variances"),
        ((4, 4, 4), "lean", "of every system"),
        ((4, 4, 4), "lean", "; lean stays valid"),
        ((4, 4, 4), "bayes", "Use esttb, whose guarantee holds"),
        ((4, 9, 9), "resampled", "too little to go on"),
    ],
)
def test_short_samples_are_named_with_the_way_out(sizes, method, said):
    data = {at: row[:n] for at, (row, n) in enumerate(zip(noise(3, 9), sizes, strict=True))}
    assert said in screen(data, method).warnings[-1]
    assert screen(dict(enumerate(noise(3, 5))), method).warnings == ()


def test_the_warning_against_plugging_in_gives_the_sizes_and_the_loss():
    rows = noise(3, 9)
    for data, sizes in (([*rows[:2], rows[2, :6]], "6 to 9"), (rows, "9")):
        said = screen(dict(enumerate(data)), "dp", rule="tightest").warnings[0]
        assert f"3 systems and {sizes} replications each" in said
    assert "under 1%" in screen(dict(enumerate(noise(60, 2))), "dp", rule="tightest").warnings[0]
    assert quiet_best(for_data("d2"), np.full(3, 9), 0.05, "uniform") is None


def test_mcb_names_the_quietest_and_the_noisiest():
    said = screen(dict(enumerate(noise(3, 30) * [[1], [9], [0.2]])), "mcb").warnings[-1]
    assert said.index("(system 2)") < said.index("(system 1)")


def test_correlation_is_the_mean_over_pairs_and_is_told_where_a_row_effect_is_significant():
    told = []
    for seed in range(150):
        table = (noise(4, 8, seed) + 1.2 * noise(1, 8, 1000 + seed)).T
        rows = stats.zscore(table)
        between, total = 4 * (rows.mean(axis=1) ** 2).sum(), (rows**2).sum()
        is_plain = stats.f.sf(3 * between / (total - between), 6, 18) < 0.001
        mean = np.corrcoef(table.T)[np.triu_indices(4, 1)].mean()
        found = inspection.correlation(as_samples(table.T))
        assert found == (pytest.approx(mean) if is_plain else None)
        told.append(is_plain)
    assert 0.2 < np.mean(told) < 0.8


def test_one_short_system_does_not_hide_a_correlation():
    table = (noise(4, 30) + 3 * noise(1, 30, 1)).T
    expected = inspection.correlation(as_samples(table.T[:3]))
    table[2:, 3] = np.nan
    ragged = Samples.of(
        tuple("abcd"), np.array([30, 30, 30, 2]), table.T[~np.isnan(table.T)], table
    )
    assert inspection.correlation(ragged) == pytest.approx(expected)
    assert "use its paired form" in screen(dict(enumerate(table.T[:3])), "resampled").warnings[0]


def test_a_method_that_would_be_slow_is_left_out_of_the_comparison():
    many = as_samples(noise(3001, 3))
    assert "is slow" in compare(many, methods=["resampled"])["resampled"]


def test_bad_known_variances_and_constant_systems_are_refused_in_any_place():
    data = {"a": [1, 2, 4], "b": [3, 3, 3]}
    with pytest.raises(ValueError, match="cannot be negative"):
        screen(data, known_variances=[1, -1])
    for known, ways in ((False, "Use esttb or mcb."), (True, "Use esttb.")):
        assert compare(as_samples(np.array([*data.values()], float)), known_variances=known)[
            "dp"
        ].endswith(ways)
    assert screen(data, known_variances=True).subset == ("a", "b")


def test_a_plan_words_each_system_at_each_stage():
    first = {"a": [9.1, 9.4, 8.8, 9.3, 9.0], "b": [9.2, 9.7, 9.1, 9.5], "c": [4.1, 4.4, 4.2]}
    asked = plan(first, 1)
    assert (asked.verdicts, asked.kept.tolist()) == (["contending", "contending", "out"], [1, 1, 0])
    done = plan(first, 1, second={"b": [9.4, 9.6, 9.3]})
    assert (done.verdicts, done.kept.tolist()) == (["out", "picked", "out"], [0, 1, 0])
    assert plan(first, 1, keep=2).sentence.startswith("To keep at most 2")
    for sign in (1, -1):
        both = [{name: sign * np.array(x * times) for name, x in first.items()} for times in (1, 9)]
        found = plan(both[0], 2, keep=2, second=both[1], minimize=sign < 0)
        assert (found.subset, found.verdicts) == (("a", "b"), ["kept", "kept", "out"])


def test_a_plans_second_opinion_is_at_half_of_alpha():
    data = skewed_file()
    level = screen(data, "resampled", minimize=True).drop_alpha[list(data).index("steady")]
    doubts = [plan(data, 0.1, alpha=times * level, minimize=True).doubted for times in (1.9, 2.1)]
    assert ["steady" in found for found in doubts] == [True, False]


@pytest.mark.parametrize("known", [False, True])
def test_an_assessment_is_the_posterior_of_the_samples_at_the_alpha_given(known):
    samples = as_samples(1e-3 * (noise(3, 8) + np.c_[[0, 0.5, 0.9]]))
    law = samples.mean, samples.variance / 8
    df = None if known else np.full(3, 7)
    pgs = posterior_pgs(*law, 1e-4, df)
    for times, stops in ((0.99, False), (1.01, True)):
        found, good = assess_samples(samples, 1e-4, times * (1 - pgs.max()), known_variances=known)
        assert (found.stop_on_pgs, len(good.systems) == 1) == (stops, stops)
    assert found.pgs == pytest.approx(pgs)
    assert found.eoc == pytest.approx(posterior_eoc(*law, df))


@pytest.mark.parametrize(
    ("method", "variances"), [("esttb", None), ("paired", None), ("dp", [1, 1, 1, 1])]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_one_look_at_the_first_rows_is_a_screening_of_them(method, variances, sign):
    rows = sign * (
        noise(4, 15) + (method == "paired") * 5 * noise(1, 15, 1) - [[0], [0.5], [1], [3]]
    )
    known = {"known_variances": variances, "rule": "tightest"} if variances else {}
    levels = screen(dict(enumerate(rows[:, :10])), method, minimize=sign < 0, **known).drop_alpha
    level = levels[levels < 0.45].max()
    for alpha in (0.9 * level, 1.1 * level):
        found = replay_looks(
            as_samples(rows), [10], method, alpha, minimize=sign < 0, variances=variances
        )
        assert (found.standing.fell == 0).tolist() == (levels > alpha).tolist()
    assert found.mean == pytest.approx(rows[:, :10].mean(axis=1))
    assert found.sentence.startswith("After look 1 of 1")
    assert found.next_step.startswith("Only") == (len(found.subset) == 1)


def test_the_sentence_the_verdicts_and_the_next_step_of_a_screening():
    for k, count in ((2, "both"), (3, "all 3")):
        found = screen(dict.fromkeys("abc"[:k], (1, 2, 4)), minimize=k == 3)
        assert found.sentence.startswith(f"Keep {count} systems ({['larger', 'smaller'][k - 2]} is")
        assert found.next_step.startswith("To pick one")
    clear = screen({"a": [1, 2, 4], "b": [91, 92, 94]})
    assert clear.sentence == "Keep 1 of 2 systems (larger is better): b."
    assert (clear.next_step[:7], clear.contents().columns["Verdict"]) == (
        "Pick b:",
        ["out", "kept"],
    )
    doubted = screen({"steady": [1] * 26 + [0] * 4, "lucky": [1] * 30}, alpha=0.05)
    assert doubted.contents().columns["Verdict"] == ["out, in doubt", "kept"]
    assert doubted.next_step.startswith("To pick one")


def test_a_plan_mirrors_itself_and_states_its_own_alpha():
    data = {name: -values for name, values in skewed_file().items()}
    found, mirrored = plan(data, 0.1, alpha=0.1), plan(skewed_file(), 0.1, alpha=0.1, minimize=True)
    assert (found.doubted, found.guarantee) == (mirrored.doubted, mirrored.guarantee)
    assert (found.minimize, mirrored.minimize, found.guarantee.count("90%")) == (False, True, 2)
    assert found.evidence.low == pytest.approx(screen(data, alpha=0.1).low)
