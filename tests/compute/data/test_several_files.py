import gzip

import numpy as np
import pytest

from compute.data.formats import files
from compute.data.formats.folders import labels
from compute.data.reading import DataError, NamedFile, read

OAK, ELM = "rep,yield\n1,4.5\n2,5.5\n3,5.1\n", "rep,yield\n1,7.5\n2,6.5\n3,7.3\n"
FIRST = "tier,rep,hits\nx,1,1.5\nx,2,2.5\ny,1,3.5\ny,2,4.25\n"
MORE = "tier,rep,hits\ny,1,3.75\nx,1,2.25\n"
WIDE = "rep,a,b,c\n1,1.5,2.25,3.5\n2,1.25,2.75,3.25\n3,1.75,2.5,3.125\n"


def named(**texts):
    return [NamedFile(f"{name}.csv", text.encode()) for name, text in texts.items()]


def values(reading):
    return {name: own.tolist() for name, own in reading.samples.by_name().items()}


@pytest.mark.parametrize(
    ("oak", "elm", "said"),
    [
        (OAK, ELM, {}),
        ("4.5\n5.5\n5.1\n", "7.5\n6.5\n7.3\n", {}),
        (OAK, "Elm trial\n\nrep;Yield\n1;7,5\n2;6,5\n3;7,3\nMean;7,1\n", {}),
        (OAK, '[{"yield": 7.5}, {"yield": 6.5}, {"yield": 7.3}]', {}),
        (OAK.replace("rep", "day"), ELM.replace("rep", "day"), {}),
        ("[4.5, 5.5, 5.1]", "[7.5, 6.5, 7.3]", {}),
        (",y\n0,4.5\n1,5.5\n2,5.1\n", ",y\n0,7.5\n1,6.5\n2,7.3\n", {}),
        ("oak\n4.5\n5.5\n5.1\n", "elm\n7.5\n6.5\n7.3\n", {}),
        ("y,z\n4.5,2\n5.5,9\n5.1,4\n", "z,y\n1,7.5\n7,6.5\n3,7.3\n", {"value": "y"}),
        ("file,y\nq,4.5\nq,5.5\nq,5.1\n", "file,y\nq,7.5\nq,6.5\nq,7.3\n", {}),
        ("task,y\np,4.5\nq,5.5\nr,5.1\n", "task,y\np,7.5\nq,6.5\nr,7.3\n", {}),
    ],
)
def test_a_file_for_each_system(oak, elm, said):
    reading = read(named(oak=oak, elm=elm), **said)
    assert (values(reading), reading.doubts) == (
        {"oak": [4.5, 5.5, 5.1], "elm": [7.5, 6.5, 7.3]},
        (),
    )


def test_the_episodes_in_each_file_are_not_the_systems():
    oak, elm = (
        "seed,episode,y\n"
        + "".join(f"{at // 3},{at % 3},{base + at * at % 5}.5\n" for at in range(9))
        for base in (10, 20)
    )
    reading = read(named(oak=oak, elm=elm), value="y")
    assert (reading.samples.names, reading.doubts[0].fixes[0]) == (("oak", "elm"), {"per": "seed"})


def test_a_summary_for_each_system():
    reading = read(named(oak="mean,sd,n\n4,1,9", elm="mean,sd,n\n5,2,7"))
    assert (reading.samples.names, reading.samples.n.tolist()) == (("oak", "elm"), [9, 7])


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["out_oak_v2.csv", "out_elm_v2.tsv.gz"], ["oak", "elm"]),
        (["oak/log.csv", "elm/log.csv"], ["oak", "elm"]),
        (["lr_0.01", "lr_0.05"], ["0.01", "0.05"]),
        (["oak.csv", "oak_tall.csv"], ["oak", "oak_tall"]),
        (["oak.csv", "oak.json", "elm.csv"], ["oak.csv", "oak.json", "elm"]),
        (["log.csv", "log.csv"], ["log", "log (2)"]),
    ],
)
def test_the_part_of_a_name_that_differs(names, expected):
    assert labels(names) == expected


@pytest.mark.parametrize("tier", [("x", "y"), ("2", "3")])
def test_long_files_are_stacked_and_stay_paired(tier):
    first = FIRST.replace("y,1", "x,3,2\ny,1") + "y,3,4\n"
    first, more = (
        text.replace("x,", f"{tier[0]},").replace("y,", f"{tier[1]},") for text in (first, MORE)
    )
    reading = read(named(first=first, more=more), value="hits")
    assert (reading.samples.names, reading.doubts) == (tier, ())
    assert reading.samples.matched.tolist() == [[1.5, 3.5], [2.5, 4.25], [2, 4], [2.25, 3.75]]


