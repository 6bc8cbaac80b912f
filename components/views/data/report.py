"""An answer as the page saves it: rows for its CSV, and a report."""

import math
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

import numpy as np

from components.kit.spreadsheet import Row
from compute.reporting.command import quoting
from compute.reporting.report import Reported
from compute.screening.planning import Decision
from compute.screening.result import Screening
from compute.screening.rounds_result import RoundsResult


def _screening(result: Screening) -> dict[str, Any]:
    columns = {name: getattr(result, name) for name in ("n", "mean", "variance", "low", "high")}
    levels = [level if math.isfinite(level) else None for level in result.drop_alpha.tolist()]
    columns |= {"kept": result.kept, "dropped_above_alpha": levels}
    if result.mcb_low is not None:
        columns |= {"mcb_low": result.mcb_low, "mcb_high": result.mcb_high}
    return columns | result.appraisal.columns()


def _plan(plan: Decision) -> dict[str, Any]:
    kept = [None] * len(plan.n) if plan.subset is None else plan.kept
    return {"has": plan.n, "needs": plan.total, "more": plan.more, "kept": kept}


def rows(result: Screening | RoundsResult | Decision) -> Iterator[Row]:
    """Yield a header, then every system in full precision."""
    if isinstance(result, RoundsResult):
        columns = result.records()
    else:
        columns = _plan(result) if isinstance(result, Decision) else _screening(result)
    yield "name", *columns
    cells = (np.asarray(column).tolist() for column in columns.values())
    yield from zip(result.names, *cells, strict=True)


def page(result: Reported, shell: str) -> str:
    """Return a report, whose commands are quoted for the user's `shell` if that is known."""
    with quoting(for_windows=shell == "windows") if shell else nullcontext():
        return result.report()
