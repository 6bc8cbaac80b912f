"""The schema of a table with a row for each system, and a column for each replication."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase

from compute.data.cells import headings
from compute.data.layouts.candidates import offered
from compute.data.layouts.profile import Profile
from compute.data.layouts.row_names import naming_columns
from compute.data.model.errors import DataError
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import count, listing, quote


def series(profile: Profile) -> dict[str, list[int]]:
    """Return the runs of headings like rep1, rep2, …, each under the pattern that matches it."""
    found = defaultdict(list)
    for j in profile.free:
        if pattern := headings.numbered_replication(profile.grid.titles[j]):
            found[pattern].append(j)
    return {pattern: columns for pattern, columns in found.items() if len(columns) > 1}


def matching(profile: Profile, pattern: str) -> list[int]:
    """Return the columns that a pattern such as split*_score matches. Brackets are plain text."""
    plain = re.sub(r"[\[\]]", lambda found: f"[{found[0]}]", pattern.casefold())
    return [j for j in profile.free if fnmatchcase(profile.grid.names[j].casefold(), plain)]


def schema_of(profile: Profile, choices: Choices) -> Schema:
    """Return the schema of a table with a row for each system and a column for each replication."""
    found, grid, value = series(profile), profile.grid, choices.options.value
    if value is not None:
        values = found.get(value) or matching(profile, value)
        if len(values) < 2:
            raise DataError(
                f"{quote(value)} matches {count(len(values), 'column')}, and the "
                "rows layout needs one for each replication. Use * for what varies in "
                f"{listing(grid.names, 12)}.",
                "value",
                fixes=offered("value", list(found)),
            )
    elif len(found) > 1:
        message = f"Several sets of columns hold replications. Choose the value: {listing(found)}."
        raise DataError(message, "value", fixes=offered("value", list(found)))
    elif found:
        (values,) = found.values()
    else:
        values = [j for j in profile.measures if profile.roles[j] != "system"]
        # Without a column of words, names can be told from results only by a heading unlike theirs.
        plain = [j for j in values if not headings.names_statistic(grid.titles[j])]
        is_named = choices.system or profile.words
        if not is_named and values[:1] == [0] and profile.heads_names(plain):
            values = values[1:]
        values = profile.without_derived(values, by_name=True)
    if len(values) < 2:
        raise DataError(
            "The rows layout needs at least two columns of replications. Choose another.", "layout"
        )
    others = {j for columns in found.values() for j in columns} | profile.log.columns.keys()
    system = naming_columns(profile, choices, {*values, *(j for j in others if j > values[0])})
    return Schema("rows", system, tuple(values))
