"""Units of time that follow the numbers in a column, as in 9.1 ms."""

import re
from dataclasses import replace

from compute.data.cells import headings
from compute.data.cells.numbers import decimal_mark, is_number, is_text, number, unit, with_spread
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.options import Options
from compute.data.model.text import folded, listing, quote, text

_SECONDS = {"ns": 1e-9, "ms": 1e-3, "min": 60, "h": 3600} | {f"{u}s": 1e-6 for u in "uµμ"}
_UNIT = re.compile(rf"(?<=\d)\s*({headings.TIME_UNIT})\b")


def _seconds(name: str) -> float:
    return _SECONDS.get(name.removesuffix("/op"), 1)


def _are_names(grid: Grid, j: int, bare: list[str], timed: list[int]) -> bool:
    """Tell names, such as "5 min" and "10 min", which come first, repeat, or are whole."""
    if headings.of_systems(grid.titles[:200]):
        return not headings.statistic(grid.titles[j])
    is_first = j == 0 and 1 not in timed
    return is_first or 2 * len(set(bare)) <= len(bare) or not re.search("[.,]", "".join(bare))


def _converted(cell: str, to: str, mark: str) -> str:
    """Return a time, or a time and its spread, in another unit. Anything else stays as it is."""
    units, bare = _UNIT.findall(cell), _UNIT.sub("", cell)
    values = [number(part, mark) for part in with_spread(bare) or [bare]]
    if not units or None in values:
        return cell
    factors = (_seconds(own) / _seconds(to) for own in (units[0], units[-1]))
    spelled = (f"{(x or 0) * factor:.15g}" for x, factor in zip(values, factors, strict=False))
    return " ± ".join(spelled).replace(".", mark)


def without_units(grid: Grid, options: Options, log: Log) -> Grid:
    """Drop the units from columns of results. If a column mixes them, convert all to the finest."""
    timed = [j for j, cell in enumerate(grid.cells[0, :200]) if unit(cell)]
    if not timed:
        return grid
    cells, units = grid.cells.copy(), dict[int, list[str]]()
    chosen = {j for j in timed if folded(grid.names[j]) == folded(options.value or "")}
    for j in timed:
        typed = list(map(text, cells[:, j]))
        bare, own = [_UNIT.sub("", cell) for cell in typed], _UNIT.findall(" | ".join(typed))
        is_result = "/" in own[0] or j in chosen or not _are_names(grid, j, bare, timed)
        if is_result and all(not is_text(cell) or with_spread(cell) for cell in bare):
            cells[:, j], units[j] = bare, [*dict.fromkeys(own)]
            if units[j][1:] and (lost := [*filter(is_number, typed)]):
                raise DataError(
                    f"{grid.place(typed.index(lost[0]), j)} has no unit, and the others mix "
                    f"{listing(units[j])}. Add its unit."
                )
    if any(own[1:] for own in units.values()):
        to = min((one for j in chosen & units.keys() or units for one in units[j]), key=_seconds)
        mark = options.decimal or decimal_mark(cells[:, list(units)], cells[:200], "", [])
        log.notes.append(f"Times in several units were converted to {quote(to)}.")
        for j in units:
            cells[:, j] = [_converted(text(cell), to, mark) for cell in grid.cells[:, j]]
            units[j] = [to]
    for j, (name,) in units.items():
        log.units[grid.titles[j]] = name
        log.notes.append(f"Column {quote(grid.names[j])} is in {quote(name)}.")
    if len(columns := {own[0]: grid.names[j] for j, own in units.items()}) > 1:
        log.doubt(
            f"Columns {listing(columns.values())} are in different units, and were not converted."
        )
    return replace(grid, cells=cells)
