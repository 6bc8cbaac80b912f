"""The words around the tab's picture."""

from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from components.kit import methods
from components.kit.markup import label, render
from components.views.data import choices
from components.views.data.settings import DataSettings
from compute.reporting.text import emphasized
from compute.screening.result import SETTLE_FIRST


def panel(name: str, settings: DataSettings, **context: Any) -> str:
    """Fill in one of this folder's templates."""
    tools = {
        "settle_first": SETTLE_FIRST,
        "choices": choices,
        "query": urlencode,
        "opening": lambda it: Markup(emphasized(it)),
    }
    return render(f"views/data/{name}.html", settings=settings, **tools, **context)


def caption(settings: DataSettings, *, is_plan: bool) -> str:
    """Return the settings behind an answer, to print under its picture."""
    if is_plan:
        aim = f"smallest difference {settings.data_delta:g} · keep at most {settings.data_m}"
        return f"error rate {settings.data_alpha:g} · variances estimated · {aim}"
    method = settings.data_method
    rule = (
        f", {settings.data_rule} cutoffs"
        if methods.data_rule_named(method).terms.has_cutoff_rule
        else ""
    )
    variances = "taken as known" if settings.known else "estimated"
    named = f"{label(method)}{', paired' * settings.is_paired}{rule}"
    return f"error rate {settings.data_alpha:g} · variances {variances} · {named}"
