import csv
import io
import random
from contextlib import suppress

import pytest

from compute.data.formats.delimited import split
from compute.data.formats.tools import recognise
from compute.data.model.errors import DataError
from compute.data.model.grid import rectangle

PREAMBLE = [
    ["BehaviorSpace results (NetLogo 6.2.0)"],
    ["Harbour.nlogo"],
    ["berths, take 2"],
    ["03/04/2024 09:00:00:000 +0100"],
    ["min-pxcor", "max-pxcor", "min-pycor", "max-pycor"],
    [-8, 8, -8, 8],
]
PARAMETERS, REPORTERS = ["rule", "tide?", "ships"], ["mean [wait] of ships", "count ships"]
SETTINGS = [
    (f'"{rule}"', tide, 40) for rule in ("first", "big, first") for tide in ("true", "false")
]
# Each run's settings, and its reporters at every step.
RUNS = [
    (SETTINGS[i // 2], [[i + step / 4, 50 - i - step] for step in range(2 + i % 3)])
    for i in range(8)
]


def exported(rows, delimiter=",", quoting=csv.QUOTE_ALL):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return recognise(split(out.getvalue())[0])


def resaved(rows):
    width = max(map(len, rows))
    return exported(
        [[*row, *[""] * (width + 2 - len(row))] for row in rows], ";", csv.QUOTE_MINIMAL
    )


def samples(export, measure=0):
    found = {}
    for row in export.cells:
        found.setdefault("/".join(row[export.system]), []).append(
            float(row[export.measures[measure]])
        )
    return found


def table(every_step):
    rows = [
        [i + 1, *settings, step, *values]
        for i, (settings, steps) in enumerate(RUNS)
        for step, values in enumerate(steps)
        if every_step or step == len(steps) - 1
    ]
    rows.sort(key=lambda row: (row[4], -row[0]))  # As parallel threads interleave them.
    return [["[run number]", *PARAMETERS, "[step]", *REPORTERS], *rows]


def spreadsheet(every_step, modern):
    names = ["[step]"] * modern + REPORTERS

    def line(label, cells):
        return [label, *(cell for i, run in enumerate(RUNS) for cell in cells(i, *run))]

    def at(steps, step):
        return [step] * modern + steps[step] if step < len(steps) else [""] * len(names)

    rows = [line("[run number]", lambda i, *_: [i + 1] * len(names))]
    for j, name in enumerate(PARAMETERS):
        rows.append(line(name, lambda _, s, __, j=j: [s[j]] + [""] * (len(names) - 1)))
    final = line("", lambda *run: at(run[2], len(run[2]) - 1))[1:]
    if every_step:
        rows += [["[reporter]", *names * 8], ["[final]", *final], ["[min]", *[0] * len(final)]]
    total = "[total steps]" if modern else "[steps]"
    rows += [line(total, lambda *run: [len(run[2]) - 1] * len(names)), []]
    if every_step:
        data = (line("", lambda *run, step=step: at(run[2], step)) for step in range(4))
        return [*rows, ["[all run data]", *names * 8], *data]
    label = "[final value]" if modern else "[initial & final values]"
    return [*rows, [label, *names * 8], ["", *final]]


FORMATS = {
    "table": table(False),
    "table, every step": table(True),
    "spreadsheet": spreadsheet(False, False),
    "spreadsheet, every step": spreadsheet(True, False),
    "spreadsheet, 6.4": spreadsheet(False, True),
    "spreadsheet, 6.4, every step": spreadsheet(True, True),
    "spreadsheet, only its data": [r for r in spreadsheet(True, True) if r[:1] != ["[final]"]],
}


@pytest.mark.parametrize("save", [exported, resaved])
@pytest.mark.parametrize("preamble", [PREAMBLE, []], ids=["signed", "trimmed"])
@pytest.mark.parametrize("name", FORMATS)
def test_every_behaviorspace_format_gives_each_runs_last_step(name, preamble, save):
    export = save(preamble + FORMATS[name])
    assert export.tool == f"NetLogo BehaviorSpace {name.split(',')[0]}"
    assert [export.titles[j] for j in export.measures] == REPORTERS
    assert samples(export) == {
        "first/true": [0.25, 1.5],
        "first/false": [2.75, 3.25],
        "big, first/true": [4.5, 5.75],
        "big, first/false": [6.25, 7.5],
    }
    assert samples(export, 1)["first/false"] == [45, 46]
    assert export.replication is None
    assert "Runs ended at different steps, from 1 to 3." in " ".join(export.notes)


def netlogo(header, *rows):
    return exported([*PREAMBLE, ["[run number]", *header.split()], *rows])


def test_rows_are_numbered_as_in_the_file():
    export = netlogo("x [step] y", [2, 5, 0, 1], [1, 4, 0, 1], [2, 5, 1, 7], [1, 4, 1, 6])
    assert export.rows.tolist() == [11, 10]
    assert export.notes == ["Each run's last step is its value: skipped 2 earlier rows."]


def test_a_seed_pairs_the_runs_and_its_repeats_count_once():
    runs = [(x, seed, 9, x + seed / 10) for x in (1, 2) for seed in (7, 8) for _ in range(2)]
    rows = [[i, *run] for i, run in enumerate(runs, 1)]
    export = netlogo("seed-density random-seed [step] y", *rows)
    assert samples(export) == {"1": [1.7, 1.8], "2": [2.7, 2.8]}
    assert export.titles[export.replication] == "random-seed"
    rows[0][-1] = 5
    export = netlogo("seed-density random-seed [step] y", *rows)
    assert export.replication is None and len(export.cells) == 8
    assert "may not be independent" in export.notes[0]


def test_a_counter_names_no_system_and_pairs_nothing():
    export = netlogo("x rep [step] y", [1, 4, 1, 9, 2], [2, 4, 2, 9, 3])
    assert (export.system, export.replication) == ([], None)


def test_what_is_measured():
    assert samples(netlogo("x [step]", [1, 4, 31], [2, 5, 17])) == {"4": [31], "5": [17]}
    export = netlogo("x [step] ages won?", [1, 4, 9, "[1 2]", "true"], [2, 5, 9, "[3]", "false"])
    assert samples(export) == {"4": [1], "5": [0]} and "'ages'" in export.notes[-1]


def test_runs_that_an_abort_cut_short_are_skipped():
    rows = [[run, (run + 2) // 3, step, run + step] for run in range(1, 7) for step in range(3)]
    export = netlogo("x [step] y", *rows[:13], [5, 2, 1])
    assert samples(export) == {"1": [3, 4, 5], "2": [6]}
    assert "aborted: skipped 1 run ('5')" in export.notes[-1]
    # Here the design is complete, so a stop condition may have ended the last run.
    assert samples(netlogo("x [step] y", *rows[:-1]))["2"] == [6, 7, 7]


def test_joined_experiments_keep_every_run():
    header = ["[run number]", "x", "[step]", "y"]
    export = netlogo("x [step] y", [1, 4, 9, 2], [2, 5, 9, 3], *PREAMBLE, header, [1, 4, 9, 7])
    assert samples(export) == {"4": [2, 7], "5": [3]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["x", "[step]", "(mean) y", "(std) y"], [1, 0, 2, 3]], "Stats output.*Table"),
        ([["[reporter]", "[run number]", "[step]", "[0]"], ["ages", 1, 0, 2]], "Lists output"),
        ([], "no finished run"),
        ([["[run number]", "[step]", "y"]], "no finished run"),
        ([["[run number]"], ["x"], ["[steps]"]], "no finished run"),
        ([["[run number]", "[step]", "y"], [1, 0, "[1 2]"]], "gives a number: 'y'"),
        ([["[run number]", "[step]", "y"], [1, 9, 2], [1, 9, 3]], "ends twice, in rows 8 and 9"),
    ],
)
def test_behaviorspace_files_without_replications(rows, message):
    with pytest.raises(DataError, match=message):
        exported(PREAMBLE + rows)


WAIT, BUSY, SIZE = "[Line].AverageQueueTime", "[Till].Utilisation", "[Staff].Capacity"
WAITS = {"1": [4, 6], "2": [3, 2]}


def jaamsim(labels=True, intervals=True, unit=""):
    def line(scenario, replication, size, outputs, spread=""):
        cells = [cell for output in outputs for cell in [output, spread][: 1 + intervals]]
        return [scenario, replication, size, *cells][0 if labels else 2 :]

    rows = [line("Scenario", "Replication", SIZE, [WAIT, BUSY])]
    for scenario, waits in WAITS.items():
        size = int(scenario) + 4
        rows += [line(scenario, r, size, [f"{w}.0{unit}", w / 10]) for r, w in enumerate(waits, 1)]
        rows.append(line(scenario, "", size, [sum(waits) / 2, sum(waits) / 20], 1.5))
    return rows


def dat(rows):
    return exported(rows, "\t", csv.QUOTE_MINIMAL)


@pytest.mark.parametrize(
    "options", [{}, {"labels": False}, {"intervals": False}, {"unit": "[min]"}, {"unit": "  h"}]
)
def test_jaamsims_averages_and_parameters_are_not_measurements(options):
    export = dat(jaamsim(**options))
    assert samples(export) == WAITS
    assert [export.titles[j] for j in export.measures] == [WAIT, BUSY]
    assert export.cells[:, export.replication].tolist() == ["1", "2", "1", "2"]
    assert export.rows.tolist() == [2, 3, 5, 6]
    assert "Skipped 2 rows of a scenario's averages." in export.notes


def test_a_failed_jaamsim_run_is_skipped():
    rows = jaamsim()
    rows[2][3:] = ["Entity not found"]
    export = dat(rows)
    assert samples(export) == {"1": [4], "2": [3, 2]} and "from row 3" in export.notes[-1]


def test_older_jaamsim_files_are_labelled_by_their_run_indices():
    header = ["[Simulation].RunIndex(1)", "[Simulation].RunIndex(2)", WAIT]
    runs = [[f"{s}.0", f"{r}.0", s + r / 4] for s in (1, 2) for r in (1, 2, 3)]
    export = dat([header, ["-", "-", "h"], *runs])
    assert samples(export) == {"1.0": [1.25, 1.5, 1.75], "2.0": [2.25, 2.5, 2.75]}
    assert export.replication == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Scenario", WAIT, ""], [1, 5, 0.5], [2, 6, 0.5]], "PrintReplications"),
        ([["Scenario", "Replication", WAIT], [1, 1, WAIT]], "RunOutputList"),
        ([["Scenario", "Replication", WAIT], [1, 1, "2[h]"], [1, 2, "9[s]"]], "mixes the units"),
    ],
)
def test_jaamsim_files_without_replications(rows, message):
    with pytest.raises(DataError, match=message):
        dat(rows)


@pytest.mark.parametrize(
    "rows",
    [[], [["Scenario", "Replication", "cost"], [1, 1, 4]], [[WAIT, BUSY], [4, 5], [6, 7]]],
)
def test_other_files_are_left_alone(rows):
    assert dat(rows) is None


def test_a_damaged_export_is_read_or_refused():
    rng = random.Random(0)
    sources = [*FORMATS.values(), jaamsim(), jaamsim(labels=False)]
    found = []
    for _ in range(600):
        rows = [list(map(str, row)) for row in rng.choice(sources)]
        for _ in range(rng.randint(1, 4)):
            row, spare = rng.choice(rows), rng.choice(["", "x", "1", "NaN", "inf", "[step]", 2.0])
            j = rng.randint(0, len(row))
            row[j : rng.choice([j, j + 1, None])] = [spare]
        with suppress(DataError):
            found.append(recognise(rectangle(rows[: rng.randint(1, len(rows) + 9)])))
    assert {one.cells.shape == (len(one.rows), len(one.titles)) for one in found if one} == {True}
