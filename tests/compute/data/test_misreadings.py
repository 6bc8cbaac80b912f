"""Files that invite a confident wrong answer, or a refusal for the wrong cause."""

import inspect
import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import compute
from compute.data.reading import DataError, read


def table(*rows):
    return "\n".join(
        ",".join(map(str, row)) if not isinstance(row, str) else row for row in rows
    ).encode()


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(50, 3, n).round(2).tolist()


def long(heading, names="ab", n=6):
    return table(heading, *zip(np.repeat(list(names), n), noise(n * len(names)), strict=True))


def asked(content, **options):
    with pytest.raises(DataError) as caught:
        read(content, **options)
    return caught.value


def said(content, **options):
    return " ".join(doubt.message for doubt in read(content, **options).doubts)


def workbook(*rows, saved=None):
    book, file, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", saved, part) if saved else part)
    return changed.getvalue()


PAIRS = [[3.1, 4.4], [3.6, 4.1], [2.8, 4.9], [3.3, 4.0]]


@pytest.mark.parametrize("saved", [None, b"<v>0</v>"], ids=["empty", "zero"])
def test_a_formula_with_no_saved_value_is_refused_where_it_is_used(saved):
    content = workbook(["p", "q", "r"], *([*row, "=A2*2"] for row in PAIRS), saved=saved)
    error = asked(content)
    assert "Row 2, column 'r' is a formula with no saved value. Open" in str(error)
    assert read(content, **error.fixes[0]).samples.names == ("p", "q")
    assert "Row 6, column 'q'" in str(
        asked(workbook(["p", "q"], *PAIRS, [3.0, "=B2"], saved=saved))
    )


def test_formulas_that_are_saved_or_not_used_are_no_obstacle():
    rows = [["run", "p", "q", "Average"], *([i + 1, *row, "=B2"] for i, row in enumerate(PAIRS))]
    assert read(workbook(*rows, ["Mean", "=B2", "=C2", "=D2"])).samples.n.tolist() == [4, 4]
    saved = workbook(["p", "q"], *PAIRS, [3.0, "=B2"], saved=b"<v>4.4</v>")
    assert read(saved).samples.n.tolist() == [5, 5]
    rows = [
        ["line", "made", "twice"],
        *([name, x, "=B2*2"] for name, x in zip("aaabbb", noise(6), strict=True)),
    ]
    assert "'twice' holds formulas" in said(workbook(*rows))
    assert said(workbook(*rows), value="made") == ""
    assert "no saved value" in str(asked(workbook(*rows), value="twice"))


@pytest.mark.parametrize(
    "heading",
    [
        "wait",
        "RunTime",
        "total_cost",
        "val_loss",
        "RMSE",
        "Result (ms)",
        "y [s]",
        "error rate",
        "cost/unit",
    ],
)
def test_a_time_cost_or_error_warns_until_a_direction_is_given(heading):
    content = long(f"system,{heading}")
    unsaid = compute.screen(content)
    assert not unsaid.minimize and "Say which is better" in unsaid.warnings[0]
    for direction in ("minimize", "maximize"):
        result = compute.screen(content, **{direction: True})
        assert not any("Say which is better" in warning for warning in result.warnings)
        assert f"--{direction}" in result.contents().command
    assert "Say which is better" in compute.plan(content, 1).warnings[0]


@pytest.mark.parametrize(
    "heading",
    [
        "profit",
        "score",
        "uptime",
        "lifetime",
        "parts per hour",
        "ops/ms",
        "cost saving",
        "on_time_rate",
        "time to failure",
        "neg_log_loss",
        "part(s)",
        "items_per_second",
    ],
)
def test_other_headings_do_not(heading):
    assert read(long(f"system,{heading}")).smaller_is_better == ""


def test_a_unit_suggests_the_direction_and_both_cannot_be_given():
    def scores(unit):
        return read(table("name,mean,sd,n,Unit", f"a,2.5,0.3,9,{unit}", f"b,3.5,0.2,9,{unit}"))

    assert [bool(scores(unit).smaller_is_better) for unit in ("us/op", "ops/s")] == [True, False]
    assert read(table("name,mean,sd,n", "a,2.5 ms,0.3 ms,9", "b,3.5 ms,0.2 ms,9")).smaller_is_better
    with pytest.raises(ValueError, match="cannot both"):
        compute.screen(long("system,wait"), minimize=True, maximize=True)


