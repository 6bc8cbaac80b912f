"""The plane among more rivals, against `select` and against figures worked out elsewhere."""

import numpy as np
import pytest
import shapely

from components.page.requests import answer
from compute import boundary, discrepancy, p_norm, select
from compute.numerics.known import contours
from compute.plane.observation import judge
from compute.plane.regions import frame, has_left, region_of
from compute.rules import METHODS, for_means
from compute.rules.base import MeansRule
from tests.oracles import huber

TRIO = [1, 2, 3]
# By the leads of further rivals of variance 2: how far system 1 may trail both of systems 2 and 3,
# and system 2 when 3 is hopeless.
LEVEL, BEHIND, AHEAD = (0,), (8,) * 17, (-3,) * 17
KNOWN = {
    "d1": {LEVEL: (3.16, 4.47), BEHIND: (4.42, 6.26), AHEAD: (4.42, 5.00)},
    "d2": {LEVEL: (3.28, 3.83), BEHIND: (4.73, 5.52), AHEAD: (4.34, 4.79)},
    "dinf": {LEVEL: (3.66, 3.66), BEHIND: (4.71, 4.71), AHEAD: (4.71, 4.71)},
    "dp": {LEVEL: (3.63, 3.63), BEHIND: (4.70, 4.70), AHEAD: (4.70, 4.70)},
    "adaptive": {LEVEL: (3.63, 3.02), BEHIND: (3.63, 2.85)},
    "bayes": {LEVEL: (1.56, 2.60), BEHIND: (1.76, 2.85)},
}


def among(leads):
    return np.array(TRIO + [2.0] * len(leads))


def calibrated(method, leads):
    return for_means(method).calibrate(among(leads), 0.05, "tightest")


def pieces(line):
    parts = np.split(line, np.flatnonzero(np.isnan(line[:, 0])))
    return [part[~np.isnan(part[:, 0])] for part in parts if len(part)]


def means_at(points, leads):
    return -np.column_stack([np.zeros(len(points)), points, np.tile(leads, (len(points), 1))])


def is_filled(rings, points):
    inside = [shapely.contains_xy(shapely.Polygon(ring), *points.T) for ring in pieces(rings)]
    return sum(inside, np.zeros(len(points))) % 2 == 1


