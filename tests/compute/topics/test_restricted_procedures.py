from functools import cache
from itertools import repeat

import numpy as np
import pytest
from scipy import signal, special

from compute.numerics.staged import spectrum
from compute.procedures import restricted_subset
from compute.topics.restricted import (
    correlated_output,
    experiments,
    plan_run_lengths,
    plan_second_stage,
    restricted_constants,
    select_autocorrelated,
    select_independent,
    spectral_variance,
)
from tests.compute.topics.restricted_oracle import general_solver

THREE = {"a": [1, 2, 4], "b": [2, 3, 5], "c": [0, 1, 1]}


@pytest.fixture(autouse=True)
def solve_once(monkeypatch):
    monkeypatch.setattr(restricted_subset, "solve", cache(restricted_subset.solve))


def ar1(rng, phi, shape):
    noise = rng.normal(size=shape)
    noise[..., 1:] *= np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], noise)


def test_one_call_serves_both_stages():
    rng = np.random.default_rng(0)
    full = dict(zip("abcd", rng.normal([0, 3, 2.9, 1], [1, 3, 2, 0.1], (900, 4)).T, strict=True))
    h, ratio = restricted_constants(4, 2, 0.95, 10)
    first = {name: row[: 12 if name == "d" else 10] for name, row in full.items()}
    plan = plan_second_stage(first, 2, 1)
    wanted = np.array([row[:10].var(ddof=1) * (h / ratio) ** 2 for row in full.values()])
    assert plan.total.tolist() == [*np.maximum(11, np.ceil(wanted))]
    assert plan.more.tolist() == [*(plan.total[:3] - 10), 0]
    assert (plan.n0, plan.subset, plan.weighted_means) == (10, None, None)

    done = plan_second_stage(full, 2, 1, n0=10)
    for row, n, r, mean in zip(full.values(), plan.total, wanted, done.weighted_means, strict=True):
        # The weight is the larger root of W²/n₀ + (1 − W)²/(n − n₀) = 1/r.
        w = np.roots([1 / 10 + 1 / (n - 10), -2 / (n - 10), 1 / (n - 10) - 1 / r]).max()
        assert mean == pytest.approx(w * row[:10].mean() + (1 - w) * row[10:n].mean())
    assert done.subset == ("b", "c")
    mirrored = {name: 1e9 - row for name, row in full.items()}
    assert plan_second_stage(mirrored, 2, 1, n0=10, minimize=True).subset == ("b", "c")


def test_the_sizes_follow_from_the_standard_deviations_alone():
    sd = np.std([*THREE.values()], axis=1, ddof=1)
    sizes = restricted_subset.restricted_sizes("abc", sd, 2, 0.5, 0.1, 3)
    assert sizes.tolist() == plan_second_stage(THREE, 2, 0.5, 0.9).total.tolist()


def test_constant_and_tied_systems_respect_the_cap():
    plan = plan_second_stage({name: [0.1] * 4 for name in "abcd"}, 2, 1, n0=3)
    assert plan.subset == ("a", "b")
    np.testing.assert_allclose(plan.weighted_means, 0.1)
    assert plan_run_lengths({name: [0.1] * 120 for name in "abc"}, 2, 1).subset == ("a", "b")


def test_r_e_in_the_least_favourable_configuration():
    rng, runs = np.random.default_rng(2), 3000
    means, deviations = np.array([[1, 0, 0, 0, 0], [2, 0.1, 1, 3, 0.5]])[..., None]
    subsets = [
        plan_second_stage(dict(enumerate(data)), 3, 1, 0.9, n0=6).subset
        for data in (rng.normal(means, deviations, (5, 400)) for _ in range(runs))
    ]
    assert np.mean([0 in subset for subset in subsets]) == pytest.approx(0.9, abs=0.018)
    assert np.mean([*map(len, subsets)]) == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("delta", [0.2, 5])
def test_the_experiment_in_the_least_favourable_configuration(delta):
    means = (delta, *[0] * 9)
    for m, [found] in experiments.tradeoff((delta,), 0.9, 10, 20_000, 0, means).items():
        assert found.pcs[0] == pytest.approx(0.9, abs=2 * found.pcs[1])
        assert found.size[0] == pytest.approx((m + 1) / 2, abs=2 * found.size[1])


def test_the_spectral_estimate_follows_its_definition():
    x, u = ar1(np.random.default_rng(3), 0.5, 150) + 7, np.arange(1, 26)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(51), np.arange(150)) / 150)
    power = np.abs(waves @ x) ** 2 / 150
    y = np.log((power[2 * u - 1] + power[2 * u]) / 2) + np.log(2) - special.digamma(2)
    intercept = np.polyfit((4 * u - 1) / 300, y, 2)[-1]
    assert spectral_variance(x) == pytest.approx(0.8812 * np.exp(intercept), rel=1e-4)
    assert round(spectrum.DEGREES_OF_FREEDOM, 2) == 6.95
    long = spectral_variance(ar1(np.random.default_rng(4), 0.5, (2000, 1000)))
    assert long.mean() == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize("phi", [-0.5, 0, 0.95])
