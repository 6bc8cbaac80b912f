"""Panels that take a user's data past one screening."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from components.kit.spreadsheet import Row
from components.views.data.settings import DataSettings
from compute.data.samples import Samples
from compute.topics.restricted import plan_second_stage
from compute.topics.stopping import assess


@dataclass(frozen=True)
class Followup:
    """What a panel's template shows, and the rows of its CSV."""

    context: dict[str, Any]
    rows: Callable[[], Iterable[Row]]


def _delta(settings: DataSettings) -> float:
    if not settings.data_delta:
        raise ValueError(
            "Give δ: the smallest difference in means that matters, in your data’s units."
        )
    return settings.data_delta


def second_stage(settings: DataSettings, samples: Samples) -> Followup:
    """Treat the data as the first stage of restricted subset selection, or as both stages."""
    plan = plan_second_stage(
        samples.by_name(),
        settings.data_m,
        _delta(settings),
        1 - settings.data_alpha,
        n0=settings.data_n0 or None,
        minimize=settings.better == "smaller",
    )
    kept = [None if plan.subset is None else name in plan.subset for name in plan.names]
    columns = (plan.names, samples.n.tolist(), plan.total.tolist(), plan.more.tolist(), kept)
    rows = [("name", "has", "needs", "more", "kept"), *zip(*columns, strict=True)]
    return Followup({"plan": plan}, partial(list, rows))


def stopping(settings: DataSettings, samples: Samples) -> Followup:
    """Return each system's posterior PGS and EOC, and whether sampling may stop."""
    found = assess(
        -samples.mean if settings.better == "smaller" else samples.mean,
        samples.sampling_variances(settings.given_variances),
        _delta(settings),
        alpha=settings.data_alpha,
        beta=settings.data_beta,
        df=None if settings.known else samples.n - 1,
        names=samples.names,
    )
    costs = [math.inf] * len(samples.n) if found.eoc is None else found.eoc.tolist()
    rows = [("name", "ppgs", "peoc"), *zip(samples.names, found.pgs.tolist(), costs, strict=True)]
    return Followup({"found": found}, partial(list, rows))


FOLLOWUPS = {"cap": second_stage, "stop": stopping}
