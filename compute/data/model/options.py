"""What a user may say about how to read a source. Every option is spelled here, and only here."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, TypeVar

from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.text import listing, quote
from compute.support.names import LAYOUTS, SPREADS

Where = Mapping[Any, Any] | Sequence[str | tuple[Any, Any] | tuple[Any, str, Any]]
Function = TypeVar("Function", bound=Callable[..., Any])


def _listed(given: Any) -> list[Any]:
    """Return an option that takes one value or several as a list."""
    return [given] if isinstance(given, str | int) else list(given or ())


def _conditions(where: Any) -> list[Any]:
    """Return conditions as a list. A tuple may be one, such as ("day", "Mon"), or hold several."""
    if isinstance(where, Mapping):
        return list(where.items())
    is_one = isinstance(where, tuple) and len(where) > 1 and isinstance(where[0], str)
    is_one = is_one and any(
        isinstance(part, str) and not re.search(r"[^!][=<>]|.!=", part) for part in where
    )
    return [where] if is_one and len(where) < 4 else _listed(where)


def _is_whole(given: Any, least: int) -> bool:
    return isinstance(given, Real) and least <= float(given) < 2**53 and float(given).is_integer()


def _row_numbers(given: Any, option: str) -> set[int]:
    """Return the rows that an option names."""
    numbers = _listed(given)
    if not all(_is_whole(n, 1) for n in numbers):
        raise DataError(f"Rows are numbered 1, 2, 3, … as in the file, not {quote(given)}.", option)
    return set(map(int, numbers))


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read a source. Whatever is left open is worked out, or asked.

    Parameters
    ----------
    system : str or sequence of str
        The columns that together name a system or, in a wide table, the systems to read.
        Columns match in any letter case, and are "1", "2", … without a header.
    value, replication : str, optional
        The column of measurements, and the one by which a long table's rows are paired.
        In a summary `value` may name a metric, and in the rows layout be a pattern with ``*``.
    where : mapping or sequence
        Keep only the rows that match. An item is ``(column, value)``, ``(column, "!=", value)``,
        or text such as ``"day=Mon"`` or ``"status!=failed"``.
    sheet : str, optional
    layout : {"wide", "long", "summary", "rows"}, optional
    header : bool, optional
    decimal : {".", ","}, optional
    encoding : str, optional
    n : int or str, optional
        A summary's sample size, or the column that holds it. With a column and no spread, the
        values are successes out of that many trials.
    spread : {"sd", "se", "variance", "half-width"}, optional
        What stands beside a summary's means, if not what its heading says.
    confidence : float, optional
        The level of a half-width; by default that in its heading, or 0.95.
    ignore : str or sequence of str
        Columns to leave out.
    skip_rows, use_rows : sequence of int
        Rows to leave out, and rows that are data though they look like statistics, numbered from 1
        as in the file.
    per : str, optional
        A column that names runs, such as seeds. The mean of a run's rows is its one replication,
        and systems are paired by it.
    batch : int, optional
        Make the mean of so many consecutive rows of each system one replication. Rows at the end
        that do not fill a batch are left out.
    """

    system: str | Sequence[str] = ()
    value: str | None = None
    replication: str | None = None
    where: Where = ()
    sheet: str | None = None
    layout: str | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    n: int | str | None = None
    spread: str | None = None
    confidence: float | None = None
    ignore: str | Sequence[str] = ()
    skip_rows: Sequence[int] = ()
    use_rows: Sequence[int] = ()
    per: str | None = None
    batch: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.n, str) and re.fullmatch(r"\s*[-+]?\d+(\.\d*)?\s*", self.n):
            object.__setattr__(self, "n", float(self.n))
        self._refuse_nonsense()
        tidied = {
            "system": _listed(self.system),
            "ignore": _listed(self.ignore),
            "skip_rows": sorted(_row_numbers(self.skip_rows, "skip_rows")),
            "use_rows": sorted(_row_numbers(self.use_rows, "use_rows")),
            "where": _conditions(self.where),
            "value": None if self.value is None else str(self.value),
            "batch": None if self.batch is None else int(self.batch),
            "n": self.n if self.n is None or isinstance(self.n, str) else int(self.n),
        }
        for name, given in tidied.items():
            object.__setattr__(self, name, given)

    def _refuse_nonsense(self) -> None:
        layout, spread, decimal, n = self.layout, self.spread, self.decimal, self.n
        confidence = self.confidence
        for option, given, allowed in (("layout", layout, LAYOUTS), ("spread", spread, SPREADS)):
            if given not in (None, *allowed):
                raise DataError(
                    f"There is no {option} {quote(given)}. Choose {listing(allowed)}.", option
                )
        if decimal not in (None, ".", ","):
            raise DataError(f"The decimal mark is '.' or ',', not {quote(decimal)}.", "decimal")
        if not (n is None or isinstance(n, str) or _is_whole(n, 2)):
            raise DataError(
                f"The sample size is a whole number from 2 to 10¹⁵, not {quote(n)}.", "n"
            )
        if self.batch is not None and not _is_whole(self.batch, 1):
            raise DataError(
                f"A batch is a whole number of rows, such as 20, not {quote(self.batch)}.", "batch"
            )
        is_level = isinstance(confidence, Real) and 0.5 <= float(confidence) < 1
        if confidence is not None and not is_level:
            raise DataError(
                f"The confidence is from 0.5 to below 1, such as 0.95, not {quote(confidence)}.",
                "confidence",
            )
        if layout not in (None, "summary") and (n or spread or confidence):
            raise DataError(
                "Only a summary takes a sample size, a spread or a confidence. Leave them open, or "
                "choose that layout.",
                "layout",
            )


