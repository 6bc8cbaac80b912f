"""TRUE and FALSE, or yes and no: as outputs, and where they are something else."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from compute.data.reading import DataError, read

PASSED = np.random.default_rng(0).random((3, 12)) < [[0.9], [0.5], [0.2]]
WIDE = pd.DataFrame(dict(zip("ABC", PASSED, strict=True)))
LONG = WIDE.rename_axis("rep").reset_index().melt("rep", var_name="design", value_name="ok")


def text(frame, one="TRUE", zero="FALSE", **options):
    written = frame.to_csv(index=False, **options)
    return written.replace("True", one).replace("False", zero).encode()


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ["ABC", *PASSED.T.tolist()]:
        book.active.append(list(row))
    book.save(content)
    return content.getvalue()


CASES = {
    "wide": (text(WIDE), {}),
    "semicolons": (text(WIDE, "Yes", "no", sep=";"), {}),
    "counted": (text(WIDE.rename_axis("run").reset_index()), {}),
    "long": (text(LONG, "yes", "no"), {}),
    "two columns": (text(LONG[["design", "ok"]]), {}),
    "numbered systems": (text(LONG.assign(design=LONG.design.map(ord))), {}),
    "beside a number": (text(LONG.assign(cost=np.sin(np.arange(36)))), {"value": "ok"}),
    "chosen systems": (text(WIDE.assign(D=True)), {"system": ["A", "B", "C"]}),
    "rows": (text(WIDE.T.add_prefix("rep").rename_axis("design").reset_index()), {}),
    "no header": (text(WIDE, header=False), {"header": False}),
    "frame": (WIDE, {}),
    "nullable": (LONG.astype({"ok": "boolean"}), {}),
    "mapping": ({name: x.tolist() for name, x in WIDE.items()}, {}),
    "arrays": ({name: x.to_numpy() for name, x in WIDE.items()}, {}),
    "workbook": (workbook(), {}),
}


@pytest.mark.parametrize(("source", "options"), CASES.values(), ids=CASES)
def test_they_are_read_as_1_and_0_and_it_says_so(source, options):
    found = read(source, **options)
    assert found.samples.values.tolist() == PASSED.ravel().tolist()
    assert "'true' taken as 1" in found.account or "'yes' taken as 1" in found.account
    assert found.doubts == ()


def test_beside_a_measurement_they_still_name_the_systems():
    found = read(b"cached,time\nyes,1.2\nyes,1.4\nno,3.1\nno,3.4\nyes,1.1")
    assert (found.samples.names, found.value) == (("yes", "no"), "time")


def test_two_such_columns_that_differ_get_a_question():
    content = b"treated,cured\nyes,TRUE\nno,FALSE\nyes,TRUE\nno,TRUE\nyes,FALSE\nno,FALSE"
    with pytest.raises(DataError, match="Choose the value column") as asked:
        read(content)
    assert asked.value.fixes[:2] == ({"value": "treated"}, {"value": "cured"})
    found = read(content, value="cured").samples
    assert (found.names, found.mean.tolist()) == (("yes", "no"), pytest.approx([2 / 3, 1 / 3]))


def test_a_stray_word_a_gap_and_a_missing_header():
    with pytest.raises(DataError, match=r"Row 3, column 'A' holds 'maybe'"):
        read(b"A,B\nyes,no\nmaybe,no\nno,yes\nyes,yes")
    assert read(b"A,B\nyes,no\nNA,no\nno,yes\nyes,yes").samples.n.tolist() == [3, 4]
    with pytest.raises(DataError, match="could be names or data"):
        read(text(WIDE, header=False))
