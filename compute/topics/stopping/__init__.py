"""When to stop simulating: posterior quantities, rules on them, and a sequential procedure."""

from compute.procedures.posterior.bounds import leader_bounds
from compute.procedures.posterior.good_subsets import good_subset
from compute.procedures.posterior.priors import Prior, posterior
from compute.procedures.posterior.quantities import assess, check_rule, posterior_eoc, posterior_pgs
from compute.procedures.sampler import SimulationError
from compute.topics.stopping.procedures import simulate_until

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
