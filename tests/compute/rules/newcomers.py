"""Rules as a contributor might write them from docs/architecture.md: valid ones, and faulty."""

import numpy as np
from scipy import stats

from compute.numerics.estimated.uniform_tails import largest_tail
from compute.numerics.known import uniform_cutoffs
from compute.rules.base import MeansRule, SelectionRule
from compute.rules.declarations import Terms, Wording
from compute.rules.discrepancy import LargestGap
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Verdicts


class Intervals(SelectionRule):
    """Keep a system if its t interval reaches that of every rival. Bonferroni makes that valid."""

    name = "intervals"

    def levels(self, problem, x, s, df):
        gaps = ((x - x[:, None]) / (s + s[:, None])).max(axis=1)
        return np.where(gaps > 0, len(x) * stats.t.sf(gaps, df.min()), 1.0)

    def screen(self, problem, alpha, cutoff_rule):
        levels = self.levels(problem, problem.x, problem.s, problem.df)
        return Verdicts(levels >= alpha, levels)


class Welch(FromReplications):
    """A t test against each rival at α/(k − 1), on the smallest sample's degrees of freedom."""

    name, df = "welch", staticmethod(np.min)

    def levels(self, problem):
        x, s = problem.x, problem.s
        gaps = ((x - x[:, None]) / np.hypot(s, s[:, None])).max(axis=1)
        return np.where(gaps > 0, (len(x) - 1) * stats.t.sf(gaps, self.df(problem.df)), 1.0)


class Noisier(LargestGap):
    """Each gap over the larger standard error, in some `unit`. It is at most twice d∞."""

    def __init__(self, unit=1):
        self.name, self.unit = f"noisier-{unit}", unit

    def width(self, first, second):
        return self.unit * np.maximum(first, second)

    def uniform(self, k, alpha):
        return 2 * uniform_cutoffs.dinf(k, alpha) / self.unit

    def uniform_levels(self, index, df):
        return largest_tail(index * self.unit / 2, df)


class Bonferroni(MeansRule):
    """It has no index and gives no outline, so the plane has to trace it."""

    name, terms = "bonferroni", Terms(known_variances=True)

    def scores(self, x, s):
        errors = np.sqrt(s**2 + s[:, None] ** 2 - 2 * self.rho * np.outer(s, s)) + np.diag(s)
        gaps = ((x[:, None, :] - x[:, :, None]) / errors).max(axis=2)
        return np.where(gaps > 0, (len(s) - 1) * stats.norm.sf(gaps), 1.0)

    def keep(self, x, selector):
        return self.scores(x, selector.s) >= selector.alpha

    def screen(self, problem, alpha, cutoff_rule):
        levels = self.scores(problem.x[None], problem.s)[0]
        return Verdicts(levels >= alpha, levels)


class KeepsTheWorst(Intervals):
    def levels(self, problem, x, s, df):
        return 1.0 * (x == x.min())


class KeepsAll(Intervals):
    def levels(self, problem, x, s, df):
        return np.ones(len(x))


class TakesVariancesAsKnown(Intervals):
    def levels(self, problem, x, s, df):
        gaps = ((x - x[:, None]) / np.hypot(s, s[:, None])).max(axis=1)
        return np.where(gaps > 0, (len(x) - 1) * stats.norm.sf(gaps), 1.0)


class ForgetsTheOtherRivals(Intervals):
    def levels(self, problem, x, s, df):
        gaps = ((x - x[:, None]) / np.hypot(s, s[:, None])).max(axis=1)
        return np.where(gaps > 0, stats.t.sf(gaps, df.min()), 1.0)


class AlwaysMaximizes(Intervals):
    def levels(self, problem, x, s, df):
        return super().levels(problem, problem.sign * x, s, df)


class GuardsAgainstZero(Intervals):
    def levels(self, problem, x, s, df):
        return super().levels(problem, x, s + 1e-12 / problem.unit, df)


class SparesTheLast(Intervals):
    def levels(self, problem, x, s, df):
        return super().levels(problem, x, s * np.linspace(1, 1.5, len(x)), df)


class MisstatesItsLevels(Intervals):
    def screen(self, problem, alpha, cutoff_rule):
        found = super().screen(problem, alpha, cutoff_rule)
        return Verdicts(found.kept, found.levels**2)


class TrustsTheLongestSample(Welch):
    df = staticmethod(np.max)


class ClaimsAnyOutputs(Welch):
    terms = Terms(outputs="any")


class HidesItsNeedOfEqualVariances(Welch):
    terms = Terms(equal_variances=True)


class PromisesWhatItDisowns(Welch):
    terms, wording = Terms(has_guarantee=False), Wording(promise="{best} kept, at {confidence}.")


class Heuristic(ForgetsTheOtherRivals):
    """It is honest, since it claims nothing."""

    name, terms = "heuristic", Terms(has_guarantee=False)
