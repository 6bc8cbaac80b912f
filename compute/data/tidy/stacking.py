"""One table from those of several files, with a column that names the file.

Rows are numbered on through the files, so that one number can still pick any of them.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from compute.data.cells import numbers
from compute.data.formats import folders
from compute.data.formats.sources import Source, naming
from compute.data.formats.tools import Export
from compute.data.model.errors import DataError, Doubt, Fix
from compute.data.model.grid import MAX_CELLS, Grid, Part, is_sparse
from compute.data.model.log import BY_REQUEST, DATA, Log
from compute.data.model.options import Options
from compute.data.model.text import Cells, folded, listing, quote, text
from compute.data.tidy import preparing
from compute.data.tidy.first_row import HEAD


@dataclass
class _File:
    name: str
    source: Source
    before: int
    grid: Grid
    export: Export | None
    log: Log


def _shifted(fixes: tuple[Fix, ...] | list[Fix], by: int) -> tuple[Fix, ...]:
    rows = ("skip_rows", "use_rows")
    return tuple(
        {name: [n + by for n in given] if name in rows else given for name, given in fix.items()}
        for fix in fixes
    )


def _repeats_headings(source: Source, known: set[str]) -> bool:
    """Tell whether a file starts with earlier files' headings, which may look like numbers."""
    if source.cells is None or not len(source.cells):
        return False
    first = {text(cell) for cell in source.cells[0]} - {""}
    return bool(first) and first <= known


def _prepared(name: str, source: Source, before: int, options: Options, known: set[str]) -> _File:
    span = len(source.table)
    skip, use = (
        [n - before for n in rows if before < n <= before + span]
        for rows in (options.skip_rows, options.use_rows)
    )
    header = True if options.header is None and _repeats_headings(source, known) else options.header
    log = Log(notes=list(source.notes), insisted=frozenset(use))
    with naming(name):
        try:
            own = replace(options, skip_rows=skip, use_rows=use, header=header)
            return _File(name, source, before, *preparing.prepared(source, own, log), log)
        except DataError as error:
            error.fixes = _shifted(list(error.fixes), before)
            raise


def _one_decimal_mark(files: list[_File]) -> None:
    """Turn numbers with a decimal comma into plain ones, unless all files write them alike."""
    is_alike, marks = len({file.source.delimiter for file in files}) == 1, []
    for file in files:
        head = file.grid.cells[:HEAD]
        try:
            with naming(file.name):
                marks.append(numbers.decimal_mark(head, head, file.source.delimiter, []))
        except DataError:
            if not is_alike:
                raise
            marks.append("")
    if "," not in marks or (is_alike and "." not in marks):
        return

    def plain(cell: object) -> object:
        is_marked = isinstance(cell, str) and ("," in cell or "." in cell)
        return cell if not is_marked or (found := numbers.number(cell, ",")) is None else found

    for file in (file for file, mark in zip(files, marks, strict=True) if mark != "."):
        cells = np.asarray(np.frompyfunc(plain, 1, 1)(file.grid.cells))
        file.grid = replace(file.grid, cells=cells)
        file.log.notes.append("Numbers have a decimal comma.")


def _headed_alike(file: _File, first: _File) -> None:
    """Give a file without a header the first file's, or refuse to guess which column is which."""
    own, model = file.grid, first.grid
    if (file.export and file.export.tool) != (first.export and first.export.tool):
        raise DataError(
            f"{quote(first.name)} and {quote(file.name)} were written by different tools. "
            "Give files of one kind."
        )
    if own.header and model.header:
        return
    if own.header or len(own.names) != len(model.names):
        bare, other = (first, file) if own.header else (file, first)
        raise DataError(
            f"{quote(bare.name)} has no header, so its columns cannot be matched with those of "
            f"{quote(other.name)}. Give every file a header."
        )
    if model.header:
        file.grid = replace(own, titles=model.titles, names=model.names, header=True)
        file.log.notes.append(f"The columns were taken to be those of {quote(first.name)}.")


def _placed(files: list[_File]) -> tuple[dict[str, str], list[list[int]]]:
    """Return every column's title by its name, and where each file's columns go."""
    titles: dict[str, str] = {}
    at: dict[str, int] = {}
    places = []
    for grid in (file.grid for file in files):
        own = set(grid.names)
        alike = {folded(name): name for name in titles if name not in own}
        names = [name if name in titles else alike.pop(folded(name), name) for name in grid.names]
        for name, title in zip(names, grid.titles, strict=True):
            titles.setdefault(name, title)
            at.setdefault(name, len(at))
        places.append([at[name] for name in names])
    return titles, places


