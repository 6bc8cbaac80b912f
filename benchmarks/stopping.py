"""Checking a stopping rule: its growth in k, and its speed against scipy.integrate.quad."""

import math
from functools import partial

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from benchmarks.timing import in_turns, report, seconds
from compute.topics.stopping import check_rule, posterior_eoc, posterior_pgs


def instance(k: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Return a random posterior, drawn as for the dissertation's Table 3.1."""
    rng = np.random.default_rng(seed)
    return rng.normal(0, 5, k), rng.chisquare(4, k)


def by_quad(x: np.ndarray, v: np.ndarray, i: int, delta: float, power: int = 0) -> float:
    """Return equation (3.6), or with `power` 1 a term of (3.9), with a vectorized integrand."""
    others, scales, s = np.delete(x, i) - delta, np.sqrt(np.delete(v, i)), math.sqrt(v[i])

    def integrand(z: float) -> float:
        w = x[i] + s * z
        density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        return w**power * ndtr((w - others) / scales).prod() * density

    return quad(integrand, -np.inf, np.inf, epsabs=1e-6 / len(x) ** power, epsrel=0)[0]


def growth() -> None:
    """Time a check where few systems contend, and where all of them do."""
    for name, squeeze in (("spread means", 1), ("all within δ/2", 0.005)):
        for rule in ("pgs", "eoc"):
            times = []
            for k in (1000, 10_000, 100_000):
                x, v = instance(k)
                work = lambda x=x * squeeze, v=v, r=rule: check_rule(x, v, r, delta=1, beta=1)  # noqa: E731
                times.append(seconds(work, 3))
            slope = math.log10(times[2] / times[1])
            found = ", ".join(f"{time * 1000:.1f}" for time in times)
            what = f"{rule}, {name}, k = 1,000 to 100,000"
            report(what, f"{found} ms; exponent {slope:.2f}", "at most 1.2", slope <= 1.2)


def main() -> None:
    growth()
    ours = theirs = error = 0.0
    for seed in range(10):
        x, v = instance(1000, seed)
        found = check_rule(x, v, delta=1)
        works = partial(check_rule, x, v, delta=1), partial(by_quad, x, v, found.best, 1)
        ours, theirs = np.add((ours, theirs), in_turns(works, 25))
        error = max(error, abs(found.value - by_quad(x, v, found.best, 1)))
    report("one pPGS, k = 1,000", f"{ours * 100:.2f} ms, against {theirs * 100:.2f} ms")
    met = theirs / ours >= 5 and error < 1e-6
    report("speed-up", f"{theirs / ours:.1f}×, differing by {error:.0e}", "5×", met)
    report("all 1,000 pPGS", f"{seconds(lambda: posterior_pgs(x, v, 1)) * 1000:.1f} ms")

    terms: list[float] = []
    theirs = seconds(lambda: terms.extend(by_quad(x, v, i, 0, 1) for i in range(1000)), 1)
    ours = seconds(lambda: posterior_eoc(x, v))
    error = np.abs(sum(terms) - x - posterior_eoc(x, v)).max()
    report("pEOC, k = 1,000", f"{ours * 1000:.2f} ms, against {theirs:.1f} s")
    met = theirs / ours >= 100 and error < 1e-6
    report("speed-up", f"{theirs / ours:,.0f}×, differing by {error:.0e}", "100×", met)
