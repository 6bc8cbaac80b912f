"""Restricted subset selection: keep at most m of k systems, and the best among them.

References
----------
Sullivan and Wilson, "Restricted Subset Selection for Normal Populations with Unknown and Unequal
Variances" (1984).
"""

from compute.numerics.staged.restricted_constants import restricted_constants
from compute.numerics.staged.spectrum import spectral_variance
from compute.procedures.restricted_subset import Plan
from compute.topics.restricted.correlated_output import arma_experiment
from compute.topics.restricted.procedures import (
    plan_run_lengths,
    plan_second_stage,
    select_autocorrelated,
    select_independent,
)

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
