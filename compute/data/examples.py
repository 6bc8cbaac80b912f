"""Made-up replications to try the screening on. Larger is better in all but the clinic."""

from itertools import product

import numpy as np

from compute.support.arrays import Floats


def _wide(names: list[str], values: Floats) -> str:
    rows = (",".join([str(at), *(f"{x:.2f}" for x in row)]) for at, row in enumerate(values, 1))
    return "\n".join([",".join(["replication", *names]), *rows])


def production_lines() -> str:
    """Return a long file: eight independent systems with unequal variances and sizes."""
    rng = np.random.default_rng(11)
    lines = {
        "Baseline": (100, 3, 20),
        "Extra buffer": (104, 3, 20),
        "Second press": (109, 4, 15),
        "Faster changeover": (107.5, 2.5, 20),
        "Small batches": (102, 2, 12),
        "Night shift": (106, 8, 12),
        "Shared operators": (97, 4, 20),
        "Planned upkeep": (104.5, 2, 25),
    }
    rows = (
        f"{name},{at},{value:.2f}"
        for name, (mean, sd, n) in lines.items()
        for at, value in enumerate(rng.normal(mean, sd, n), 1)
    )
    return "\n".join(["line,replication,throughput", *rows])


def common_random_numbers() -> str:
    """Return a wide file in which every system sees the same demand in a replication."""
    rng = np.random.default_rng(12)
    profit = rng.normal(0, 12, (15, 1)) + rng.normal([80, 83, 85, 84.6, 82, 78], 1.2, (15, 6))
    return _wide([f"Order {size}" for size in range(20, 80, 10)], profit)


def thousand_designs() -> str:
    """Return a wide file of 30 replications of 1,000 independent systems."""
    rng = np.random.default_rng(13)
    means, sds = 50 - rng.gamma(3, 2.5, 1000), rng.uniform(2, 5, 1000)
    return _wide([f"Design {at}" for at in range(1, 1001)], rng.normal(means, sds, (30, 1000)))


def clinic() -> str:
    """Return a long file of staffing plans that share each day, with a cost and a service level."""
    rng, rows = np.random.default_rng(14), ["plan,replication,cost,on_time"]
    demand = rng.normal(size=20)
    for clerks, nurses, doctors in product((1, 2), (2, 3, 4), (3, 4, 5)):
        name = (
            "today" if (clerks, nurses, doctors) == (2, 4, 5) else f"c{clerks}-n{nurses}-d{doctors}"
        )
        slack = 1.75 + 0.1 * clerks - 1.3 * (nurses < 3) - 0.15 * (nurses < 4) - 1.6 * (doctors < 4)
        eases = slack + 0.3 * (doctors > 4) - 0.3 * demand + rng.normal(0, 0.12, 20)
        cost = 160 * clerks + 260 * nurses + 560 * doctors + 90 * demand + rng.normal(0, 22, 20)
        rows += [
            f"{name},{day},{spent:.0f},{1 / (1 + np.exp(-ease)):.3f}"
            for day, (spent, ease) in enumerate(zip(cost, eases, strict=True), 1)
        ]
    return "\n".join(rows)


EXAMPLES = {
    "lines": production_lines,
    "orders": common_random_numbers,
    "designs": thousand_designs,
    "clinic": clinic,
}
# The column to compare, where an example has several.
OBJECTIVES = {"clinic": "cost"}
