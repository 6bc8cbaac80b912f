"""A step's view, for recomputing what it says."""

import compute
from components.page.registry import VIEWS


def settings_of(lesson, step, **changes):
    view = lesson.steps[step].view | changes
    return VIEWS[view["tab"]].settings(**view)


class Plane:
    """A step on the Regions tab, through the library's public functions."""

    def __init__(self, lesson, step, **changes):
        self.settings = s = settings_of(lesson, step, **changes)
        self.variances = s.variances
        self.sample = [0, -s.x, -s.y, *(-lead for lead in s.leads)], self.variances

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
        s = self.settings
        return compute.boundary(self.variances, s.alpha, method, leads=s.leads)

    def far_left(self, method):
        """Return where the boundary is when System 3 is hopeless."""
        return self.boundary(method)[0, 0]

    @property
    def posterior(self):
        return compute.posterior_pcs(*self.sample)
