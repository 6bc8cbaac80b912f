"""The columns that a question offers: all that could be the answer, with a few of their values."""

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from compute.data.cells import headings
from compute.data.layouts.profile import Profile
from compute.data.model.errors import MOST_FIXES, Fix
from compute.data.model.text import quote, text
from compute.support.validate import abridged

_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}\b|\d\d?:\d\d"
    r"|(19|20)\d\d([-/](0\d|1[0-2])(/\d\d|$)|[- ]?[QW]\d)"
    r"|(?i:(\d\d?[- ])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ](\d\d?, )?\d\d)"
)


def is_clock(profile: Profile, j: int) -> bool:
    """Tell whether a column says when each row was written."""
    if j in profile.words:
        return bool(_DATE.match(text(profile.grid.cells[0, j])))
    if headings.aside(profile.grid.titles[j]) == "clock":
        return True
    values = profile.numbers(j)
    # Seconds since 1970, or thousandths of them and so on, within a year or so.
    seconds = values / 1000.0 ** (np.log10(max(values[0], 1)) // 3 - 3)
    is_epoch = values[0] > 1e9 and ((seconds > 1.2e9) & (seconds < 2.2e9)).all()
    return bool(is_epoch and np.ptp(seconds) < 4e7 and np.mean(np.diff(values) >= 0) > 0.8)


def is_identifier(profile: Profile, j: int) -> bool:
    """Tell whether a column holds codes that only tell rows or subjects apart."""
    title = profile.grid.titles[j]
    if headings.aside(title) == "identifier":
        return profile.whole(j)
    if j in profile.words:
        labels = profile.grid.labels(j)[1][:50]
        is_hash = all(re.search(r"(?i)[\da-f]{7}", label) for label in labels)
        stems = {re.sub(r"\d+", "", label) for label in labels}
        is_numbered = len(stems) <= max(1, len(labels) / 3)
        return not profile.repeats(j) and (is_hash or is_numbered)
    # "userid" is one, and "paid" is not.
    is_named = headings.key(title).endswith("id") and profile.whole(j)
    return is_named and bool((np.diff(profile.numbers(j)) > 0).all() or title[4:-2])


def names_rows(profile: Profile, j: int) -> bool:
    """Tell whether a column gives each row a name, and not just a number, a code or a date."""
    if j not in profile.words or j in profile.counters or profile.repeats(j):
        return False
    title = profile.grid.titles[j]
    is_code = headings.aside(title) or is_clock(profile, j) or is_identifier(profile, j)
    return (profile.heads_systems(j) or not is_code) and "" not in profile.grid.labels(j)[1]


def may_be_result(profile: Profile, j: int) -> bool:
    """Tell whether a column is none of a constant, a clock, an identifier and an exit code."""
    is_code = headings.aside(profile.grid.titles[j]) == "exit code"
    values = profile.numbers(j)
    varies = (values != values[0]).any() if j not in profile.words else False
    return bool(varies or profile.varies(j)) and not (
        is_code or is_clock(profile, j) or is_identifier(profile, j)
    )


def described(profile: Profile, columns: Sequence[int]) -> str:
    """List columns for a question, each with its first few distinct values."""

    def one(j: int) -> str:
        cells = profile.grid.cells[:5000, j].tolist()
        # Numbers that were computed end in rounding errors.
        cells = [float(f"{cell:.12g}") if type(cell) is float else cell for cell in cells]
        found = [*dict.fromkeys(filter(None, map(text, cells)))]
        shown = [" ".join(cell.split())[:20] for cell in found[:3]] + ["…"] * (len(found) > 3)
        return f"{quote(profile.grid.names[j])} ({', '.join(shown)})"

    rest = [quote(profile.grid.names[j]) for j in columns[12:]]
    return abridged([*map(one, columns[:12]), *rest], 30)


def offered(option: str, answers: Sequence[str]) -> list[Fix]:
    """Suggest every answer to an option or, if they are too many, none."""
    fixes: list[Fix] = [{option: [one] if option == "system" else one} for one in answers]
    return fixes if len(fixes) <= MOST_FIXES else []


def each(profile: Profile, option: str, columns: Sequence[int]) -> list[Fix]:
    """Suggest some columns as the answers to an option."""
    return offered(option, [profile.grid.names[j] for j in columns])


def as_trials(profile: Profile, columns: Sequence[int]) -> list[Fix]:
    """Suggest reading one of a few columns as successes, out of one that is headed like trials."""
    names, titles = profile.grid.names, profile.grid.titles
    return [
        {"value": names[j], "n": names[size]}
        for j, size in permutations(columns if len(columns) < 5 else (), 2)
        if headings.aside(titles[size]) == "trials" and may_be_successes(profile, j, size)
    ]


def may_be_successes(profile: Profile, j: int, size: int) -> bool:
    """Tell whether a column may count successes, out of the trials in `size`."""
    # Whole numbers under "error" may as well count the failures.
    has_spread = (error := error_beside(profile, j)) is not None and not profile.whole(error)
    is_other = has_spread or headings.is_no_count(profile.grid.titles[j])
    return profile.is_within(j, size) and not is_other


def error_beside(profile: Profile, value: int) -> int | None:
    """Return the column after an estimate, if it is headed as its error, of no stated kind."""
    titles, j = profile.grid.titles, value + 1
    if j not in profile.measures:
        return None
    *of, last = headings.words(titles[j]) or [""]
    # A bare "error" is as often another output, unless the rows have sample sizes.
    is_its = (
        of == headings.words(titles[value]) if of else last == "uncertainty" or "n" in profile.roles
    )
    return j if is_its and last in ("err", "error", "uncertainty") else None


def as_summary(profile: Profile, columns: Sequence[int]) -> list[Fix]:
    """Suggest each meaning of the error that stands beside one of some columns."""
    return [
        {"layout": "summary", "value": profile.grid.names[j], "spread": spread}
        for j in [j for j in columns[:50] if error_beside(profile, j) is not None][:1]
        for spread in ("se", "sd", "half-width")
    ]
