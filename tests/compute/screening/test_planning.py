import numpy as np
import pandas as pd
import pytest
from scipy import stats

from compute import plan, rinott_constant, screen
from compute.data.reading import read
from compute.data.samples import Summary
from compute.screening.planning import plan_samples
from compute.screening.stages import joined
from compute.topics.restricted import plan_second_stage

RNG = np.random.default_rng(2)
FIRST = {
    name: RNG.normal(mean, sd, n).round(2)
    for name, mean, sd, n in [("a", 10, 2, 8), ("b", 10.5, 1, 12), ("c", 2, 1, 6), ("d", 9, 3, 9)]
}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_plan_is_screening_at_half_alpha_and_rinotts_sizes(sign):
    first = {name: sign * values for name, values in FIRST.items()}
    found = plan(first, 1.5, alpha=0.1, minimize=sign < 0)
    h = rinott_constant(2, 0.95 ** (1 / 3), 6)
    sizes = [max(len(x), np.ceil((h * x.std(ddof=1) / 1.5) ** 2)) - len(x) for x in FIRST.values()]
    assert screen(FIRST, alpha=0.05).subset == ("a", "b", "d")
    assert found.more.tolist() == [*sizes[:2], 0, sizes[3]]
    assert found.subset is None
    # Only its second stage makes d the best overall.
    second = {
        name: [sign * mean] * n
        for name, mean, n in zip("abcd", [10, 10, 99, 11], found.more, strict=True)
    }
    assert plan(first, 1.5, alpha=0.1, minimize=sign < 0, second=second).subset == ("d",)
    second["a"].pop()
    short = plan(first, 1.5, alpha=0.1, minimize=sign < 0, second=second)
    assert (short.subset, short.more.tolist()) == (None, [1, 0, 0, 0])


def test_the_plan_keeps_a_system_that_only_the_whole_of_alpha_would_drop():
    first = FIRST | {"c": FIRST["c"] + 6.3}
    level = screen(first).drop_alpha[2]
    assert 0.001 < level < 0.2
    assert [plan(first, 1, alpha=times * level).contending[2] for times in (1.9, 2.1)] == [1, 0]


def test_the_sentence_lists_a_few_systems_and_counts_many():
    many = {name: [0, 1, 2, at / 10] for at, name in enumerate("abcde")}
    found = plan(many, 0.5)
    assert found.sentence.endswith(f"run {found.more.sum():,} more replications over 5 systems.")
    del many["e"]
    found = plan(many, 0.5)
    assert found.sentence.endswith(f"{found.more[2]} of c and {found.more[3]} of d.")


def test_a_lone_survivor_needs_no_more():
    found = plan({name: FIRST[name] for name in "bc"}, 0.01)
    assert (found.subset, found.more.tolist()) == (("b",), [0, 0])


@pytest.mark.slow
@pytest.mark.parametrize("sd", [[3, 1, 1, 2], [0.3, 3, 2, 3]])
def test_the_guarantee_with_unequal_sizes_and_variances_and_rivals_just_beyond_delta(sd):
    rng, n, truth, runs = np.random.default_rng(0), np.array([4, 9, 5, 14]), [1.001, 0, 0, 0], 1500
    sd, right = np.array(sd), 0
    for _ in range(runs):
        variance = sd**2 * rng.chisquare(n - 1) / (n - 1)
        first = Summary(tuple("abcd"), n, rng.normal(truth, sd / n**0.5), variance, variance**0.5)
        more = plan_samples(first, 1, alpha=0.3).more
        second = Summary(
            first.names, more, rng.normal(truth, sd / np.maximum(more, 1) ** 0.5), sd**2, sd
        )
        right += plan_samples(first, 1, alpha=0.3, second=second).subset == ("a",)
    assert stats.binomtest(right, runs, 0.7, alternative="greater").pvalue < 0.01
    # Rinott's bound is loose, but not so loose that the procedure never errs.
    assert right / runs < 0.99


def test_keeping_several_is_restricted_subset_selection():
    expected = plan_second_stage(FIRST, 2, 1.5)
    assert plan(FIRST, 1.5, keep=2).more.tolist() == expected.more.tolist()
    second = {name: [FIRST[name].mean()] * n for name, n in zip(FIRST, expected.more, strict=True)}
    both = {name: np.append(FIRST[name], second[name]) for name in FIRST}
    subset = plan_second_stage(both, 2, 1.5, n0=6).subset
    assert plan(FIRST, 1.5, keep=2, second=second).subset == subset
    assert plan(FIRST, 1.5, keep=2, second=both).subset == subset


def summary(runs):
    frame = pd.DataFrame({name: pd.Series(values) for name, values in runs.items()})
    return frame.agg(["count", "mean", "std"]).T.round(5).rename_axis("system").reset_index()


@pytest.fixture
def stages():
    rng, more = np.random.default_rng(5), plan(FIRST, 0.7).more
    second = {
        name: rng.normal(x.mean(), x.std(), n).round(2)
        for (name, x), n in zip(FIRST.items(), more, strict=True)
    }
    return second, {name: np.append(FIRST[name], second[name]) for name in FIRST}


