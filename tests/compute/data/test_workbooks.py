import datetime
import io
import zipfile

import openpyxl
import pytest

from compute.data.formats import workbook
from compute.data.model.errors import DataError

ROWS = [list("ABCDE"), *([i + j + 0.5 for j in range(5)] for i in range(9))]
SHEET = "xl/worksheets/sheet1.xml"


def excel(rows=ROWS, edit=lambda sheet: None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(out)
    return out.getvalue()


def rewritten(data, **changes):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        parts = {name: old.read(name) for name in old.namelist()}
        for name, change in changes.items():
            parts[name] = change(parts.get(name))
        for name, part in parts.items():
            new.writestr(name, part)
    return out.getvalue()


def cells(data):
    return workbook.load(data, None)[0].tolist()


def test_a_workbook_is_measured_before_it_is_parsed():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(workbook.MAX_UNPACKED + 1))
    with pytest.raises(DataError, match="past the limit of 50 MB"):
        cells(out.getvalue())


def test_other_archives_are_refused():
    with pytest.raises(DataError, match="damaged"):
        cells(b"PK\x03\x04 broken")
    with pytest.raises(DataError, match=r"\.xls\)"):
        workbook.is_workbook(b"\xd0\xcf\x11\xe0")
    with pytest.raises(DataError, match=r"\.ods"):
        cells(rewritten(excel(), **dict.fromkeys(["mimetype", "content.xml"], lambda _: b"")))


def test_cells_stay_as_the_sheet_shows_them():
    row = [None, "01", "#DIV/0!", 0, None, 0.0, 2.5, False, datetime.datetime(2020, 1, 2)]
    assert cells(excel([[], row])) == [
        [""] * 9,
        ["", "01", "#DIV/0!", "0", "", "0", 2.5, "False", "2020-01-02 00:00:00"],
    ]


def test_size_is_judged_by_the_cells_that_hold_something():
    def format_far_away(sheet):
        sheet.row_dimensions[1_048_576].height = 30
        sheet["XFD2"].number_format = "0.00"
        sheet["XFD900"] = " "

    assert cells(excel(edit=format_far_away)) == ROWS


def test_a_stray_value_in_a_far_corner_is_named():
    with pytest.raises(DataError, match="as far as XFD9000,"):
        cells(excel(edit=lambda sheet: sheet.cell(9000, 16_384, "x")))


def test_endless_formatting_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "_MAX_WORK", 100_000)
    row = b'<row r="99999999999"/></sheetData>'
    with pytest.raises(DataError, match="too much formatting"):
        cells(rewritten(excel(), **{SHEET: lambda xml: xml.replace(b"</sheetData>", row)}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("part", [SHEET, "xl/styles.xml"])
def test_entities_are_refused_in_any_part(part, encoding):
    def define(xml):
        return ('<!DOCTYPE x [<!ENTITY e "swollen">]>' + xml.decode()).encode(encoding)

    with pytest.raises(DataError, match="XML entities"):
        cells(rewritten(excel(), **{part: define}))


def test_pictures_do_no_harm():
    pictures = {
        "xl/media/a.png": lambda _: b"\x89PNG\r\n\x00",
        "xl/media/b.svg": lambda _: b'<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG" "svg.dtd"><svg/>',
        "customXml/c.xml": lambda _: b'<?xml version="1.0" encoding="shift_jis"?><c/>',
    }
    assert cells(rewritten(excel(), **pictures)) == ROWS
