"""The check that the plot holds the library's boundaries."""

import numpy as np

from compute import boundary

FIVE = {"d1", "d2", "dinf", "dp", "bayes"}


def assert_drawn(lab, variances, alpha=0.05, rule="tightest", methods=FIVE, rho=0):
    traces, (_, right, _, top) = lab.traces(), lab.axes()
    assert set(traces) & {*FIVE, "esttb", "gupta"} == methods
    for method in methods:
        points = np.column_stack([traces[method]["x"], traces[method]["y"]])
        expected = boundary(variances, alpha, method, rule, correlation=rho)
        np.testing.assert_allclose(points[1:-1], expected[1:-1], rtol=1e-6, atol=1e-9)
        assert points[0, 1] > top
        assert points[-1, 0] > right
