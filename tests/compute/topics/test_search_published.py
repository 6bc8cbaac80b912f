"""What the page says of Eckman and Henderson's Rinott curve and of their PGS."""

import numpy as np
import pytest
from scipy import stats

from components.views.topics.search import published
from compute.procedures import two_stage
from compute.topics.search import rinott_constant, search_experiment


def larger_constant(k, p_star, n0):
    return np.sqrt(2) * stats.t.ppf(p_star ** (1 / (k - 1)), n0 - 1)


@pytest.mark.parametrize("k", published.RINOTT)
def test_the_published_rinott_curve_comes_from_a_larger_constant(k, monkeypatch):
    constant, pcs = published.RINOTT[k]
    assert larger_constant(k, 0.95, 10) == pytest.approx(constant, abs=0.003)
    assert rinott_constant(k, 0.95, 10) < constant - 0.1
    monkeypatch.setattr(two_stage, "rinott_constant", larger_constant)
    found = search_experiment("rinott", k, replications=3000).pcs[0]
    assert found == pytest.approx(pcs, abs=0.01)


def test_pgs_dips_below_its_later_floor_as_published():
    found = search_experiment(
        "modified_gupta", published.EARLY_PGS, "realistic", replications=10**5
    )
    np.testing.assert_allclose(found.pgs, list(published.EARLY_PGS.values()), atol=0.002)
    assert found.pgs_interval[1][1] < published.LEAST_PGS
