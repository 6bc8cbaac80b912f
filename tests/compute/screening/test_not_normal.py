"""Resampling, the exact rules for 0 and 1, and the second opinion that they give."""

import numpy as np
import pytest
from scipy import stats

from compute import plan, screen
from compute.screening.screen import screen_samples
from compute.topics import skew
from tests.oracles import as_samples, normal_files, skewed_file, skewed_rivals


def plain_bootstrap(rows, paired, draws=6000):
    """The definition, with every system's own draws. Larger is better."""
    rng = np.random.default_rng(0)

    def index(systems):
        means = np.stack([x.mean(axis=-1) for x in systems], axis=-1)
        if paired:
            each = [[(a - b).var(axis=-1, ddof=1) / a.shape[-1] for a in systems] for b in systems]
            variance = np.moveaxis(each, (0, 1), (-2, -1))
        else:
            own = np.stack([x.var(axis=-1, ddof=1) / x.shape[-1] for x in systems], axis=-1)
            variance = own[..., None] + own[..., None, :]
        return ((means[..., None, :] - means[..., None]) / np.sqrt(variance + 1e-300)).max(axis=-1)

    shared = rng.integers(len(rows[0]), size=(draws, len(rows[0])))
    picks = [shared if paired else rng.integers(len(x), size=(draws, len(x))) for x in rows]
    drawn = [(x - x.mean())[at] for x, at in zip(rows, picks, strict=True)]
    return (index(drawn) >= index(rows)).mean(axis=0)


@pytest.mark.parametrize("paired", [False, True])
def test_resampled_levels_against_the_plain_definition(paired):
    rng = np.random.default_rng(1)
    for _ in range(4):
        sizes = [15] * 6 if paired else rng.choice([8, 15, 150], 6)
        rows = [rng.normal(0, 0.4) - rng.lognormal(0, rng.uniform(0.2, 1), n) for n in sizes]
        found = screen(dict(enumerate(rows)), "resampled", paired=paired).drop_alpha
        expected = plain_bootstrap(rows, paired)
        slack = 4 * np.sqrt(expected * (1 - expected) / 800) + 0.003
        assert (np.abs(np.minimum(found, 0.5) - np.minimum(expected, 0.5)) < slack).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n", "esttb"),
    [
        ("exponential", 10, 0.64),
        ("lognormal", 10, 0.46),
        ("lognormal", 30, 0.56),
        ("queue", 30, 0.74),
    ],
)
def test_the_best_is_kept_or_named_when_rivals_are_skewed(kind, n, esttb):
    found = [
        screen_samples(as_samples(rows), minimize=True) for rows in skewed_rivals(kind, 400, n)
    ]
    assert np.mean([one.kept[0] for one in found]) == pytest.approx(esttb, abs=0.08)
    assert np.mean([one.kept[0] or "s0" in one.doubted for one in found]) >= 0.92


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "k", "n"), [("esttb", 10, 10), ("esttb", 60, 19), ("paired", 3, 15)]
)
def test_normal_data_are_seldom_doubted(method, k, n):
    found = [screen_samples(as_samples(rows), method) for rows in normal_files(400, k, n)]
    assert {one.notes for one in found} == {()}
    # The rate is close to 5% at 10 × 10, so this allows for the luck of 400 files.
    assert sum(bool(one.doubted) for one in found) <= stats.binom.ppf(0.95, 400, 0.05)


@pytest.mark.parametrize("method", ["esttb", "lean", "mcb", "paired", "bayes"])
def test_the_doubted_are_exactly_those_that_resampling_would_keep(method):
    doubts = []
    for rows in skewed_rivals("lognormal", 12, 20):
        found = screen_samples(as_samples(rows), method, minimize=True)
        other = screen_samples(
            as_samples(rows), "resampled", minimize=True, paired=method == "paired"
        )
        assert set(found.doubted) == set(other.subset) - set(found.subset)
        assert found.guarantee.startswith("Do not count on 95%") == bool(found.doubted)
        named = [f"resampled would also keep {name}" for name in found.doubted[:1]]
        doubts += [words in found.warnings[0] for words in named]
    assert set(doubts) == {True}


@pytest.mark.parametrize("draw", [lambda z: z, lambda z: 1.0 * (z > 0)], ids=["any", "0 or 1"])
def test_paired_data_get_a_paired_second_opinion(draw):
    # What the systems share hides the gap from any check that does not pair them.
    shared = np.random.default_rng(0).normal(size=200)
    data = {"ahead": draw(shared + 0.12), "behind": draw(shared)}
    assert screen(data, "binary" if data["ahead"].min() == 0 else "resampled").kept.all()
    found = screen(data, "paired")
    assert (found.subset, found.doubted, found.notes) == (("ahead",), (), ())


def test_a_plan_gets_the_second_opinion_too():
    found = plan(skewed_file(), 0.1, minimize=True)
    assert ("steady" in found.doubted, "steady" in found.next_step) == (True, True)


@pytest.mark.parametrize("paired", [False, True])
def test_resampling_ignores_the_order_of_systems_and_rows_the_direction_and_the_unit(paired):
    data, rng = skewed_file(), np.random.default_rng(0)
    data["twin"] = data["queue 1"]
    # Equal means, which rounding parts one way or the other as the unit changes.
    data["coarse"], data["coarser"] = (
        np.resize([0.1, 0.2, -0.3, 0.4], 20),
        np.resize([-0.6, 0.8], 20),
    )

    def levels(found):
        return dict(zip(found.names, found.drop_alpha, strict=True))

    expected = levels(screen(data, "resampled", minimize=True, paired=paired))
    assert expected["twin"] == expected["queue 1"]
    for unit in (-1, -1e-170, -3e40):
        rows = rng.permutation(20)
        shuffled = {name: unit * data[name][rows] for name in rng.permutation(list(data))}
        assert levels(screen(shuffled, "resampled", paired=paired)) == expected


