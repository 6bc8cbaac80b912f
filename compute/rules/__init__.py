"""The registry of selection rules. Each is the `RULE` of the module that has its name.

A *selection rule*, which callers know as a method, turns data into a subset. A *cutoff rule*,
tightest or uniform, is only how some of them set their cutoffs.

No rule is imported until it is asked for, so that a command's help is instant.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from compute.rules.base import MeansRule, SelectionRule
    from compute.rules.discrepancy import Discrepancy

# Where each is offered:
#   "means"     on Regions, in experiments and to `select`; for every MeansRule
#   "default"   ticked there at the start
#   "data"      on Your data and to `screen`
#   "data too"  the same, but listed after the rules that were made for replications
_OFFERED = {
    "d1": {"means", "default", "data too"},
    "d2": {"means", "default", "data too"},
    "dinf": {"means", "default", "data too"},
    "dp": {"means", "default", "data too"},
    "bayes": {"means", "default", "data too"},
    "esttb": {"means", "data"},
    "gupta": {"means"},
    "adaptive": {"means", "data too"},
    "lean": {"data"},
    "paired": {"data"},
    "mcb": {"data"},
    "resampled": {"data"},
    "binary": {"data"},
}


def _offered(*uses: str) -> tuple[str, ...]:
    return tuple(name for use in uses for name, offered in _OFFERED.items() if use in offered)


NAMES = tuple(_OFFERED)
METHODS = _offered("means")
DEFAULT_METHODS = _offered("default")
SCREENING_METHODS = _offered("data", "data too")


def _resolved(method: object, allowed: tuple[str, ...]) -> Any:
    if isinstance(method, str) and method in allowed:
        return import_module(f"compute.rules.{method}").RULE
    from compute.rules.base import SelectionRule

    if isinstance(method, SelectionRule):
        return method
    hint = " Wrap a cost in compute.discrepancy." if callable(method) else ""
    raise ValueError(f"Unknown method {method!r}. Choose from: {', '.join(allowed)}.{hint}")


def for_means(method: str | MeansRule, rho: float = 0.0) -> MeansRule:
    """Return a rule for known variances, by name or as it is, for means with correlation ρ."""
    return _resolved(method, METHODS).under(rho)


def measure_of(method: str | MeansRule, rho: float = 0.0) -> Discrepancy:
    """Return the discrepancy whose index a rule judges by."""
    rule = for_means(method, rho)
    if rule.measure is None:
        raise ValueError(
            f"Method {rule.name!r} has no index or cutoff. Use posterior_pcs for its "
            "probabilities, or select for its subset."
        )
    return rule.measure


def for_data(method: str | SelectionRule, paired: bool = False) -> SelectionRule:
    """Return a rule for replications, by name or as it is, in its `paired` form if asked."""
    rule = _resolved(method, SCREENING_METHODS)
    return rule.on_pairs() if paired else rule
