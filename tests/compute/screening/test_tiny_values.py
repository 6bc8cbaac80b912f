"""Optimisers report values near 10⁻¹⁷⁰, whose squares are 0."""

import numpy as np
import pytest

from compute import plan, screen
from compute.data.reading import read
from compute.screening.assessment import assess_samples

VALUES = np.random.default_rng(0).normal([[5], [5.1], [5.6], [9]], 1, (4, 12))
METHODS = ["esttb", "lean", "paired", "mcb", "resampled", "d1", "d2", "dinf", "dp", "bayes"]


def file(rows):
    return "\n".join(["A,B,C,D", *(",".join(map(repr, row)) for row in rows.T.tolist())]).encode()


@pytest.mark.parametrize("unit", [1e-170, 1e-300, 1e140])
@pytest.mark.parametrize("method", METHODS)
def test_verdicts_do_not_depend_on_the_unit(method, unit):
    usual, found = (screen(file(VALUES * scale), method, minimize=True) for scale in (1, unit))
    assert (found.subset, found.warnings) == (usual.subset, usual.warnings)
    assert found.drop_alpha == pytest.approx(usual.drop_alpha, rel=1e-4)
    assert found.sd / unit == pytest.approx(VALUES.std(axis=1, ddof=1))
    assert found.high / unit == pytest.approx(usual.high)


@pytest.mark.parametrize("method", [method for method in METHODS if method != "mcb"])
def test_tiny_systems_are_told_apart_beside_one_that_is_not_tiny(method):
    rows = VALUES + np.array([[0], [0], [4], [0]])
    near, far = (
        screen(
            dict(zip("ABCD", rows * [[tiny], [tiny], [tiny], [1]], strict=True)),
            method,
            minimize=True,
        )
        for tiny in (1e-9, 1e-290)
    )
    assert far.subset == near.subset == ("A", "B")
    assert far.drop_alpha == pytest.approx(near.drop_alpha, rel=1e-3, abs=1e-9)


def test_summaries_plans_and_stopping():
    def answers(unit):
        lines = (
            f"{n},{x.mean() * unit},{x.std() * unit},12"
            for n, x in zip("ABCD", VALUES, strict=True)
        )
        summary, first = "\n".join(["name,mean,sd,n", *lines]).encode(), file(VALUES * unit)
        more = {"A": VALUES[1] * unit}
        stop, _ = assess_samples(read(first).samples, 0.5 * unit, minimize=True)
        return [
            *screen(summary, minimize=True).drop_alpha,
            *plan(first, 0.5 * unit, minimize=True, second=more).more,
            *plan(summary, 0.5 * unit, minimize=True, second=more).more,
            *plan(first, 0.5 * unit, keep=2, minimize=True).more,
            *stop.pgs,
            *stop.eoc / unit,
        ]

    assert answers(1e-170) == pytest.approx(answers(1))
