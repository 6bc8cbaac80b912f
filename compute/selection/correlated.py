"""Indices and posteriors when every pair of sample means has one correlation ρ.

Then xⱼ = μⱼ + sⱼ(√ρ·Z₀ + √(1 − ρ)·Zⱼ), so given the shared Z₀ the systems are independent.
"""

import numpy as np

from compute.support.arrays import Floats, Ints, by_rows


def gap_error(first: Floats, second: Floats, rho: float) -> Floats:
    """Return the standard error of a difference."""
    return np.sqrt(first**2 + second**2 - 2 * rho * first * second)


def dp(x: Floats, s: Floats, rho: float) -> Floats:
    """Return each system's largest gap to a rival, in standard errors of that gap."""
    index = np.zeros_like(x)
    for rival, own in zip(x.T, s, strict=True):
        np.maximum(index, (rival[:, None] - x) / gap_error(s, own, rho), out=index)
    return index


def d2(x: Floats, s: Floats, systems: Ints | slice = slice(None), *, rho: float) -> Floats:
    """Return the least squared Mahalanobis distance that makes each of `systems` best.

    That is the least over a level m and a shared move z of z² plus each system's own squared move.
    """
    chosen = np.arange(len(s))[systems]
    own, weight, pull = chosen[:, None] == np.arange(len(s)), 1 / ((1 - rho) * s**2), rho**0.5 * s

    def solve(rows: Floats) -> Floats:
        lead = rows[:, None, :] - rows[:, chosen, None]

        def moves(level: Floats, shared: Floats) -> tuple[Floats, Floats]:
            over = lead - level[..., None] - shared[..., None] * pull
            active = weight * (own | (over > 0))
            return active, shared**2 + (active * over**2).sum(axis=-1)

        level, shared = np.zeros((2, *lead.shape[:2]))
        active, cost = moves(level, shared)
        for _ in range(100):
            total = active.sum(axis=-1)
            mean, mean_pull = (active * lead).sum(axis=-1) / total, active @ pull / total
            lever = pull - mean_pull[..., None]
            to = (active * lever * lead).sum(axis=-1) / (1 + (active * lever**2).sum(axis=-1))
            steps, before = np.array([mean - to * mean_pull - level, to - shared]), cost
            for _ in range(40):
                active, cost = moves(level + steps[0], shared + steps[1])
                if not (worse := cost > before * (1 + 1e-12)).any():
                    break
                steps[:, worse] /= 2
            level, shared = level + steps[0], shared + steps[1]
            if (before - cost <= 1e-13 * cost).all():
                break
        return cost

    return by_rows(solve, x, cost=len(chosen))