# The command's flags are named after these.
READING_OPTIONS = tuple(option.name for option in fields(Options))


def takes_options(function: Function) -> Function:
    """Show the options, in place of its ``**options``, in a function's signature and help."""
    own = inspect.signature(function)
    *named, _ = own.parameters.values()
    options = inspect.signature(Options).parameters.values()
    function.__signature__ = own.replace(parameters=[*named, *options])  # type: ignore[attr-defined]
    # Python's -OO leaves no docstrings.
    if function.__doc__ and Options.__doc__:
        described = Options.__doc__.partition("----------\n")[2].strip()
        function.__doc__ = function.__doc__.replace("**options", described, 1)
    return function


def chosen_twice(name: str, option: str) -> DataError:
    """Return the refusal of a column that has been given two purposes."""
    return DataError(f"Column {quote(name)} is chosen twice. Give it one purpose.", option)


@dataclass(frozen=True)
class Choices:
    """The options, with the columns that they name found in a grid."""

    options: Options
    system: tuple[int, ...]
    replication: int | None
    ignored: frozenset[int]
    filters: frozenset[int]
    """The columns that `where` has left with one value."""

    @classmethod
    def of(cls, options: Options, grid: Grid, filters: set[int]) -> "Choices":
        """Find the columns, or refuse a name that none has."""
        ignored = frozenset(grid.column(name, "ignore") for name in options.ignore)
        system = tuple(grid.column(name, "system") for name in options.system)
        named = options.replication
        replication = None if named is None else grid.column(named, "replication")
        if options.per is not None:
            # Runs are paired, and whatever numbers the rows within them has no further use.
            within, replication = replication, grid.column(options.per, "per")
            ignored |= {within} if within is not None and within != replication else set()
        return cls(options, system, replication, ignored, frozenset(filters))

    def settling(self, **options: Any) -> "Choices":
        """Return them with options that name no column's position, as if the user had said so."""
        return replace(self, options=replace(self.options, **options))

    def taken(self, grid: Grid) -> set[int]:
        """Return the columns that have been given a purpose, or refuse one that has two."""
        chosen = [*self.system, *self.ignored]
        chosen += [] if self.replication is None else [self.replication]
        if twice := [j for j in chosen if chosen.count(j) > 1]:
            raise chosen_twice(grid.names[twice[0]], "system")
        return {*chosen, *self.filters}
