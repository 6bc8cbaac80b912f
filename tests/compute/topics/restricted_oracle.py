"""Equations (29) and (45) as printed, with adaptive quadrature and a general root finder."""

import numpy as np
from scipy import integrate, optimize, special


def general_solver(k, m, p_star, n0, start=(1.5, 0.6)):
    df = n0 - 1
    scale = 1 / (np.sqrt(df) * special.beta(df / 2, 0.5))

    def cdf(y):
        return special.stdtr(df, y)

    def expect(function):
        def integrand(y):
            return function(y) * scale * (1 + y * y / df) ** (-(df + 1) / 2)

        return integrate.quad(integrand, -np.inf, np.inf, epsabs=1e-10, limit=200)[0]

    def top(y, h, below, places):
        if (c := cdf(y + h)) == 0:
            return 0
        share = special.betainc(below, places, min(cdf(y) / c, 1)) if below else 1
        return c ** (below + places - 1) * share

    def equations(logs):
        h, ratio = np.exp(logs)
        lead = h / ratio
        best = expect(lambda y: top(y + lead, h, k - m, m))
        rival = expect(
            lambda y: (
                (cdf(y - lead + h) - cdf(y - lead)) * top(y, h, k - m, m - 1)
                + cdf(y - lead) * top(y, h, k - m - 1, m)
            )
        )
        return best - p_star, (p_star + (k - 1) * rival) / ((m + 1) / 2) - 1

    found = optimize.root(equations, np.log(start), tol=1e-7)
    assert found.success, found.message
    return tuple(np.exp(found.x))
