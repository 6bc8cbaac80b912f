import csv
import io

import pytest

from compute.data.formats.delimited import split
from compute.data.model.errors import DataError

TABLE = [["plan", "wait"], ["Old", "4.5"], ["Old", "5"], ["New", "3"], ["New", "2.5"]]


def numbered(content):
    """The rows that hold something, by their line in the file."""
    rows = ([cell.strip() for cell in row] for row in split(content)[0].tolist())
    return {i: row for i, row in enumerate(rows, 1) if any(row)}


def written(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ("| {} | {} |", "|---|---|"),
        ("|{}|{}|", "| :-: | -: |"),
        ("{} | {}", ":--- | ---:"),
        ("  | **{}** | `{}` |", "  |-|-|"),
        ("| **`{}`** | _{}_", "|---|---"),
        (" {} | {}", "------+------"),
    ],
)
def test_a_markdown_table_keeps_its_line_numbers(row, rule):
    header, *body = (row.format(*cells) for cells in TABLE)
    lines = ["# Results", "We ran 2, 3 and 4.", "", header, rule, *body, "", "Seeds: 1, 2", "3"]
    assert numbered("\n".join(lines)) == dict(zip([4, 6, 7, 8, 9], TABLE, strict=True))


def test_markdown_cells():
    content = "| | a\\|b | my_plan_2 |\n|--|--|--|\n| * | **9.1** ± 0.2 | |\n\n| x | -1 | 2 |"
    assert list(numbered(content).values()) == [
        ["", "a|b", "my_plan_2"],
        ["*", "9.1 ± 0.2", ""],
        ["x", "-1", "2"],
    ]


def test_two_markdown_tables_are_not_pooled():
    table = "| A | B |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n"
    with pytest.raises(DataError, match="2 tables: one starts in row 1, and the next in row 8"):
        split(f"{table}\nCosts\n\n{table}")


def test_bars_and_dashes_alone_are_not_markdown():
    assert numbered("A|B\n-|-\n1|2\n")[2] == ["-", "-"]
    assert numbered('"a|b"|B|C\n1|2|3\n|-|\n||-\n--|--|--\n') == {
        1: ["a|b", "B", "C"],
        2: ["1", "2", "3"],
        3: ["", "-", ""],
        4: ["", "", "-"],
        5: ["--"] * 3,
    }
    boxed = "+------+\n| Sim 4 |\n| Seed 1 |\n+------+\n" + written(TABLE)
    assert list(numbered(boxed).values())[-5:] == TABLE


@pytest.mark.parametrize("padding", [0, 2])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(("inner", "outer"), [(",", ","), (",", ";"), (";", ","), ("\t", ";")])
def test_rows_quoted_whole_are_split_again(inner, outer, quoting, padding):
    lines = written(TABLE, delimiter=inner, quoting=quoting).splitlines()
    content = "".join(
        '"' + line.replace('"', '""') + '"' + outer * padding + "\n" for line in lines
    )
    assert split(content)[0].tolist() == TABLE


def test_only_some_rows_may_be_quoted_whole():
    content = 'plan,wait\n"""Old, slow"",4"\nNew,3\nNew,2\nNew,1\n'
    assert numbered(content)[2] == ["Old, slow", "4"]


@pytest.mark.parametrize("heading", ["", "cost\n", '"cost, EUR"\n'])
def test_a_column_of_decimal_commas_is_not_rows_quoted_whole(heading):
    assert split(heading + '"4,5"\n"6,25"\n"7,5"\n')[0][-3:].tolist() == [
        ["4,5"],
        ["6,25"],
        ["7,5"],
    ]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_long_preamble_does_not_choose_the_delimiter(delimiter):
    preamble = '"Study, 2"\n' + "".join(f"Setting {i} is 7\n" for i in range(30))
    cells, found = split(preamble + written(TABLE, delimiter=delimiter))
    assert (cells[-5:, :2].tolist(), found) == (TABLE, delimiter)


@pytest.mark.parametrize("delimiter", " \t,;")
def test_quoted_row_names_and_no_break_spaces(delimiter):
    rows = [['"plan"', "mean\xa0wait"]] + [[f'"a, {i}"', "Plan\xa02", "4.5"] for i in range(3)]
    cells, found = split("\n".join(map(delimiter.join, rows)))
    assert found == delimiter
    assert cells[:2].tolist() == [["plan", "mean\xa0wait", ""], ["a, 0", "Plan\xa02", "4.5"]]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<runs/>', "XML"),
        ("<table>\n<tr><td>1</td></tr></table>", "HTML"),
    ],
    ids=lambda case: case[:12],
)
def test_other_formats_are_refused_by_name(content, name):
    with pytest.raises(DataError, match=f"{name}.*CSV"):
        split(content)


@pytest.mark.parametrize("first", ["[run number]", "[1]", "[Queue].Length", "<NA>", "{a}"])
def test_a_heading_may_start_with_a_bracket(first):
    assert numbered(f"{first},B\n1,2\n3,4\n")[1] == [first, "B"]


@pytest.mark.parametrize("size", [1900, 7000])
def test_a_small_file_is_not_padded_into_a_huge_table(size):
    with pytest.raises(DataError, match=f"Row 1 has {size:,} cells.* no more than 2"):
        split(",".join(map(str, range(size))) + "\n" + "1,2\n" * size)
    assert split("A,B" + "," * size + "\n" + "1,2\n" * size)[0].shape == (size + 1, 2)
