"""Roughly how many replications the rounds will take, were the true means those seen so far."""

import numpy as np

from compute.procedures.looks.rounds import Findings, Rounds
from compute.support import laws
from compute.support.arrays import Ints

MOST_ROUNDS = 24


def remaining(rounds: Rounds, found: Findings, look: int, in_hand: Ints) -> int | None:
    """Return the replications beyond those `in_hand`, or None if no end is in sight."""
    x, alive = found.objective.mean, ~found.is_out
    # For each requirement: how far each mean is on the right side, and the margins on both sides.
    turned = [
        its.turned(one.sign) for one, its in zip(rounds.requirements, found.required, strict=True)
    ]
    rooms = [
        its.mean - one.sign * one.target
        for one, its in zip(rounds.requirements, turned, strict=True)
    ]
    seems_able = np.flatnonzero(np.all([alive, *(room >= 0 for room in rooms)], axis=0))
    winner = seems_able[x[seems_able].argsort()[-1:]]
    everyone, have = np.arange(len(x)), in_hand[found.systems]
    gap = x[winner[0]] - x if len(winner) else np.zeros(len(x))
    allowance = found.objective.allowance(everyone, winner).max(axis=1, initial=0)

    def width(at: int) -> float:
        n, level = rounds.total(at), found.level * rounds.share(at) / rounds.share(look)
        return float(laws.reach(level, np.array([n - 1.0]))[0]) / n**0.5

    for ahead in range(look + 1, look + 1 + MOST_ROUNDS):
        is_run = alive | (found.systems == rounds.baseline)
        have, shrink = np.maximum(have, is_run * rounds.total(ahead)), width(ahead) / width(look)
        meets = bool(len(winner))
        for room, its in zip(rooms, turned, strict=True):
            alive = alive & (room >= -shrink * its.above)
            meets &= bool((room >= shrink * its.below)[winner].all())
        rivals = alive & ~np.isin(everyone, winner)
        if not alive.any() or (
            meets and (shrink * allowance - gap)[rivals].max(initial=0) <= rounds.delta
        ):
            return int((have - in_hand[found.systems]).sum())
        alive = alive & ~(meets & (gap > shrink * allowance))
    return None
