"""The experiment again, at another α, rule or set of methods, from what none of those change.

That is each run's scores (indices or posteriors), and the directions behind simulated cutoffs.
The numbers are exactly those of `run_experiment`, whose draws, selectors and counts these are.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from compute.experiment.instances import Instance
from compute.experiment.simulation import (
    BLOCK,
    MethodResult,
    count_block,
    draw_block,
    select_block,
    tally,
)
from compute.selection import bayes
from compute.selection.methods import DISCREPANCIES, under
from compute.selection.simulated_cutoffs import directions_name
from compute.selection.subsets import SAME_SCORES, Selector, scores
from compute.support import progress
from compute.support.arrays import Floats
from compute.support.memory import Array, Memory, Recall

# The most scores kept for one method: 12 MB. Runs beyond them are scored anew each time.
MOST_SCORES = 1_500_000


@dataclass(frozen=True)
class Design:
    """All that fixes an experiment's simulated data. It is taken to be valid."""

    systems: Instance
    replications: int
    seed: int
    rho: float = 0.0

    @property
    def blocks(self) -> range:
        """The blocks of runs."""
        return range(-(-self.replications // BLOCK))

    @property
    def kept_blocks(self) -> range:
        """The first of those, whose scores are kept."""
        return self.blocks[: max(1, MOST_SCORES // (BLOCK * len(self.systems[0])))]

    @property
    def centred(self) -> Floats:
        """The true means, less the largest."""
        return np.subtract(self.systems[0], max(self.systems[0]), dtype=np.float64)

    @property
    def variances(self) -> Floats:
        """The sampling variances."""
        return np.array(self.systems[1], dtype=np.float64)

    def draw(self, block: int) -> Floats:
        """Return one block's sample means."""
        s = np.sqrt(self.variances)
        return draw_block(self.centred, s, self.seed, self.replications, block, self.rho)


def _scores_name(design: Design, method: str) -> Hashable:
    if design.rho and method == "dp":
        # The classical rules keep the index of independent systems.
        return design, "correlated dp"
    return design, SAME_SCORES.get(method, method)


def _is_estimated(design: Design, method: str) -> bool:
    return method == "bayes" and bayes.is_estimated(len(design.variances), design.rho)


def _settled(design: Design, estimates: Floats, alpha: float) -> Floats:
    """Return the estimated posteriors, with the close calls at this α integrated in full."""
    close = bayes.close_calls(estimates, alpha)
    x = np.concatenate([design.draw(block) for block in design.kept_blocks])[close]
    known = estimates.copy()
    known[close] = scores("bayes", x, np.sqrt(design.variances), design.rho)
    return known


def _scores(design: Design, method: str, recall: Recall) -> Floats:
    def work() -> Floats:
        how = bayes.fine_probabilities if _is_estimated(design, method) else partial(scores, method)
        score, found = partial(how, s=np.sqrt(design.variances), rho=design.rho), []
        for block in design.kept_blocks:
            with progress.step(block, len(design.kept_blocks)):
                found.append(progress.over_rows(score, design.draw(block)))
        return np.concatenate(found)

    return recall(_scores_name(design, method), work)


def is_prepared(design: Design, method: str, memory: Memory) -> bool:
    """Tell whether `memory` holds all that `prepare` returns for a method."""
    names, s = [_scores_name(design, method)], np.sqrt(design.variances)
    if method in DISCREPANCIES and DISCREPANCIES[method].is_simulated(len(s), "tightest"):
        names.append(directions_name(s / s.max(), under(method, design.rho).index, design.rho))
    return all(memory.get(name) is not None for name in names)


def count_close_calls(design: Design, alpha: float, recall: Recall) -> int:
    """Return how many posteriors `replay` must still integrate for Bayes at this α."""
    if not _is_estimated(design, "bayes"):
        return 0
    return int(bayes.close_calls(_scores(design, "bayes", recall), alpha).sum())


def prepare(design: Design, methods: Sequence[str]) -> dict[Hashable, Array]:
    """Return all that `replay` will recall for these methods, at any α and under either rule."""
    found: dict[Hashable, Array] = {}

    def note(name: Hashable, work: Callable[[], Array]) -> Array:
        if name not in found:
            found[name] = work()
        return found[name]

    for done, method in enumerate(methods):
        with progress.step(2 * done, 2 * len(methods)):
            _scores(design, method, note)
        with progress.step(2 * done + 1, 2 * len(methods)):
            Selector.of(design.variances, 0.05, method, "tightest", note, rho=design.rho)
    progress.report(1)
    return found


def replay(
    design: Design, alpha: float, methods: Sequence[str], rule: str, recall: Recall
) -> dict[str, MethodResult]:
    """Return what `run_experiment` would.

    Parameters
    ----------
    design : Design
        The instance, the number of runs, the seed and the correlation.
    alpha, methods, rule
        See `run_experiment`.
    recall : callable
        Supplies what does not depend on those three, such as `Memory.recall`.

    Returns
    -------
    dict of str to MethodResult
    """
    share, selectors, counts = len(design.kept_blocks) / len(design.blocks), [], []
    for done, method in enumerate(methods):
        with progress.part(share * done / len(methods), share / len(methods)):
            with progress.step(0, 2):
                known = _scores(design, method, recall)
            with progress.step(1, 2):
                selector = Selector.of(
                    design.variances, alpha, method, rule, recall, rho=design.rho
                )
                if _is_estimated(design, method):
                    known = _settled(design, known, alpha)
                kept, unsure = selector.from_scores(known)
                for block in np.unique(np.flatnonzero(unsure) // BLOCK).tolist():
                    runs = slice(block * BLOCK, (block + 1) * BLOCK)
                    kept[runs] = select_block(selector, design.draw(block))
        selectors.append(selector)
        counts.append(tally(kept))
    totals = np.array(counts)
    count = partial(count_block, design.centred, selectors, design.seed, design.replications)
    for block in design.blocks[len(design.kept_blocks) :]:
        with progress.step(block, len(design.blocks)):
            totals += count(block)
    progress.report(1)
    return {
        method: MethodResult.of(total, design.replications)
        for method, total in zip(methods, totals, strict=True)
    }
