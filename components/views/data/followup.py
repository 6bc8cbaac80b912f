"""The panels that take another view of the data: every method's verdict, and the posterior's."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from components.kit import methods
from components.kit.spreadsheet import Row
from components.views.data.settings import DataSettings
from components.views.data.sources import Data
from compute.rules import dp
from compute.screening.advice import independence, plugged_in
from compute.screening.assessment import assess_samples
from compute.screening.comparison import compare
from compute.screening.stages import Stages, joined


@dataclass(frozen=True)
class Followup:
    """What a panel's template shows, and the rows of its CSV if they are not the answer's."""

    context: dict[str, Any]
    rows: Callable[[], Iterable[Row]] | None = None


def _stages(data: Data) -> Stages:
    if data.outputs.requirements:
        raise ValueError(
            "This panel knows nothing of requirements, so it would favour systems that fail them. "
            "Clear them under Systems to use it."
        )
    first = data.outputs.reading.samples
    return joined(first, data.further.samples) if data.further else Stages(first)


def all_methods(settings: DataSettings, data: Data) -> Followup:
    """Return which method keeps what."""
    names, samples = methods.offered_for_data(), _stages(data).both
    rules = [methods.data_rule_named(name) for name in names]
    verdicts = compare(samples, settings.data_alpha, methods=rules, **settings.screening_options())
    context: dict[str, Any] = {"verdicts": dict(zip(names, verdicts.values(), strict=True))}
    # Under a discrepancy a screening's headline has said so.
    has_cutoffs = methods.data_rule_named(settings.data_method).terms.has_cutoff_rule
    is_said = settings.known or (has_cutoffs and not settings.data_delta)
    if settings.data_rule == "tightest" and not is_said:
        context["plugged_in"] = plugged_in(samples, dp.RULE, settings.data_alpha)
    return Followup(context)


def stopping(settings: DataSettings, data: Data) -> Followup:
    """Return each system's posterior PGS and EOC, and whether sampling may stop."""
    stages = _stages(data)
    if not settings.data_delta:
        raise ValueError(
            "First say, above the picture, the smallest difference in means that matters to you, "
            "in your data’s units."
        )
    samples, options = stages.both, settings.screening_options()
    del options["rule"]
    found, good = assess_samples(
        samples, settings.data_delta, settings.data_alpha, settings.data_beta, **options
    )
    costs = [math.inf] * len(samples.n) if found.eoc is None else found.eoc.tolist()
    rows = [("name", "ppgs", "peoc"), *zip(samples.names, found.pgs.tolist(), costs, strict=True)]
    # For unpaired data the headline has said so.
    correlated = independence(data.outputs.reading.samples) if settings.shares_numbers else ()
    context = {"found": found, "good": good, "samples": samples, "cautions": correlated}
    return Followup(context, partial(list, rows))


FOLLOWUPS = {"grid": all_methods, "stop": stopping}
