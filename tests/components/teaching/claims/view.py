"""A step's view, for recomputing what it says."""

import compute
from components.page.registry import VIEWS


def settings_of(lesson, step):
    view = lesson.steps[step].view
    return VIEWS[view["tab"]].settings(**view)


class Plane:
    """A step on the Regions tab, through the library's public functions."""

    def __init__(self, lesson, step):
        self.settings = s = settings_of(lesson, step)
        self.variances = s.trio_variances
        self.sample = [0, -s.x, -s.y], self.variances

    def keepers(self, methods=None):
        s = self.settings
        return [
            m
            for m in methods or s.drawn
            if compute.select(*self.sample, s.alpha, m, s.rule, correlation=s.rho)[0]
        ]

    def index(self, method):
        return compute.indices(*self.sample, method, correlation=self.settings.rho)[0]

    def cutoff(self, method):
        return compute.cutoffs(
            self.variances,
            self.settings.alpha,
            method,
            self.settings.rule,
            correlation=self.settings.rho,
        )[0]

    def power(self, method):
        s = self.settings
        return compute.inclusion_probability(
            s.trio_means, self.variances, s.alpha, method, s.rule, correlation=s.rho
        )[0]

    def boundary(self, method):
        return compute.boundary(self.variances, self.settings.alpha, method)

    @property
    def posterior(self):
        return compute.posterior_pcs(*self.sample)
