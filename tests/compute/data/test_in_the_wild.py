"""Shapes that result files have in practice: each is read rightly, doubted or asked about."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from compute.data.reading import DataError, read

NAMES = ["oak", "elm", "fir"]
X = np.random.default_rng(7).normal([20, 23, 21], [2, 3, 1], (6, 3)).round(2)
MEAN, SD = X.mean(axis=0).round(4), X.std(axis=0, ddof=1).round(4)
NOISE = np.random.default_rng(8).normal(20, 1, 60).round(3)


def csv(head, *rows):
    lines = (row if isinstance(row, str) else ",".join(map(str, row)) for row in (head, *rows))
    return "\n".join(lines).encode()


def each(row):
    return [row(*system) for system in zip(NAMES, MEAN, SD, strict=True)]


def blocks(row, *closing):
    return [
        line
        for name, x in zip(NAMES, X.T, strict=True)
        for line in (*(row(name, *run) for run in enumerate(x, 1)), *(c(name, x) for c in closing))
    ]


def wide(row):
    return [row(i, *x) for i, x in enumerate(X, 1)]


def runs(*levels):
    return [[*key, y] for key, y in zip(product(*levels), NOISE, strict=False)]


def half(sd, level):
    return round(stats.t.ppf((1 + level) / 2, 5) * sd / 6**0.5, 4)


def assert_is_x(reading, scale=1):
    assert reading.samples.n.tolist() == [6, 6, 6]
    np.testing.assert_allclose(reading.samples.mean, MEAN * scale, rtol=1e-4)
    np.testing.assert_allclose(reading.samples.variance, (SD * scale) ** 2, rtol=2e-3)


def question(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


LONG = blocks(lambda *row: row)
FRAME = pd.DataFrame(LONG, columns=["policy", "rep", "wait"])
CLEAN = {
    "statistics in each block": csv(
        "policy,rep,wait",
        *blocks(lambda *r: r, lambda p, x: (p, "mean", x.mean()), lambda p, x: (p, "cv", 0.1)),
    ),
    "subtotals with one label": csv(
        "policy,wait", *blocks(lambda p, _, y: (p, y), lambda _, x: ("Keski", round(x.mean(), 4)))
    ),
    "subtotals with suffixes": csv(
        "name,iterations,real_time",
        *blocks(
            lambda p, _, y: (p, 900, y),
            lambda p, x: (f"{p}_mean", 6, x.mean()),
            lambda p, x: (f"{p}_stddev", 6, x.std()),
        ),
    ),
    "joined files": csv("policy,rep,wait", *LONG[:6], "policy,rep,wait", *LONG[6:]),
    "merged cells": csv("policy,rep,wait", *blocks(lambda p, i, y: (p * (i == 1), i, y))),
    "units": csv("policy,rep,wait", *blocks(lambda p, i, y: (p, i, f"{y} ms"))),
    "units throughout": csv(NAMES, *([f"{y} s" for y in row] for row in X)),
    "named folds": csv(["Fold", *NAMES], *wide(lambda i, *x: (f"Fold {i}", *x))),
    "best and winner": csv(
        [*NAMES, "best", "winner"], *wide(lambda _, *x: (*x, min(x), NAMES[np.argmin(x)]))
    ),
    "difference in the middle": csv(
        "oak,elm,d,fir", *((a, b, round(a - b, 2), c) for a, b, c in X)
    ),
    "gain": csv([*NAMES, "gain"], *((a, b, c, round(100 * (c - a) / a, 2)) for a, b, c in X)),
    "rules named after outputs": csv("Shortest queue,Longest wait,Low cost", *X),
    "captions": csv(NAMES, *X, "Average", MEAN, "Std dev", SD),
    "closing ±": csv(
        ["fold", *NAMES], *wide(lambda *r: r), ["Mean ± SD", *each(lambda _, m, s: f"{m} ± {s}")]
    ),
    "shuffled row names": csv(NAMES, *wide(lambda i, *x: (5 * i % 7 + 10, *x))),
    "pivot": FRAME.pivot(index="rep", columns="policy").iloc[:, [2, 0, 1]].to_csv().encode(),
    "numbered headings": csv("policy,1,2,3,4,5,6", *zip(NAMES, *X, strict=True)),
    "JMH": csv(
        "Benchmark,Mode,Samples,Score,Score Error (99.9%),Unit",
        *each(lambda p, m, s: (p, "avgt", 6, m, half(s, 0.999), "ns/op")),
    ),
    "level in a column": csv(
        "policy,n,mean,hw,confidence", *each(lambda p, m, s: (p, 6, m, half(s, 0.9), 0.9))
    ),
    "one metric": csv(
        "model,metric,mean_score,std_score,n_folds", *each(lambda p, m, s: (p, "f1", m, s, 6))
    ),
    "many spreads": csv(
        "policy,N,wait,sd,se,ci", *each(lambda p, m, s: (p, 6, m, s, s / 6**0.5, half(s, 0.95)))
    ),
    "s is a setting": csv(
        "s,mean,SD of mean,n", *each(lambda p, m, s: (ord(p[0]), m, s / 6**0.5, 6))
    ),
    "pooled last row": csv(
        "policy,mean,sd,n", *each(lambda *r: (*r, 6)), ("Kaikki", X.mean().round(4), 2.5, 18)
    ),
    "# before a heading": csv(
        "# Replications,Average,SD,Name", *each(lambda p, m, s: (6, m, s, p))
    ),
    "an accent coded in two ways": csv(
        "policy,wait", *blocks(lambda p, i, y: (p + ["\u00e9", "e\u0301"][i % 2], y))
    ),
    "± in one row": csv(NAMES, each(lambda _, m, s: f"{m} ± {s}")),
}


@pytest.mark.parametrize("name", CLEAN)
def test_read_rightly_without_a_doubt(name):
    reading = read(CLEAN[name], n=6 if name == "± in one row" else None)
    assert_is_x(reading)
    assert reading.doubts == ()


@pytest.mark.parametrize(
    ("head", "value"),
    [
        ("p,cost,sd,wait,sd,n", "wait"),
        ("p,mean,sd,mean,sd,n", "mean (2)"),
        ("p,R2,R2SD,MAE,MAESD,n", "MAE"),
    ],
)
def test_each_mean_gets_its_own_spread(head, value):
    assert_is_x(read(csv(head, *each(lambda p, m, s: (p, m + 70, s + 9, m, s, 6))), value=value))


def test_metrics_in_rows_and_systems_in_columns():
    rows = [
        [kpi, *each(lambda _, m, s, k=k: f"{m * k} ± {s}")]
        for k, kpi in enumerate(["cost", "wait"])
    ]
    assert_is_x(read(csv(["", *NAMES], *rows), value="wait", n=6))


def test_one_percent_sign_holds_for_both_numbers():
    reading = read(csv("model,acc", *each(lambda p, m, s: (p, f"{m} ± {s}%"))), n=6)
    assert_is_x(reading, 0.01)
    assert "both numbers" in reading.doubts[0].message


def test_a_count_of_something_else_is_no_sample_size():
    text = csv("policy,n_servers,mean_wait,sd_wait", *each(lambda p, m, s: (p, 3, m, s)))
    assert question(text).option == "n"


def test_a_mean_of_folds_leads_to_the_folds():
    head = ["params", *(f"split{i}_score" for i in range(6)), "mean_score", "std_score"]
    text = csv(head, *zip(NAMES, *X, MEAN, X.std(axis=0), strict=True))
    assert_is_x(read(text, **question(text, value="mean_score").fixes[0]))


@pytest.mark.parametrize("last", ["max", "median", "mean"])
def test_a_system_named_like_a_statistic_is_kept_with_a_doubt(last):
    rows = zip(["top1", "top2", last], MEAN, SD, [6] * 3, strict=True)
    reading = read(text := csv("pooling,mean,sd,n", *rows))
    assert_is_x(reading)
    assert len(read(text, **reading.doubts[0].fixes[0]).samples.n) == 2


def test_systems_named_like_statistics_are_not_turned_or_lost_by_a_tie():
    rows = zip(["mean", "var", "max"], MEAN, SD, [6] * 3, strict=True)
    assert_is_x(read(csv("pooling,mean,sd,n", *rows)))
    assert len(read(csv("max,a,b", "1,1,0", "1,0,1", "0,0,0")).samples.n) == 3


@pytest.mark.parametrize("lost", [0, 1])
def test_a_sweep_without_a_header_and_in_any_order_is_asked_about(lost):
    rows = runs(NAMES, [10, 20], range(4))
    rows = [rows[i][:2] + rows[i][3:] for i in np.random.default_rng(0).permutation(24)[lost:]]
    text = csv(*rows)
    assert len(read(text, value="3", **question(text, value="3").fixes[0]).samples.n) == 6


def test_the_suggested_factors_leave_out_a_counter():
    text = csv(*runs([4, 8, 16], [0.5, 0.9], range(4)))
    assert question(text).fixes[0] == {"system": ["1", "2"]}


FIXED = {
    "constant setting": csv(["servers", *NAMES], *wide(lambda _, *x: (20, *x))),
    "rising setting": csv(["threads", *NAMES], *wide(lambda i, *x: (i * i + 9, *x))),
    "counter at the end": csv([*NAMES, "k"], *wide(lambda i, *x: (*x, i))),
    "no header, numbered rows": csv(*zip([17, 18, 19], *X, strict=True)),
    "two metrics under two header rows": csv(
        "wait,,,cost,,", NAMES * 2, *wide(lambda _, *x: (*x, *(y * y for y in x)))
    ),
    "size of the problem": csv("algo,size,mean,sd", *each(lambda p, m, s: (p, 900, m, s))),
    "workings below a mean": csv(NAMES, *X, MEAN.round(2), "0.05,,", "2.57,2.57,2.57"),
    "failed run": csv("policy,wait,status", *blocks(lambda p, _, y: (p, y, "ok")), "oak,0,failed"),
}


@pytest.mark.parametrize("name", FIXED)
def test_doubted_with_a_fix_that_works(name):
    fix = read(FIXED[name]).doubts[0].fixes[-name.startswith("no header")]
    assert_is_x(read(FIXED[name], **fix, n=6 if name.startswith("size") else None))


DOUBTED = [
    ("varies within", csv(*runs(NAMES, [10, 20, 40])), {"value": "3"}),
    ("varies within", csv("policy,step,y", *runs(NAMES, range(6))), {}),
    ("varies within", csv("p,what,y", *runs(NAMES, ["wait", "cost"])), {"system": "p"}),
    ("rise or fall", csv(*([p, i, y + 9 * i] for p, i, y in runs(NAMES, range(4)))), {}),
    ("rise or fall", csv("tick,A,B", *((i, 9.5 + i * i, 8 + i**2.1) for i in range(7))), {}),
    ("rises or falls", csv("p,a,b,c,d", "x,5,6,8,9", "y,4,7,9,12"), {"layout": "rows"}),
    (
        "Only column",
        csv("p,q,a,b", *zip(NAMES, [19, 23, 20], *X[:2], strict=True)),
        {"layout": "rows"},
    ),
    (
        "rows differ",
        csv("q,t1,t2,t3,t4", *((i + 1, *(NOISE[i::15] + 4 * i)) for i in range(3))),
        {},
    ),
    (
        "equally often",
        csv("q,y", *zip([18, 20, 22, 22, 18, 20] * 2, range(15, 27)[::-1], strict=True)),
        {},
    ),
    (
        "divides the rows",
        csv("load,A,B", *wide(lambda i, a, b, _: ("ab"[i > 3], a, b))),
        {"system": ["A", "B"]},
    ),
    (
        "differs between",
        csv("p,y,unit", *blocks(lambda p, _, y: (p, y, "ms"[p == "oak" :]))),
        {"system": "p"},
    ),
    ("different units", csv("A,B", *((f"{a} ms", f"{b} s") for a, b, _ in X)), {}),
    ("different things", csv(",mean,sd,n", "wait,9.1,1,6", "utilisation,0.8,0.1,6"), {}),
    (
        "spell it one way",
        csv("p,y", *blocks(lambda p, i, y: (p.upper() if p == "elm" and i > 3 else p, y))),
        {},
    ),
    ("copies", csv("p,y", *blocks(lambda p, _, y: (p, y)) * 2), {}),
    (
        "more cells",
        csv("p,y", *blocks(lambda p, _, y: (p, f"{y:.2f}".replace(".", ",")))),
        {"value": "y"},
    ),
    ("in percent", csv("p,mean,sd %,n", *each(lambda *r: (*r, 6))), {}),
    (
        "may not be that of",
        csv("p,mean,sd,cost", *each(lambda *r: (*r, 50))),
        {"value": "cost", "n": 6},
    ),
]


@pytest.mark.parametrize(("words", "text", "options"), DOUBTED, ids=[case[0] for case in DOUBTED])
def test_doubted(words, text, options):
    assert words in read(text, **options).doubts[0].message


def test_a_second_table_is_named_and_can_be_skipped():
    text = csv("policy,rep,wait", *LONG, "", "policy,mean,sd", *each(lambda *r: r))
    error = question(text)
    assert "Another table starts in row 21" in str(error)
    assert_is_x(read(text, **error.fixes[0]))


def test_behaviorspace_runs_that_went_through_pandas_or_r():
    rows = [
        (6 * j + i + 1, 5 * j, step, y * step)
        for j, x in enumerate(X.T)
        for i, y in enumerate(x)
        for step in (0, 1)
    ]
    assert_is_x(read(pd.DataFrame(rows, columns=["[run number]", "d", "[step]", "y"])))
    text = csv("X.run.number.,d,X.step.,y", *rows)
    assert_is_x(read(text, value="y", **question(text, value="y").fixes[0]))


def test_jaamsim_outputs_may_be_the_systems_and_its_report_is_refused():
    outputs = [f"[{name}].Wait" for name in NAMES]
    text = csv(["Scenario", "Replication", *outputs], *wide(lambda *r: (1, *r)))
    assert_is_x(read(text, system=outputs))
    report = b"Simulation\tSoftwareName\tJaamSim\t-\nQ\tWait\t3.5\th\nQ\tLength\t2.5\t-\n"
    assert "RunOutputList" in str(question(report))