def check_against_select(method, v, leads, alpha, rule="tightest", rho=0.0, count=400):
    """Points are kept on the boundary's left and inside the fill, however far out or close by."""
    rng, s = np.random.default_rng(0), np.sqrt(v)
    selector = for_means(method, rho).calibrate(v, alpha, rule)
    units = np.sqrt(v[0] + v[1:3] - 2 * selector.rule.rho * s[0] * s[1:3])
    line, found = (
        boundary(v, alpha, method, rule, correlation=rho, leads=leads),
        region_of(selector, leads),
    )
    depth = max(4, -1.2 * (found.outline / units).min(initial=0))
    points = rng.uniform(-depth, 3, (count, 2))
    points[::8, 0], points[1::8, 1] = rng.uniform(3, 9, (2, count // 8))
    clear = np.ones(count, bool)
    if len(line):
        curve = shapely.MultiLineString([piece / units for piece in pieces(line)])
        bends = rng.choice(found.outline / units, count)
        points = np.vstack([points, bends + rng.normal(0, depth / 200, bends.shape)])
        clear = shapely.distance(curve, shapely.points(points)) > 7e-4 * depth
    points = points[clear] * units
    kept = select(means_at(points, leads), v, alpha, method, rule, correlation=rho)[:, 0]
    assert (is_filled(found.filled(*[20 * units.max()] * 2), points) == kept).all()
    assert [found.holds(point) for point in points[::10]] == kept[::10].tolist()
    assert found.is_empty == (line.shape == (0, 2))
    return line


@pytest.mark.parametrize(("method", "leads"), [(m, leads) for m in KNOWN for leads in KNOWN[m]])
def test_the_diagonal_and_the_far_end_are_where_they_are_known_to_be(method, leads):
    line = boundary(among(leads), 0.05, method, leads=leads)
    crossing = shapely.LineString(line) & shapely.LineString([(-9, -9), (0, 0)])
    assert (-crossing.x, -line[0, 0]) == pytest.approx(KNOWN[method][leads], abs=0.03)
    assert min(line[0, 1], line[-1, 0]) >= 10 * np.sqrt(among(leads).sum())
    allowances = region_of(calibrated(method, leads), leads).allowances
    assert allowances == (-line[0, 0], -line[-1, 1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", [*METHODS, p_norm(1.5), discrepancy(huber)])
def test_the_boundary_agrees_with_select(method, seed):
    rng = np.random.default_rng([seed, *str(for_means(method).name).encode()])
    k, spread = 3 + rng.choice([1, 2, 5]), 0 if method == "gupta" else [0.3, 0.3, 1, 1][seed]
    v = 10 ** (rng.uniform(-5, 5) + rng.uniform(-spread, spread, k))
    leads = np.sqrt(v[0] + v[3:]) * rng.normal(0, 0.6, k - 3)
    rho = 0.5 if seed == 1 and method != "adaptive" else 0.0
    rule, alpha = ["tightest", "uniform"][seed == 2], [0.05, 0.1, 0.001, 0.5][seed]
    check_against_select(method, v, leads, alpha, rule, rho, count=200)


@pytest.mark.parametrize(
    ("method", "leads"),
    [("bayes", [1.0] * 17), ("bayes", [2.0] * 97), ("adaptive", [-1.0] * 97), ("adaptive", AHEAD)],
)
def test_many_like_rivals(method, leads):
    assert len(check_against_select(method, among(leads), np.array(leads), 0.05))


@pytest.mark.parametrize("method", ["d1", "d2", "bayes", "adaptive"])
def test_variances_far_apart(method):
    v = np.array([1e-6, 1e6, 1e-6, 1e6, 1e-6])
    assert len(check_against_select(method, v, np.array([200, 1e-3]), 0.05))


def test_rivals_that_tie_with_system_one_stay_with_it_under_bayes():
    # No one of thirty reaches α alone, so only the tie keeps them.
    line = check_against_select("bayes", np.ones(32), np.zeros(29), 0.05)
    assert line[0, 0] < -1


def test_a_region_can_be_an_island():
    (line,) = pieces(check_against_select("bayes", among([0] * 17), np.zeros(17), 0.05))
    assert (line[0] == line[-1]).all()
    assert region_of(calibrated("bayes", [0] * 17), [0] * 17).allowances == (None, None)


def test_a_region_can_have_several_pieces():
    leads = np.full(3, -1.3)
    assert len(pieces(check_against_select("bayes", among(leads), leads, 0.05))) == 2


def test_a_strip_narrower_than_the_search_grid_is_followed_to_its_end():
    # With system 3 hopeless, system 1 is kept only while p₂ is between α − p₁ and p₁.
    v, leads = among([0]), np.array([-3.288])
    start, end = boundary(v, 0.05, "bayes", leads=leads)[[0, -1]]
    across = np.column_stack([np.linspace(0, 1, 4001), np.full(4001, 50)])
    kept = across[select(means_at(across, leads), v, 0.05, "bayes")[:, 0], 0]
    assert 0 < np.ptp(kept) < 0.02
    assert (start[0], end[0]) == pytest.approx(kept[[0, -1]], abs=1e-3)


def test_a_strip_with_no_slope_leading_to_it_is_found():
    # System 2 overtakes a rival within a few units, while system 1's chance barely changes.
    v, leads = np.array([2150.0, 569.5, 0.1251, 2.048, 0.3132]), np.array([-7.952, -53.1])
    line = boundary(v, 0.05, "bayes", leads=leads)
    across = np.column_stack([np.linspace(-150, 0, 1501), np.full(1501, 1e3)])
    flips = across[1:][np.diff(select(means_at(across, leads), v, 0.05, "bayes")[:, 0]), 0]
    assert len(flips) == 3
    assert np.sort(line[line[:, 1] == np.nanmax(line[:, 1]), 0]) == pytest.approx(flips, abs=0.15)


class Moat(MeansRule):
    """It gives verdicts and nothing else, and its region has a hole with an island in it."""

    name = "moat"
    scores = screen = None

    def keep(self, x, selector):
        u = x[:, :1] - x[:, 1:3]
        off = np.hypot(*(u + 2).T)
        kept = (u.min(axis=1) > -9) & ((off < 1) | (off > 2))
        return np.broadcast_to(kept[:, None], x.shape)


def test_a_new_rule_gets_its_slice_from_its_verdicts():
    found = pieces(check_against_select(Moat(), among(LEVEL), np.zeros(1), 0.05))
    assert np.abs(found[0][1:-1] + 9).max(axis=1).min() < 0.005
    areas = [
        shapely.Polygon(ring).area * (2 * shapely.LinearRing(ring).is_ccw - 1) for ring in found
    ]
    assert areas[1:] == pytest.approx([-4 * np.pi, np.pi], rel=0.003)


@pytest.mark.parametrize("method", ["bayes", "adaptive"])
@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.4])
def test_hopeless_rivals_change_nothing(method, alpha):
    alone, crowded = (
        shapely.LineString(boundary(among(leads), alpha, method, leads=leads).clip(max=20))
        for leads in ([], [40] * 5)
    )
    assert shapely.hausdorff_distance(alone, crowded) < 0.01


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp", "bayes", "adaptive"])
def test_a_rival_far_ahead_leaves_nothing(method):
    assert boundary(among([-20]), 0.05, method, leads=[-20]).shape == (0, 2)
    selector = calibrated(method, [-20])
    found = region_of(selector, [-20])
    assert found.is_empty and found.allowances == (None, None) and not found.holds((5, 5))
    assert found.outline.shape == found.filled(9, 9).shape == (0, 2)
    assert not has_left([found], TRIO, frame([found], TRIO))
    assert judge((5, 5), selector, [-20]).subset == (4,)


def test_the_fill_of_three_systems_adds_the_far_corner():
    found = region_of(calibrated("d1", []))
    line = found.reaching(30, 40)
    assert found.filled(30, 40).tolist() == [*line.tolist(), [40, 30]]
    assert found.holds((0, 0))


def test_a_slider_seldom_changes_the_number_of_vertices():
    selector = calibrated("d2", AHEAD)
    assert len({len(region_of(selector, [x] * 17).reaching(9, 9)) for x in (-3, -2, 0)}) == 1


@pytest.mark.parametrize(
    ("v", "leads", "message"),
    [
        ([1, 2, 3, 2], (), "give 1, but leads has 0"),
        (TRIO, [1], "give 0, but leads has 1"),
        ([1, 2, 3, 2], 1.0, r"leads has shape \(\)"),
        ([1, 2, 3, 2], [np.inf], r"finite, but leads\[0\] is inf"),
        ([1, 2], (), "at least k = 3"),
    ],
)
def test_bad_leads_are_explained(v, leads, message):
    with pytest.raises(ValueError, match=message):
        boundary(v, 0.05, "d2", leads=leads)


def test_an_outline_that_keeps_splitting_is_refused_on_the_page_too(monkeypatch):
    monkeypatch.setattr(contours, "MOST_VERTICES", 10)
    values = {"rivals": "2", "lead": "0.37", "methods": "bayes"}
    said = answer({"kind": "draw", "tab": "regions", "values": values})["failure"]
    assert said.startswith("Could not work out the region among these rivals")
