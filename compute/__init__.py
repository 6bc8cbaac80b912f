"""Subset selection: arrays in, arrays and frozen dataclasses out.

The names in ``__all__`` are public and stable. The modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "boundary",
    "cutoffs",
    "decide",
    "discrepancy",
    "inclusion_floor",
    "inclusion_probability",
    "indices",
    "p_norm",
    "plan",
    "posterior_eoc",
    "posterior_pcs",
    "posterior_pgs",
    "procedures",
    "restricted_constants",
    "rinott_constant",
    "run_experiment",
    "screen",
    "select",
]

if TYPE_CHECKING:
    from compute import procedures
    from compute.experiment.simulation import run_experiment
    from compute.numerics.staged.restricted_constants import restricted_constants
    from compute.numerics.staged.rinott_constant import rinott_constant
    from compute.plane.power import inclusion_probability
    from compute.plane.regions import boundary
    from compute.procedures.posterior.quantities import posterior_eoc, posterior_pgs
    from compute.rules.own import discrepancy
    from compute.rules.pnorm import p_norm
    from compute.screening.deciding import decide
    from compute.screening.planning import plan
    from compute.screening.screen import screen
    from compute.subsets import cutoffs, inclusion_floor, indices, posterior_pcs, select
else:
    # Each name is imported on first use, so that a command loads only the parts that it runs.
    _HOMES = {
        "boundary": "compute.plane.regions",
        "cutoffs": "compute.subsets",
        "decide": "compute.screening.deciding",
        "discrepancy": "compute.rules.own",
        "inclusion_floor": "compute.subsets",
        "inclusion_probability": "compute.plane.power",
        "indices": "compute.subsets",
        "p_norm": "compute.rules.pnorm",
        "plan": "compute.screening.planning",
        "posterior_eoc": "compute.procedures.posterior.quantities",
        "posterior_pcs": "compute.subsets",
        "posterior_pgs": "compute.procedures.posterior.quantities",
        "restricted_constants": "compute.numerics.staged.restricted_constants",
        "rinott_constant": "compute.numerics.staged.rinott_constant",
        "run_experiment": "compute.experiment.simulation",
        "screen": "compute.screening.screen",
        "select": "compute.subsets",
    }

    def __getattr__(name: str) -> object:
        if name == "procedures":
            return import_module("compute.procedures")
        if name not in _HOMES:
            raise AttributeError(f"module 'compute' has no attribute {name!r}")
        globals()[name] = getattr(import_module(_HOMES[name]), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
