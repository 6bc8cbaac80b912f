"""R_E, R_S and Dudewicz and Zaino's procedure on AR(1) and ARMA output.

The second stage is never drawn output by output: given the first, its sum has a known normal law.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from compute.numerics.staged import restricted_rule as rule
from compute.numerics.staged.restricted_constants import solve
from compute.numerics.staged.spectrum import DEGREES_OF_FREEDOM, SHORTEST_RUN, spectral_variance
from compute.support import progress, validate
from compute.support.arrays import Floats
from compute.topics.restricted.experiments import K, Performance

# The best system's lead, in standard deviations of one output.
AR_DELTA = 0.1
BLOCK = 1000
# Outputs further apart than this are taken to be independent.
LONGEST_MEMORY = 5000


def continued_sum(last: Floats, steps: Floats, phi: float, normal: Floats) -> Floats:
    """Return the sum of the next `steps` outputs of a unit-variance AR(1), given its `last`."""
    fade = 1 - phi ** steps.astype(np.int64)
    carried = phi * fade / (1 - phi)
    # Innovation j from the end counts (1 − φʲ)/(1 − φ) times.
    squares = steps - 2 * carried + phi**2 * fade * (2 - fade) / (1 - phi**2)
    return last * carried + normal * np.sqrt(np.maximum(squares, 0) * (1 + phi) / (1 - phi))


def _autoregressive(noise: Floats, phi: float) -> Floats:
    x = noise * np.sqrt(1 - phi**2)
    x[0] = noise[0]
    for step in range(1, len(x)):
        x[step] += phi * x[step - 1]
    return x


def series(phi: float, length: int, seed: int) -> Floats:
    """Return a stretch of stationary AR(1) output, with mean 0 and variance 1."""
    return _autoregressive(np.random.default_rng(seed).standard_normal(length), phi)


def _statistics(x: Floats) -> Floats:
    """Return the sum, S², spectral estimate and estimate of φ of runs, one in each column."""
    centred = x - x.mean(axis=0)
    lag_one = (centred[1:] * centred[:-1]).sum(axis=0) / (centred**2).sum(axis=0)
    return np.array([x.sum(axis=0), x.var(axis=0, ddof=1), spectral_variance(x.T), lag_one])


def _compared(
    statistics: Floats, further_sum: Callable[[Floats], Floats], m: int, p_star: float, n0: int
) -> dict[str, Performance]:
    """Run each procedure from one first stage. `further_sum` sums so many further outputs."""
    first, variances, spectral, lag_one = statistics
    k = first.shape[1]
    means = AR_DELTA * (np.arange(k) == 0)
    (h_e, ratio_e), (h_s, ratio_s) = (solve(k, m, p_star, v) for v in (n0 - 1, DEGREES_OF_FREEDOM))
    d_e, d_s = ratio_e * AR_DELTA, ratio_s * AR_DELTA

    def unweighted(total: Floats, d: float) -> Performance:
        error = (first + further_sum(total - n0)) / total
        return Performance.of(rule.kept(means + error, m, d), total)

    total = rule.sample_sizes(variances, h_e, d_e, n0 + 1)
    weight = rule.first_weights(variances, h_e, d_e, n0, total)
    error = weight * first / n0 + (1 - weight) * further_sum(total - n0) / (total - n0)
    inflated = np.maximum(n0, np.ceil(total * (1 + lag_one) / (1 - lag_one)))
    return {
        "R_E": Performance.of(rule.kept(means + error, m, d_e), total),
        "R_S": unweighted(rule.sample_sizes(spectral, h_s, d_s, n0), d_s),
        "DZ": unweighted(inflated, d_e),
    }


def autocorrelation(
    phis: tuple[float, ...], m: int, p_star: float, n0: int, runs: int, seed: int
) -> dict[str, list[Performance]]:
    """Simulate each procedure on ten stationary AR(1) processes of variance 1, for each φ."""
    rng, stages = np.random.default_rng(seed), []
    for done in range(0, runs * K, BLOCK):
        progress.report(done / (runs * K))
        noise = rng.standard_normal((n0, min(BLOCK, runs * K - done)))
        outputs = (_autoregressive(noise, phi) for phi in phis)
        stages.append([np.vstack([x[-1], _statistics(x)]) for x in outputs])
    normal, found = rng.standard_normal((runs, K)), []
    for phi, stage in zip(phis, np.concatenate(stages, axis=-1), strict=True):
        stage = stage.reshape(-1, runs, K)
        further_sum = partial(continued_sum, stage[0], phi=phi, normal=normal)
        found.append(_compared(stage[1:], further_sum, m, p_star, n0))
    return {name: [one[name] for one in found] for name in found[0]}


def arma_experiment(
    ar: Sequence[float],
    ma: Sequence[float],
    m: int = 3,
    p_star: float = 0.95,
    *,
    k: int = K,
    n0: int = 120,
    runs: int = 1000,
    seed: int = 0,
) -> dict[str, Performance]:
    """Simulate restricted subset selection on k systems whose outputs are one ARMA process.

    Outputs follow Xⱼ = Σ φₗXⱼ₋ₗ + Zⱼ − Σ θₗZⱼ₋ₗ, scaled to variance 1. The best system leads all
    others by δ = 0.1. No procedure has a guarantee here.

    Parameters
    ----------
    ar, ma : sequence of float
        The φ and the θ. Either may be empty. The process must be stationary.
    m, p_star, k, n0
        As for `select_autocorrelated`.
    runs, seed : int

    Returns
    -------
    dict
        For ``"R_E"``, ``"R_S"`` and ``"DZ"``: ``pcs``, ``size`` and ``cost``, each with its 95%
        margin. DZ takes R_E's sample size times (1 + φ̂)/(1 − φ̂), which is right only for AR(1).

    References
    ----------
    Sullivan and Wilson (1984), equations (57) and (70). Dudewicz and Zaino, "Allowance for
    correlation in setting simulation run-length via ranking-and-selection procedures" (1977).

    Examples
    --------
    >>> found = arma_experiment([0.7], [0.2], runs=200)
    >>> found["R_E"].pcs[0] < 0.85 < found["R_S"].pcs[0]
    True
    """
    # It takes half a second to import.
    from scipy.signal import lfilter

    k, runs = validate.whole("k", k, 3), validate.whole("runs", runs, 2)
    n0, rng = (
        validate.whole("n0", n0, SHORTEST_RUN),
        np.random.default_rng(validate.whole("seed", seed, 0)),
    )
    a, b = (
        np.r_[1, -validate.finite(name, one).ravel(), 0] for name, one in (("ar", ar), ("ma", ma))
    )
    response = lfilter(b, a, np.eye(1, LONGEST_MEMORY)[0])
    if abs(np.roots(a)).max() >= 1 or abs(response[-100:]).max() > 1e-6:
        raise ValueError("ar must give a stationary process whose memory fades within 5,000 steps.")
    memory, scale = np.flatnonzero(abs(response) > 1e-7)[-1] + 1, np.linalg.norm(response)
    b, order, stages = b / scale, max(len(a), len(b)) - 1, []
    for done in range(0, runs * k, BLOCK):
        progress.report(done / (runs * k))
        noise = rng.standard_normal((memory + n0, min(BLOCK, runs * k - done)))
        x, state = lfilter(b, a, noise, axis=0, zi=np.zeros((order, noise.shape[1])))
        stages.append(np.vstack([state, _statistics(x[-n0:])]))
    stage, normal = np.hstack(stages).reshape(-1, runs, k), rng.standard_normal((runs, k))
    # After so many steps: what each part of the filter's state adds to the sum, and its variance.
    fading = lfilter(b, a, np.zeros((memory, order)), axis=0, zi=np.eye(order))[0]
    carried = np.vstack([np.zeros(order), fading.cumsum(axis=0)])
    weights = (response[:memory] / scale).cumsum()
    variance = np.r_[0, (weights**2).cumsum()]

    def further_sum(steps: Floats) -> Floats:
        early = np.minimum(steps, memory).astype(np.intp)
        spread = np.sqrt(variance[early] + (steps - early) * weights[-1] ** 2)
        return np.einsum("rko,ork->rk", carried[early], stage[:order]) + spread * normal

    return _compared(stage[order:], further_sum, m, p_star, n0)
