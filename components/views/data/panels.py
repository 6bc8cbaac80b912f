"""The words around the tab's picture."""

from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from components.kit import methods
from components.kit.markup import label, render
from components.views.data import choices
from components.views.data.settings import DataSettings
from compute.reporting.text import emphasized, plain
from compute.screening.planning import Decision
from compute.screening.result import SETTLE_FIRST, Screening
from compute.screening.rounds_result import RoundsResult


def panel(name: str, settings: DataSettings, **context: Any) -> str:
    """Fill in one of this folder's templates."""
    tools = {
        "settle_first": SETTLE_FIRST,
        "choices": choices,
        "query": urlencode,
        "opening": lambda it: Markup(emphasized(it)),
    }
    return render(f"views/data/{name}.html", settings=settings, **tools, **context)


def caption(settings: DataSettings, result: Screening | RoundsResult | Decision) -> str:
    """Return the settings behind an answer, to print under its picture."""
    aims = [plain(one, 30) for one in settings.requirements[:3]]
    aims += [f"baseline {plain(settings.data_baseline, 22)}"] * bool(settings.data_baseline)
    parts = [f"error rate {settings.data_alpha:g}"]
    if isinstance(result, Screening):
        return " · ".join([*parts, *_method(settings), *aims])
    parts += ["variances estimated", f"smallest difference {result.delta:g}"]
    if isinstance(result, Decision):
        return " · ".join([*parts, f"keep at most {result.keep}"])
    return " · ".join([*parts, f"{'paired ' * result.paired}rounds from {result.first}", *aims])


def _method(settings: DataSettings) -> list[str]:
    method = settings.data_method
    rule = (
        f", {settings.data_rule} cutoffs"
        if methods.data_rule_named(method).terms.has_cutoff_rule
        else ""
    )
    variances = "taken as known" if settings.known else "estimated"
    named = f"{label(method)}{', paired' * settings.is_paired}{rule}"
    return [f"variances {variances}", named]
