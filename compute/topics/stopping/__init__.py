"""When to stop simulating: posterior quantities, rules on them, and a sequential procedure."""

from compute.topics.stopping.quantities import assess, check_rule, posterior_eoc, posterior_pgs

__all__ = ["assess", "check_rule", "posterior_eoc", "posterior_pgs"]
