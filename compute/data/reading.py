"""Reading replications from a file, a DataFrame or a mapping."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from compute.data import (
    doubts,
    filtering,
    grouping,
    reshaping,
    sources,
    summary_rows,
    table_finder,
    truths,
    unlike,
)
from compute.data.account import BY_REQUEST, Account
from compute.data.filtering import Where
from compute.data.grid import Grid, named
from compute.data.layout import decide, from_tool
from compute.data.options import check, listed, row_numbers
from compute.data.plan import Plan, Wishes
from compute.data.samples import Samples
from compute.data.survey import Survey
from compute.data.table import DataError, Doubt, Table, count, listing, quote
from compute.data.tools import Export
from compute.support.names import LAYOUTS

__all__ = ["LAYOUTS", "DataError", "Reading", "Table", "read"]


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
    """

    samples: Samples
    table: Table
    layout: str
    system: tuple[str, ...]
    value: str | None
    replication: str | None
    missing: int
    notes: tuple[str, ...]
    account: str = ""
    doubts: tuple[Doubt, ...] = ()


def _account(
    plan: Plan, names: tuple[str, ...], samples: Samples, tool: str, assumed: list[str]
) -> str:
    """Say in one line how the source was read."""
    low, high = int(samples.n.min()), int(samples.n.max())
    naming = listing(names[j] for j in plan.system) if plan.system else "their order"
    values = " to ".join(dict.fromkeys(quote(names[j]) for j in plan.values[:1] + plan.values[-1:]))
    if plan.layout == "wide":
        naming, values = "their headings", "their columns"
    parts = [
        f"{len(samples.n):,} systems named by {naming}",
        f"{'means' if plan.layout == 'summary' else 'values'} from {values}",
        f"{f'{low:,} to ' * (low < high)}{high:,} replications each",
    ]
    return f"{tool + ', ' if tool else ''}{plan.layout} layout: {'; '.join([*parts, *assumed])}."


@dataclass
class _Reader:
    """One reading in progress. `whole` is the table as found, and `grid` what is left of it."""

    source: sources.Source
    account: Account
    whole: Grid | None = None
    grid: Grid | None = None
    export: Export | None = None

    def table(self) -> Table:
        """Describe the source, as far as it has been understood."""
        found = self.account.table(self.whole, self.grid) if self.whole and self.grid else Table(())
        return replace(found, sheets=self.source.sheets, sheet=self.source.sheet)

    def find(
        self, header: bool | None, skipped: set[int], where: Where, *, as_is: bool
    ) -> set[int]:
        """Find the rows of data, and return the columns that `where` leaves with one value."""
        account = self.account
        if export := self.export:
            account.notes += export.notes
            self.whole = named(export.cells, export.rows, export.titles, account.notes)
            self.grid = account.skipping(self.whole, skipped)
        else:
            self.whole = self.grid = self.source.table(header, skipped, account)
        if not self.grid.cells.size:
            raise DataError("There are no rows of data. Give at least two for each system.")
        if not (export or as_is):
            self.grid = reshaping.without_units(self.grid, account)
            turned = reshaping.turn_summary(self.grid, account)
            self.whole = self.grid = reshaping.split_spreads(turned or self.grid, account)
            if not turned:
                self.grid = reshaping.fill_down(self.grid, account)
                self.grid = summary_rows.around_the_table(self.grid, account)
            # Rows that `where` leaves out may be anything.
            if not where:
                table_finder.refuse_second_table(self.grid, account)
        self.grid, filters = filtering.matching(self.grid, where, account.notes)
        account.columns |= dict.fromkeys(filters, "picks the rows")
        return filters

    def plan(self, wishes: Wishes, header: bool | None) -> tuple[Survey, Plan]:
        """Decide what each column is for, and check that against the table."""
        grid, account = self.grid, self.account
        assert grid is not None
        account.ignore(grid, sorted(wishes.ignored), BY_REQUEST)
        if not self.export:
            grid, wishes = truths.read_outputs(grid, wishes, header, account)
        survey = Survey(grid, wishes.taken(grid), account)
        plan = from_tool(survey, wishes, self.export) if self.export else decide(survey, wishes)
        account.record(plan)
        if plan.layout == "long" and not self.export:
            value, replication = plan.values[0], plan.replication
            if len(plan.system) == 1:
                grid = summary_rows.subtotals(grid, plan.system[0], value, account)
            if replication is not None:
                codes, _ = grouping.systems(grid, plan.system)
                grid = summary_rows.among_replications(grid, codes, value, replication, account)
            codes, _ = grouping.systems(grid, plan.system)
            grid = summary_rows.after_each_system(grid, codes, value, replication, account)
        if plan.size is not None:
            grid = summary_rows.grand_total(grid, plan.values[0], plan.size, account)
        survey.grid = self.grid = grid
        if plan.layout in ("wide", "long"):
            for counter in survey.counters[:1]:
                summary_rows.unnumbered(grid, counter, account)
        if wishes.system or not self.export:
            rows = None if plan.layout == "wide" else grouping.systems(grid, plan.system)[0]
            doubts.before_reading(survey, plan, wishes, rows)
        return survey, plan


