"""The schema of a summary: each system's mean, spread and sample size."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import quantities
from compute.data.layouts.candidates import described, each, error_beside, is_clock, offered
from compute.data.layouts.long import label_columns, system_of
from compute.data.layouts.metrics import Columns, chosen_metric, metrics
from compute.data.layouts.profile import Profile
from compute.data.layouts.row_names import MOST_HEADINGS, naming_columns
from compute.data.layouts.rows import series
from compute.data.model.errors import DataError
from compute.data.model.options import Choices, Options
from compute.data.model.schema import Schema, Spread
from compute.data.model.text import count, listing, quote, text
from compute.support import laws
from compute.support.names import SPREADS

_LEVELS = ("confidence", "confidencelevel", "conflevel", "cilevel")
# These head a setting as often as a sample size.
_VAGUE = ("size", "rounds", "nrounds", "numrounds")


def _spread(profile: Profile, kinds: Columns, options: Options) -> Spread:
    preferred = (options.spread, "variance", "sd", "se", "half-width", "±")
    kind = next((one for one in preferred if one and one in kinds), "limits")
    columns = (kinds["lower"][0], kinds["upper"][0]) if kind == "limits" else (kinds[kind][0],)
    titles, first = profile.grid.titles, profile.grid.cells[0]
    # The level is in the heading, or in a column of its own.
    levels = [j for j in profile.measures[:50] if headings.key(titles[j]) in _LEVELS]
    stated = headings.confidence(titles[columns[0]])
    for level in (profile.numbers(j)[0] for j in levels if not profile.varies(j)):
        level = level / 100 if level > 1 else level
        stated = stated or (float(level) if 0.5 <= level < 1 else None)
    taken = options.spread or {"±": "sd", "limits": "half-width"}.get(kind, kind)
    confidence = options.confidence or stated or 0.95
    what = SPREADS[taken]
    if taken == "half-width":
        what = f"{kind if kind == 'limits' else taken} of a {100 * confidence:.4g}% t interval"
    note = f"Column{'s' * (kind == 'limits')} {profile.names(columns)} was read as the {what}."
    if kind == "±" and not options.spread:
        note += " If it is a standard error or a half-width, choose the spread."
    if taken == "half-width" and not (options.confidence or stated):
        note += " The file states no level: if it is another, choose the confidence."
    mean, own = (titles[j] + text(first[j]) for j in (kinds["mean"][0], columns[0]))
    if "%" in own and "%" not in mean and not headings.confidence(titles[columns[0]]):
        profile.log.doubt(
            f"Column {profile.names(columns[:1])} is in percent, and the means are not. It was "
            "read as it stands. If it is a share of the mean, write it in the unit of the mean."
        )
    profile.log.notes.append(note.replace(" was ", " were ") if columns[1:] else note)
    profile.log.assumed.append(f"{profile.names(columns)} taken as the {what}")
    return Spread(taken, columns, confidence)


def _words(pattern: str) -> str:
    return re.sub(r"[\W_]+", " ", pattern.casefold())


def _sizes(profile: Profile, size: int, mean: int, system: tuple[int, ...]) -> None:
    """Warn if the sample sizes may be the size of a problem."""
    names_rows = not system and not profile.repeats(size)
    if size < mean and (names_rows or headings.key(profile.grid.titles[size]) in _VAGUE):
        name = profile.grid.names[size]
        profile.log.doubt(
            f"Column {quote(name)} was read as the number of replications, but it stands where "
            "a setting would. If it is one, give the sample size instead.",
            {"system" if names_rows else "ignore": [name]},
        )


def _refuse_unlikely_size(profile: Profile, kinds: Columns, size: int) -> None:
    """Ask for the sample size if the mean's error and the standard deviation imply another."""
    grid = profile.grid
    bare = [j for j in profile.free if headings.is_error(grid.titles[j]) and j > kinds["mean"][0]]
    errors = [*kinds.get("se", []), *kinds.get("half-width", []), *bare]
    if not (errors and "sd" in kinds):
        return
    error, sd = (quantities(grid.cells[:200, j]) for j in (errors[0], kinds["sd"][0]))
    n = profile.numbers(size)[:200]
    usable = (error > 0) & (sd > 0) & (n >= 2)
    if not usable.any():
        return
    error, sd, n = error[usable], sd[usable], n[usable]
    # In standard errors, an error is at least 1, and at most a 99.9% interval's half-width.
    most = 1 if "se" in kinds else laws.reach(0.0005, n - 1)
    multiple = error * np.sqrt(n) / sd
    if np.mean((multiple > np.maximum(2, 1.5 * most)) | (multiple < 0.5)) >= 0.5:
        raise DataError(
            f"Column {profile.names([size])} is headed like the number of replications, but "
            f"{profile.names(errors[:1])} and {profile.names(kinds['sd'][:1])} do not fit that "
            "many, so it may be a setting. Give the sample size or, if it is right, leave out "
            f"{profile.names(errors[:1])}.",
            "n",
        )


