"""Two systems with σ = 1, sampled in rounds: the sum of their differences is a random walk."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri, roots_legendre

from compute.procedures.posterior.quantities import Rule
from compute.support import laws, progress
from compute.support.arrays import Floats
from compute.support.roots import SolverError

# The pPCS rule never closes, so it is given this many rounds, and then takes the leader.
OPEN_ROUNDS = 1000
STEP = math.sqrt(2)
MOST_NEWTON_STEPS = 100
_legendre = cache(roots_legendre)


def last_round(rule: Rule) -> int | None:
    """Return the round at which even a tie satisfies the rule, if there is one."""
    if rule.on_cost:
        return max(1, math.ceil(1 / (math.pi * rule.target**2)))
    return max(1, math.ceil(2 * (ndtri(rule.target) / rule.delta) ** 2)) if rule.delta else None


def boundary(rule: Rule, rounds: Floats) -> Floats:
    """Return how far from 0 the sum must be for the rule to stop, after so many rounds."""
    spread = STEP * np.sqrt(rounds)
    if not rule.on_cost:
        return np.maximum(spread * ndtri(rule.target) - rule.delta * rounds, 0)
    # The expected excess is convex and falling, so Newton's method climbs to the root from 0.
    z, wanted = np.zeros_like(spread), rule.target * rounds / spread
    for _ in range(MOST_NEWTON_STEPS):
        z, before = np.maximum(z + (laws.excess(z, None) - wanted) / ndtr(-z), 0), z
        if np.abs(z - before).max(initial=0) < 1e-12:
            return spread * z
    raise SolverError("where the pEOC rule stops")


def _boundaries(rule: Rule) -> Floats:
    return boundary(rule, np.arange(1.0, (last_round(rule) or OPEN_ROUNDS) + 1))


def paths(rule: Rule, difference: float, count: int, seed: int) -> list[Floats]:
    """Return sums of differences, from round 0 until each stops. All rules share the noise."""
    edge, found = _boundaries(rule), []
    for stream in np.random.default_rng(seed).spawn(count):
        walk = stream.normal(difference, STEP, len(edge)).cumsum()
        out = np.append(np.abs(walk[:-1]) >= edge[:-1], True)
        found.append(np.append(0, walk[: out.argmax() + 1]))
    return found


@dataclass(frozen=True)
class Performance:
    """What a rule achieves at fixed true differences."""

    differences: Floats
    wrong: Floats
    """The probability of selecting the worse system."""
    pgs: Floats
    eoc: Floats
    rounds: Floats


def performance(rule: Rule, differences: tuple[float, ...]) -> Performance:
    """Return the frequentist PGS, EOC and mean length, by integrating round after round.

    The density of the walks still running is carried forward once, without drift. A likelihood
    ratio then turns it into the density under each true difference.
    """
    drift, edges = np.array(differences)[:, None], _boundaries(rule)
    edges[-1] = 0
    at, mass = np.zeros(1), np.ones(1)
    wrong, rounds = np.zeros(len(drift)), np.zeros(len(drift))
    for done, edge in enumerate(edges):
        tilted = mass * np.exp(drift * at / 2 - done * drift**2 / 4)
        rounds += tilted.sum(axis=1)
        near = np.searchsorted(at, 10 * STEP - edge)
        wrong += (tilted[:, :near] * ndtr((-edge - at[:near] - drift) / STEP)).sum(axis=1)
        nodes, weights = _legendre(8 * math.ceil(1 + edge / 3))
        moves = laws.pdf(np.clip((edge * nodes[:, None] - at) / STEP, -30, 30), None) / STEP
        at, mass = edge * nodes, edge * weights * (moves @ mass)
        progress.report(done / len(edges))
    gap = drift[:, 0]
    return Performance(gap, wrong, np.where(gap <= rule.delta, 1, 1 - wrong), gap * wrong, rounds)
