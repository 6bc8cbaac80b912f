"""The Bayesian subset: the most probable systems, until their probabilities pass 1 − α."""

from functools import partial

from compute.numerics.known import bayes, bayes_region, bayes_slice, largest_mean
from compute.numerics.known.posterior import best_probabilities
from compute.numerics.known.slices import Rings
from compute.rules.base import MeansRule, Selector, Shortcut
from compute.rules.problem import Problem, Verdicts, require_alpha
from compute.support.arrays import Floats, Mask
from compute.support.phrases import confidence

# Posterior probabilities are summed and compared with α, so they need more digits than it has.
NEGLECTED = 1e-13


class Bayes(MeansRule):
    """Its scores are posterior probabilities of being best, under a flat prior."""

    name, title, has_guarantee = "bayes", "Bayes", False

    def scores(self, x: Floats, s: Floats) -> Floats:
        return best_probabilities(x, s, self.rho)

    def shortcut(self, k: int, hasty: bool) -> Shortcut | None:
        if not (bayes.is_estimated(k, self.rho) or (hasty and 3 < k <= bayes.MOST_ROUGH)):
            return None
        estimate = partial(bayes.fine_probabilities, rho=self.rho)
        return Shortcut(estimate, lambda found, selector: bayes.close_calls(found, selector.alpha))

    def from_scores(self, scores: Floats, selector: Selector) -> tuple[Mask, Mask]:
        return bayes.reselect(scores, selector.alpha, self.rho)

    def keep(self, x: Floats, selector: Selector) -> Mask:
        return bayes.select(x, selector.s, selector.alpha, self.rho)

    def outline(self, s: Floats, alpha: float, cutoff: float | None, points: int) -> Floats:
        return s.max() * bayes_region.outline(s / s.max(), alpha, points, self.rho)

    def sliced(self, selector: Selector, leads: Floats) -> Rings:
        return bayes_slice.rings(selector.s, leads, selector.alpha, self.rho)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        require_alpha(self.name, alpha)
        problem.require_noise(self.name)
        x, s = problem.x[None], problem.s
        if problem.known:
            chances = best_probabilities(x, s)
        else:
            rows = largest_mean.Rows(x - x.max(), s[None], problem.df[None])
            chances = largest_mean.pgs(rows, 0.0, neglected=NEGLECTED)
        return Verdicts(bayes.subset(chances, alpha)[0], bayes.levels(chances[0]))

    def guarantee(self, alpha: float, cutoff_rule: str, known: bool) -> str:
        return (
            f"The posterior probability that the best system is kept is at least "
            f"{confidence(alpha)}, if {self.assumes(known)}; this is a posterior statement, with "
            "no frequentist guarantee."
        )


RULE = Bayes()
