"""What the names of several files stand for, and how their replications follow one another."""

import re
from dataclasses import replace

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import floats
from compute.data.formats import folders
from compute.data.formats.tools import Export
from compute.data.layouts import metrics, rows, runs, true_false
from compute.data.layouts.long import FEW, label_columns
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import folded, listing, quote
from compute.data.samples import Samples, Summary

ROLE = "names the file"
_WHERE_RUN = re.compile(r"(host|node|machine|worker|device|gpu|cpu|os|user)(name)?|commit|branch")
_WITHIN_RUNS = re.compile(r"(?i)episode|epoch|step|iter|generation|round|fold")


def _is_steady(grid: Grid, j: int) -> bool:
    """Tell whether a column has one value in each file."""
    file = grid.added[0]
    return bool(grid.groups([file, j]).max() == grid.labels(file)[0].max())


def _is_value(grid: Grid, j: int, choices: Choices) -> bool:
    return folded(grid.names[j]) == folded(choices.options.value or "")


def _either(grid: Grid, j: int) -> DataError:
    file = grid.added[0]
    return DataError(
        f"The systems could be the files ({listing(grid.labels(file)[1], 4)}) or the values in "
        f"column {quote(grid.names[j])} ({listing(grid.labels(j)[1], 4)}). "
        "Choose the system column.",
        "system",
        fixes=[{"system": [grid.names[at]]} for at in (file, j)],
    )


def _word_names_systems(profile: Profile, j: int) -> bool:
    """Tell whether a column of labels names the systems, and not something within or about one."""
    grid, file = profile.grid, profile.grid.added[0]
    title, labels, files = grid.titles[j], grid.labels(j)[1], grid.labels(file)[1]
    if profile.heads_systems(j):
        return True
    is_series = folders.is_series(files)
    if profile.roles[j] in ("metric", "time") or headings.is_outcome(title):
        return False
    if kind := headings.aside(title):
        # Numbered files are as often runs, of which each "benchmark" is a system.
        if kind == "instance" and is_series:
            raise _either(grid, j)
        return False
    if _is_steady(grid, j):
        if len(labels) < len(files) and not is_series and _WHERE_RUN.fullmatch(headings.key(title)):
            raise _either(grid, j)
        # A date or a job's number is no name.
        return sum(map(str.isdigit, labels[0])) < 6
    if is_series or not profile.tell_apart([file, j]) or len(grid.cells) < len(files) * len(labels):
        return True
    raise _either(grid, j)


def _naming(profile: Profile, choices: Choices) -> int | None:
    """Return the column that names the systems, or None to leave that to the usual signs."""
    grid, file, options = profile.grid, profile.grid.added[0], choices.options
    files = grid.labels(file)[0]
    sizes = np.bincount(files)
    if metrics.metrics(profile) or rows.series(profile) or options.n or options.layout == "rows":
        named = (j for j in profile.free if j in profile.words or profile.roles[j] == "system")
        if any(map(profile.varies, named)):
            return None
        if sizes.max() == 1:
            return file
    labels = [j for j in label_columns(profile) if profile.varies(j)]
    if any(_word_names_systems(profile, j) for j in labels):
        return None
    results = [
        j
        for j in profile.measures[:FEW]
        if not _is_value(grid, j, choices)
        and not runs.is_step(profile, j, files)
        and not (_WITHIN_RUNS.search(grid.titles[j]) and profile.labelled(j) == "plainly")
        and not (sizes.min() > 2 and _is_steady(grid, j))
    ]
    is_single = len(results) <= (options.value is None)
    first = Profile(grid.only(files == 0), set(), Log())
    numbered = [j for j in results if first.labelled(j) == "plainly" and profile.labelled(j)]
    if numbered and (options.value or not is_single):
        is_plain = len(numbered) == 1 and (options.value or len(results) == 2)
        return numbered[0] if is_plain else None
    # Settings stand left of the results, and may come in any order.
    value = next((j for j in profile.measures[:FEW] if _is_value(grid, j, choices)), 0)
    for j in (j for j in results if j < value and first.labelled(j) and profile.whole(j)):
        if set(grid.labels(j)[1]) != {"0", "1"}:
            raise _either(grid, j)
    titles = [grid.titles[j] for j in results]
    are_metrics = len(headings.measurements(titles)) > 1 and not headings.one_series(titles)
    return file if is_single or are_metrics or options.value or options.layout else None


def _reused_seed(grid: Grid, j: int, row: int, log: Log) -> None:
    file = grid.names[grid.added[0]]
    log.doubt(
        f"Row {grid.row(row)} runs a system again on {quote(grid.names[j])} "
        f"{quote(grid.cells[row, j])} of an earlier file, so the files may be different tasks or "
        "systems. Each row was counted as a replication. Answer for each file, name the systems "
        "by the files, or average the rows of each seed.",
        {"by": file},
        {"system": [file]},
        {"per": grid.names[j]},
    )


def _counting_on(profile: Profile, choices: Choices, log: Log) -> Grid:
    """Return the table with its counts of rows running on, where they restart in each file."""
    grid = profile.grid
    is_long = choices.options.value or len(choices.system) == 1 or choices.options.layout == "long"
    is_long = is_long or any(map(profile.varies, label_columns(profile)))
    files = grid.labels(grid.added[0])[0]
    first = Profile(grid.only(files == 0), profile.taken, Log())
    found = [j for j in first.counters if not (is_long and j in first.replications)]
    if not is_long and choices.options.per is None:
        found += [j for j in first.measures[:1] if len(first.grid.cells) > 2 and first.counts(j)]
        if choices.replication is not None and choices.replication not in grid.added:
            found.append(choices.replication)
    if not (found := [j for j in found if not first.repeats(j)]):
        return grid
    # Files of other systems may well share their seeds.
    is_alike = len({part.columns for part in grid.parts}) == 1
    for j in (j for j in found if is_alike and "seed" in grid.titles[j].casefold()):
        if not (is_new := runs.firsts(grid.labels(j)[0])).all():
            _reused_seed(grid, j, int(is_new.argmin()), log)
    cells = grid.cells.copy()
    cells[:, found] = np.arange(1.0, len(cells) + 1).astype(object)[:, None]
    return replace(grid, cells=cells)


