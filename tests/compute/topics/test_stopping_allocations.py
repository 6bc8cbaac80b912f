"""Which system `simulate_until` samples next, against the definition of each allocation."""

import numpy as np
import pytest
from scipy import stats

from compute.topics.stopping import Prior, simulate_until

NEVER = {"delta": 0.2, "alpha": 1e-9, "beta": 1e-9, "n0": 1}


def next_system(data, rule, allocation, **options):
    sizes = [len(row) for row in data]
    options |= {"allocation": allocation, "data": data, "budget": sum(sizes) + 1}
    found = simulate_until(lambda *_: 0.0, len(data), rule, **NEVER, **options)
    (system,) = np.flatnonzero(found.sizes - sizes)
    return system


@pytest.mark.parametrize("known", [True, False])
def test_thompson_samples_each_system_as_often_as_it_is_best(known):
    # System 0 is sharp and far behind, 1 leads, and the heavy tail of 2 is most of its chance.
    x, v, df = np.array([-3, 0, -2, -0.5]), np.array([0.01, 0.01, 0.5, 0.25]), [50, 50, 1.2, 50]
    # So strong a prior is not moved by replications, so one run repeats one draw many times.
    strength, runs = 1e12, 400
    prior = Prior(x, strength, np.divide(df, 2), v * strength * np.divide(df, 2))
    if known:
        options = {**NEVER, "variances": v * strength, "prior": prior, "budget": runs + 4}
        counts = (
            simulate_until(lambda *_: 0.0, 4, "pcs", allocation="thompson", **options).sizes - 1
        )
    else:
        # Each replication adds a degree of freedom, so every draw starts afresh.
        data, df = x[:, None], np.add(df, 1)
        prior = Prior(x, strength, (df - 1) / 2, v * strength * df / 2)
        picks = [next_system(data, "pcs", "thompson", prior=prior, seed=s) for s in range(runs)]
        counts = np.bincount(picks, minlength=4)
    law = stats.norm(x, np.sqrt(v)) if known else stats.t(df, x, np.sqrt(v))
    best = law.rvs((50_000, 4), random_state=0).argmax(axis=1)
    chances = np.bincount(best, minlength=4) / len(best)
    low, high = stats.binom.interval(0.999, runs, np.maximum(chances, 1e-6))
    assert ((low <= counts) & (counts <= high)).all()


@pytest.mark.parametrize("rule", ["pcs", "pgs", "eoc"])
@pytest.mark.parametrize("strength", [0, 10])
def test_ocba_samples_the_system_that_most_improves_the_bound(rule, strength):
    def badness(x, v):
        """Bonferroni's bound on pEOC, or Slepian's on pPGS with its sign changed."""
        rivals = x < x.max()
        gap, spread = x.max() - x[rivals], np.sqrt(v[rivals] + v[~rivals])
        if rule == "eoc":
            return (spread * stats.norm.pdf(gap / spread) - gap * stats.norm.sf(gap / spread)).sum()
        return -stats.norm.cdf((gap + NEVER["delta"] * (rule == "pgs")) / spread).prod()

    rng, picks = np.random.default_rng(0), []
    for _ in range(25):
        x, v, n = rng.normal(0, 0.4, 4), rng.uniform(0.5, 3, 4), rng.integers(2, 9, 4)
        data = [[mean] * size for mean, size in zip(x, n, strict=True)]
        picks.append(next_system(data, rule, "ocba", variances=v, prior=Prior(x, strength)))
        assert picks[-1] == np.argmin([badness(x, v / (strength + n + one)) for one in np.eye(4)])
    assert set(picks) == {0, 1, 2, 3}


def test_equal_allocation_first_brings_up_the_system_with_the_fewest():
    assert next_system([[0, 1, 2], [0, 1], [1, 2, 3]], "pcs", "equal") == 1
