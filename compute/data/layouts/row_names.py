"""Which columns name the systems, in a table that has a row for each."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import is_text, loose
from compute.data.layouts.candidates import described, each
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError
from compute.data.model.options import Choices
from compute.data.model.text import text

MOST_HEADINGS = 2000
_QUANTITY = re.compile(r"(-?\d[\d.,]*(?:[eE][-+]?\d+)?)\s*([^\W\d_]{1,5}(?:/\w+)?|%|)")


def is_measured(profile: Profile, j: int, first_result: int) -> bool:
    """Tell whether a column holds measurements, with or without a unit, and so names nothing."""
    title, labels = profile.grid.titles[j], profile.grid.labels(j)[1][:50]
    found = [one for label in labels if (one := _QUANTITY.fullmatch(label))]
    if profile.roles[j] == "system" or 2 * len(found) <= sum(map(is_text, labels)) or not found:
        return False
    if headings.is_error(title):
        return True
    if j < first_result:
        return False
    # Settings are round, or evenly spaced. After the results, a size in bytes is one too.
    digits = [
        len(re.sub(r"\D", "", one[1]).strip("0")) for one in found if re.search("[.,]", one[1])
    ]
    steps = np.diff(np.unique([loose(one[1]) or 0 for one in found]))
    is_even = len(steps) > 1 and np.allclose(steps, steps[0])
    is_bytes = any(one[2].upper().endswith("B") for one in found)
    return is_bytes or (2 * sum(n > 2 for n in digits) >= len(found) and not is_even)


def naming_columns(profile: Profile, choices: Choices, taken: set[int]) -> tuple[int, ...]:
    """Return the columns that tell the rows apart."""
    if choices.system:
        return choices.system
    rest = [j for j in profile.free if j not in taken and j not in profile.empty][:MOST_HEADINGS]
    titles = profile.grid.titles
    rest = [j for j in rest if titles[j] == "sigma" or not headings.names_statistic(titles[j])]
    rest = [j for j in rest if not is_measured(profile, j, min(taken))]
    named = [j for j in rest if profile.roles[j] == "system" or j in profile.words]
    # Parameters stand to the left of the results.
    before = [j for j in rest if j < min(taken) and j not in profile.counters]
    headed = [j for j in named if profile.roles[j] == "system"]
    for group in (headed, [j for j in named if j in profile.words], before):
        if len(alone := [j for j in group if not profile.repeats(j)]) == 1:
            return (alone[0],)
    factors = [j for j in sorted({*named, *before}) if profile.varies(j)]
    if metric := [j for j in factors if profile.roles[j] == "metric"]:
        # Where metrics are listed, other words say whose they are: a server's, say.
        factors = [j for j in factors if j in headed] or [j for j in factors if j not in metric]
    # A column that only repeats another adds nothing to a name.
    spelled = {tuple(map(text, profile.grid.cells[:, j])): j for j in reversed(factors)}
    factors = sorted(spelled.values())
    crossed = [j for j in factors if profile.repeats(j)]
    if len(crossed) > 1 and profile.tell_apart([*crossed, *metric]):
        return tuple(crossed)
    candidates = factors or [j for j in rest if j not in profile.counters] or rest
    if len(candidates) > 1:
        message = f"Choose the system column: {described(profile, candidates)}."
        raise DataError(message, "system", fixes=each(profile, "system", candidates))
    if not candidates:
        profile.log.notes.append("No column names the systems, so they are 1, 2, … by row.")
    return tuple(candidates)
