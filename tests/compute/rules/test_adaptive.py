import numpy as np
import pytest

from compute import cutoffs, inclusion_probability, indices, run_experiment, screen, select
from compute.numerics.known.adaptive import notch
from compute.plane.observation import judge
from compute.plane.outlines import workings
from compute.plane.regions import region
from compute.rules import for_means
from tests.oracles import cox_shi

V = np.array([1.0, 2, 3])


@pytest.mark.parametrize(
    ("rivals", "expected"),
    [((2.4, 2.9), (3.122727, 5.991465)), ((3, -1), (3, 2.838829)), ((3, 0.9), (3, 3.750177))],
)
def test_reference_indices_and_cutoffs(rivals, expected):
    found = judge(-np.array(rivals), for_means("adaptive").calibrate(V, 0.05, "tightest"))
    assert (found.index, found.cutoff) == pytest.approx(expected, abs=1e-6)
    assert indices([0, *rivals], V, "adaptive")[0] == pytest.approx(expected[0], abs=1e-6)


@pytest.mark.parametrize(
    ("true", "expected"),
    [
        ((0, 0, 0), [0.95] * 3),
        ((0, 2, 1), (0.7746, 0.9845, 0.8997)),
        ((0, 3, -5), (0.4666, 0.9996, 0.0652)),
    ],
)
def test_reference_probabilities(true, expected):
    assert inclusion_probability(true, V, 0.05, "adaptive") == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("k", [2, 3, 6, 15])
def test_cutoffs_against_the_general_test(k):
    rng = np.random.default_rng(k)
    for v in (np.ones(k), 10 ** rng.uniform(-1.5, 1.5, k)):
        x = rng.normal(size=(25, k)) * np.sqrt(v)
        x[:, 0] += 2 * np.sqrt(v.max())
        rule = for_means("adaptive")
        index, cutoff, kept = workings(x, rule.calibrate(v, 0.1, "tightest"))
        solved = np.array([[cox_shi(row, v, i, 0.1) for i in range(k)] for row in x])
        assert index == pytest.approx(solved[..., 0], abs=1e-8)
        assert cutoff[index > 0] == pytest.approx(solved[index > 0, 1], rel=1e-7)
        assert (select(x, v, 0.1, "adaptive") == (solved[..., 0] <= solved[..., 1])).all()
        assert (select(x, v, 0.1, "adaptive") == kept).all()


def test_ties_and_a_rival_exactly_at_the_level():
    assert select([[1, 1, 1], [0, 0, -9]], V, 0.5, "adaptive").tolist() == [[1, 1, 1], [1, 1, 0]]
    selector = for_means("adaptive").calibrate(V, 0.05, "tightest")
    assert judge((-3, -3), selector).cutoff == pytest.approx(5.991465)
    assert judge((-3, -1), selector).cutoff == pytest.approx(3.841459)


def test_it_has_its_notch_and_its_exact_size_at_any_variances():
    rng = np.random.default_rng(0)
    for _ in range(100):
        v, alpha = 10 ** rng.uniform(-4, 4, 3), min(0.5, 10 ** rng.uniform(-3, 0))
        before, after = points = notch(np.sqrt(v), alpha)
        assert after[0] - before[0] == pytest.approx(after[1] - before[1], rel=1e-4)
        assert after[0] > before[0]
        kept = select(np.insert(-points, 0, 0, axis=1), v, alpha, "adaptive")[:, 0]
        drawn = region(v, alpha, "adaptive", "tightest")
        assert kept.tolist() == [drawn.holds(before), drawn.holds(after)] == [True, False]
        size = inclusion_probability([0, 0, 0], v, alpha, "adaptive")
        assert size == pytest.approx(1 - alpha, abs=1e-4)


def test_the_best_is_kept_when_hopeless_rivals_would_tempt_it():
    for means in ([0, 0, -3, -3, -9, -9], [0, 0, 0, -1, -1, -1]):
        found = run_experiment(means, [0.1, 4, 1, 1, 9, 1], 0.1, 40_000, methods="adaptive")
        assert found["adaptive"].inclusion[:2].min() > 0.895


def test_it_says_where_it_does_not_apply():
    with pytest.raises(ValueError, match="independent systems"):
        select([0, 1, 2], V, 0.05, "adaptive", correlation=0.3)
    with pytest.raises(ValueError, match="no fixed cutoffs"):
        cutoffs(V, 0.05, "adaptive")
    with pytest.raises(ValueError, match="only for known variances"):
        screen({"a": [1, 2, 3], "b": [2, 4, 5]}, "adaptive")