def test_a_sample_size_must_fit_the_error():
    def runs(n):
        return table(
            "Method,N,Mean,Error,StdDev",
            f"a,{n},8.21 us,0.110 us,0.103 us",
            f"b,{n},9.40 us,0.214 us,0.200 us",
        )

    assert asked(runs(1000)).option == "n"
    assert (
        read(runs(15)).samples.n.tolist() == read(runs(1000), n=15).samples.n.tolist() == [15, 15]
    )
    crossed = runs(1000) + b"\n" + runs(5000).partition(b"\n")[2]
    assert read(crossed, n=15, **asked(crossed, n=15).fixes[0]).system == ("Method", "N")


def test_a_measured_number_is_never_a_name():
    rows = ["a,x,5.12 ms,0.31 ms,0.11 ms,8 KB", "b,x,6.1 ms,0.42 ms,0.12 ms,9 KB"]
    rows += ["a,y,7.12 ms,0.53 ms,0.13 ms,7 KB", "b,y,8.1 ms,0.64 ms,0.14 ms,6 KB"]
    assert read(table("Method,Job,Mean,Error,StdDev,Allocated", *rows), n=9).system == (
        "Method",
        "Job",
    )
    assert read(table("mean,sd,n,load", "2.5,1,9,0.4137", "3.5,1,9,0.8821")).system == ()
    assert read(table("mean,sd,n,load", "2.5,1,9,0.4", "3.5,1,9,0.8")).system == ("load",)


def test_rows_of_a_summary_are_not_pooled_unasked():
    rows = zip("aaabbb", (10, 25, 60, 12, 25, 70), noise(6), noise(6, 1), strict=True)
    assert "'trucks' varies" in str(
        asked(table("rule,trucks,mean_load,sd_load", *rows), value="mean_load")
    )


@pytest.mark.parametrize("numbered", [True, False])
def test_numeric_factors_are_all_named(numbered):
    settings = [(4, 2), (8, 2), (4, 3), (8, 3), (16, 3)]
    rows = [(name, *one, rep) for name in "ab" for one in settings for rep in range(3)]
    rows = [(x, *row[: 3 + numbered]) for x, row in zip(noise(30), rows, strict=True)]
    message = str(asked(table("made,rule,crew,bays" + ",rep" * numbered, *rows), value="made"))
    assert "'crew'" in message and "'bays'" in message


@pytest.mark.parametrize("mark", ["", "NA"])
@pytest.mark.parametrize("row", [0, 5, 11])
@pytest.mark.parametrize("labels", ["111122223333", "123123123123"])
def test_one_lost_label_is_named(mark, row, labels):
    names = [mark if i == row else label for i, label in enumerate(labels)]
    content = table("kiln,strength", *zip(names, noise(12), strict=True))
    error = asked(content)
    assert f"Row {row + 2}, column 'kiln'" in str(error)
    assert read(content, system="kiln", **error.fixes[0]).samples.n.sum() == 11


def test_copies_of_one_run_warn_but_one_steady_system_does_not():
    assert "seed may not have changed" in said(table("a,b", *[(1.37, 2.81)] * 4))
    rows = [
        (name, seed, x)
        for name, own in (("a", noise(3)), ("b", noise(3, 1)))
        for seed, x in enumerate(own)
    ]
    assert "share a 'seed'" in said(table("rule,seed,y", *rows, rows[0]), system="rule")
    assert said(table("a,b,c", *zip([50.25] * 6, noise(6), noise(6, 1), strict=True))) == ""


def test_statistics_with_suffixes_are_a_summary_or_are_skipped():
    statistics = ["x_mean,3,2.5,2.4", "x_median,3,2.4,2.3", "x_stddev,3,0.3,0.2", "x_cv,3,0.1,0.1"]
    others = [row.replace("x", "y").replace(",2.", ",3.") for row in statistics]
    heading = "name,iterations,real_time,cpu_time"
    alone = read(table(heading, *statistics, *others), value="real_time").samples
    assert (alone.names, alone.n.tolist(), alone.sd.tolist()) == (("x", "y"), [3, 3], [0.3, 0.3])
    x, y = ([(name, 900, one, one) for one in noise(3, seed)] for seed, name in enumerate("xy"))
    beside = read(table(heading, *x, *statistics, *y, *others), value="real_time")
    assert (beside.samples.names, beside.samples.n.tolist(), beside.doubts) == (
        ("x", "y"),
        [3, 3],
        (),
    )
    assert read(long("rule,y", ["by_mean", "by_sd"])).samples.n.tolist() == [6, 6]


