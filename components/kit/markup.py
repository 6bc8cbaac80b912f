"""HTML for the panels beside a figure. Templates escape whatever is not marked as markup."""

import math
from collections.abc import Iterable
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from components.kit.theme import STYLES, css_class, ignores
from components.teaching.glossary import marked


def fixed(value: float, decimals: int = 2) -> str:
    """Write a number with a true minus sign, and never as −0."""
    return f"{value:z,.{decimals}f}".replace("-", "−")


def brief(value: float, decimals: int = 2) -> str:
    """Write a number to `decimals` places, or to three digits if it is very small or large."""
    if value == 0 or 0.01 <= abs(value) < 1e5:
        return fixed(value, decimals)
    return f"{value:.3g}".replace("-", "−")


def written(value: float, spec: str) -> str:
    """Write a number in a given format, with a true minus sign."""
    return format(value, spec).replace("-", "−")


def estimate(value: float, margin: float) -> str:
    """Write a simulated number with its margin, to no more digits than that supports."""
    digits = -math.floor(math.log10(margin / 0.95)) if margin > 0 else 0
    rounded = (fixed(round(number, digits), max(0, digits)) for number in (value, margin))
    return "\u00a0±\u00a0".join(rounded if margin > 0 else (f"{value:g}", "0"))


def listed(items: Iterable[Any]) -> Markup:
    """Join items as a sentence would: "a, b and c"."""
    *most, last = items
    return (
        Markup("{} and {}").format(Markup(", ").join(most), last) if most else Markup.escape(last)
    )


def label(method: str) -> Markup:
    """Return a method's name."""
    return STYLES[method].label


def keyed(method: str) -> Markup:
    """Return a method's name after a sample of its line."""
    return Markup('<span class="swatch {}"></span>{}').format(css_class(method), label(method))


_templates = Environment(
    loader=PackageLoader("components", "."),
    autoescape=True,
    undefined=StrictUndefined,
    auto_reload=False,
)
_templates.filters.update(
    fixed=fixed,
    written=written,
    brief=brief,
    estimate=estimate,
    listed=listed,
    label=label,
    keyed=keyed,
    css_class=css_class,
    terms=marked,
)
_templates.globals.update(pairs=zip)
_templates.tests.update(ignoring=ignores)


def render(template: str, **context: Any) -> str:
    """Fill in a template, named by its path below `components`."""
    return _templates.get_template(template).render(context)