@pytest.mark.parametrize(
    "written",
    [
        lambda second, both: {name: np.sort(x) for name, x in both.items()},
        lambda second, both: second | {"a": both["a"][::-1]},
        lambda second, both: summary(both),
    ],
    ids=["sorted", "one system", "summary"],
)
def test_a_first_stage_that_is_given_again_counts_once(stages, written):
    found = plan(FIRST, 0.7, second=written(*stages))
    assert found.n.tolist() == [len(x) for x in stages[1].values()]
    assert found.mean == pytest.approx([x.mean() for x in stages[1].values()], abs=1e-5)
    assert ("counted once" in found.notes[-1], found.warnings) == (True, ())


def test_one_that_cannot_be_told_from_further_replications_gets_a_warning(stages):
    survivors = summary({name: stages[1][name] for name in "abd"})
    assert "counted twice" in plan(FIRST, 0.7, second=survivors).warnings[0]


def test_coarse_values_that_recur_are_further_replications():
    first = {"a": [2, 1, 1, 2, 1], "b": [1, 1, 2, 2, 2]}
    found = plan(first, 0.5, second={"a": [1, 2] * 20, "b": [2, 1] * 20})
    assert (found.n.tolist(), found.notes) == ([45, 45], ())


@pytest.mark.parametrize("written", [dict, summary])
def test_joined_stages_are_the_statistics_of_all_replications(stages, written):
    second = read(written({name: stages[0][name] for name in "dab"})).samples
    found = joined(read(FIRST).samples, second)
    assert found.both.variance == pytest.approx([x.var(ddof=1) for x in stages[1].values()], 1e-4)
    assert (found.notes, found.warnings) == ((), ())


def test_stages_that_disagree_get_a_warning_where_a_t_test_says_so():
    warned = []
    for shift in np.linspace(0, 4, 41):
        second = np.linspace(9, 12, 15) + shift
        warned.append(any("disagree" in w for w in plan(FIRST, 9, second={"b": second}).warnings))
        assert warned[-1] == (stats.ttest_ind(FIRST["b"], second).pvalue < 0.001)
    assert set(warned) == {True, False}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (b"policy,wait\na,1.5\na,2.5\nb,2.2\nb,3.1\n", b"policy,wait\nb,2.9\n"),
        (b"rep,a,b\n1,1.5,2.2\n2,2.5,3.1\n", b"rep,a,b\n3,,2.9\n"),
        (b"a,b\n1.5,2.2\n2.5,3.1\n", b"b\n2.9\n"),
        (b"policy,rep1,rep2\na,1.5,2.5\nb,2.2,3.1\n", b"policy,wait\nb,2.9\nb,NA\n"),
    ],
)
def test_a_second_stage_may_be_one_replication_of_one_system(first, second):
    found = plan(first, 1, second=second)
    assert (found.n.tolist(), found.mean[1]) == ([2, 3], pytest.approx(8.2 / 3))


@pytest.mark.parametrize(
    ("second", "doubts"),
    [
        (b"policy,n,mean,sd\nb,2,3.0,0.14\n", 0),
        (b"b\n2.9\n3.1\n", 0),
        (b"policy,cost\na,2.1\na,1.9\nb,2.9\nb,3.1\n", 1),
    ],
)
def test_a_second_stage_may_have_other_columns_than_those_named(second, doubts):
    first = b"policy,wait\na,1.5\na,2.5\nb,2.2\nb,3.1\n"
    found = plan(first, 1, maximize=True, second=second, system="policy", value="wait")
    assert (found.n[1], found.mean[1]) == (4, pytest.approx(11.3 / 4))
    assert ["measures 'wait'" in warning for warning in found.warnings] == [True] * doubts


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"delta": 0}, "must be above 0"),
        ({"delta": 1e-300}, "Give a larger one"),
        ({"keep": 4}, "keep from 1 to 3"),
        ({"keep": 3, "alpha": 0.5}, "alpha must be at least 1e-06 and below 0.5,"),
        ({"keep": 2, "alpha": 1e-9}, "alpha must be at least 1e-06"),
        ({"keep": 2, "second": summary(FIRST)}, "the second stage is a summary"),
        ({"keep": 0}, "keep must be"),
        ({"second": {"a": [1, 2], "z": [3, 4]}}, "has z, which the first does not"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        plan(FIRST, **{"delta": 1} | options)


def test_results_are_tables_in_which_names_stay_text():
    first = {f"<b>{name}": values for name, values in FIRST.items()}
    for result in (plan(first, 1), screen(first, "mcb")):
        frame = result.to_frame()
        pd.testing.assert_index_equal(frame.index, pd.Index(list(first), name="name"))
        assert frame["n"].tolist() == [8, 12, 6, 9]
        assert result._repr_html_().count("<td>&lt;b&gt;") == 4
        assert "<b>" not in result._repr_html_()
        assert str(result).splitlines()[-1].split()[:2] == ["<b>d", "9"]
