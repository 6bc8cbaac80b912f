"""Discrepancies that are a convex cost of each mean's standardized move."""

from abc import abstractmethod
from functools import partial

import numpy as np

from compute.numerics.known import cost_laws, costs
from compute.rules.base import Selector
from compute.rules.discrepancy import EVERY, Discrepancy
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask

# Each system's index takes time in proportion to k, and its tightest cutoff thousands of indices.
MOST_SCREENED = {"uniform": 2000, "tightest": 200}


class CostOfMoves(Discrepancy):
    """A discrepancy given by its `cost` of the moves. Correlation changes only its cutoffs."""

    @abstractmethod
    def cost(self, moves: Floats) -> Floats:
        """Return the cost of moves of shape (..., k)."""

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        return costs.index(self.cost, x, s, systems)

    def rough_index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the index to within `costs.ROUGH`, and never too low."""
        return costs.index(self.cost, x, s, systems, costs.ROUGH)

    def keep(self, x: Floats, selector: Selector) -> Mask:
        assert selector.cutoffs is not None
        return costs.index(self.cost, x, selector.s, cutoffs=selector.cutoffs) <= selector.cutoffs

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        return k > 3 or cutoff_rule == "uniform"

    def uniform(self, k: int, alpha: float) -> float:
        draws = cost_laws.draws_for(alpha, self.name)
        return cost_laws.uniform_law(self.cost, k, draws, self.rho).cutoff(alpha)

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        law = partial(cost_laws.uniform_law, self.cost, len(df))
        if np.isinf(df).all():
            return law(cost_laws.DRAWS).level(index)
        return law(4 * cost_laws.DRAWS, df=df).level(index)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        if cutoff_rule == "tightest" and not problem.known:
            raise ValueError(
                f"The tightest cutoffs of {self.name} need known variances, and these are "
                "estimated. Use uniform cutoffs or esttb, or give the true variances."
            )
        if len(problem.s) > (most := MOST_SCREENED[cutoff_rule]):
            raise ValueError(
                f"{self.name} with {cutoff_rule} cutoffs is too slow for more than {most:,} "
                f"systems, and there are {len(problem.s):,}. Use esttb."
            )
        cost_laws.draws_for(alpha, self.name)
        return super().screen(problem, alpha, cutoff_rule)