def test_the_error_of_resampling_is_not_the_same_in_every_file():
    # With two systems the level of the one behind is close to that of Student's test.
    gap = np.array([[0], [stats.t.isf(0.01, 38) / 10**0.5]])
    files = stats.zscore(np.random.default_rng(0).standard_normal((300, 2, 20)), 2, 1) + gap
    errors = [screen_samples(as_samples(rows), "resampled").drop_alpha[0] for rows in files]
    assert np.mean(errors) == pytest.approx(0.011, abs=0.0012)


@pytest.mark.parametrize(
    ("method", "k", "n", "most"),
    [
        ("resampled", 1001, 2, "1,000"),
        ("resampled", 500, 625, "400"),
        ("binary", 30_001, 2, "30,000"),
    ],
)
def test_the_paired_forms_refuse_what_would_take_long(method, k, n, most):
    with pytest.raises(ValueError, match=f"at most {most} systems.*Use the method paired"):
        screen_samples(as_samples(np.ones((k, n))), method, paired=True)


@pytest.mark.parametrize("paired", [False, True])
def test_samples_with_no_spread(paired):
    data = {"top": [2.0] * 12, "tie": [2.0] * 12, "low": [1.0] * 12, "rare": [0] * 11 + [9]}
    assert screen(data, "resampled", paired=paired).subset == ("top", "tie", "rare")


def test_binary_is_fishers_test_and_the_sign_test():
    rng = np.random.default_rng(0)
    rows = [rng.random(n) < p for n, p in [(40, 0.9), (40, 0.7), (9, 0.5), (3000, 0.8), (25, 0.75)]]
    for sign in (False, True):
        good = [x != sign for x in rows]
        tables = [[[[b.sum(), (~b).sum()], [a.sum(), (~a).sum()]] for b in good] for a in good]
        least = [min(stats.fisher_exact(t, "greater").pvalue for t in each) for each in tables]
        found = screen(dict(enumerate(rows)), "binary", minimize=sign)
        assert np.minimum(found.drop_alpha, 0.5) == pytest.approx(
            np.minimum(4 * np.array(least), 0.5)
        )
    # Several rivals have one total, and differ from a system in more or fewer rows.
    rows = rng.random(50) < np.linspace(0.95, 0.3, 12)[:, None] + rng.normal(0, 0.1, (12, 50))
    rows[1] = rng.permutation(rows[0])
    least = [
        min(stats.binom.sf((b & ~a).sum() - 1, (a ^ b).sum(), 0.5) for b in rows) for a in rows
    ]
    expected = np.minimum(11 * np.array(least), 0.5)
    for sign in (False, True):
        found = screen(dict(enumerate(rows != sign)), "binary", paired=True, minimize=sign)
        assert np.minimum(found.drop_alpha, 0.5) == pytest.approx(expected)


def test_a_failure_that_never_showed_is_doubted():
    data = {"steady": [1] * 26 + [0] * 4, "lucky": [1] * 30, "poor": [1] * 9 + [0] * 21}
    found = screen(data, alpha=0.1)
    assert (found.subset, found.doubted) == (("lucky",), ("steady",))
    assert "binary would also keep steady" in found.warnings[0]


def test_short_samples_are_checked_only_if_they_look_skewed():
    skewed = [
        screen_samples(as_samples(r), minimize=True)
        for r in skewed_rivals("lognormal", 100, 10, k=20)
    ]
    assert np.mean([one.kept[0] or "s0" in one.doubted for one in skewed]) >= 0.92
    normal = [screen_samples(as_samples(rows)) for rows in normal_files(200, 20, 10)]
    assert np.mean(["too short" in "".join(one.notes) for one in normal]) >= 0.97


def test_what_cannot_be_checked_says_so_once():
    rng = np.random.default_rng(0)
    for k, n, why in ((4, 6, "too short"), (3500, 40, "too large")):
        found = screen_samples(as_samples(rng.normal(-np.arange(k)[:, None], 1, (k, n))))
        assert ([why in note for note in found.notes], found.warnings) == ([True], ())
    assert "Not checked" not in str(screen(b"name,mean,sd,n\na,1,1,30\nb,5,1,30").notes)


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("method", ["resampled", "binary"])
def test_a_summary_is_not_enough(method, paired):
    with pytest.raises(ValueError, match="summary is not enough for resampling"):
        screen(b"name,mean,sd,n\na,1,1,30\nb,5,1,30", method, paired=paired)


def test_other_refusals():
    data = {"a": [0, 1, 1], "b": [1, 2, 0]}
    for asked, said in (
        ({"method": "binary"}, "other values in system b"),
        ({"method": "resampled", "alpha": 1e-4}, "at least 0.001"),
        ({"paired": True}, "use the method paired"),
    ):
        with pytest.raises(ValueError, match=said):
            screen(data, **asked)


def test_the_topic_simulates_the_methods_themselves():
    normal = np.random.default_rng(0).standard_normal(1_000_000)
    drawn = skew.outputs(normal, 2)
    assert (drawn.mean(), drawn.var(), stats.skew(drawn)) == pytest.approx((0, 1, 2), abs=0.05)
    files = skewed_rivals("lognormal", 150, 20)
    kept = skew.first_kept(files, 0.05)
    for method, slack in (("esttb", 0), ("resampled", 0.04)):
        alone = [screen_samples(as_samples(rows), method, minimize=True).kept[0] for rows in files]
        assert (kept[method] != alone).mean() <= slack