@pytest.mark.parametrize("more", ["c,a\n3,1\n", "rep;C;A\n1;3,0;1,0\n", "a,b,c\n1,,3\n"])
def test_a_later_wide_file_may_have_some_columns_and_one_row(more):
    reading = read(named(first=WIDE, more=more))
    assert (reading.samples.names, reading.doubts) == (("a", "b", "c"), ())
    np.testing.assert_array_equal(reading.samples.matched[3], [1, np.nan, 3])
    assert reading.missing == (",," in more)


def test_wide_files_of_different_systems_pair_by_row():
    reading = read(named(first=WIDE, more="rep,d\n1,2.5\n2,3.5\n3,1.5\n"))
    assert reading.samples.matched[:, [0, 3]].tolist() == [[1.5, 2.5], [1.25, 3.5], [1.75, 1.5]]


def test_a_folder_is_read_in_natural_order_and_says_what_it_skips(tmp_path):
    for name, content in {
        "n10.csv.gz": gzip.compress(OAK.encode()),
        "n9.txt": ELM.encode(),
        ".n8.csv": OAK.encode(),
        "README.md": b"1,2",
        "plot.png": b"\x89PNG",
        "todo.txt": b"Run the 3 others on Friday.\n",
    }.items():
        (tmp_path / name).write_bytes(content)
    reading = read(tmp_path)
    assert str(reading.compared) == "Compared 2 files on yield, 3 rows each."
    assert reading.samples.names == ("n9", "n10")
    assert "'.n8.csv', 'README.md', 'plot.png', 'todo.txt'" in reading.notes[0]
    with pytest.raises(DataError, match="given twice"):
        read([tmp_path, tmp_path / "n9.txt"])


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"oak": OAK, "elm": ELM.replace("6.5", "oops")}, "Row 3 of 'elm.csv', column 'yield'"),
        ({"oak": OAK, "elm": ""}, "In 'elm.csv': There is no data"),
        ({"a": FIRST, "b": FIRST.replace(",", ";")}, "'b.csv' repeats the results of 'a.csv'"),
        ({"a": FIRST, "b": FIRST + "x,3,1\n"}, "'b.csv' repeats the results of 'a.csv'"),
        ({"a": FIRST, "b": "rep,hits\n3,1.5\n"}, "'b.csv' has no column 'tier'"),
        ({"a": "1.5,2.5\n3.5,1.5\n", "b": WIDE}, "'a.csv' has no header"),
    ],
)
def test_an_error_names_the_file(texts, cause):
    with pytest.raises(DataError, match=cause):
        read(named(**texts))


def test_a_row_of_a_later_file_can_be_skipped_as_suggested():
    source = named(first=FIRST, more=MORE + ",2,9.5\ny,2,3.5\n")
    with pytest.raises(DataError, match=r"Row 4 of 'more\.csv'") as caught:
        read(source)
    assert read(source, **caught.value.fixes[0]).samples.n.tolist() == [3, 4]


def test_files_that_seem_to_be_tasks_are_doubted():
    rows = np.random.default_rng(1).normal(10, 1, (2, 6, 2)) + np.array([0, 30])[:, None, None]
    sort, search = ("a,b\n" + "\n".join(f"{a:.2f},{b:.2f}" for a, b in own) for own in rows)
    seeded = {"sort": FIRST.replace("rep", "seed"), "search": MORE.replace("rep", "seed")}
    wide = {"sort": WIDE.replace("rep", "seed"), "search": "seed,a,b,c\n1,1.3,2.4,3.6\n"}
    for texts in ({"sort": sort, "search": search}, seeded, wide):
        (doubt,) = read(named(**texts)).doubts
        assert doubt.fixes[0] == {"by": "file"}


def test_folders_may_be_the_systems_and_files_the_runs():
    source = [
        NamedFile(f"{kind}/seed{seed}.csv", f"y\n{at + seed}.5\n{at}.25\n".encode())
        for at, kind in enumerate(["oak", "elm"])
        for seed in (1, 2)
    ]
    reading = read(source, **read(source).doubts[0].fixes[0])
    assert values(reading) == {"oak": [0.875, 1.375], "elm": [1.875, 2.375]}


def test_the_limit_is_on_the_total_and_on_what_is_unpacked(monkeypatch):
    source, bomb = named(oak=OAK, elm=ELM), gzip.compress(b"1,2\n" * 10**6)
    assert len(read(source, limit=len(OAK + ELM)).samples.n) == 2
    with pytest.raises(DataError, match=r"'elm\.csv' the data come to more than the limit"):
        read(source, limit=len(OAK + ELM) - 1)
    # Its end is damaged, so reading that far would be another error.
    with pytest.raises(DataError, match=r"unpack to more than the limit of 0\.1 MB"):
        read(bomb[:-20], limit=100_000)
    with pytest.raises(DataError, match="damaged"):
        read(bomb[:-20])
    monkeypatch.setattr(files, "MOST_UNPACKED", 10**6)
    with pytest.raises(DataError, match="limit of 1 MB"):
        read(bomb)
