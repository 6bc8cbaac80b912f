"""A screening as rows, for the page's table, its CSV and the command."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from components.kit.spreadsheet import Row
from compute.screening.screen import Screening

if TYPE_CHECKING:
    from compute.topics.planning import Decision


def mean_format(result: Screening) -> str:
    """Return a format that shows a typical standard error to three digits."""
    errors = np.sqrt(result.variance / result.n)
    error = np.median(errors[errors > 0]) if errors.any() else 0
    return f"z.{max(0, 2 - math.floor(math.log10(error)))}f" if 1e-9 < error < 1e9 else "z.6g"


def drop_text(alpha: float) -> str:
    """Write the α above which a system is dropped."""
    return "never" if alpha > 0.5 else "<0.0001" if alpha < 1e-4 else f"{alpha:.4f}"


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


def verdicts(found: "Decision") -> list[str]:
    """Return a word on each system of a plan."""
    chosen = "picked" if found.keep == 1 else "kept"
    if found.subset is not None:
        return [chosen if name in found.subset else "out" for name in found.names]
    return ["contending" if contending else "out" for contending in found.contending]
