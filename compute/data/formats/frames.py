"""From a DataFrame, or a mapping of names to samples, to a grid."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from compute.data.cells import headings
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid, named, rectangle
from compute.data.model.text import Cells, quote, text


def _cells(values: Cells) -> Cells:
    """Turn Python objects into cells: floats stay, missing values are empty, the rest is text."""
    import pandas as pd

    cells = np.where(pd.isna(values), "", values)
    flat = [cell if isinstance(cell, float) else str(cell) for cell in cells.ravel().tolist()]
    return np.array(flat, dtype=object).reshape(values.shape)


def from_mapping(source: Mapping[Any, Any]) -> tuple[Grid, int]:
    """Return a column for each sample, and how many cells only pad the shorter ones."""
    samples = []
    for name, sample in source.items():
        flat = isinstance(sample, Iterable) and getattr(sample, "ndim", 1) == 1
        if not flat or isinstance(sample, str | bytes | Mapping):
            raise DataError(f"System {quote(name)} needs a flat sequence of numbers.")
        samples.append([text(x) if isinstance(x, Iterable) else x for x in sample])
    names = tuple(map(str, source))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise DataError(f"Two systems are called {quote(twice)}. Rename one.")
    cells = _cells(rectangle(samples).T)
    grid = Grid(cells, np.arange(len(cells)) + 1, names, names, True)
    return grid, cells.size - sum(map(len, samples))


def from_frame(frame: Any, notes: list[str]) -> Grid:
    """Return a DataFrame's cells, with its index if that holds data."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise DataError(
            f"Cannot read a {type(frame).__name__}. Give a path, the bytes of a file, a DataFrame "
            "or a mapping of names to samples. Several files are a list of paths."
        )
    # An index holds data if it has a name, or if it labels systems as groupby leaves them.
    labelled = frame.index.inferred_type in ("string", "categorical") and (
        any(headings.statistic(" ".join(map(text, np.ravel(title)))) for title in frame)
        or any(headings.numbered_replication(text(title)) for title in frame)
        or "mean" in frame.index
    )
    if any(frame.index.names) or labelled or isinstance(frame.index, pd.MultiIndex):
        unnamed = [name or "name" for name in frame.index.names]
        frame = frame.reset_index(allow_duplicates=True, names=unnamed)
    titles = [" ".join(map(text, c)).strip() if isinstance(c, tuple) else text(c) for c in frame]
    cells = _cells(frame.to_numpy(dtype=object))
    grid = named(cells, np.arange(len(cells)) + 1, titles, notes)
    return grid.only((cells != "").any(axis=1))
