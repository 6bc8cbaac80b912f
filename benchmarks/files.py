"""Reading files, against pandas, and awkward small files against an ordinary one."""

import io
import zipfile
from contextlib import suppress
from functools import partial

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.timing import peak_bytes, report, seconds
from compute.data.formats import delimited, tools
from compute.data.reading import DataError, read


def _excel(height: int, tall_row: int = 0, stray: str = "") -> bytes:
    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    sheet.append(list("ABCDE"))
    for row in np.random.default_rng(0).normal(size=(height, 5)).tolist():
        sheet.append(row)
    if tall_row:
        sheet.row_dimensions[tall_row].height = 30
    if stray:
        sheet[stray] = "x"
    book.save(out)
    return out.getvalue()


def _with_entity(data: bytes) -> bytes:
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            xml = old.read(name)
            if name.endswith("sheet1.xml"):
                xml = xml.replace(b"<v>", b"<v>" + b"&e;" * 2)
                xml = b'<!DOCTYPE x [<!ENTITY e "' + b"0" * 2_000_000 + b'">]>' + xml
            new.writestr(name, xml)
    return out.getvalue()


def _answer(data: bytes) -> None:
    with suppress(DataError):
        read(data)


def main() -> None:
    ordinary = _excel(5000)
    base = seconds(partial(read, ordinary), 3)
    peer = seconds(lambda: pd.read_excel(io.BytesIO(ordinary)), 3)
    report("5,000 × 5 workbook", f"{base:.2f} s = {base / peer:.2f} × pandas.read_excel")

    steps = '"[run number]","x","[step]","y"\n' + "".join(
        f'"{run}","{run // 20}","{step}","{run + step / 8}"\n'
        for run in range(200)
        for step in range(1000)
    )
    ours = seconds(lambda: tools.recognise(delimited.split(steps)[0]), 3)
    peer = seconds(lambda: pd.read_csv(io.StringIO(steps)).groupby("[run number]").last(), 3)
    report("BehaviorSpace, 200,000 steps", f"{ours:.2f} s = {ours / peer:.1f} × pandas")

    awkward = {
        "a row height on the last row": _excel(9, tall_row=1_048_576),
        "a value in the last cell": _excel(9, stray="XFD1048576"),
        "a value in row 900,000": _excel(9, stray="A900000"),
        "an XML entity": _with_entity(_excel(9)),
        "7,000 headings over 7,000 short rows": b"ab," * 7000 + b"\n" + b"1,2\n" * 7000,
    }
    for name, data in awkward.items():
        took, peak = seconds(partial(_answer, data), 3), peak_bytes(partial(_answer, data))
        found = f"{took:.2f} s = {took / base:.2f} × that workbook, {peak / 1e6:.0f} MB"
        report(name, found, "3 ×", took <= 3 * base)
