"""Panels that take a user's data past one screening."""

import base64
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from components.kit.methods import data_rule_named
from components.kit.spreadsheet import Row
from components.views.data import choices
from components.views.data.settings import DataSettings
from compute.data.reading import Reading
from compute.data.second_stage import read_further
from compute.screening.advice import independence
from compute.screening.assessment import assess_samples
from compute.screening.planning import next_step_by_plan, plan_samples
from compute.screening.result import Screening
from compute.screening.stages import Stages, joined


@dataclass(frozen=True)
class Followup:
    """What a panel's template shows, and the rows of its CSV."""

    context: dict[str, Any]
    rows: Callable[[], Iterable[Row]]


def _delta(settings: DataSettings) -> float:
    if not settings.data_delta:
        raise ValueError(
            "First say, above the picture, the smallest difference in means that matters to you, "
            "in your data’s units."
        )
    return settings.data_delta


def _further(settings: DataSettings, first: Reading) -> Reading | None:
    if not settings.file_second:
        return None
    try:
        content = base64.b64decode(settings.file_second)
        return read_further(content, first, **choices.options(settings))
    except ValueError as error:
        raise ValueError(f"In the further replications: {error}") from None


def _stages(first: Reading, further: Reading | None) -> Stages:
    return joined(first.samples, further.samples) if further else Stages(first.samples)


def second_stage(settings: DataSettings, reading: Reading) -> Followup:
    """Say how many more replications it takes to keep at most m or, given them, which to keep."""
    further = _further(settings, reading)
    plan = plan_samples(
        reading.samples,
        _delta(settings),
        settings.data_m,
        settings.data_alpha,
        minimize=settings.better == "smaller",
        second=further.samples if further else None,
        n0=settings.data_n0,
    )
    kept = [None if plan.subset is None else name in plan.subset for name in plan.names]
    columns = (plan.names, plan.n.tolist(), plan.total.tolist(), plan.more.tolist(), kept)
    rows = [("name", "has", "needs", "more", "kept"), *zip(*columns, strict=True)]
    context = {"plan": plan, "further": further, "words": plan.verdicts}
    return Followup(context, partial(list, rows))


def stopping(settings: DataSettings, reading: Reading) -> Followup:
    """Return each system's posterior PGS and EOC, and whether sampling may stop."""
    further = _further(settings, reading)
    stages = _stages(reading, further)
    samples, options = stages.both, settings.screening_options()
    del options["rule"]
    found, good = assess_samples(
        samples, _delta(settings), settings.data_alpha, settings.data_beta, **options
    )
    costs = [math.inf] * len(samples.n) if found.eoc is None else found.eoc.tolist()
    rows = [("name", "ppgs", "peoc"), *zip(samples.names, found.pgs.tolist(), costs, strict=True)]
    is_paired = settings.is_paired or not data_rule_named(settings.data_method).terms.independent
    # Under any other method the headline has said so.
    correlated = independence(reading.samples) if is_paired else ()
    context = {"found": found, "good": good, "samples": samples, "further": further}
    return Followup(context | {"warnings": (*stages.warnings, *correlated)}, partial(list, rows))


def next_step(settings: DataSettings, reading: Reading, result: Screening) -> tuple[str, bool]:
    """Say what to do next to pick one system, and whether that is to run a plan."""
    if not (result.needs_plan and settings.data_delta):
        return result.next_step, False
    try:
        plan = plan_samples(
            reading.samples, settings.data_delta, alpha=result.alpha, minimize=result.minimize
        )
    except ValueError as refusal:
        return str(refusal), False
    return next_step_by_plan(result, plan), plan.subset is None


FOLLOWUPS = {"cap": second_stage, "stop": stopping}
