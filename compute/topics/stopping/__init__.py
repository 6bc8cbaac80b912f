"""When to stop simulating: posterior quantities, rules on them, and a sequential procedure."""

from compute.topics.sampling import SimulationError
from compute.topics.stopping.bounds import leader_bounds
from compute.topics.stopping.good_subsets import good_subset
from compute.topics.stopping.priors import Prior, posterior
from compute.topics.stopping.quantities import assess, check_rule, posterior_eoc, posterior_pgs
from compute.topics.stopping.sequential import simulate_until

__all__ = [
    "Prior",
    "SimulationError",
    "assess",
    "check_rule",
    "good_subset",
    "leader_bounds",
    "posterior",
    "posterior_eoc",
    "posterior_pgs",
    "simulate_until",
]
