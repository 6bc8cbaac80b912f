import subprocess
import sys

import numpy as np
import pytest

from compute import boundary, cutoffs, indices, posterior_pcs, run_experiment, select

V = [1, 2, 3]


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        (indices, ([0, 1, 2], [1, 0, 3], "d1"), r"positive, but variances\[1\] is 0"),
        (indices, ([0, np.nan, 2], V, "d1"), r"means\[1\] is NaN"),
        (indices, ([0, 1], V, "d1"), "same length"),
        (indices, ([[0, 1, 2], [0, 1]], V, "d1"), "means must be real numbers"),
        (indices, (["a", 1, 2], V, "d1"), "means must be real numbers"),
        (indices, (np.array([1j, 1, 2]), V, "d1"), "complex"),
        (indices, ([0, 1, 2], V, "d3"), "Unknown method 'd3'"),
        (indices, ([0, 1, 2], V, "bayes"), "posterior_pcs"),
        (cutoffs, (V, 0.05, "bayes"), "posterior_pcs"),
        (cutoffs, (V, 0.05, "gupta"), "equal variances"),
        (cutoffs, ([1], 0.05, "dp"), "at least 2 systems"),
        (cutoffs, (V, 0.05, "dp", "loose"), "Unknown rule 'loose'"),
        (posterior_pcs, ([0, 1, 2], [1, np.inf, 3]), r"variances\[1\] is inf"),
        *((select, ([0, 1, 2], V, a, "bayes"), "alpha") for a in (0, 0.51, np.nan, "0.05", None)),
        (boundary, ([1, 2], 0.05, "dp"), "k = 3"),
        (boundary, (V, 1e-12, "bayes"), "alpha must be at least"),
        (run_experiment, ([0, 1, 2], V, 0.05, 0), "replications"),
        (run_experiment, ([0, 1, 2], V, 0.05, 2.5), "replications"),
        (run_experiment, ([0, 1, 2], V, 0.05, 10, -1), "seed"),
        (run_experiment, ([[0, 1, 2]], V, 0.05), "one list"),
    ],
)
def test_bad_input_is_named(call, arguments, message):
    with pytest.raises(ValueError, match=message):
        call(*arguments)


@pytest.mark.slow
def test_compute_imports_no_web_or_plotting_package():
    program = """
import importlib, pkgutil, sys, compute
for module in pkgutil.walk_packages(compute.__path__, "compute."):
    importlib.import_module(module.name)
print(*{name.split(".")[0] for name in sys.modules})
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "scipy" in loaded
    banned = {"dash", "flask", "flask_caching", "werkzeug", "plotly", "matplotlib", "components"}
    assert not loaded & banned
