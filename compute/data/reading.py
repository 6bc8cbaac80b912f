"""Reading replications from a file, a DataFrame or a mapping.

A source passes through the folders beside this file: `formats` opens it, `tidy` finds its table,
`layouts` decides what each column is for and groups the values, and `checks` doubts the result.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from compute.data.checks import (
    absent,
    direction,
    further_runs,
    stacks,
    stand_ins,
    structure,
    values,
)
from compute.data.formats import printed, sources
from compute.data.formats.files import NamedFile
from compute.data.formats.tools import Export
from compute.data.layouts import (
    batches,
    detection,
    file_column,
    grouping,
    questions,
    runs,
    true_false,
    wording,
)
from compute.data.layouts.profile import Profile
from compute.data.model.compared import Compared
from compute.data.model.errors import DataError, Doubt
from compute.data.model.grid import Grid
from compute.data.model.log import BY_REQUEST, REQUIRED, Log
from compute.data.model.options import Choices, Options, takes_options
from compute.data.model.preview import Table
from compute.data.model.schema import Schema
from compute.data.model.text import count, folded, listing, quote
from compute.data.samples import Summary
from compute.data.tidy import filtering, preparing, stacking, statistic_rows
from compute.support.names import LAYOUTS

__all__ = ["LAYOUTS", "DataError", "NamedFile", "Reading", "Table", "read"]

Found = TypeVar("Found")


@dataclass(frozen=True)
class Reading:
    """The samples, and how the source was understood.

    Attributes
    ----------
    layout : {"wide", "long", "summary", "rows"}
    system : tuple of str
        The columns that name the systems or, in a wide table, that are the systems.
    value, replication : str or None
        The column of measurements (of means, in a summary), and the one that numbers them.
        In the rows layout, the first and last columns of measurements.
    missing : int
        How many values were missing.
    notes : tuple of str
        Sentences on what was skipped or assumed.
    account : str
        One line on how the source was read.
    doubts : tuple
        Reasons to think the reading wrong, each with a `message` and the `fixes` that change it.
    smaller_is_better : str
        The heading or unit that suggests so, if any does.
    compared : Compared
        The sentence that an answer opens with. `str` gives it as plain text.
    batch : int
        How many consecutive values each replication is the mean of.
    if_smaller : tuple
        Doubts that `directed` adds if smaller is better.
    is_file_per_system : bool
        Whether the files' names name the systems.
    """

    samples: Summary
    table: Table
    layout: str
    system: tuple[str, ...]
    value: str | None
    replication: str | None
    missing: int
    notes: tuple[str, ...]
    account: str = ""
    doubts: tuple[Doubt, ...] = ()
    smaller_is_better: str = ""
    compared: Compared = field(default_factory=Compared)
    batch: int = 1
    if_smaller: tuple[Doubt, ...] = ()
    is_file_per_system: bool = False

    def directed(self, minimize: bool, maximize: bool) -> "Reading":
        """Return it with the doubts that follow from the direction, or from giving none."""
        if minimize and maximize:
            raise ValueError("Smaller and larger cannot both be better. Choose one.")
        if minimize:
            return replace(self, doubts=self.doubts + self.if_smaller, if_smaller=())
        if maximize or not self.smaller_is_better:
            return self
        return replace(self, doubts=(direction.doubt(self.smaller_is_better), *self.doubts))


def _account(schema: Schema, grid: Grid, samples: Summary, tool: str, assumed: list[str]) -> str:
    """Say in one line how the source was read."""
    low, high = int(samples.n.min()), int(samples.n.max())
    naming = listing(grid.names[j] for j in schema.system) if schema.system else "their order"
    taken = " to ".join(quote(grid.names[j]) for j in schema.ends)
    if schema.layout == "wide":
        naming, taken = "their headings", "their columns"
    kind = "means" if schema.spread else "values" if schema.size is None else "successes"
    parts = [
        f"{len(samples.n):,} systems named by {naming}",
        f"{kind} from {taken}",
        f"{f'{low:,} to ' * (low < high)}{high:,} replications each",
    ]
    return f"{tool + ', ' if tool else ''}{schema.layout} layout: {'; '.join([*parts, *assumed])}."


def _without_statistics(grid: Grid, schema: Schema, log: Log) -> Grid:
    """Leave out the rows of statistics that can be told only once the columns are known."""
    if schema.size is not None:
        return statistic_rows.grand_total(grid, schema.values[0], schema.size, log)
    if schema.layout != "long":
        return grid
    value, replication = schema.values[0], schema.replication
    if len(schema.system) == 1:
        grid = statistic_rows.subtotals(grid, schema.system[0], value, log)
    if replication is not None:
        codes, _ = grouping.systems(grid, schema.system)
        grid = statistic_rows.among_replications(grid, codes, value, replication, log)
    codes, _ = grouping.systems(grid, schema.system)
    return statistic_rows.after_each_system(grid, codes, value, replication, log)


def narrowed(
    source: sources.Source, options: Options, log: Log, *, as_is: bool = False
) -> tuple[Grid, Choices, Export | None]:
    """Return the rows of an open source that are to be read."""
    if options.sheet is not None and source.sheet is None:
        raise DataError(
            "Only a workbook, or JSON with several tables, has sheets. Leave the sheet open.",
            "sheet",
        )
    grid, export = (
        stacking.stacked(source, options, log)
        if source.parts
        else preparing.prepared(source, options, log, as_is=as_is)
    )
    grid, filters = filtering.matching(grid, options.where, log.notes)
    log.filtered = grid
    log.columns |= dict.fromkeys(filters, "picks the rows")
    others = {j for j, name in enumerate(grid.names) if folded(name) in log.elsewhere}
    log.columns |= dict.fromkeys(others, REQUIRED)
    return grid, Choices.of(options, grid, filters | others), export


def decided(
    grid: Grid, choices: Choices, export: Export | None, log: Log
) -> tuple[Profile, Schema, Choices]:
    """Decide what each column is for."""
    log.ignore(grid, sorted(choices.ignored), BY_REQUEST)
    choices = runs.without_steps(grid, choices, log)
    grid, choices = file_column.settled(grid, choices, export, log)
    if not export:
        grid, choices = true_false.read_outputs(grid, choices, log)
    profile = Profile(grid, choices.taken(grid), log)
    absent.refuse_all_missing(profile, choices)
    schema = (
        detection.from_tool(profile, choices, export)
        if export
        else detection.decide(profile, choices)
    )
    runs.refuse_unfit(schema, choices)
    log.record(schema)
    return profile, schema, choices


def checked(profile: Profile, schema: Schema, choices: Choices, export: Export | None) -> Profile:
    """Leave out the rows that are no data, and check a schema against the rest."""
    log = profile.log
    stacks.check(profile.grid, schema, choices, log)
    grid = profile.grid = file_column.renumbered(profile.grid, schema, choices, log)
    if not export:
        grid = profile.grid = _without_statistics(grid, schema, log)
    if schema.layout in ("wide", "long"):
        for counter in profile.counters[:1]:
            statistic_rows.unnumbered(grid, counter, log)
    rows = None if schema.layout == "wide" else grouping.systems(grid, schema.system)[0]
    if choices.system or not export:
        structure.check(profile, schema, choices, rows)
    if schema.layout != "summary" and schema.system + schema.values and not log.doubts:
        stand_ins.check(profile, schema, rows)
    return profile


def preview(source: sources.Source, log: Log) -> Table:
    """Describe a source, as far as it has been understood."""
    return replace(log.table(), sheets=source.sheets, sheet=source.sheet)


def finished(
    source: sources.Source,
    profile: Profile,
    schema: Schema,
    choices: Choices,
    export: Export | None,
    *,
    as_is: bool = False,
) -> Reading:
    """Group the values that a schema picks, and say how they were read."""
    grid, log, options = profile.grid, profile.log, choices.options
    if source.has_unsaved:
        absent.refuse_unsaved(grid, schema)
    spelling = grouping.Spelling(options.decimal, source.delimiter, log.notes)
    lost, padding = None, file_column.absent(grid, schema)
    if options.per is not None:
        profile, lost = runs.averaged(profile, schema, spelling)
        grid = profile.grid
    with batches.even_if_few(batch := options.batch or 1):
        samples, missing = grouping.BUILDERS[schema.layout](grid, schema, spelling)
    missing = (missing if lost is None else lost) - padding
    if not as_is:
        values.check(profile, schema, choices, samples)
        further_runs.check(grid, schema, samples, log)
    samples = file_column.side_by_side(samples, grid, schema)
    if batch > 1:
        samples = batches.batched(samples, batch, log.notes)
    if len(schema.system) == len(grid.names):
        missing -= source.padding
    if missing:
        log.notes.append(f"{count(missing, 'value')} {'was' if missing == 1 else 'were'} missing.")
    return Reading(
        samples,
        preview(source, log),
        schema.layout,
        tuple(grid.names[j] for j in schema.system),
        " to ".join(grid.names[j] for j in schema.ends) or None,
        None if schema.replication is None else grid.names[schema.replication],
        missing,
        tuple(dict.fromkeys(log.notes)),
        _account(schema, grid, samples, export.tool if export else "", log.assumed),
        tuple(log.doubts),
        "" if as_is else direction.sign(grid, schema, export.selectors if export else (), log),
        wording.compared(grid, schema, choices, samples, "runs" if export else "rows"),
        batch,
        tuple(log.if_smaller),
        schema.system == grid.added[:1] != (),
    )


def _reading(source: sources.Source, options: Options, log: Log) -> Reading:
    grid, choices, export = narrowed(source, options, log)
    profile, schema, choices = decided(grid, choices, export, log)
    return finished(source, checked(profile, schema, choices, export), schema, choices, export)


def _as_is(source: sources.Source, options: Options, log: Log) -> Reading:
    """Read every column as a system, whatever it is called."""
    grid, choices, export = narrowed(source, options, log, as_is=True)
    columns = set(range(len(grid.names)))
    schema = Schema("wide", tuple(sorted(columns - choices.ignored)))
    log.record(schema)
    profile = Profile(true_false.as_numbers(grid, list(schema.system), log), columns, log)
    return finished(source, profile, schema, choices, export, as_is=True)


def asking(
    source: Any,
    said: Options,
    limit: int | None,
    reader: Callable[[sources.Source, Options, Log], Found],
    elsewhere: Iterable[str] = (),
) -> Found:
    """Open a source for a `reader`, and give any question that it raises the table to answer by."""
    log = Log(insisted=frozenset(said.use_rows), elsewhere=frozenset(map(folded, elsewhere)))
    opened = sources.opened(source, said.sheet, said.encoding, log.notes, limit)

    def attempt(changed: Options) -> Found:
        return reader(opened, changed, Log(insisted=log.insisted, elsewhere=log.elsewhere))

    try:
        return reader(opened, said, log)
    except DataError as error:
        asked = questions.with_the_next(error, said, attempt)
        if opened.has_unsaved and not isinstance(asked, absent.UnsavedFormula):
            asked.args = (
                f"{asked} The sheet also has formulas with no saved value. {absent.OPEN_AND_SAVE}",
            )
        first = next(iter(opened.parts.values()), opened)
        if first.cells is not None and printed.is_report(first.cells, first.delimiter):
            # A table under a long preamble looks the same, so a question stays.
            rest = f" If it is a table: {asked}" if asked.option else ""
            asked.args = (f"This looks like a printed report. {printed.EXPORT}{rest}",)
            asked.fixes *= bool(rest)
        found = preview(opened, log)
        asked.table = found if found.columns or found.sheets else None
        raise asked from None


def read_beside(
    source: Any, elsewhere: Iterable[str], *, limit: int | None = None, **options: Any
) -> Reading:
    """Read one output as `read` does, passing over the columns that are read `elsewhere`."""
    said = Options(**options)
    others = [name for name in elsewhere if folded(name) != folded(said.value or "")]
    return asking(source, said, limit, _reading, others)


@takes_options
def read(source: Any, *, limit: int | None = None, **options: Any) -> Reading:
    r"""Read the replications of several systems, working out whatever is left open.

    Parameters
    ----------
    source : bytes, path, list of paths or of NamedFile, DataFrame or mapping of names to samples
        A file is delimited text, JSON or an Excel workbook, told apart by content, and may be
        gzipped. A folder stands for the files under it. Several files are stacked in order, with
        their names in a column "file", which names the systems if nothing else does.
    limit : int, optional
        The most bytes that the files may hold together, once gzip is unpacked.
    **options

    Returns
    -------
    Reading

    Raises
    ------
    DataError
        If the source cannot be read, or can be read in more than one way.

    Examples
    --------
    >>> reading = read(b"rep;Old;New\n1;4,5;3\n2;5,5;4\n")
    >>> reading.layout, reading.samples.names, reading.samples.mean.tolist()
    ('wide', ('Old', 'New'), [5.0, 3.5])
    """
    said = Options(**options)
    is_told = said.system or said.value or said.replication or said.where or said.n or said.per
    as_is = isinstance(source, Mapping) and not is_told and said.layout in (None, "wide")
    return asking(source, said, limit, _as_is if as_is else _reading)
