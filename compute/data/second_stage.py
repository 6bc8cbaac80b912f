"""Reading a second stage, which may hold only some of the systems, and one replication of each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from compute.data.layouts.grouping import TooFew
from compute.data.model.errors import Doubt
from compute.data.model.options import Options
from compute.data.model.text import count, folded, quote
from compute.data.reading import DataError, Reading, Table, read
from compute.data.samples import Samples
from compute.data.tidy import filtering

# These describe the first file's own rows.
NOT_SHARED = ("skip_rows", "use_rows", "n")
ABOUT_COLUMNS = ("layout", "system", "value", "replication", "ignore")


def _few(few: TooFew) -> Samples:
    found = {name: values for name, values in few.found.items() if len(values)}
    if not found:
        raise DataError("There are no further replications. Add them to the file.") from None
    n, mean = (np.array([way(values) for values in found.values()]) for way in (len, np.mean))
    return Samples(
        tuple(found), n, mean, mean * np.nan, mean * np.nan, np.concatenate([*found.values()])
    )


def _however_few(source: Any, first: Reading, options: dict[str, Any]) -> Reading:
    try:
        return read(source, **options)
    except TooFew as few:
        samples, table = few.summary or _few(few), few.table or Table(())
        replications, systems = int(samples.n.sum()), len(samples.n)
        account = f"{count(replications, 'replication')} of {count(systems, 'system')}."
        return Reading(samples, table, first.layout, (), None, None, 0, (), account)


def _ways(first: Reading, options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield options to try: those given, the first stage's layout, and then none about columns."""
    yield options
    if first.layout != "summary":
        alike: dict[str, Any] = {"layout": first.layout}
        alike["system"] = () if first.layout == "wide" else first.system
        yield options | alike | ({"value": first.value} if first.layout == "long" else {})
    yield {name: given for name, given in options.items() if name not in ABOUT_COLUMNS}


def _fitted(source: Any, first: Reading, options: dict[str, Any]) -> dict[str, Any]:
    """Drop the first stage's sheet and conditions, where this file lacks what they name."""
    for _ in ("sheet", "where"):
        try:
            _however_few(source, first, options)
        except DataError as error:
            if error.option == "sheet":
                options = options | {"sheet": None}
            elif error.option == "where" and error.table:
                headings, where = (
                    set(map(folded, error.table.columns)),
                    Options(where=options["where"]).where,
                )
                fitting = [
                    one for one in where if headings & {*map(folded, filtering.columns([one]))}
                ]
                options = options | {"where": fitting}
    return options


def _with_doubt(found: Reading, first: Reading) -> Reading:
    is_named = found.layout == first.layout == "long" and found.value and first.value
    if not is_named or found.value == first.value:
        return found
    doubt = Doubt(
        f"The first stage measures {quote(first.value)}, and the second {quote(found.value)}. "
        "Check that these are one measurement."
    )
    return replace(found, doubts=(*found.doubts, doubt))


def read_further(source: Any, first: Reading, **options: Any) -> Reading:
    """Read further replications in the first way that names only the first stage's systems.

    Failing that, return what the options as given make of them.
    """
    sizes = Options(n=options.get("n")).n
    options = {name: given for name, given in options.items() if name not in NOT_SHARED}
    options |= {"n": sizes} if isinstance(sizes, str) else {}
    if options.get("sheet") or options.get("where"):
        options = _fitted(source, first, options)
    for way in _ways(first, options):
        with suppress(DataError):
            found = _however_few(source, first, way)
            if set(found.samples.names) <= set(first.samples.names):
                return _with_doubt(found, first)
    return _however_few(source, first, options)
