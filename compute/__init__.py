"""Subset selection: arrays in, arrays and frozen dataclasses out.

The names in ``__all__`` are public and stable. The modules behind them are not.
"""

from compute.experiment.simulation import run_experiment
from compute.plane.power import inclusion_probability
from compute.plane.regions import boundary
from compute.screening.screen import screen
from compute.selection.subsets import cutoffs, indices, posterior_pcs, select
from compute.topics.restricted import restricted_constants
from compute.topics.search import rinott_constant
from compute.topics.stopping import posterior_eoc, posterior_pgs

__all__ = [
    "boundary",
    "cutoffs",
    "inclusion_probability",
    "indices",
    "posterior_eoc",
    "posterior_pcs",
    "posterior_pgs",
    "restricted_constants",
    "rinott_constant",
    "run_experiment",
    "screen",
    "select",
]
