"""Reading a second stage, which may hold only some of the systems, and one replication of each."""

from typing import Any

import numpy as np

from compute.data.grouping import TooFew
from compute.data.reading import DataError, Reading, Table, read
from compute.data.samples import Samples
from compute.data.table import count

# These describe the first file's own rows.
NOT_SHARED = ("skip_rows", "use_rows", "n")


def _however_few(source: Any, first: Reading, options: dict[str, Any]) -> Reading:
    try:
        return read(source, **options)
    except TooFew as few:
        found = {name: values for name, values in few.found.items() if len(values)}
        if not found:
            raise DataError("There are no further replications. Add them to the file.") from None
        n, mean = (np.array([way(values) for values in found.values()]) for way in (len, np.mean))
        samples = Samples(tuple(found), n, mean, mean * np.nan, np.concatenate([*found.values()]))
        account = f"{count(int(n.sum()), 'replication')} of {count(len(n), 'system')}."
        return Reading(
            samples, few.table or Table(()), first.layout, (), None, None, 0, (), account
        )


def read_further(source: Any, first: Reading, **options: Any) -> Reading:
    """Read further replications. If their few rows leave the layout open, the first's stands in."""
    options = {name: given for name, given in options.items() if name not in NOT_SHARED}
    try:
        found = _however_few(source, first, options)
        if set(found.samples.names) <= set(first.samples.names):
            return found
    except DataError:
        if first.layout == "summary":
            raise
    alike: dict[str, Any] = {"layout": first.layout, "system": first.system}
    if first.layout == "wide":
        alike["system"] = ()
    elif first.layout == "long":
        alike["value"] = first.value
    return _however_few(source, first, options | alike)
