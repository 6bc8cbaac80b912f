"""Misreadings that the values give away, each beside ordinary data that must pass in silence."""

import numpy as np
import pytest

from compute.data.reading import DataError, NamedFile, read
from compute.data.tasks import read_tasks

NOISE = np.random.default_rng(5).normal(size=(40, 4))
TIMES = (NOISE[:8, :3] + np.array([12, 11, 14])).round(2)
SEASON = 100 + 20 * np.sin(np.arange(40) / 2)


def table(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)]).encode()


def warnings(source, **said):
    return " ".join(doubt.message for doubt in read(source, **said).doubts)


def with_cell(value):
    rows = TIMES.tolist()
    rows[2][1] = value
    return table("quick,merge,heap", rows)


def test_outcomes_down_a_summary():
    source = b"Variable,Mean,SD,N\nAge,54.2,11.1,90\nBMI,27.4,4.2,90\nPulse,72.3,9.8,90"
    (doubt,) = read(source).doubts
    assert "different things" in doubt.message
    assert warnings(source, **doubt.fixes[0]) == ""
    assert warnings(b"variable,mean,std,count\noak,20,2,9\nelm,23,3,9\nfir,27,1,9") == ""


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("sales,arima,ets", (100 + 20 * NOISE[:, :1] + 3 * NOISE[:, 1:]).round(2)),
        ("umsatz,arima,ets,theta", (SEASON[:, None] + NOISE * [0, 3, 4, 5]).round(2)),
        ("umsatz,arima", np.c_[SEASON.round(), (SEASON + NOISE[:, 0]).round(1)]),
        ("umsatz,naive", np.c_[NOISE[1:, 0], NOISE[:-1, 0]].round(2)),
    ],
)
def test_actual_values_beside_forecasts(head, columns):
    assert "looks like actual values" in warnings(table(head, columns))


def test_common_random_numbers_are_no_forecasts():
    for seed in range(30):
        noise = np.random.default_rng(seed).normal(size=(20, 5))
        rows = (100 + 20 * noise[:, :1] + noise[:, 1:] * [1, 3, 4, 5]).round(2)
        assert "actual" not in warnings(table("oak,elm,fir,ash", rows))


@pytest.mark.parametrize("mark", [0, -1])
def test_a_zero_is_doubted_where_it_would_win(mark):
    reading = read(with_cell(mark))
    assert reading.directed(False, True).doubts == ()
    (doubt,) = reading.directed(True, False).doubts
    assert "Row 4, column 'merge'" in doubt.message
    assert doubt.fixes == ({"skip_rows": [4]}, {"use_rows": [4]})
    for fix in doubt.fixes:
        assert read(with_cell(mark), **fix).directed(True, False).doubts == ()


@pytest.mark.parametrize("mark", [9999, -999])
def test_nines_are_doubted_either_way(mark):
    assert "far from the other values" in warnings(with_cell(mark))


def test_waits_and_counts_may_be_zero():
    for seed in range(15):
        rng = np.random.default_rng(seed)
        waits = rng.exponential(5, (8, 3)).round(2) * (rng.random((8, 3)) > 0.3)
        for rows in (waits, rng.poisson(3, (8, 3))):
            assert read(table("oak,elm,fir", rows)).if_smaller == ()


def files(pattern, seeds, rows=3):
    return [
        NamedFile(
            pattern.format(task, system, seed),
            table("hits", [[base + gain + seed + at / 4] for at in range(rows)]),
        )
        for task, base in (("web", 50), ("db", 80))
        for system, gain in (("lru", 7), ("fifo_big", 0))
        for seed in seeds
    ]


@pytest.mark.parametrize(
    ("pattern", "seeds"),
    [("{}_{}.csv", [2]), ("{}/{}.csv", [2]), ("{}/{}_seed{}.csv", [1, 2, 3])],
)
def test_files_named_by_task_and_system(pattern, seeds):
    source = files(pattern, seeds)
    (doubt,) = read(source).doubts
    tasks = read_tasks(source, **doubt.fixes[0])
    assert (tasks.systems, list(tasks.readings)) == (("lru", "fifo_big"), ["web", "db"])
    assert tasks.readings["db"].samples.mean.tolist() == [89.25, 82.25]
    assert warnings(source, **doubt.fixes[-1]) == ""


