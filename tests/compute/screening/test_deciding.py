"""Deciding in rounds, against a plain statement of the procedure and against simulation."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from compute import decide, plan, procedures, screen
from compute.data.reading import NamedFile, read
from compute.diagnostics.second_opinion import Opinion
from compute.procedures.looks import rounds
from tests.rounds_cases import CASES, followed

# Replications in all, from an independent implementation, and the share by which ours may differ.
EXPECTED = {
    "one leads by δ": (1370, 0.15),
    "all equal": (2900, 0.15),
    "the twenty": (2800, 0.15),
    "the twenty, paired": (670, 0.15),
    "success rates": (6300, 0.15),
    "lognormal rivals": (1800, 0.5),
}


def named(rows):
    return {f"s{at}": row for at, row in enumerate(rows)}


def long(**outputs):
    k, n = next(iter(outputs.values())).shape
    columns = {"system": np.repeat([f"s{at}" for at in range(k)], n), "rep": np.tile(range(n), k)}
    return pd.DataFrame(columns | {name: rows.ravel() for name, rows in outputs.items()})


def plainly(rows, first, delta, paired):
    """Return the survivors, and those that may be picked, one pair at a time."""
    alive, look = list(range(len(rows))), 1
    while (n := first * 2 ** (look - 1)) <= rows.shape[1]:
        level, x = 0.05 / (look * (look + 1)) / (len(rows) - 1), rows[:, :n]
        variance = x.var(axis=1, ddof=1)
        spread = (x[:, None] - x).var(axis=2, ddof=1) if paired else variance[:, None] + variance
        w, mean = stats.t.isf(level, n - 1) * np.sqrt(spread / n), x.mean(axis=1)
        alive = [i for i in alive if all(mean[j] - mean[i] <= w[i, j] for j in alive)]
        picks = [
            i for i in alive if all(mean[j] - mean[i] + w[i, j] <= delta for j in {*alive} - {i})
        ]
        if picks:
            return alive, picks
        look += 1
    return alive, []


@pytest.mark.parametrize("paired", [False, True])
def test_rounds_are_as_stated(paired, monkeypatch):
    monkeypatch.setattr(rounds, "second_opinion", lambda *asked: Opinion())
    picked = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        rows = rng.normal(0, 0.5, (5, 1)) + rng.uniform(0.5, 2, (5, 1)) * rng.normal(size=(5, 80))
        rows += paired * rng.normal(size=80)
        found = decide(named(rows), 0.4, first=10, paired=paired)
        mirrored = decide(named(-7 * rows), 2.8, first=10, paired=paired, minimize=True)
        assert (mirrored.subset, mirrored.pick) == (found.subset, found.pick)
        alive, picks = plainly(rows, 10, 0.4, paired)
        assert found.subset == tuple(f"s{at}" for at in alive)
        assert found.pick in ([f"s{at}" for at in picks] or [None])
        assert found.more.tolist() == [80 * (at in alive and not picks) for at in range(5)]
        picked += bool(picks)
    assert 5 < picked < 25


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_pick_is_good_and_costs_what_it_should(name):
    spent, good = np.mean([followed(CASES[name], seed) for seed in range(100)], axis=0)
    expected, slack = EXPECTED[name]
    assert good >= 0.92
    assert 0.85 * expected <= spent <= (1 + slack) * expected


@pytest.mark.parametrize("common", [False, True])
def test_a_simulator_and_its_file_get_one_answer(common):
    def simulate(system, rng):
        return 0.3 * system + rng.standard_normal(system + 1)[-1]

    ran = procedures.decide(simulate, 5, 0.3, common_random_numbers=common)
    found = decide(named(ran.data), 0.3, first=10, paired=common)
    assert (found.pick, found.used.tolist()) == (f"s{ran.best}", [len(row) for row in ran.data])


def test_stopping_early_holds():
    case, misses = CASES["one leads by δ"], 0
    for seed in range(60):
        found = decide(named(case.draw(seed, 40)), 0.01, first=10)
        misses += case.means.max() - case.means[found.names.index(found.leader)] > found.shortfall
        assert f"If you stop now, {found.leader} is at most" in str(found)
    assert misses <= 3


def test_rows_of_counts_are_taken_in_order():
    text, sizes, rng = "model,successes,trials\n", [40, 40, 40], np.random.default_rng(0)
    retired = set()
    while any(sizes):
        rows = zip("abc", (0.9, 0.8, 0.3), sizes, strict=True)
        text += "".join(f"{name},{rng.binomial(n, p)},{n}\n" for name, p, n in rows if n)
        found = decide(text.encode(), 0.05, first=40, value="successes", n="trials")
        assert retired <= (retired := set("abc") - set(found.subset))
        assert found.used.tolist() == found.n.tolist()
        sizes = found.more.tolist()
    assert (found.pick, found.rounds > 2) == ("a", True)
    assert "exact" in found.guarantee


def test_what_a_route_cannot_take_names_the_other():
    with pytest.raises(ValueError, match="subsetlab plan"):
        decide(b"system,mean,sd,n\na,1.5,1,9\nb,2.5,1,9\n", 1)
    with pytest.raises(ValueError, match="subsetlab decide"):
        plan(named(CASES["success rates"].draw(0, 20)), 0.05)


@pytest.mark.parametrize("keep", [1, 2])
def test_the_plan_doubts_skewed_rivals_whatever_it_keeps(keep):
    files = [named(CASES["lognormal rivals"].draw(seed, 20)) for seed in range(5)]
    assert all("Do not count on" in plan(file, 0.2, keep).guarantee for file in files)
    assert plan(named(CASES["all equal"].draw(0, 20)), 0.2, keep).warnings == ()


def test_a_gap_is_named():
    table = pd.DataFrame(named(np.random.default_rng(0).normal(size=(3, 20))))
    table.loc[12, "s1"] = np.nan
    with pytest.raises(ValueError, match="s1 has no value for replication 13"):
        decide(table, 0.01, first=10, paired=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("service", "least"),
    [
        ([0.79] * 5 + [0.81, 0.83, 0.85, 0.87, 0.89], 0.96),
        ([0.7999] * 5 + [0.8] + [0.7999] * 4, 0.9),
    ],
)
def test_the_best_that_truly_meets_a_requirement_is_kept(service, least):
    kept = []
    for seed in range(60):
        noise = np.random.default_rng(seed).normal(size=(2, 10, 20))
        table = long(cost=np.c_[:10] + noise[0], level=np.c_[service] + 0.08 * noise[1])
        kept.append(screen(table, minimize=True, require="level>=0.8").kept[5])
    assert np.mean(kept) >= least


def test_a_fixed_cost_a_target_that_none_meets_and_one_that_is_sat_on():
    noise = 0.05 * np.random.default_rng(1).normal(size=(4, 40))
    table = long(cost=np.c_[10:14] + 0 * noise, level=np.c_[[0.5, 0.7, 0.9, 0.95]] + noise)
    for route in (screen, lambda *data, **more: decide(*data, 0.5, **more)):
        found = route(table, minimize=True, require=["level>=0.8", "level<=2"])
        assert (found.subset, found.warnings) == (("s2",), ())
        assert found.appraisal.status.tolist() == [-1, -1, 1, 1]
        none = route(table, minimize=True, require="level>=1.1")
        assert (none.subset, none.sentence) == ((), "No system meets level>=1.1.")
    found = decide(table, 0.5, minimize=True, require="level>=0.7")
    assert (found.pick, found.leader, found.more.tolist()) == (None, "s2", [0, 40, 40, 0])
    assert "undecided for system s1" in found.outlook


def test_intervals_against_a_baseline_are_bonferronis_and_it_is_never_retired():
    rows = np.c_[[0, 5, 5.1, 2]] + np.random.default_rng(2).normal(size=(4, 30))
    found = screen(named(rows), "paired", baseline="s0").to_frame()
    for at in (1, 2, 3):
        ends = stats.ttest_rel(rows[at], rows[0]).confidence_interval(1 - 0.05 / 3)
        assert found[["difference_low", "difference_high"]].iloc[at].tolist() == pytest.approx(ends)
    going = decide(named(rows), 0.01, baseline="s0")
    assert (going.more.tolist(), going.verdicts[0]) == ([30, 30, 30, 0], "baseline")
    done = decide(named(-rows), 3, minimize=True, baseline="s0")
    low, high = map(float, done.sentence.partition("It saves ")[2].split()[:3:2])
    assert 4 < low < 5.1 < high < 6.5


def test_an_inequality_among_the_conditions_points_to_a_requirement():
    table = long(cost=np.arange(12.0).reshape(3, 4) ** 2, level=np.arange(12.0).reshape(3, 4) / 13)
    with pytest.raises(ValueError, match="make it a requirement") as caught:
        screen(table, value="cost", where="level>=0.8")
    assert list(caught.value.fixes) == [{"require": ["level>=0.8"]}]


def test_wide_files_may_each_top_up_other_systems():
    table = pd.DataFrame(named(np.random.default_rng(3).normal(size=(3, 20)).round(3)))
    files = as_files(a=table[:10], b=table[10:][["s0", "s2"]], c=table[10:][["s1"]])
    for paired in (False, True):
        found, whole = (decide(data, 0.1, first=10, paired=paired) for data in (files, table))
        assert (found.rounds, found.shortfall) == (2, pytest.approx(whole.shortfall))


def test_rounds_follow_the_replications_numbers_and_refuse_sorted_rows():
    table = long(score=np.c_[[11, 10, 3]] + np.random.default_rng(4).normal(0, 3, (3, 80)))
    ranked = table.sort_values("score")
    for paired in (False, True):
        found, plain = (decide(one, 0.1, first=10, paired=paired) for one in (ranked, table))
        assert (set(found.subset), found.shortfall) == (
            set(plain.subset),
            pytest.approx(plain.shortfall),
        )
    with pytest.raises(ValueError, match="sorted by their values"):
        decide(ranked.drop(columns="rep"), 0.1, first=10)
    assert decide(ranked.drop(columns="rep"), 0.1).rounds == 1


def as_files(**tables):
    return [
        NamedFile(f"{name}.csv", one.to_csv(index=False).encode()) for name, one in tables.items()
    ]


def test_further_runs_that_are_wrongly_added_are_doubted():
    table = long(score=np.random.default_rng(5).normal(size=(2, 20)).round(2))
    first, later, own = table[table["rep"] < 10], table[table["rep"] >= 10], table[["score"]]
    shouted = later.assign(system=later["system"].str.upper())
    for files, said in (
        (as_files(first=first, whole=table), "counted twice"),
        (
            pd.concat(
                [first, first.assign(rep=first["rep"] + 10), later.assign(rep=later["rep"] + 10)]
            ),
            "counted twice",
        ),
        (as_files(first=first, later=shouted), "spell it one way"),
        (as_files(a=own[:10], b=own[10:20], a_more=own[20:30]), "put their rows in one file"),
    ):
        assert said in decide(files, 0.1, first=10).warnings[0]
    assert decide(as_files(first=first, later=later), 0.1, first=10).warnings == ()
    assert "own file" in decide(as_files(a=own[:10], b=own[10:20]), 0.1).report()


@pytest.mark.parametrize("arranged", [np.asarray, np.sort])
def test_coarse_values_are_not_taken_for_runs_given_again(arranged):
    rng = np.random.default_rng(6)
    for top in (2, 3, 6) * 8:
        rows = arranged(rng.integers(top, size=(6, 150)))
        table = long(score=rows)
        files = as_files(a=table[table["rep"] < 50], b=table[table["rep"] >= 50])
        assert [one for one in read(files).doubts if "twice" in one.message] == []


@pytest.mark.parametrize(
    ("written", "target", "said"),
    [("{:.1f}", "80%", "without the %"), ("{:.1f}%", "80", "as 80%"), ("{:.1f}%", "0.8", None)],
)
def test_a_target_must_be_on_its_columns_scale(written, target, said):
    noise = np.random.default_rng(7).normal(size=(2, 2, 10))
    table = long(cost=np.c_[[1, 9]] + noise[0], level=np.c_[[57, 90]] + noise[1])
    text = table.assign(level=table["level"].map(written.format)).to_csv(index=False).encode()
    with pytest.raises(ValueError, match=said) if said else nullcontext():
        assert screen(text, minimize=True, require=f"level>={target}").subset == ("s1",)


def test_a_cost_beside_counts_is_not_divided_by_the_trials():
    text = b"plan,cost,successes,trials\nA,10,95,100\nB,8,89,100\n"
    with pytest.raises(ValueError, match="a row for each trial"):
        screen(text, value="successes", n="trials", require="cost<=9")


def test_a_required_output_that_has_not_yet_varied_is_not_taken_for_fixed():
    rng = np.random.default_rng(8)
    cost, outages = np.c_[[10, 20]] + rng.normal(size=(2, 10)), np.c_[[0, 1]] * rng.poisson(2, 10)
    found = decide(long(cost=cost, outages=outages), 1, minimize=True, require="outages<=0.05")
    assert (found.pick, found.appraisal.status[0]) == (None, 0)
    budgeted = long(gain=cost, price=np.c_[[8.5, 12.5]] + 0 * cost)
    assert decide(budgeted, 1, require="price<=9").sentence.startswith("Pick s0")


def test_a_long_tail_widens_only_its_own_side_of_a_required_output():
    rng = np.random.default_rng(9)
    table = long(cost=rng.normal(size=(6, 20)), wait=rng.lognormal(size=(6, 20)))
    mean, low, high = screen(table, minimize=True, require="wait<=5").appraisal.required[0]
    margin = stats.t.isf(0.05 / 6, 19) * table.groupby("system")["wait"].sem().to_numpy()
    assert mean - low == pytest.approx(margin)
    assert (high - mean > 1.2 * margin).all()