def settled(grid: Grid, choices: Choices, export: Export | None, log: Log) -> tuple[Grid, Choices]:
    """Let the files name the systems if nothing else does, and otherwise set their names aside."""
    if not grid.parts:
        return grid, choices
    file, taken = grid.added[0], choices.taken(grid)
    counted = true_false.as_numbers(grid, list(range(min(file, FEW))), Log())
    profile = Profile(counted, {*taken, *grid.added}, Log())
    is_open = not choices.system and choices.options.layout != "wide"
    if is_open and file not in taken and profile.varies(file):
        found = (None if export.system else file) if export else _naming(profile, choices)
        choices = replace(choices, system=() if found is None else (found,))
    spare = set(grid.added) - choices.taken(grid)
    log.columns |= dict.fromkeys(spare, ROLE)
    if file in spare and profile.varies(file):
        log.notes.append(f"The files were stacked. Column {quote(grid.names[file])} names them.")
    if file not in choices.system:
        grid = _counting_on(Profile(grid, {*taken, *grid.added}, Log()), choices, log)
    return grid, replace(choices, ignored=choices.ignored | spare)


def _all_numbered(grid: Grid, schema: Schema, j: int, log: Log) -> Grid:
    """Return a long table with each system's rows numbered, in files that do not number them."""
    lacking = [at for at, part in enumerate(grid.parts) if j not in part.columns]
    files = grid.part_of(grid.rows)
    if not (is_bare := np.isin(files, lacking)).any():
        return grid
    own = grid.groups(schema.system) * len(grid.parts) + files
    order, cells = np.argsort(own, kind="stable"), grid.cells.copy()
    places = np.arange(len(own)) - np.searchsorted(own[order], own[order])
    first = np.fmin.reduce(floats(cells[~is_bare, j]), initial=1.0)
    cells[is_bare, j] = (first + places[order.argsort()])[is_bare]
    names = listing((grid.parts[at].name for at in lacking), 3)
    log.notes.append(f"With no column {quote(grid.names[j])}, {names} was numbered by its order.")
    return replace(grid, cells=cells)


def renumbered(grid: Grid, schema: Schema, choices: Choices, log: Log) -> Grid:
    """Return the table with new numbers for replications whose numbers an earlier file has used."""
    j = schema.replication
    if not grid.parts or j is None or j in grid.added or schema.layout not in ("long", "wide"):
        return grid
    is_seed = "seed" in grid.titles[j].casefold()
    if is_seed and choices.options.per is not None:
        return grid
    if schema.layout == "long" and not is_seed and choices.options.per is None:
        grid = _all_numbered(grid, schema, j, log)
    slots, files = runs.of_rows(grid, schema), grid.part_of(grid.rows)
    if schema.layout == "wide":
        kinds = [part.columns & set(schema.system) for part in grid.parts]
        slots = slots * len(kinds) + np.array([kinds.index(kind) for kind in kinds])[files]
    # How many earlier files have each row's system and number.
    both, at = np.unique(slots * len(grid.parts) + files, return_inverse=True)
    slots = both // len(grid.parts)
    earlier = (np.arange(len(both)) - np.searchsorted(slots, slots))[at]
    codes, labels = grid.labels(j)
    if not (again := (earlier > 0) & np.array(list(map(bool, labels)))[codes]).any():
        return grid
    if is_seed:
        _reused_seed(grid, j, int(again.argmax()), log)
    else:
        log.notes.append(
            f"Column {quote(grid.names[j])} starts again in a later file, and was numbered on."
        )
    cells, numbers = grid.cells.copy(), floats(grid.cells[:, j])
    if np.isnan(numbers).any():
        pairs = zip(codes[again].tolist(), earlier[again].tolist(), strict=True)
        cells[again, j] = [f"{labels[code]} ({times + 1})" for code, times in pairs]
    else:
        cells[again, j] = (numbers + earlier * (np.ptp(numbers) + 1))[again]
    return replace(grid, cells=cells)


def absent(grid: Grid, schema: Schema) -> int:
    """Count the cells of a wide table that are empty only because a file lacks the column."""
    if not grid.parts or schema.layout != "wide":
        return 0
    lacking = np.array([len(set(schema.system) - part.columns) for part in grid.parts])
    return int(lacking[grid.part_of(grid.rows)].sum())


def side_by_side(samples: Summary, grid: Grid, schema: Schema) -> Summary:
    """Pair wide files by row, if each takes up all its systems from the same replication."""
    if not (grid.parts and isinstance(samples, Samples) and schema.layout == "wide"):
        return samples
    files = grid.part_of(grid.rows)
    has = np.array([[j in part.columns for j in schema.system] for part in grid.parts])
    sizes = has * np.bincount(files, minlength=len(has))[:, None]
    starts = sizes.cumsum(axis=0) - sizes
    if has.all() or any(len(set(own[held])) > 1 for own, held in zip(starts, has, strict=True)):
        return samples
    matched = np.full_like(samples.matched, np.nan)
    for at, is_own in enumerate(has[files].T):
        matched[: is_own.sum(), at] = np.asarray(samples.matched)[is_own, at]
    return replace(samples, matched=matched[~np.isnan(matched).all(axis=1)])
