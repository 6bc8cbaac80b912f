"""A screening as rows, for the page's CSV."""

from collections.abc import Iterator

import numpy as np

from components.kit.spreadsheet import Row
from compute.screening.result import Screening


def rows(result: Screening) -> Iterator[Row]:
    """Yield a header, then every system in full precision."""
    columns = {
        "n": result.n,
        "mean": result.mean,
        "variance": result.variance,
        "low": result.low,
        "high": result.high,
        "kept": result.kept,
        "dropped_above_alpha": np.where(np.isfinite(result.drop_alpha), result.drop_alpha, None),  # type: ignore[call-overload]
    }
    if result.mcb_low is not None:
        columns |= {"mcb_low": result.mcb_low, "mcb_high": result.mcb_high}
    yield "name", *columns
    yield from zip(result.names, *(column.tolist() for column in columns.values()), strict=True)
