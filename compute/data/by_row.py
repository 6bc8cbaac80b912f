"""Plans for tables with a row for each system: summaries, and replications side by side."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase

from compute.data import headings
from compute.data.plan import Plan, Spread, Wishes
from compute.data.survey import Survey
from compute.data.table import DataError, count, listing, quote, text
from compute.support.names import SPREADS

MOST_HEADINGS = 2000
_LEVELS = ("confidence", "confidencelevel", "conflevel", "cilevel")
Columns = dict[str, list[int]]


def _names(survey: Survey, wishes: Wishes, taken: set[int]) -> tuple[int, ...]:
    """Return the columns that tell the rows apart."""
    if wishes.system:
        return wishes.system
    rest = [j for j in survey.free if j not in taken and j not in survey.empty][:MOST_HEADINGS]
    titles = survey.grid.titles
    rest = [j for j in rest if titles[j] == "sigma" or not headings.names_statistic(titles[j])]
    named = [j for j in rest if survey.roles[j] == "system" or j in survey.words]
    # Parameters stand to the left of the results.
    before = [j for j in rest if j < min(taken) and j not in survey.counters]
    headed = [j for j in named if survey.roles[j] == "system"]
    for group in (headed, [j for j in named if j in survey.words], before):
        if len(alone := [j for j in group if not survey.repeats(j)]) == 1:
            return (alone[0],)
    factors = [j for j in sorted({*named, *before}) if survey.varies(j)]
    if metric := [j for j in factors if survey.roles[j] == "metric"]:
        # Where metrics are listed, other words say whose they are: a server's, say.
        factors = [j for j in factors if j in headed] or [j for j in factors if j not in metric]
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


def _stated(survey: Survey) -> dict[str, Columns]:
    """Return the columns that are headed as statistics, by metric ("" for none) and by kind."""
    grid, found = survey.grid, defaultdict[str, Columns](lambda: defaultdict(list))
    columns = [j for j in survey.free if j not in survey.words] * (
        len(survey.free) <= MOST_HEADINGS
    )
    said = {j: kind for j in columns if (kind := headings.statistic(grid.titles[j]))}
    means = [j for j in said if said[j][0] == "mean"]
    spreads = [j for j in said if said[j][0] in SPREADS]
    for j in spreads:
        # Left of the mean, s or sigma is a setting if the spread follows.
        if headings.key(grid.titles[j]) in ("s", "sigma") and j < min(means or [0]) < spreads[-1]:
            del said[j]
    bare = [j for j in spreads if j in said and not said[j][1]]
    if len({said[j] for j in bare}) < len(bare) or (bare and len(means) > 1):
        # As in "wait, sd, cost, sd": a spread that names no metric is of the column before it.
        owners = {
            j: max((at for at in columns if at < j and at not in bare), default=j) for j in bare
        }
        if len(set(owners.values())) > 1:
            for j, at in owners.items():
                if at in means or not headings.names_statistic(grid.titles[at]):
                    name = (at in means and said[at][1]) or grid.names[at]
                    said[at], said[j] = ("mean", name), (said[j][0], name)
    for j, (statistic, name) in sorted(said.items()):
        found[name][statistic].append(j)
    plain = {headings.key(grid.titles[j]): j for j in columns}
    for name, kinds in found.items():
        # As in "wait, wait_sd".
        if name and "mean" not in kinds and name.replace(" ", "") in plain:
            kinds["mean"] = [plain[name.replace(" ", "")]]
    for name, j in plain.items():
        # As in caret's "RMSE, RMSESD".
        if len(name) > 2 and f"{name}sd" in plain and plain[f"{name}sd"] not in said:
            found[name].update(mean=[j], sd=[plain[f"{name}sd"]])
    return found


def metrics(survey: Survey) -> dict[str, Columns]:
    """Return each metric that has a mean and a spread, with its columns by kind of statistic."""
    grid, found = survey.grid, _stated(survey)
    shared, means = found.get("", {}), [name for name in found if "mean" in found[name]]
    spread = [j for kind in SPREADS for j in shared.get(kind, [])]
    # As in "policy, wait, sd, n".
    if not means and "n" in shared and spread:
        others = [j for j in survey.measures if not headings.names_statistic(grid.titles[j])]
        if min(spread) - 1 in (*others[-1:], *survey.measures[-3:]):
            found[""]["mean"], means = [min(spread) - 1], [""]
    # "Run count" holds for every metric. "n_servers" is no sample size.
    counted = [name for name in found if name not in means and headings.counts_runs(name)]
    sizes = shared.get("n") or [j for name in counted for j in found[name].get("n", [])]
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
    titles, first = survey.grid.titles, survey.grid.cells[0]
    # The level is in the heading, or in a column of its own.
    levels = [j for j in survey.measures[:50] if headings.key(titles[j]) in _LEVELS]
    stated = headings.confidence(titles[columns[0]])
    for level in (survey.numbers(j)[0] for j in levels if not survey.varies(j)):
        level = level / 100 if level > 1 else level
        stated = stated or (float(level) if 0.5 <= level < 1 else None)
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
    mean, own = (titles[j] + text(first[j]) for j in (kinds["mean"][0], columns[0]))
    if "%" in own and "%" not in mean and not headings.confidence(titles[columns[0]]):
        survey.account.doubt(
            f"Column {survey.names(columns[:1])} is in percent, and the means are not. It was read "
            "as it stands. If it is a share of the mean, write it in the unit of the mean."
        )
    survey.account.notes.append(note.replace(" was ", " were ") if columns[1:] else note)
    survey.account.assumed.append(f"{survey.names(columns)} taken as the {what}")
    return Spread(taken, columns, confidence)


def _words(pattern: str) -> str:
    return re.sub(r"[\W_]+", " ", pattern.casefold())


def _sizes(survey: Survey, size: int, mean: int, system: tuple[int, ...]) -> None:
    """Say where the sample sizes come from, and warn if they may be the size of a problem."""
    survey.account.assumed.append(f"sample sizes from {survey.names([size])}")
    names_rows = not system and not survey.repeats(size)
    if size < mean and (names_rows or headings.key(survey.grid.titles[size]) == "size"):
        name = survey.grid.names[size]
        survey.account.doubt(
            f"Column {quote(name)} was read as the number of replications, but it stands where "
            "a setting would. If it is one, give the sample size instead.",
            {"system" if names_rows else "ignore": [name]},
        )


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
        if owners := [j for own in found.values() for j in own["mean"]]:
            survey.account.doubt(
                f"The spread stands with column {survey.names(owners[:1])}, and may not be that "
                f"of {quote(wishes.value)}."
            )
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
            fixes=[{"value": one} for one in series(survey) if name and name in _words(one)],
        )
    size = sizes[0] if wishes.n is None else None
    spread = _spread(survey, kinds, wishes)
    if size is not None:
        _sizes(survey, size, means[0], system)
    return Plan("summary", system, (means[0],), None, spread, size, wishes.n)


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