def test_the_second_stages_sum_has_the_law_of_a_continued_run(phi):
    for steps in (0, 1, 2, 40):
        j = np.arange(1, steps + 1)
        covariance = phi ** np.abs(j[:, None] - j) - phi ** (j[:, None] + j)
        last, normal = np.eye(2)
        found = correlated_output.continued_sum(last, np.full(2, float(steps)), phi, normal)
        assert found == pytest.approx([(phi**j).sum(), covariance.sum() ** 0.5])


def test_the_ar1_experiment_matches_the_procedures_on_whole_runs():
    fast, runs = correlated_output.autocorrelation((0, 0.5), 3, 0.8, 120, 4000, 0), 300
    assert fast["R_E"][0].pcs[0] == pytest.approx(0.8, abs=0.02)
    assert fast["R_E"][1].pcs[0] < 0.6 < 0.8 < fast["R_S"][1].pcs[0]
    rng, plans = np.random.default_rng(5), {"R_E": [], "R_S": []}
    for _ in range(runs):
        data = ar1(rng, 0.5, (10, 12_000))
        data[0] += correlated_output.AR_DELTA
        for name, plan in (("R_E", plan_second_stage), ("R_S", plan_run_lengths)):
            plans[name].append(
                plan(dict(enumerate(data)), 3, correlated_output.AR_DELTA, 0.8, n0=120)
            )
    for name, found in plans.items():
        finished = [plan for plan in found if plan.subset]
        assert len(finished) > 0.98 * runs
        assert np.mean([0 in p.subset for p in finished]) == pytest.approx(
            fast[name][1].pcs[0], abs=0.08
        )
        assert np.mean([p.total.sum() for p in found]) == pytest.approx(
            fast[name][1].cost[0], rel=0.03
        )


def test_a_simulator_is_called_just_as_often_as_planned():
    drawn = {system: [] for system in range(4)}

    def simulate(system, rng):
        drawn[system].append(rng.normal(system, 2))
        return drawn[system][-1]

    plan = select_independent(simulate, 4, 2, 0.5, minimize=True, seed=1)
    assert plan.total.tolist() == [*map(len, drawn.values())]
    assert plan.subset == plan_second_stage(drawn, 2, 0.5, n0=20, minimize=True).subset == (0,)
    again = select_independent(simulate, 4, 2, 0.5, minimize=True, seed=1)
    assert (again.weighted_means == plan.weighted_means).all()


def test_the_second_stage_continues_the_run():
    data = ar1(np.random.default_rng(6), 0.7, (3, 9000))
    plan = select_autocorrelated(lambda system, rng: data[system], 3, 2, 0.2)
    assert plan.total.min() > 120
    expected = [row[:n].mean() for row, n in zip(data, plan.total, strict=True)]
    np.testing.assert_allclose(plan.weighted_means, expected)


@pytest.mark.parametrize("minimize", [False, True])
def test_r_s_follows_its_definition_on_data_and_on_a_simulator(minimize):
    data = ar1(np.random.default_rng(7), 0.5, (4, 3000)) + np.array([[0], [0], [2], [4]])
    data[1] = data[0] + 0.1
    h, ratio = general_solver(4, 2, 0.9, spectrum.DEGREES_OF_FREEDOM + 1)
    total = np.maximum(130, np.ceil(spectral_variance(data[:, :130]) * (h / (0.5 * ratio)) ** 2))
    design, options = (2, 0.5, 0.9), {"n0": 130, "minimize": minimize}
    for plan in (
        plan_run_lengths(dict(enumerate(data)), *design, **options),
        select_autocorrelated(lambda system, rng: data[system], 4, *design, **options),
    ):
        assert (plan.h, plan.d) == pytest.approx((h, 0.5 * ratio), abs=1e-5)
        assert plan.total.tolist() == total.tolist()
        assert plan.subset == ((0, 1) if minimize else (3,))


@pytest.mark.parametrize(("behind", "subset"), [(0.999, (0, 1)), (1.001, (0,))])
def test_a_system_is_kept_up_to_d_behind_and_no_further(behind, subset):
    means = [0, -behind * 3 * general_solver(3, 2, 0.9, 5)[1], -50]
    plan = select_independent(lambda system, rng: means[system], 3, 2, 3, 0.9, n0=5)
    assert (plan.subset, plan.total.tolist()) == (subset, [6] * 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plan_second_stage([[1, 2]] * 3, 2, 1), "must map each system's name"),
        (lambda: plan_second_stage({}, 2, 1), "k must be"),
        (lambda: plan_second_stage(THREE | {"d": [1]}, 2, 1), "'d' has 1"),
        (lambda: plan_second_stage(THREE | {"d": [1, np.nan]}, 2, 1), "is NaN"),
        (lambda: plan_second_stage(THREE, 2, 1, n0=4), "takes 4 values"),
        (lambda: plan_second_stage(THREE, 2, 0), "delta must be a finite number, above 0"),
        (lambda: plan_second_stage(THREE, 2, 1e-300), "larger delta"),
        (lambda: plan_run_lengths(THREE, 2, 1), "takes 120 values"),
        (lambda: spectral_variance(np.ones(100)), "at least 120"),
        (lambda: select_independent(lambda *_: np.inf, 3, 2, 1), "gave inf for system 0"),
        (lambda: select_autocorrelated(lambda *_: 1.0, 3, 2, 1), "must yield"),
        (lambda: select_autocorrelated(lambda *_: repeat(1.0, 50), 3, 2, 1), "must go on"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
