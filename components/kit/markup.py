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


def percent(share: float, below: float = 1.0, decimals: int = 0) -> str:
    """Write a share, with the decimals that keep it from rounding to 0, or up to `below`."""

    def is_clear(places: int) -> bool:
        rounded = round(share, places + 2)
        return (rounded > 0 or share == 0) and (rounded < round(below, 12) or share >= below)

    return f"{share:.{next(filter(is_clear, range(decimals, 5)), 5)}%}"


def short_of(share: float, promise: float) -> str:
    """Write a share that breaks a promise, so that it reads as less than the promise."""
    return percent(share, promise, decimals=int(promise - share <= 0.02))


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
    percent=percent,
    short_of=short_of,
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


def render_with_headline(template: str, **context: Any) -> tuple[str, str]:
    """Return what a template sets as its `headline`, and the rest of it."""
    module = _templates.get_template(template).make_module(context)
    return str(getattr(module, "headline", "")), str(module)
