"""The methods that the page offers, by their names in links.

They are the registry's, the p-norm, and any that the server was started with.
No request can add one.
"""

from collections.abc import Mapping

from compute.rules import METHODS, NAMES, SCREENING_METHODS, for_data, for_means
from compute.rules.base import MeansRule, SelectionRule
from compute.rules.pnorm import p_norm

P_NORM = "pnorm"
DEFAULT_P = 3.0
# What a menu of methods may hold beside them.
NOTHING, FLOOR = "none", "floor"
RESERVED = (*NAMES, P_NORM, NOTHING, FLOOR)

_own: dict[str, MeansRule] = {}


def own() -> dict[str, MeansRule]:
    """Return the user's own discrepancies."""
    return dict(_own)


def adopt(rules: Mapping[str, MeansRule]) -> None:
    """Offer the user's own discrepancies. It must come before the page is built."""
    global _own
    _own = dict(rules)


def offered() -> tuple[str, ...]:
    """Return those for known variances."""
    return *METHODS, P_NORM, *_own


def offered_for_data() -> tuple[str, ...]:
    """Return those for replications."""
    return *SCREENING_METHODS, *_own


def rule_named(name: str, p: float = DEFAULT_P, rho: float = 0.0) -> MeansRule:
    """Return one of those `offered`."""
    return for_means(p_norm(p) if name == P_NORM else _own.get(name, name), rho)


def data_rule_named(name: str) -> SelectionRule:
    """Return one of those `offered_for_data`."""
    return for_data(_own.get(name, name))


def title(name: str) -> str:
    """Return any method's name for a reader, in plain text."""
    return (rule_named if name in offered() else data_rule_named)(name).title
