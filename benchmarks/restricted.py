"""The restricted subset constants, against adaptive quadrature inside a general root finder."""

from functools import partial

import numpy as np

from benchmarks.timing import report, seconds
from compute.topics.restricted import restricted_constants
from tests.compute.topics.restricted_oracle import general_solver

DESIGNS = [(3, 2, 0.95, 10), (20, 5, 0.99, 10), (1000, 10, 0.95, 20), (1000, 500, 0.95, 20)]


def main() -> None:
    for design in DESIGNS:
        found = restricted_constants(*design)
        # The baseline starts within 10% of the answer: from afar it can fail.
        baseline = partial(general_solver, *design, np.multiply(found, 1.1))
        ours, theirs = seconds(partial(restricted_constants, *design), 9), seconds(baseline, 3)
        gap = np.abs(np.subtract(found, baseline())).max()
        text = f"{ours * 1e3:.0f} ms, {theirs / ours:.0f}× quad and root; they differ by {gap:.0e}"
        report(f"(k, m, P*, n₀) = {design}", text, "50 ms, 1e-4", ours <= 0.05 and gap <= 1e-4)
    sweep = [
        seconds(partial(restricted_constants, k, m, p_star, n0), 3)
        for k in (4, 30, 1000)
        for m in (2, k // 2 + 1, k - 1)
        for p_star in (0.75, 0.95, 0.999)
        for n0 in (2, 10, 1000)
    ]
    text = f"median {np.median(sweep) * 1e3:.0f} ms, slowest {max(sweep) * 1e3:.0f} ms"
    report(f"{len(sweep)} designs, down to n₀ = 2", text)
