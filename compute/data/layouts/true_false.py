"""Outputs written as TRUE and FALSE, or yes and no. The same words may as well name systems."""

from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import MISSING, plain
from compute.data.layouts.candidates import may_be_result, offered
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError, names_or_data
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.options import Choices
from compute.data.model.text import folded, listing, quote, text

# Each word's number, and the pair that it belongs to.
WORDS = {
    word: (float(word == pair[0]), pair)
    for pair in (("true", "false"), ("yes", "no"))
    for word in pair
}


def is_truth(grid: Grid, j: int) -> bool:
    """Tell whether most of a column is such words. Any other is later reported as a bad cell."""
    cells = grid.cells[:200, j]
    if not any(isinstance(cell, str) and cell.strip().lower() in WORDS for cell in cells[:20]):
        return False
    said = [word for cell in cells if (word := text(cell).lower()) not in MISSING]
    return 2 * sum(word in WORDS for word in said) > len(said)


def _pairs(grid: Grid, columns: list[int]) -> list[tuple[str, str]]:
    found = (WORDS.get(label.lower()) for j in columns for label in grid.labels(j)[1])
    return list(dict.fromkeys(word[1] for word in found if word))


def as_numbers(grid: Grid, columns: list[int], log: Log) -> Grid:
    """Return a grid with 1 and 0 for such words in some columns, and say which is which."""
    if not (columns := [j for j in columns if is_truth(grid, j)]):
        return grid
    cells = grid.cells.copy()
    for j in columns:
        codes, labels = grid.labels(j)
        numbers = [WORDS[label.lower()][0] if label.lower() in WORDS else label for label in labels]
        cells[:, j] = np.array(numbers, dtype=object)[codes]
    for one, zero in _pairs(grid, columns):
        log.assumed.append(f"{quote(one)} taken as 1 and {quote(zero)} as 0")
        log.notes.append(f"{quote(one)} counts as 1, and {quote(zero)} as 0.")
    return replace(grid, cells=cells)


def _has_results(profile: Profile) -> bool:
    """Tell whether some column holds numbers that neither count the rows nor name the systems."""
    return any(
        profile.roles[j] != "system"
        and may_be_result(profile, j)
        and not profile.counts(j)
        and profile.labelled(j) != "plainly"
        for j in profile.measures
    )


def _ask_if_unlike(grid: Grid, columns: list[int]) -> None:
    titles, names = [grid.titles[j] for j in columns], [grid.names[j] for j in columns]
    called = any(headings.is_outcome(one) or headings.role(one) == "system" for one in titles)
    if called or len(_pairs(grid, columns)) > 1:
        raise DataError(
            f"Columns {listing(names)} each hold one of two words. Choose the value column if one "
            "is the result and another names the systems, or the wide layout if each is a system.",
            "value",
            fixes=[*offered("value", names), {"layout": "wide"}],
        )


def read_outputs(grid: Grid, choices: Choices, log: Log) -> tuple[Grid, Choices]:
    """Turn such words into numbers if they were chosen as the outputs, or nothing else is one."""
    layout = choices.options.layout
    taken = choices.taken(grid) - set(choices.system if layout == "wide" else ())
    if plain(grid.cells[:20].ravel()) is not None:
        return grid, choices
    found = [j for j in range(len(grid.names)) if is_truth(grid, j)]
    free = [j for j in found if j not in taken]
    if choices.options.value is not None:
        wanted = folded(choices.options.value)
        names = {j: folded(grid.names[j]) for j in free}
        free = [j for j, name in names.items() if name == wanted or fnmatchcase(name, wanted)]
        return as_numbers(grid, free, log), choices
    if not found or layout == "summary":
        return grid, choices
    profile = Profile(grid, {*found, *choices.taken(grid)}, Log())
    if layout != "wide" and _has_results(profile):
        return grid, choices
    if len(choices.system) > 1 and set(choices.system) <= set(found) and not layout:
        is_wide = len(free) != 1 or not headings.is_outcome(grid.titles[free[0]])
        if is_wide and len(_pairs(grid, found)) == 1:
            return as_numbers(grid, list(choices.system), log), choices.settling(layout="wide")
    if not free:
        return grid, choices
    if choices.options.header is None and all(grid.titles[j].lower() in WORDS for j in free):
        raise names_or_data(f"The first row ({listing(grid.titles, 5)})")
    labels = [
        j for j in (*profile.words, *profile.measures) if profile.varies(j) and profile.repeats(j)
    ]
    if len(free) == 1 and layout in (None, "long"):
        choices = choices.settling(value=grid.names[free[0]])
    elif not (layout or choices.system or labels or profile.words):
        _ask_if_unlike(grid, free)
        is_long = any(profile.repeats(j) for j in profile.replications)
        choices = choices if is_long else choices.settling(layout="wide")
    return as_numbers(grid, free, log), choices
