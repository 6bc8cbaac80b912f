"""The Bayesian subset: the most probable systems, until their probabilities pass 1 − α."""

from compute.numerics.known import bayes, largest_mean
from compute.numerics.known.posterior import best_probabilities
from compute.rules.base import MeansRule, Selector
from compute.rules.declarations import Terms, Wording
from compute.rules.problem import Problem, Verdicts, require_alpha
from compute.support.arrays import Floats, Mask

# Posterior probabilities are summed and compared with α, so they need more digits than it has.
NEGLECTED = 1e-13


class Bayes(MeansRule):
    """The Bayesian rule. Its scores are posterior probabilities of being best, on a flat prior."""

    name = "bayes"
    terms = Terms(has_guarantee=False)
    wording = Wording(
        "Bayes",
        promise="The posterior probability that the best system is kept is at least {confidence}, "
        "if {assumptions}; this is a posterior statement, with no frequentist guarantee.",
    )

    def scores(self, x: Floats, s: Floats) -> Floats:
        return best_probabilities(x, s, self.rho)

    def keep(self, x: Floats, selector: Selector) -> Mask:
        return bayes.select(x, selector.s, selector.alpha, self.rho)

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


RULE = Bayes()
