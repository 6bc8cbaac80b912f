"""Values that are not there: formulas that were never worked out, and runs that all failed."""

import numpy as np

from compute.data.cells import headings
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError, Fix
from compute.data.model.grid import Grid
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import Unsaved, folded, quote, text

OPEN_AND_SAVE = "Open the workbook in a spreadsheet program and save it."


class UnsavedFormula(DataError):
    """A cell that would be read is a formula with no saved value."""


def refuse_unsaved(grid: Grid, schema: Schema) -> None:
    """Refuse a formula with no saved value in any column that is read."""
    if "=…" in grid.titles:
        raise UnsavedFormula(f"A heading is a formula with no saved value. {OPEN_AND_SAVE}")
    for j in schema.used:
        found = np.flatnonzero([isinstance(cell, Unsaved) for cell in grid.cells[:, j]])
        if found.size:
            fix: Fix = {"skip_rows": grid.rows[found][:20].tolist()}
            if 2 * found.size > len(grid.cells):
                fix = {"ignore": [grid.names[j]]}
            raise UnsavedFormula(
                f"{grid.place(int(found[0]), j)} is a formula with no saved value. {OPEN_AND_SAVE} "
                "If it is no result, leave it out.",
                fixes=[fix],
            )


def refuse_all_missing(profile: Profile, choices: Choices) -> None:
    """Refuse a table whose results are all missing, before anything else is asked of it."""
    grid, value = profile.grid, choices.options.value
    empty = sorted(profile.empty)
    if value is not None:
        lost = [j for j in empty if folded(grid.names[j]) == folded(value)]
    elif not profile.measures:
        lost = empty
    else:
        # Whole numbers before them are settings, and must not be ranked in their place.
        results = [
            j for j in empty if headings.is_result(grid.titles[j]) and text(grid.cells[0, j])
        ]
        are_settings = all(
            j < min(results, default=0) and profile.whole(j) for j in profile.measures
        )
        lost = results if are_settings and profile.words else []
    if lost:
        first = text(grid.cells[0, lost[0]])
        raise DataError(
            f"Every value in column{'s' * (len(lost) > 1)} {profile.names(lost)} is missing"
            f"{f' ({quote(first)})' * bool(first)}, so there is nothing to compare. "
            "The runs may have failed: run them again."
        )
