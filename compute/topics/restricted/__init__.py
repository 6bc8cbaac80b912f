"""Restricted subset selection: keep at most m of k systems, and the best among them.

References
----------
Sullivan and Wilson, "Restricted Subset Selection for Normal Populations with Unknown and Unequal
Variances" (1984).
"""

from compute.topics.restricted.constants import restricted_constants
from compute.topics.restricted.correlated_output import arma_experiment
from compute.topics.restricted.procedures import (
    Plan,
    plan_run_lengths,
    plan_second_stage,
    select_autocorrelated,
    select_independent,
)
from compute.topics.restricted.spectrum import spectral_variance

__all__ = [
    "Plan",
    "arma_experiment",
    "plan_run_lengths",
    "plan_second_stage",
    "restricted_constants",
    "select_autocorrelated",
    "select_independent",
    "spectral_variance",
]