def read(
    source: Any,
    *,
    system: str | Sequence[str] = (),
    value: str | None = None,
    replication: str | None = None,
    where: Where = (),
    sheet: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    n: int | None = None,
    spread: str | None = None,
    confidence: float | None = None,
    ignore: str | Sequence[str] = (),
    skip_rows: Sequence[int] = (),
    use_rows: Sequence[int] = (),
) -> Reading:
    r"""Read the replications of several systems, working out whatever is left open.

    Parameters
    ----------
    source : bytes, path, DataFrame or mapping of names to samples
        A file is delimited text or an Excel workbook, told apart by content.
    system : str or sequence of str
        The columns that together name a system or, in a wide table, the systems to read.
        Columns match in any letter case, and are "1", "2", … without a header.
    value, replication : str, optional
        The column of measurements, and the one by which a long table's rows are paired.
        In a summary `value` may name a metric, and in the rows layout be a pattern with ``*``.
    where : mapping, or sequence of (column, value)
        Keep only the rows that match.
    sheet : str, optional
    layout : {"wide", "long", "summary", "rows"}, optional
    header : bool, optional
    decimal : {".", ","}, optional
    encoding : str, optional
    n : int, optional
        A summary's sample size.
    spread : {"sd", "se", "variance", "half-width"}, optional
        What stands beside a summary's means, if not what its heading says.
    confidence : float, optional
        The level of a half-width; by default that in its heading, or 0.95.
    ignore : str or sequence of str
        Columns to leave out.
    skip_rows, use_rows : sequence of int
        Rows to leave out, and rows that are data though they look like statistics, numbered from 1
        as in the file.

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
    check(layout, decimal, n, spread, confidence)
    chosen, skipped = listed(system), row_numbers(skip_rows, "skip_rows")
    account = Account(insisted=frozenset(row_numbers(use_rows, "use_rows")))
    reader = _Reader(sources.opened(source, sheet, encoding, account.notes), account)
    # A mapping's keys are its systems, whatever they are called.
    as_is = isinstance(source, Mapping) and not (
        chosen or value or replication or where or n or layout not in (None, "wide")
    )
    try:
        if sheet is not None and reader.source.sheet is None:
            raise DataError("Only an Excel workbook has sheets. Leave the sheet open.", "sheet")
        # A step other than the last is in the tool's own table, and not among its replications.
        if layout in (None, "long") and "[step]" not in dict(where or ()):
            reader.export = reader.source.export()
        filters = reader.find(header, skipped, where or (), as_is=as_is)
        grid = reader.grid
        assert grid is not None
        ignored = frozenset(grid.column(name, "ignore") for name in listed(ignore))
        systems = tuple(grid.column(name, "system") for name in chosen)
        if as_is:
            plan = Plan("wide", tuple(j for j in range(len(grid.names)) if j not in ignored))
            account.record(plan)
            grid = truths.as_numbers(grid, list(plan.system), account)
        else:
            paired_by = None if replication is None else grid.column(replication, "replication")
            survey, plan = reader.plan(
                Wishes(
                    layout,
                    systems,
                    None if value is None else str(value),
                    paired_by,
                    frozenset(filters),
                    ignored,
                    None if n is None else int(n),
                    spread,
                    confidence,
                ),
                header,
            )
            grid = survey.grid
        spelling = grouping.Spelling(decimal, reader.source.delimiter, account.notes)
        samples, missing = grouping.BUILDERS[plan.layout](grid, plan, spelling)
    except DataError as error:
        found = reader.table()
        if error.table and not found.columns:
            found = replace(error.table, sheets=found.sheets, sheet=found.sheet)
        error.table = found if found.columns or found.sheets else None
        raise
    if not as_is:
        unlike.warn(survey, plan, samples)
    if len(plan.system) == len(grid.names):
        missing -= reader.source.padding
    if missing:
        account.notes.append(
            f"{count(missing, 'value')} {'was' if missing == 1 else 'were'} missing."
        )
    tool = reader.export.tool if reader.export else ""
    return Reading(
        samples,
        reader.table(),
        plan.layout,
        tuple(grid.names[j] for j in plan.system),
        " to ".join(dict.fromkeys(grid.names[j] for j in plan.values[:1] + plan.values[-1:]))
        or None,
        None if plan.replication is None else grid.names[plan.replication],
        missing,
        tuple(dict.fromkeys(account.notes)),
        _account(plan, grid.names, samples, tool, account.assumed),
        tuple(account.doubts),
    )


# The keywords of `read`, which `screen` takes too, and after which the command's flags are named.
READING_OPTIONS = tuple(inspect.signature(read).parameters)[1:]