def test_omnet_scalars():
    rows = ["run,type,module,name,attrname,attrvalue,value"]
    for run, x in enumerate(noise(6)):
        rows += [
            f'r{run},runattr,,,iterationvars,"$n={run // 3}, $p=1",',
            f"r{run},runattr,,,repetition,{run % 3},",
        ]
        rows += [f"r{run},scalar,Net.{host},rtt:mean,,,{x + at}" for at, host in enumerate("ab")]
        rows += [f"r{run},scalar,Net.a,sent:count,,,{run}"]
    error = asked(table(*rows))
    reading = read(table(*rows), **error.fixes[0])
    assert reading.samples.names == ("$n=0, $p=1", "$n=1, $p=1")
    assert reading.samples.matched.T.ravel().tolist() == noise(6)
    assert "'module'" in str(asked(table(*rows), where={"name": "rtt:mean"}))
    assert "no scalars" in str(asked(table(*rows[:3])))


@pytest.mark.parametrize("blocks", [["I", "II", "III"], [1, 2, 3]])
@pytest.mark.parametrize("heading", ["Block", "fold", "seed"])
def test_blocks_number_the_replications(blocks, heading):
    reading = read(
        table(f"{heading},wheat,grain", *zip(np.repeat(blocks, 2), "pq" * 3, noise(6), strict=True))
    )
    assert (reading.system, reading.replication) == (("wheat",), heading)
    assert "paired comparison" in " ".join(reading.notes)


def test_a_system_may_be_called_block():
    assert read(table("Block,Cyclic", "41,37", "45,33", "39,38")).samples.names == (
        "Block",
        "Cyclic",
    )


def test_a_numbered_algorithm_is_offered_first_and_the_value_is_asked_with_it():
    rows = [(a, g) for a in (1, 2, 3) for g in (1, 2) for _ in range(3)]
    content = table(
        "Group,Algorithm,best,spent",
        *((g, a, x, y) for (a, g), x, y in zip(rows, noise(18), noise(18, 1), strict=True)),
    )
    error = asked(content)
    assert "system column" in str(error) and "value column" in str(error)
    assert error.fixes[0] == {"system": ["Algorithm"], "value": "best"}
    assert read(content, **error.fixes[0]).samples.names == ("1", "2", "3")


@pytest.mark.parametrize(
    "rows",
    [
        ("Method,Mean,Error", "a,NA,NA", "b,NA,NA"),
        ("a,b", "NaN,NaN", "NaN,NaN"),
        ("Method,Size,Time", "a,10,NA", "a,20,NA", "b,10,NA", "b,20,NA"),
    ],
)
def test_all_values_missing_is_said_first(rows):
    assert str(asked(table(*rows))).startswith("Every value in column")


RULED = """\
------------------- benchmark: 2 tests -------------------
Name (time in us)        Mean            StdDev     Rounds
----------------------------------------------------------
test_quick sort       12.5000 (1.0)      1.5000 (1.0)   40
test_slow             25.0000 (2.00)     4.5000 (3.00)  40
----------------------------------------------------------

Legend: 1 Standard Deviation from Mean
"""


def test_a_table_under_a_rule_is_read_or_refused_for_its_cause():
    reading = read(RULED.encode(), n=40)
    assert reading.samples.names == ("test_quick sort", "test_slow")
    assert (reading.samples.sd.tolist(), bool(reading.smaller_is_better)) == ([1.5, 4.5], True)
    assert "several tables" in str(asked((RULED * 2).encode()))
    plain = read(
        b"old line   new line\n--------   --------\n"
        b"4.5        3.1\n           3.6\n4.1        2.2\n"
    )
    assert (plain.samples.names, plain.samples.n.tolist()) == (("old line", "new line"), [2, 3])


def test_the_options_show_in_the_help_and_a_wrong_one_is_refused():
    for function in (read, compute.screen):
        assert "skip_rows" in inspect.signature(function).parameters
        assert "A summary's sample size" in function.__doc__
        with pytest.raises(TypeError, match="sytem"):
            function(long("a,b"), sytem="a")
