"""Finding a workbook's formulas that have no saved value, as when a script has written it."""

import re
import zipfile
from collections.abc import Iterable
from typing import Any

import numpy as np

from compute.data.model.text import Unsaved

_FORMULA = rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*"
_SAVED = re.compile(_FORMULA + rb"<(?:\w+:)?v>(?!0?<)")
_ANY = re.compile(_FORMULA)


def may_be_unsaved(archive: zipfile.ZipFile) -> bool:
    """Say, without parsing it, whether a workbook has a formula whose value is empty or 0."""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    return any(len(_ANY.findall(sheet)) > len(_SAVED.findall(sheet)) for sheet in sheets)


def asks_for_recalculation(archive: zipfile.ZipFile) -> bool:
    """Say whether a workbook asks to be worked out on opening. openpyxl says so unless told not."""
    books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb"fullCalcOnLoad=.(1|true)", book) for book in books)


def unsaved(
    written: Iterable[Any], saved: Iterable[Any], *, is_stale: bool
) -> dict[tuple[int, int], Unsaved]:
    """Return a stand-in for each such formula, by row and column, given a sheet read both ways.

    A workbook `is_stale` if it asks to be worked out on opening. Some scripts then save 0 for all.
    """
    values = {
        (i, j): cell.value
        for i, (formulas, cells) in enumerate(zip(written, saved, strict=True))
        for j, (formula, cell) in enumerate(zip(formulas, cells, strict=True))
        # A formula that gives empty text has been worked out.
        if formula.data_type == "f" and (cell.value is not None or cell.data_type != "str")
    }
    is_zeroed = is_stale and not any(values.values())
    places = [place for place, value in values.items() if value is None or is_zeroed]
    # Unlike each other, so that they pass for measurements and not for labels.
    stand_ins = np.random.default_rng(0).random(len(places)).tolist()
    return dict(zip(places, map(Unsaved, stand_ins), strict=True))