def test_tasks_with_one_value_each_are_the_replications():
    source = files("{}_{}.csv", [0], rows=1)
    with pytest.raises(DataError) as caught:
        read(source)
    assert read(source, **caught.value.fixes[0]).samples.matched.tolist() == [[57, 50], [87, 80]]


@pytest.mark.parametrize(
    "source",
    [
        b"name,time\na,950 ms\na,1.05 s\nb,1.2 s\nb,1.3s",
        b"a;b\n950 ms;1,2 s\n1,05 s;1,3 s",
        "name,time,n\na,1.0 s ± 30 ms,5\nb,1250 ± 20 ms,5".encode(),
    ],
)
def test_mixed_units_of_time_are_converted(source):
    reading = read(source)
    assert (reading.samples.mean.tolist(), reading.doubts) == ([1000, 1250], ())


def test_a_time_without_its_unit_is_refused():
    with pytest.raises(DataError, match="Row 3, column 'a' has no unit"):
        read(b"a,b\n950 ms,1.2 s\n1.1,1.3 s\n1.05 s,1.4 s")


def test_the_value_column_keeps_its_unit():
    source = b"name,wall,cpu\na,1.5 s,950 ms\na,2.5 s,1.1 s\nb,3.5 s,1.2 s\nb,4.5 s,1.3 s"
    assert read(source, value="wall").samples.mean.tolist() == [2, 4]


def test_names_in_mixed_units_stay():
    assert read(b"limit,y\n30 s,1.5\n30 s,2\n1 min,3\n1 min,4.5").samples.names == ("30 s", "1 min")


@pytest.mark.parametrize("date", ["2024-03-0{}", "2024-0{}", "{} Mar 2024", "202{}Q1"])
def test_dates_are_not_offered_as_systems(date):
    with pytest.raises(DataError) as caught:
        read(table("when,a,b,c", ((date.format(i + 1), *row) for i, row in enumerate(TIMES))))
    assert caught.value.fixes == ({"layout": "wide"},)


def test_the_column_that_would_pair_the_rows_is_named():
    rows = [(f"p{i}", name, TIMES[i, j]) for i in range(8) for j, name in enumerate("ab")]
    source = table("instance,solver,time", rows)
    assert "Choose 'instance'," in read(source).samples.unmatched
    assert read(source, replication="instance").samples.matched.shape == (8, 2)


USERS = [
    (100 + 10 * k + user, arm, round(10 + user + NOISE[4 * user + at, k] / 5, 2))
    for k, arm in enumerate("AB")
    for user in range(8)
    for at in range(1 + user % 4)
]
SIZED = [(f"{name}/{n}", n * x) for name in ("a", "b") for n in (8, 512) for x in TIMES[:, 0]]
DOUBTED = [
    ("units differ", table("old (min),new (h)", TIMES[:, :2]), {}),
    ("statistics of one", table("min,avg,max", TIMES * [1, 2, 3]), {}),
    ("statistics of one", b"name,p50,p90,p99\na,1.1,2,4.5\nb,1.3,2.2,4", {"layout": "rows"}),
    ("no percent sign", b"model,acc\na,91%\na,92%\nb,88\nb,87.5", {}),
    ("easiest task", b"dataset,mean,sd,n\niris,0.9,0.1,9\nwine,0.8,0.2,9", {}),
    ("far apart", table("name,y", SIZED), {}),
    ("not independent", table("user_id,arm,spend", USERS), {"value": "spend"}),
    ("runs that failed", table("a,b,ok", np.c_[TIMES[:, :2], np.arange(8) != 3]), {}),
    (
        "do not overlap",
        [NamedFile(f"{at}.csv", table("a,b", TIMES[:3, :2] + at)) for at in (0, 50)],
        {},
    ),
]


@pytest.mark.parametrize(("words", "source", "said"), DOUBTED, ids=[case[0] for case in DOUBTED])
def test_doubted(words, source, said):
    assert words in warnings(source, **said)