def _of_trials(profile: Profile, choices: Choices, size: int) -> Schema:
    """Choose the columns of a table that counts successes out of the trials in `size`."""
    grid, value = profile.grid, choices.options.value
    values = [j for j in profile.measures if j != size and profile.is_within(j, size)]
    values = [j for j in values if profile.roles[j] != "system"]
    values = values if value is None else [grid.column(value, "value")]
    if len(values) > 1:
        message = f"Choose the column of successes: {described(profile, values)}."
        raise DataError(message, "value", fixes=each(profile, "value", values))
    said = values and headings.statistic(grid.titles[values[0]])
    if not values or values == [size] or (said and said[0] == "mean"):
        raise DataError(
            f"Beside the sample sizes in {profile.names([size])} there must be a count of "
            "successes, or a mean and its spread. Add the column that is missing."
        )
    if headings.is_no_count(grid.titles[values[0]]):
        profile.log.doubt(
            f"Column {profile.names(values)} was read as successes out of {profile.names([size])}, "
            "but it is headed like a rate or a measurement. If it is a rate, give the count of "
            "successes in its place. If it is a mean, add a column of its spread."
        )
    profile.log.assumed.append(f"trials from {profile.names([size])}")
    is_pooled = label_columns(profile) and all(
        profile.repeats(j) or is_clock(profile, j) for j in profile.words
    )
    system = choices.system or (
        system_of(profile) if is_pooled else naming_columns(profile, choices, {*values, size})
    )
    return Schema("summary", system, (values[0],), size=size)


def schema_of(profile: Profile, choices: Choices) -> Schema:
    """Choose the metric, and the columns of its mean, spread and sample size."""
    grid, n, value = profile.grid, choices.options.n, choices.options.value
    size = grid.column(n, "n") if isinstance(n, str) else None
    found = metrics(profile, size)
    name = None if value is None else chosen_metric(profile, found, value)
    has_spread = found and (value is None or "" in found or name)
    if size is not None and not (has_spread or choices.options.spread):
        return _of_trials(profile, choices, size)
    # A metric of several words is easier to recognise by its column.
    options = [one if one.isalnum() else grid.names[own["mean"][0]] for one, own in found.items()]
    if name is not None:
        kinds = found[name]
        if len(found) > 1 and headings.one_series(list(found)):
            profile.log.doubt(
                f"{listing(found, 4)} were read as metrics, and the rows as systems. If they are "
                "the systems, give each a row, with its mean, spread and sample size."
            )
    elif value is not None:
        # Any column may be named as the mean, beside one headed sd.
        said = {j: headings.statistic(grid.titles[j]) for j in profile.free[:MOST_HEADINGS]}
        kinds = {kind[0]: [j] for j, kind in said.items() if kind and not kind[1]}
        if not kinds.keys() & SPREADS.keys() and found:
            message = f"No metric is called {quote(value)}. Choose {listing(options)}."
            raise DataError(message, "value", fixes=offered("value", options))
        kinds["mean"] = [grid.column(value, "value")]
        error = error_beside(profile, kinds["mean"][0])
        if choices.options.spread and error is not None and not kinds.keys() & SPREADS.keys():
            kinds[choices.options.spread] = [error]
        if owners := [j for own in found.values() for j in own["mean"]]:
            profile.log.doubt(
                f"The spread stands with column {profile.names(owners[:1])}, and may not be that "
                f"of {quote(value)}."
            )
    elif len(found) > 1:
        message = f"The file sums up several metrics. Choose the value: {listing(options)}."
        raise DataError(message, "value", fixes=offered("value", options))
    else:
        kinds = next(iter(found.values()), {})
    if not kinds.keys() & {*SPREADS, "±", "lower"}:
        raise DataError(
            "A summary needs a column of means and one of their spread, and the columns are "
            f"{listing(grid.names)}. Head them name, mean, sd (or variance) and n, or choose "
            "another layout. For successes, give the column of trials as the sample size.",
            "layout",
        )
    means = [j for j in kinds["mean"] if grid.names[j] == value] or kinds["mean"]
    if len(means) > 1:
        message = f"Choose the column of means: {described(profile, means)}."
        raise DataError(message, "value", fixes=each(profile, "value", means))
    used = {j for kinds in (kinds, *found.values()) for columns in kinds.values() for j in columns}
    sizes = kinds.get("n", [])
    keys = {j: headings.key(grid.titles[j]) for j in sizes}
    sizes = [j for j in sizes if "rounds" not in keys[j]] or sizes
    sizes = [j for j in sizes if keys[j] == "n"] or sizes
    if n is not None:
        # Then a column before the results that is headed like a sample size is a setting.
        used -= {j for j in sizes if j < means[0] and profile.repeats(j) and j != size}
    elif len(sizes) == 1:
        _refuse_unlikely_size(profile, kinds, size := sizes[0])
    system = naming_columns(profile, choices, used)
    if n is None and size is None:
        named = f" named by {profile.names(system)}" if system else ""
        others = [j for j in profile.measures[:50] if j not in {*used, *system}]
        sizes = sizes or [j for j in others if profile.whole(j) and profile.numbers(j).min() > 1]
        raise DataError(
            f"This is a summary of {count(len(grid.cells), 'system')}{named}, with no one column "
            "headed n. Give the sample size: how many replications are behind each mean."
            + (f" It may be in a column: {described(profile, sizes)}." if sizes else ""),
            "n",
            fixes=[{"value": one} for one in series(profile) if name and name in _words(one)]
            or each(profile, "n", [j for j in sizes if headings.aside(grid.titles[j]) == "trials"]),
        )
    spread = _spread(profile, kinds, choices.options)
    if size is not None:
        profile.log.assumed.append(f"sample sizes from {profile.names([size])}")
        if n is None:
            _sizes(profile, size, means[0], system)
    return Schema(
        "summary", system, (means[0],), None, spread, size, n if isinstance(n, int) else None
    )