def _labels(names: list[str], titles: dict[str, str]) -> dict[str, list[str]]:
    """Return the columns that say where each file's rows come from."""
    homes = [name.replace("\\", "/").rpartition("/")[0] or "." for name in names]
    found = {"file": folders.labels(names)}
    found |= zip(("prefix", "suffix"), folders.halves(names), strict=False)
    if 1 < len(set(homes)) < len(homes):
        found["folder"] = folders.differing(homes)
    groups = folders.groups(names)
    # Where the folders are those groups, one column will do.
    is_new = {len({*groups}), len({*homes})} != {len({*zip(groups, homes, strict=False)})}
    if groups and is_new:
        found["group"] = groups
    taken = set(map(folded, titles))
    ways = {kind: (kind, f"{kind} name", f"source {kind}", f"{kind} read") for kind in found}
    return {
        next((way for way in ways[kind] if way not in taken), f"({kind})"): labels
        for kind, labels in found.items()
    }


def _cells(files: list[_File], places: list[list[int]], width: int) -> Cells:
    height = sum(len(file.grid.cells) for file in files)
    if height * width > MAX_CELLS or is_sparse(
        height, width, sum(f.grid.cells.size for f in files)
    ):
        raise DataError(
            f"Together the files span {height:,} rows and {width:,} columns, which is too many. "
            "Give fewer files, or head their columns alike."
        )
    cells, top = np.full((height, width), "", dtype=object), 0
    for file, place in zip(files, places, strict=True):
        cells[top : (top := top + len(file.grid.cells)), place] = file.grid.cells
    return cells


def _export(files: list[_File], places: list[list[int]], grid: Grid) -> Export | None:
    """Return the roles that a tool gives the columns of its files."""
    each = [(file.export, place) for file, place in zip(files, places, strict=True) if file.export]
    if not each:
        return None
    system, measures, selectors = (
        sorted({place[j] for export, place in each for j in getattr(export, role)})
        for role in ("system", "measures", "selectors")
    )
    first = each[0][0]
    table = list(grid.titles), grid.cells, grid.rows
    return Export(first.tool, *table, system, measures, first.replication, [], tuple(selectors))


def _record(files: list[_File], log: Log) -> None:
    """Add what was noticed in each file, saying once what holds for several."""
    notes = defaultdict(list)
    for file in files:
        for note in dict.fromkeys(file.log.notes):
            notes[note].append(file.name)
        log.doubts += [
            Doubt(f"In {quote(file.name)}: {one.message}", _shifted(list(one.fixes), file.before))
            for one in file.log.doubts
        ]
        log.units |= file.log.units
        is_end = file is files[0] or file is files[-1]
        log.outside += [
            replace(line, number=line.number + file.before)
            for line in file.log.table().lines
            if line.role == BY_REQUEST or (is_end and line.role != DATA)
        ]
    for title in log.units:
        units = {file.log.units[title]: file.name for file in files if title in file.log.units}
        if len(units) > 1:
            log.doubt(
                f"Column {quote(title)} is in different units ({listing(units, 3)}) in "
                f"{listing(units.values(), 3)}, which were not converted. Use one unit."
            )
    log.notes.append(f"Read {len(files):,} files: {listing((file.name for file in files), 6)}.")
    log.notes += [
        f"In {'every file' if len(names) == len(files) else listing(names, 4)}: {note}"
        for note, names in notes.items()
    ]


def stacked(source: Source, options: Options, log: Log) -> tuple[Grid, Export | None]:
    """Return the tables of a source's files, one under another. Columns match by heading."""
    files: list[_File] = []
    before, known = 0, set[str]()
    for name, own in source.parts.items():
        files.append(file := _prepared(name, own, before, options, known))
        _headed_alike(file, files[0])
        before += max(len(own.table), int(file.grid.rows.max(initial=0)))
        known.update(file.grid.titles)
    if options.decimal is None:
        _one_decimal_mark(files)
    titles, places = _placed(files)
    labels = _labels(list(source.parts), titles)
    cells = _cells(files, places, len(titles) + len(labels))
    sizes = [len(file.grid.cells) for file in files]
    cells[:, len(titles) :] = np.repeat(np.array([*labels.values()], object).T, sizes, axis=0)
    grid = log.shown = Grid(
        cells,
        np.concatenate([file.grid.rows + file.before for file in files]),
        (*titles.values(), *labels),
        (*titles, *labels),
        files[0].grid.header,
        tuple(
            Part(file.name, file.before, frozenset(place))
            for file, place in zip(files, places, strict=True)
        ),
        tuple(range(len(titles), cells.shape[1])),
    )
    _record(files, log)
    return grid, _export(files, places, grid)
