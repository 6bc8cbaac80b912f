"""How each kind of rule is drawn. Any can be traced from its verdicts; most have a quicker way."""

import numpy as np

from compute.numerics.known import (
    adaptive,
    adaptive_slice,
    bayes_region,
    bayes_slice,
    cost_geometry,
    geometry,
    slices,
)
from compute.numerics.known.slices import Rings
from compute.rules.adaptive import Adaptive
from compute.rules.base import MeansRule, Selector
from compute.rules.bayes import Bayes
from compute.rules.discrepancy import Discrepancy, LargestGap
from compute.rules.own import OwnCost
from compute.support.arrays import Floats, Mask


def first_cutoff(rule: MeansRule, s: Floats, alpha: float, cutoff_rule: str) -> float | None:
    """Return system 1's cutoff for k = 3, if it has one, without working out the other two."""
    if isinstance(rule, Discrepancy) and not rule.terms.is_uniform(cutoff_rule):
        return rule.tightest_of_three(s, alpha)
    found = rule.cutoffs(s, alpha, cutoff_rule)
    return None if found is None else float(found[0])


def outline(rule: MeansRule, s: Floats, alpha: float, cutoff: float | None, points: int) -> Floats:
    """Return system 1's outline for k = 3, with so many `points` to each curved piece."""
    unit = s.max()
    match rule:
        case Bayes():
            return unit * bayes_region.outline(s / unit, alpha, points, rule.rho)
        case Adaptive():
            return adaptive.outline(s, alpha, points)
        case OwnCost() if cutoff is not None:
            root = geometry.cholesky(s / unit, rule.rho)
            return unit * cost_geometry.outline(rule.cost, s / unit, root, cutoff, points)
        case Discrepancy() if cutoff is not None:
            return rule.radius(cutoff) * rule.unit_outline(s, points)
    cutoffs = None if cutoff is None else np.full(3, cutoff)
    ring = np.vstack(sliced(Selector(rule, s, alpha, cutoffs), np.empty(0)))[:-1]
    return ring[np.isfinite(ring).all(axis=1)]


def sliced(selector: Selector, leads: Floats) -> Rings:
    """Return system 1's region among further rivals, whom it `leads` by fixed amounts."""
    rule, s, cutoffs = selector.rule, selector.s, selector.cutoffs

    def is_kept(points: Floats) -> Mask:
        return selector(slices.means_among(points, leads))[:, 0]

    match rule:
        case Bayes():
            return bayes_slice.rings(s, leads, selector.alpha, rule.rho)
        case Adaptive():
            return adaptive_slice.rings(s, leads, selector.alpha)
        case LargestGap() if cutoffs is not None:
            # The same right angle, unless a further rival alone rules system 1 out.
            corner = cutoffs[0] * rule.unit_outline(s[:3], 1)
            return [slices.ring_of(corner)] if is_kept(np.zeros((1, 2)))[0] else []
        case Discrepancy() if cutoffs is not None:
            return _level_set(rule, s, cutoffs[0], leads)
    return slices.traced(lambda points: np.where(is_kept(points), 1.0, -1.0), s, rule.rho)


def _level_set(rule: Discrepancy, s: Floats, cutoff: float, leads: Floats) -> Rings:
    unit, power = s.max(), 1 / (rule.degree or 1)

    def margin(points: Floats) -> Floats:
        x = slices.means_among(points, leads)
        return cutoff**power - rule.index(x / unit, s / unit, slice(1))[:, 0] ** power

    return slices.traced(margin, s, rule.rho, is_convex=True)


def shadow(rule: Discrepancy, s: Floats, size: float) -> Floats:
    """Return the shadow of the ball in which the discrepancy is at most `size`."""
    if isinstance(rule, OwnCost):
        return cost_geometry.shadow(rule.cost, s, size)
    return rule.radius(size) * rule.unit_shadow(s)


def workings(x: Floats, selector: Selector) -> tuple[Floats, Floats | None, Mask]:
    """Return each system's number to show, what that is held against, and its verdict."""
    if isinstance(selector.rule, Adaptive):
        found = adaptive.Statistics.of(x, selector.s)
        return found.index, found.cutoffs(selector.alpha), found.levels >= selector.alpha
    scores = selector.rule.scores(x, selector.s)
    if isinstance(selector.rule, Discrepancy) and selector.cutoffs is not None:
        return scores, np.broadcast_to(selector.cutoffs, x.shape), scores <= selector.cutoffs
    return scores, None, selector(x)
