import csv
import io
import random
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest

from compute.data.reading import DataError, read

NAMES = ("Café", "Base case", "None")
X = np.random.default_rng(3).normal(1500, 400, (6, 3)).round(2)
ROWS = X.tolist()
MEANS, VARIANCES = X.mean(axis=0).tolist(), X.var(axis=0, ddof=1).tolist()
TABLES = {
    "wide": [NAMES, *ROWS],
    "wide, counted": [["Rep", *NAMES], *([i + 1, *row] for i, row in enumerate(ROWS))],
    "wide, indexed": [["", *NAMES], *([i, *row] for i, row in enumerate(ROWS))],
    "wide, bare": ROWS,
    "long": [["cost", "plan"], *([row[j], NAMES[j]] for j in range(3) for row in ROWS)],
    "long, counted": [
        ["SYSTEM", "Run_Number", "cost"],
        *([NAMES[j], i, row[j]] for i, row in enumerate(ROWS) for j in range(3)),
    ],
    "long, bare": [[NAMES[j], row[j]] for j in range(3) for row in ROWS],
    "summary": [["Name", "MEAN", "Var", "n"], *zip(NAMES, MEANS, VARIANCES, [6] * 3, strict=True)],
}


def saved(rows, delimiter=",", spell=repr, encoding="utf-8", above="", end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(
        [spell(c) if isinstance(c, float) else c for c in row] for row in rows
    )
    return (above + out.getvalue()).encode(encoding)


def excel(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(out)
    return out.getvalue()


def german(x):
    return f"{x:,}".translate(str.maketrans(",.", ".,"))


def refusal(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


WAYS = {
    "clean": saved,
    "mark": lambda t: saved(t, encoding="utf-8-sig", end="\r\n"),
    "utf-16": lambda t: saved(t, "\t", encoding="utf-16"),
    "unmarked utf-16": lambda t: saved(t, encoding="utf-16-be"),
    "code page": lambda t: saved(t, encoding="cp1252", end="\r"),
    "german": lambda t: saved(t, ";", german),
    "german, quoted": lambda t: saved(t, ",", german),
    "thousands": lambda t: saved(t, spell="{:,}".format),
    "french": lambda t: saved(t, "\t", lambda x: f"{x:,}".replace(",", "\u202f").replace(".", ",")),
    "declared": lambda t: saved(t, ";", above="sep=;\n"),
    "spaces": lambda t: saved(t, " ") if t[0][0] != "" else saved(t),
    "title": lambda t: saved(t, above="Queue study\n\n"),
    "preamble": lambda t: saved(t, above="Simulator 4.2\nSeed: 17\nWarm-up = 100\n\n"),
    "gaps": lambda t: saved([r for row in t for r in (["", row[0], "", *row[1:], ""], [])]),
    "footer": lambda t: saved([*t, [], ["End of report"]]),
    "workbook": lambda t: excel(Runs=[["Queue study"], [], *([None, *row] for row in t)]),
}


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("table", TABLES)
def test_every_layout_reads_alike_however_it_is_saved(table, way):
    reading = read(WAYS[way](TABLES[table]))
    assert reading.layout == table.split(",")[0]
    assert reading.samples.names == (("1", "2", "3") if table == "wide, bare" else NAMES)
    assert reading.samples.n.tolist() == [6, 6, 6]
    assert reading.samples.mean == pytest.approx(MEANS, rel=1e-13)
    assert reading.samples.variance == pytest.approx(VARIANCES, rel=1e-12)
    is_paired = table.startswith("wide") or table == "long, counted"
    assert np.array(reading.samples.matched).tolist() == (ROWS if is_paired else None)
    assert bool(reading.samples.unmatched) != is_paired


@pytest.mark.parametrize("table", [t for t in TABLES if "bare" not in t])
def test_a_preamble_may_have_cells_of_its_own(table):
    reading = read(saved(TABLES[table], above="Model,Clinic\nSeed,17\nLength,480\n"))
    assert reading.samples.mean == pytest.approx(MEANS)
    assert "Skipped 3 lines above the table." in reading.notes


@pytest.mark.parametrize("mark", ["", "NA", "n/a", ".", "-", "#N/A", "NaN", "null"])
def test_missing_values_are_counted(mark):
    reading = read(f"A,B\n4,{mark}\n6,7\n8,10\n".encode())
    assert reading.missing == 1 and "1 value was missing." in reading.notes
    assert reading.samples.values.tolist() == [4, 6, 8, 7, 10]
    assert np.isnan(reading.samples.matched[0, 1])


@pytest.mark.parametrize(
    ("spelled", "value"),
    [
        ("−2.5", -2.5),
        ("(2.5)", -2.5),
        ("2.5-", -2.5),
        ("$1'200.5", 1200.5),
        ("50%", 0.5),
        ("1.5D2", 150),
    ],
)
def test_spellings_of_a_number(spelled, value):
    assert read(f"A,B\n4.5,7\n{spelled},8\n".encode()).samples.values[1] == value


def test_names_stay_as_typed():
    names = ("01", "1", "1.0", "None", "NA")
    rows = [["system", "y"], *([name, y] for name in names for y in (2.5, 4.5))]
    assert read(saved(rows)).samples.names == names
    assert read(b"01,1\n5,6\n7,9\n").samples.names == ("01", "1")
    assert read(b"A,A\n5,6\n7,9\n").samples.names == ("A", "A (2)")
    cyrillic = "Первый,Второй\n5,6\n7,9\n"
    assert read(cyrillic.encode("cp1251")).samples.names == ("Первый", "Второй")
    assert read("Łódź,B\n5,6\n7,9\n".encode("cp1250"), encoding="cp1250").samples.names[0] == "Łódź"


def test_numbers_in_blocks_name_systems():
    reading = read(b"kiln,yield\n4,11\n4,15\n4,13\n9,20\n9,24\n9,.\n")
    assert reading.samples.names == ("4", "9")
    assert reading.samples.mean.tolist() == [13, 22]


def test_counters_totals_units_and_remarks_are_not_data():
    body = "".join(f"{i + 1},{2 * i + 10},{i + 20},ok\n" for i in range(5))
    reading = read(f"day,A,B,Notes\n,(min),(min),\n{body}Mean,14,22,\n".encode())
    assert reading.samples.names == ("A", "B")
    assert reading.samples.mean.tolist() == [14, 22]
    summary = read(b"name,mean,se,n\nA,1.5,2,4\nB,2.5,1,9\nTotal,4,3,13\n").samples
    assert summary.variance.tolist() == [16, 9]
    assert read(b'"A" "B"\n"1" 4 5\n"2" 6 9\n').samples.mean.tolist() == [5, 7]


FACTORS = b"staff,shift,rep,wait,cost\n" + "".join(
    f"{s},{t},{r},{s + r / 2},{10 * s + r}\n" for s in (2, 3) for t in "DN" for r in (1, 2)
).encode("ascii")


def test_columns_and_rows_can_be_chosen():
    both = read(FACTORS, system=["STAFF", "shift"], value="Wait")
    assert both.samples.names[1] == "staff=2, shift=N"
    assert (both.system, both.value, both.replication) == (("staff", "shift"), "wait", "rep")
    nights = read(FACTORS, system="staff", value="cost", where={"Shift": "N"})
    assert nights.samples.matched.tolist() == [[21, 31], [22, 32]]
    pooled = read(FACTORS, system="staff", value="cost").samples
    assert pooled.matched is None and "twice" in pooled.unmatched
    assert read(saved(TABLES["wide"]), system=["none", "Café"]).samples.names == ("None", "Café")


@pytest.mark.parametrize(
    ("data", "option", "answer", "means"),
    [
        (b"10,20\n1.5,2.5\n2.5,4.5\n", "header", True, [2, 3.5]),
        (b"A;B\n1.200;2.400\n1.400;2.600\n", "decimal", ",", [1300, 2500]),
        (b"s,a,b\nx,3,5\nx,5,7\ny,4,1\ny,8,3\n", "value", "b", [6, 2]),
        (b"s,t,y\na,p,3\na,q,5\nb,p,7\nb,q,9\n", "system", "t", [5, 7]),
        (b"1,5\n1,6\n1,7\n2,8\n2,9\n2,13\n", "layout", "long", [6, 10]),
        (b"t,A,B\n1,5,7\n2,7,9\n", "replication", "t", [6, 8]),
        (excel(One=[["x"], [1]], Two=[["A", "B"], [4, 6], [6, 8]]), "sheet", "two", [5, 7]),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_what_is_not_plain_is_asked(data, option, answer, means):
    error = refusal(data)
    assert error.option == option
    assert error.table.columns or error.table.sheets == ("One", "Two")
    assert read(data, **{option: answer}).samples.mean.tolist() == means


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"Title\n\nA,B\n4,5\n6,oops\n7,8\n", "Row 5, column 'B' holds 'oops'"),
        (b"s,y\na,oops\na,2\nb,3\nb,4\n", "Row 2, column 'y' (system 'a') holds 'oops'"),
        (b"A,B\n4,5\n6,1_0\n7,8\n", "'1_0', which is not a number"),
        (b"A,B\n4,5\n6,1e999\n", "infinite"),
        (b"A,B\n4,1e200\n6,-1e200\n", "'B' is too large"),
        (b"A;B\n4,5;5\n6.5;7\n", "Write all numbers one way"),
        (b"A,B\n4,5\n6,\n", "System 'B' has only one replication"),
        (b"A,B\n4,5\n6,7,8\n5,5\n", "under no heading"),
        (b"s,y\na,1\n,2\na,5\nb,3\nb,4\n", "Row 3, column 's' is empty"),
        (b"name,mean,sd,n\nA,1,-2,5\nB,1,2,5\n", "(system 'A') holds '-2'"),
        (b"name,mean,sd\nA,1,2\nB,1,2\n", "headed n"),
        (b"name,mean,sd,n\nA,1,2,4.5\nB,1,2,5\n", "must be a whole number"),
        (b"cost\n4\n5\n7\n", "only one, 'cost'"),
        (b"A,B\n", "no rows"),
        (b"", "no data"),
        (bytes(range(256)), "not text"),
        ({"a": 3, "b": [1, 2]}, "'a' needs a flat sequence"),
        (7, "Cannot read"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_refusals_name_the_cause(data, message):
    assert message in str(refusal(data))


def test_paths(tmp_path):
    (tmp_path / "runs.txt").write_bytes(excel(Runs=TABLES["wide"]))
    table = read(tmp_path / "runs.txt").table
    assert (table.columns, table.sheet, len(table.preview)) == (NAMES, "Runs", 5)
    (tmp_path / "empty").mkdir()
    assert "no files of data" in str(refusal(tmp_path / "empty"))
    assert "Cannot read" in str(refusal(str(tmp_path / "absent.csv")))


def test_mappings_and_frames():
    reading = read({1: [1, 2, 3, 4, 5], "rep": np.array([4.0, 6.0]), "mean": (7, None, 9)})
    assert reading.samples.names == ("1", "rep", "mean")
    assert (reading.samples.mean.tolist(), reading.missing) == ([3, 5, 8], 1)
    assert read(pd.DataFrame(X)).samples.matched.tolist() == ROWS
    frame = pd.DataFrame(TABLES["long"][1:], columns=TABLES["long"][0])
    assert read(frame).samples.values.tolist() == X.T.ravel().tolist()
    grouped = frame.groupby("plan", sort=False)["cost"].agg(["mean", "std", "count"])
    assert read(grouped).samples.variance == pytest.approx(VARIANCES)


def test_large_and_constant_values_keep_their_digits():
    samples = read(b"A,B\n1000000000.25,0.1\n1000000000.5,0.1\n1000000000.75,0.1\n").samples
    assert samples.mean.tolist() == [1000000000.5, 0.1]
    assert samples.variance.tolist() == [0.0625, 0]


def test_a_tall_file_keeps_its_values_and_row_numbers():
    x = np.random.default_rng(0).normal(size=(600, 5))
    rows = [[f"{i:03}", j, y] for i, row in enumerate(x.tolist()) for j, y in enumerate(row)]
    head = [["Title"], [], ["system", "rep", "y"]]
    assert np.array_equal(read(saved(head + rows)).samples.matched, x.T)
    assert np.array_equal(read(saved(head[2:] + rows, ";", german)).samples.matched, x.T)
    rows[2500][2] = "oops"
    assert "Row 2504, column 'y' (system '500')" in str(refusal(saved(head + rows)))


@pytest.mark.slow
def test_any_jumble_is_read_or_refused():
    rng = random.Random(0)
    cells = ["", "", "1", "2", "0", "3.5", "1,234", "A", "B", "NA", "rep", "mean", "sd", "n", '"']
    found = []
    for _ in range(1500):
        width, delimiter = rng.randint(1, 5), rng.choice(",;\t ")
        lines = [delimiter.join(rng.choices(cells, k=width)) for _ in range(rng.randint(1, 7))]
        options = {
            "layout": rng.choice([None, None, "wide", "long", "summary"]),
            "header": rng.choice([None, None, True, False]),
            "system": rng.choice([(), (), (), "1", ("1", "2")]),
        }
        with suppress(DataError):
            found.append(read("\n".join(lines).encode(), **options).samples)
    assert {len(set(one.names)) == len(one.n) >= 2 <= one.n.min() for one in found} == {True}


@pytest.mark.parametrize(
    "above", ["Study, second try, final\nSeed: 4\n", "Model,Clinic\nSeed,17\n"]
)
def test_a_title_as_wide_as_the_table_is_not_its_header(above):
    body = "plan,y\na,2\na,4\nb,5\nb,7\nb,9\n"
    assert read((above + body).encode()).samples.mean.tolist() == [3, 7]
    assert "'oops'" in str(refusal((above + body.replace("a,4", "a,oops")).encode()))


def test_replications_are_paired_by_their_number_rather_than_their_seed():
    reading = read(b"system,seed,rep,y\na,7,1,2.5\na,8,2,3.5\nb,7,2,5.5\nb,8,1,4.5\n")
    assert reading.samples.matched.tolist() == [[2.5, 4.5], [3.5, 5.5]]


def test_sampling_variances_divide_by_each_sample_size():
    samples = read({"a": [1, 3], "b": [2, 5, 8]}).samples
    assert samples.sampling_variances().tolist() == [1, 3]
    assert samples.sampling_variances((10.0, 6.0)).tolist() == [5, 2]


def test_a_long_list_of_names_is_abridged():
    error = refusal({name: [1] for name in "abcdefg"})
    assert "Systems 'a', 'b', 'c', 'd', 'e' and 2 more have" in str(error)
