"""The steps from an open source to the rows of data, in order."""

from compute.data.formats.sources import Source
from compute.data.formats.tools import Export
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid, named
from compute.data.model.log import Log
from compute.data.model.options import Options
from compute.data.tidy import filtering, reshaping, statistic_rows, suffixes, table_finder, units


def table_in(source: Source, export: Export | None, options: Options, log: Log) -> Grid:
    """Return a source's table, without the rows to skip."""
    skipped = set(options.skip_rows)
    if export:
        log.notes += export.notes
        log.shown = named(export.cells, export.rows, export.titles, log.notes)
        grid = log.skipping(log.shown, skipped)
    elif source.grid:
        grid = log.shown = log.skipping(source.grid, skipped)
    else:
        assert source.cells is not None
        grid = log.shown = table_finder.find(source.cells, options.header, skipped, log)
    if not grid.cells.size:
        raise DataError("There are no rows of data. Give at least two for each system.")
    return grid


def reshaped(grid: Grid, options: Options, log: Log) -> Grid:
    """Undo the ways in which people lay a table out for the eye."""
    grid = units.without_units(suffixes.resolved(grid, log), options, log)
    turned = reshaping.turn_summary(grid, log)
    shaped = reshaping.split_spreads(turned or grid, log)
    if shaped is not grid:
        grid = log.shown = shaped
    if not turned:
        grid = statistic_rows.around_the_table(reshaping.fill_down(grid, log), log)
    # Rows that `where` leaves out may be anything.
    if not options.where:
        table_finder.refuse_second_table(grid, log)
    return grid


def prepared(
    source: Source, options: Options, log: Log, *, as_is: bool = False
) -> tuple[Grid, Export | None]:
    """Return one file's rows of data, and what its tool says of them. `as_is`, none is reshaped."""
    filtered = filtering.columns(options.where)
    export = source.export(filtered) if options.layout in (None, "long") else None
    grid = table_in(source, export, options, log)
    if not (export or as_is):
        grid = reshaped(grid, options, log)
    return grid, export
