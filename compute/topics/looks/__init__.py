"""Looking more than once: screening at planned looks, and procedures that look at every round."""

from compute.procedures.looks.cutoffs import joint_cutoffs
from compute.procedures.sampler import SimulationError
from compute.topics.looks.procedures import biz, envelope, kn, race

__all__ = ["SimulationError", "biz", "envelope", "joint_cutoffs", "kn", "race"]
