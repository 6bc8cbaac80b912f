"""Plans for tables with a row for each system: summaries, and replications side by side."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase

from compute.data import headings
from compute.data.plan import Plan, Spread, Wishes
from compute.data.survey import Survey
from compute.data.table import DataError, count, listing, quote
from compute.support.names import SPREADS

MOST_HEADINGS = 2000
Columns = dict[str, list[int]]


def _names(survey: Survey, wishes: Wishes, taken: set[int]) -> tuple[int, ...]:
    """Return the columns that tell the rows apart."""
    if wishes.system:
        return wishes.system
    rest = [j for j in survey.free if j not in taken and j not in survey.empty][:MOST_HEADINGS]
    rest = [j for j in rest if not headings.names_statistic(survey.grid.titles[j])]
    named = [j for j in rest if survey.roles[j] == "system" or j in survey.words]
    # Parameters stand to the left of the results.
    before = [j for j in rest if j < min(taken) and j not in survey.counters]
    headed = [j for j in named if survey.roles[j] == "system"]
    for group in (headed, [j for j in named if j in survey.words], before):
        if len(alone := [j for j in group if not survey.repeats(j)]) == 1:
            return (alone[0],)
    factors = [j for j in sorted({*named, *before}) if survey.varies(j)]
    if metric := [j for j in factors if survey.roles[j] == "metric"]:
        factors = [j for j in factors if j not in metric]
    crossed = [j for j in factors if survey.repeats(j)]
    if len(crossed) > 1 and survey.tell_apart([*crossed, *metric]):
        return tuple(crossed)
    candidates = factors or [j for j in rest if j not in survey.counters] or rest
    if len(candidates) > 1:
        fixes = [{"system": [survey.grid.names[j]]} for j in candidates[:3]]
        message = f"Choose the system column: {survey.names(candidates)}."
        raise DataError(message, "system", fixes=fixes)
    if not candidates:
        survey.account.notes.append("No column names the systems, so they are 1, 2, … by row.")
    return tuple(candidates)


def metrics(survey: Survey) -> dict[str, Columns]:
    """Return each metric that has a mean and a spread, with its columns by kind of statistic."""
    grid, found = survey.grid, defaultdict[str, Columns](lambda: defaultdict(list))
    columns = survey.free if len(survey.free) <= MOST_HEADINGS else []
    for j in columns:
        if j not in survey.words and (said := headings.statistic(grid.titles[j])):
            found[said[1]][said[0]].append(j)
    plain = {headings.key(grid.titles[j]): j for j in columns if j not in survey.words}
    for metric, kinds in list(found.items()):
        # As in "wait, wait_sd".
        if metric and "mean" not in kinds and metric.replace(" ", "") in plain:
            kinds["mean"] = [plain[metric.replace(" ", "")]]
    shared, means = found.get("", {}), [name for name in found if "mean" in found[name]]
    spread = [j for kind in SPREADS for j in shared.get(kind, [])]
    # As in "policy, wait, sd, n".
    if not means and "n" in shared and spread and min(spread) - 1 in survey.measures[-3:]:
        found[""]["mean"], means = [min(spread) - 1], [""]
    # "n_runs" counts for every metric.
    counts = [j for name in found if name not in means for j in found[name].get("n", [])]
    sizes = shared.get("n") or counts
    whole = {
        name: {"n": sizes} | (dict(shared) if len(means) == 1 else {}) | dict(found[name])
        for name in means
    }
    return {
        name: kinds
        for name, kinds in whole.items()
        if kinds.keys() & {*SPREADS, "±"} or {"lower", "upper"} <= kinds.keys()
    }


def chosen_metric(survey: Survey, found: dict[str, Columns], value: str) -> str | None:
    """Return the metric that `value` names, by its own name or by its mean's column."""
    for name, kinds in found.items():
        known = (name, *(survey.grid.names[j] for j in kinds["mean"]))
        if value in known or headings.squeezed(value) in map(
            headings.squeezed, filter(None, known)
        ):
            return name
    return None


def _spread(survey: Survey, kinds: Columns, wishes: Wishes) -> Spread:
    known = [
        kind for kind in (wishes.spread, "variance", "sd", "se", "half-width") if kind in kinds
    ]
    kind = known[0] if known else "±" if "±" in kinds else "limits"
    columns = (kinds["lower"][0], kinds["upper"][0]) if kind == "limits" else (kinds[kind][0],)
    stated = headings.confidence(survey.grid.titles[columns[0]])
    taken = wishes.spread or {"±": "sd", "limits": "half-width"}.get(kind, kind)
    confidence = wishes.confidence or stated or 0.95
    what = SPREADS[taken]
    if taken == "half-width":
        what = f"{'limits' if kind == 'limits' else 'half-width'} of a {confidence:.4g} t interval"
        what = what.replace(f"{confidence:.4g}", f"{100 * confidence:.4g}%")
    note = f"Column{'s' * (kind == 'limits')} {survey.names(columns)} was read as the {what}."
    if kind == "±" and not wishes.spread:
        note += " If it is a standard error or a half-width, choose the spread."
    if taken == "half-width" and not (wishes.confidence or stated):
        note += " The file states no level: if it is another, choose the confidence."
    survey.account.notes.append(note.replace(" was ", " were ") if columns[1:] else note)
    survey.account.assumed.append(f"{survey.names(columns)} taken as the {what}")
    return Spread(taken, columns, confidence)


