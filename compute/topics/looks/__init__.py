"""Looking more than once: screening at planned looks, and procedures that look at every round."""

from compute.topics.looks.cutoffs import joint_cutoffs
from compute.topics.looks.racing import race
from compute.topics.looks.sequential import biz, envelope, kn
from compute.topics.sampling import SimulationError

__all__ = ["SimulationError", "biz", "envelope", "joint_cutoffs", "kn", "race"]
