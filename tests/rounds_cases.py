"""The problems on which deciding in rounds is measured, by the tests and the benchmarks."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from compute import procedures
from compute.experiment.instances import drawn_variances, paper_means


@dataclass(frozen=True)
class Case:
    means: np.ndarray
    sds: np.ndarray
    first: int
    delta: float
    kind: str = "normal"
    rho: float = 0.0

    def draw(self, seed, n):
        """Return n replications of each system, a row each. Larger is better."""
        rng, k = np.random.default_rng(seed), len(self.means)
        z = rng.standard_normal((n, k + 1)).T
        z = (1 - self.rho) ** 0.5 * z[1:] + self.rho**0.5 * z[0]
        if self.kind == "binary":
            return 1.0 * (z < ndtri(self.means)[:, None])
        if self.kind == "lognormal":
            z[1:] = (np.exp(0.5) - np.exp(z[1:])) / np.sqrt(np.e * (np.e - 1))
        return self.means[:, None] + self.sds[:, None] * z

    def is_good(self, pick):
        """A system exactly δ behind does not count, which is the hardest reading."""
        return self.means.max() - self.means[pick] < self.delta * (1 - 1e-9)


LEAD, TWENTY = np.eye(10)[0], (paper_means(20), np.sqrt(drawn_variances(20)), 10, 0.5)
CASES = {
    "one leads by δ": Case(LEAD, np.full(10, 3), 10, 1),
    "all equal": Case(0 * LEAD, np.full(10, 3), 10, 1),
    "the twenty": Case(*TWENTY),
    "the twenty, paired": Case(*TWENTY, rho=0.9),
    "success rates": Case(0.89 + 0.06 * LEAD, LEAD, 20, 0.05, "binary"),
    "lognormal rivals": Case(0.2 * LEAD, 1 - 0.9 * LEAD, 20, 0.2, "lognormal"),
}


def simulator(case, seed):
    """Return a simulator of a case, which gives each system's replications in turn."""
    table, taken = case.draw(seed, 0), Counter()

    def simulate(system, rng):
        nonlocal table
        if taken[system] == table.shape[1]:
            table = case.draw(seed, 4 * taken[system] + 1024)
        taken[system] += 1
        return table[system, taken[system] - 1]

    return simulate


def followed(case, seed):
    """Return the replications that the rounds take, and whether their pick is good."""
    asked = len(case.means), case.delta, 0.05, case.first
    found = procedures.decide(simulator(case, seed), *asked, common_random_numbers=case.rho > 0)
    return sum(map(len, found.data)), case.is_good(found.best)
