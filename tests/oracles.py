"""The definitions, solved with general-purpose tools that share no code with `compute`."""

from itertools import pairwise

import numpy as np
from scipy.integrate import quad
from scipy.optimize import linprog, lsq_linear, minimize
from scipy.special import chdtri, ndtr, ndtri

from compute.data.samples import Samples

# Cutoffs at α = 0.05: each system's for variances 1, 2 and 3, and the one for k = 3 and k = 20.
TIGHTEST = {
    "d1": [2.7520503, 2.5298931, 2.3154669],
    "d2": [4.0101655, 3.8036763, 3.6309380],
    "dinf": [1.4057134, 1.3667098, 1.3599330],
    "dp": [1.9393847, 1.9139115, 1.8845587],
}
UNIFORM = {
    "d1": [4.2755, 20.559],
    "d2": [7.814728, 31.410433],
    "dinf": [2.387738, 3.015995],
    "dp": [2.343701, 3.543799],
}

# Every method under each rule: the variances, the index that it uses, and its three cutoffs.
TRIOS = [
    *((name, "tightest", [1, 2, 3], name, found) for name, found in TIGHTEST.items()),
    *((name, "uniform", [1, 2, 3], name, found[:1] * 3) for name, found in UNIFORM.items()),
    *(("esttb", rule, [1, 2, 3], "dp", [ndtri(0.95**0.5)] * 3) for rule in ("tightest", "uniform")),
    *(("gupta", rule, [2, 2, 2], "dp", [1.91633] * 3) for rule in ("tightest", "uniform")),
]


def solver_index(x, v, i, method):
    """Minimise the discrepancy over all configurations m in which system i is best."""
    x, s, k = np.asarray(x, float), np.sqrt(v), len(v)
    eye = np.eye(k)
    if method == "d2":
        # m = level − shortfall, with the shortfalls non-negative.
        design = np.column_stack([np.ones(k), -np.delete(eye, i, axis=1)]) / s[:, None]
        bounds = ([-np.inf] + [0] * (k - 1), np.inf)
        return 2 * lsq_linear(design, x / s, bounds, method="bvls", tol=1e-14).cost
    if method == "dp":
        a, b = np.triu_indices(k, 1)
        terms = (eye[a] - eye[b]) / np.hypot(s[a], s[b])[:, None]
    else:
        terms = eye / s
    slack = eye if method == "d1" else np.ones((len(terms), 1))
    best = np.hstack([eye - eye[i], np.zeros((k, slack.shape[1]))])
    return linprog(
        np.append(np.zeros(k), np.ones(slack.shape[1])),
        A_ub=np.vstack([np.hstack([terms, -slack]), np.hstack([-terms, -slack]), best]),
        b_ub=np.concatenate([terms @ x, -terms @ x, np.zeros(k)]),
        bounds=(None, None),
    ).fun


def huber(z):
    return np.where(z < 1, z**2 / 2, z - 0.5).sum(axis=-1)


def solver_cost(x, v, i, cost):
    """Minimise a smooth cost over all k means at once, subject to system i's being best."""
    x, s = np.asarray(x, float), np.sqrt(v)
    order = {"type": "ineq", "fun": lambda z: np.delete((x + s * z)[i] - (x + s * z), i)}
    start = (x.mean() - x) / s
    options = {"ftol": 1e-13, "maxiter": 500}
    return minimize(lambda z: cost(np.abs(z)), start, constraints=order, options=options).fun


def cox_shi(x, v, i, alpha):
    """Return the index and cutoff of the refined conditional χ² test, for a general A·μ ≤ 0."""
    x, k = np.asarray(x, float), len(v)
    rows = np.delete(np.eye(k) - np.eye(k)[i], i, axis=0) * np.sqrt(v)
    z = x / np.sqrt(v)
    # Moreau: the projection on the cone is what the polar cone leaves.
    pushes = lsq_linear(rows.T, z, (0, np.inf), method="bvls", tol=1e-14).x
    nearest, active = z - rows.T @ pushes, np.flatnonzero(pushes > 1e-12)
    index = ((z - nearest) ** 2).sum()
    if len(active) != 1:
        return index, chdtri(len(active), alpha) if len(active) else np.inf
    first, others = rows[active[0]], np.delete(rows, active[0], axis=0)
    size = np.linalg.norm(first)
    clear = -size * (others @ nearest) / (size * np.linalg.norm(others, axis=1) - others @ first)
    return index, ndtri(alpha * ndtr(clear.min(initial=np.inf))) ** 2


def quad_best(x, v, i):
    """P(system i is largest), by adaptive quadrature split at every rival's step."""
    x, s = np.asarray(x, float) - x[i], np.sqrt(v)
    rivals = np.arange(len(s)) != i
    steps = (x[:, None] + s[:, None] * np.array([-7, -2, 0, 2, 7])).ravel() / s[i]
    breaks = np.unique(np.clip(np.append(steps, [-10, 10]), -10, 10))

    def integrand(z):
        return np.exp(-z * z / 2) * ndtr((s[i] * z - x[rivals]) / s[rivals]).prod()

    pieces = (quad(integrand, a, b, epsabs=1e-13)[0] for a, b in pairwise(breaks))
    return sum(pieces) / np.sqrt(2 * np.pi)


def queue_waits(rng, shape, load=0.8, customers=200):
    """Return the mean wait of so many customers in an M/M/1 queue that starts empty."""
    wait, total = np.zeros(shape), np.zeros(shape)
    for _ in range(customers):
        total += wait
        wait = np.maximum(wait + rng.exponential(load, shape) - rng.exponential(1, shape), 0)
    return total / customers


def skewed_rivals(kind, files, n, seed=0, k=10):
    """Return files of shape (k, n), with equal true means. System 1 is steady; less is better."""
    rng, shape = np.random.default_rng(seed), (files, k, n)
    draw = {
        "normal": rng.normal,
        "exponential": rng.exponential,
        "lognormal": rng.lognormal,
        "queue": lambda size: queue_waits(rng, size),
    }
    found = draw[kind](size=shape)
    found[:, 0] = rng.normal(found.mean(), found.std() / 10, (files, n))
    return found


def normal_files(files, k, n, seed=0):
    """Return files of shape (k, n), with means from 0 down to −3 and new variances in each."""
    rng = np.random.default_rng(seed)
    spreads = rng.uniform(0.5, 2, (files, k, 1))
    return rng.normal(-np.linspace(0, 3, k)[:, None], spreads, (files, k, n))


def as_samples(rows):
    """From a row for each system."""
    k, n = rows.shape
    return Samples.of(tuple(f"s{at}" for at in range(k)), np.full(k, n), rows.ravel(), rows.T)


def skewed_file():
    """Return 20 waits of ten systems, on which ESTTB screens out the best, which is "steady"."""
    waits = skewed_rivals("lognormal", 200, 20)[1].round(3)
    return dict(zip(["steady", *(f"queue {at}" for at in range(1, 10))], waits, strict=True))
