"""What tightest cutoffs lose when estimated variances are taken for the true ones.

The loss is great when the best system is much quieter than its rivals. Each standardized gap is
then an independent Student's t, where the cutoff was set for a normal.
"""

import numpy as np

from compute.numerics.known.uniform_cutoffs import sidak
from compute.support import laws
from compute.support.arrays import Floats, Ints

CELLS = 2**13
# The sum's law is damped by e to this power across the grid, so that its tail cannot wrap round.
DAMPING = 18


def _sum_law(power: float, df: Floats, counts: Ints, top: float) -> Floats:
    """Return P(Σ max(tⱼ, 0)^power ≤ c) for `CELLS` even steps of c from 0 to 2 × `top`."""
    edges = np.sinh(np.linspace(0, np.arcsinh(top ** (1 / power)), 1500))
    place = ((edges[:-1] + edges[1:]) / 2) ** power / (2 * top / CELLS)
    cell, damp = place.astype(int), np.exp(-DAMPING * np.arange(CELLS) / CELLS)
    transform = np.ones(CELLS // 2 + 1, complex)
    for own, count in zip(df, counts, strict=True):
        mass = -np.diff(laws.cdf(-edges, own))
        # Shared between two cells, so that the mean is kept.
        law = np.bincount(cell, mass * (1 - place % 1), CELLS)
        law += np.bincount(cell + 1, mass * (place % 1), CELLS)
        law[0] += 0.5
        transform *= np.fft.rfft(law * damp) ** count
    return (np.fft.irfft(transform) / damp).cumsum()


def quiet_best(n: Ints, alpha: float, power: float = np.inf) -> float:
    """Return the probability of keeping the best, if it is much quieter than its rivals.

    The best is taken to be the system with the most replications, which is the worst case. The
    index adds the gaps to a `power`, or takes the largest.
    """
    df, counts = np.unique(np.sort(n)[:-1].astype(np.float64) - 1, return_counts=True)
    rivals = len(n) - 1
    if power == np.inf:
        z = laws.reach(sidak(alpha, rivals), None)
        return float(np.exp(counts @ laws.log_cdf(z, df)))
    top = (rivals**0.5 + float(laws.reach(alpha / 4, None))) ** 2
    known = _sum_law(power, np.array([np.inf]), np.array([rivals]), top)[: CELLS // 2]
    cutoff = np.argmax(known >= 1 - alpha)
    return float(np.clip(_sum_law(power, df, counts, top)[cutoff], 0, 1 - alpha))
