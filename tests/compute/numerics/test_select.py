"""`select` changes its verdict where the definitions say that it should."""

import numpy as np
import pytest

from compute import indices, select
from tests.oracles import TRIOS, quad_best, solver_index


@pytest.mark.parametrize(("method", "rule", "v", "index", "limits"), TRIOS)
def test_a_system_is_kept_up_to_its_cutoff_and_no_further(method, rule, v, index, limits):
    for i, limit in enumerate(limits):
        for lead in ([1, 1], [1, 0.6], [-1, 1]):
            x = np.insert(lead, i, 0)
            found = solver_index(x, v, i, index)
            assert indices(x, v, method)[i] == pytest.approx(found)
            edge = x * (limit / found) ** (0.5 if method == "d2" else 1)
            kept = select(np.outer([0.9999, 1.0001], edge), v, 0.05, method, rule)
            assert kept[:, i].tolist() == [True, False]


@pytest.mark.parametrize("rule", ["tightest", "uniform"])
@pytest.mark.parametrize("k", [2, 3, 6])
def test_bayes_drops_the_least_likely_while_they_add_up_to_less_than_alpha(k, rule):
    x, v = np.linspace(0, 2, k), np.linspace(2, 0.5, k)
    p = np.array([quad_best(x, v, i) for i in range(k)])
    order = np.argsort(p)
    losses = p[order].cumsum()
    assert losses[0] < 0.5
    for dropped, lost in enumerate(losses[losses < 0.5]):
        for alpha, count in ((lost - 1e-6, dropped), (lost + 1e-6, dropped + 1)):
            kept = select(x, v, alpha, "bayes", rule)
            assert set(np.flatnonzero(~kept)) == set(order[:count])
