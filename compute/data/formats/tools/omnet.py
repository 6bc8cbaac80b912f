"""OMNeT++'s CSV export for records, in which a run's attributes and its scalars are rows alike."""

from collections import defaultdict

import numpy as np

from compute.data.formats.tools.export import Export, Tool
from compute.data.model.errors import DataError
from compute.data.model.grid import rectangle
from compute.data.model.text import Cells, count, text

_COLUMNS = ("run", "type", "module", "name", "attrname", "attrvalue")
_TITLES = ["system", "repetition", "module", "name", "value"]


def _system(attributes: dict[str, str], variables: dict[str, str], *, with_config: bool) -> str:
    settings = attributes.get("iterationvars") or ", ".join(
        f"${k}={v}" for k, v in variables.items()
    )
    config = attributes.get("configname", "") if with_config or not settings else ""
    return ", ".join(filter(None, (config, settings)))


def read(cells: Cells) -> Export | None:
    """Return a row for each scalar of each run, or None for any other file."""
    titles = [text(cell) for cell in cells[0, :100]]
    if not set(_COLUMNS) <= set(titles):
        return None
    runs, kinds, modules, names, keys, given = (
        list(map(text, cells[:, titles.index(title)])) for title in _COLUMNS
    )
    scalars = [i for i, kind in enumerate(kinds) if kind == "scalar"]
    if not scalars or "value" not in titles:
        raise DataError(
            "This OMNeT++ export has no scalars, and a vector's values are no replications. "
            "Export the scalars of several repetitions."
        )
    attributes, variables = (defaultdict[str, dict[str, str]](dict) for _ in range(2))
    for run, kind, key, value in zip(runs, kinds, keys, given, strict=True):
        if kind in ("runattr", "itervar"):
            (attributes if kind == "runattr" else variables)[run][key] = value
    with_config = len({own.get("configname") for own in attributes.values()}) > 1
    systems = {
        run: _system(attributes[run], variables[run], with_config=with_config)
        for run in dict.fromkeys(runs[i] for i in scalars)
    }
    if not all(systems.values()):
        raise DataError(
            "This OMNeT++ export does not say what each run simulated. Export it again with its "
            "run attributes."
        )
    values = cells[:, titles.index("value")]
    numbers = [attributes[run].get("repetition", "") for run in runs]
    rows = [[systems[runs[i]], numbers[i], modules[i], names[i], values[i]] for i in scalars]
    notes = []
    if others := sum(kind in ("vector", "statistic", "histogram") for kind in kinds):
        notes.append(f"Only scalars are read, so {count(others, 'other result')} went unused.")
    replication = 1 if all(numbers[i] for i in scalars) else None
    table = _TITLES, rectangle(rows), np.array(scalars) + 1
    return Export("OMNeT++ scalars", *table, [0], [4], replication, notes, selectors=(3, 2))


TOOL = Tool(read, "attrname")