def summary(survey: Survey, wishes: Wishes) -> Plan:
    """Plan a table of each system's mean, spread and sample size."""
    grid, found = survey.grid, metrics(survey)
    # A metric of several words is easier to recognise by its column.
    options = [
        name if name.isalnum() else grid.names[kinds["mean"][0]] for name, kinds in found.items()
    ]
    name = None if wishes.value is None else chosen_metric(survey, found, wishes.value)
    if name is not None:
        kinds = found[name]
        if len(found) > 1 and headings.one_series(list(found)):
            survey.account.doubt(
                f"{listing(found, 4)} were read as metrics, and the rows as systems. If they are "
                "the systems, give each a row, with its mean, spread and sample size."
            )
    elif wishes.value is not None:
        # Any column may be named as the mean, beside one headed sd.
        said = {j: headings.statistic(grid.titles[j]) for j in survey.free[:MOST_HEADINGS]}
        kinds = {kind[0]: [j] for j, kind in said.items() if kind and not kind[1]}
        if not kinds.keys() & SPREADS.keys() and found:
            message = f"No metric is called {quote(wishes.value)}. Choose {listing(options)}."
            raise DataError(message, "value", fixes=[{"value": one} for one in options[:3]])
        kinds["mean"] = [grid.column(wishes.value, "value")]
    elif len(found) > 1:
        message = f"The file sums up several metrics. Choose the value: {listing(options)}."
        raise DataError(message, "value", fixes=[{"value": one} for one in options[:3]])
    else:
        kinds = next(iter(found.values()), {})
    if not kinds.keys() & {*SPREADS, "±", "lower"}:
        raise DataError(
            "A summary needs a column of means and one of their spread, and the columns are "
            f"{listing(grid.names)}. Head them name, mean, sd (or variance) and n, or choose "
            "another layout.",
            "layout",
        )
    means = [j for j in kinds["mean"] if grid.names[j] == wishes.value] or kinds["mean"]
    if len(means) > 1:
        fixes = [{"value": grid.names[j]} for j in means[:3]]
        raise DataError(f"Choose the column of means: {survey.names(means)}.", "value", fixes=fixes)
    used = {j for kinds in (kinds, *found.values()) for columns in kinds.values() for j in columns}
    system, sizes = _names(survey, wishes, used), kinds.get("n", [])
    sizes = [j for j in sizes if headings.key(grid.titles[j]) == "n"] or sizes
    if wishes.n is None and len(sizes) != 1:
        named = f" named by {survey.names(system)}" if system else ""
        several = f"several columns that could be n, {survey.names(sizes)}"
        raise DataError(
            f"This is a summary of {count(len(grid.cells), 'system')}{named}, with "
            f"{several if sizes else 'no column headed n'}. Give the sample size: how many "
            "replications are behind each mean.",
            "n",
        )
    size = sizes[0] if wishes.n is None else None
    return Plan(
        "summary", system, (means[0],), None, _spread(survey, kinds, wishes), size, wishes.n
    )


def series(survey: Survey) -> dict[str, list[int]]:
    """Return the runs of headings like rep1, rep2, …, each under the pattern that matches it."""
    found = defaultdict(list)
    for j in survey.free:
        if pattern := headings.numbered_replication(survey.grid.titles[j]):
            found[pattern].append(j)
    return {pattern: columns for pattern, columns in found.items() if len(columns) > 1}


def matching(survey: Survey, pattern: str) -> list[int]:
    """Return the columns that a pattern such as split*_score matches. Brackets are plain text."""
    plain = re.sub(r"[\[\]]", lambda found: f"[{found[0]}]", pattern.casefold())
    return [j for j in survey.free if fnmatchcase(survey.grid.names[j].casefold(), plain)]


def rows(survey: Survey, wishes: Wishes) -> Plan:
    """Plan a table with a row for each system and a column for each replication."""
    found, grid = series(survey), survey.grid
    if wishes.value is not None:
        values = found.get(wishes.value) or matching(survey, wishes.value)
        if len(values) < 2:
            raise DataError(
                f"{quote(wishes.value)} matches {count(len(values), 'column')}, and the rows "
                "layout needs one for each replication. Use * for what varies in "
                f"{listing(grid.names, 12)}.",
                "value",
                fixes=[{"value": pattern} for pattern in list(found)[:3]],
            )
    elif len(found) > 1:
        message = f"Several sets of columns hold replications. Choose the value: {listing(found)}."
        raise DataError(message, "value", fixes=[{"value": one} for one in list(found)[:3]])
    elif found:
        (values,) = found.values()
    else:
        values = [j for j in survey.measures if survey.roles[j] != "system"]
        # Without a column of words, names can be told from results only by a heading unlike theirs.
        plain = [j for j in values if not headings.names_statistic(grid.titles[j])]
        if not (wishes.system or survey.words) and values[:1] == [0] and survey.heads_names(plain):
            values = values[1:]
    if wishes.value is None and not found:
        values = survey.without_derived(values, by_name=True)
    if len(values) < 2:
        raise DataError(
            "The rows layout needs at least two columns of replications. Choose another.", "layout"
        )
    others = {j for columns in found.values() for j in columns} | survey.account.columns.keys()
    return Plan(
        "rows",
        _names(survey, wishes, {*values, *(j for j in others if j > values[0])}),
        tuple(values),
    )
