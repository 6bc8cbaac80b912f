"""The experiment again, at another α, cutoff rule or set of methods, from what those leave.

That is each run's scores (indices or posteriors), and the directions behind simulated cutoffs.
The numbers are exactly those of `run_experiment`, whose draws, selectors and counts these are.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from compute.experiment import shortcuts
from compute.experiment.instances import Instance
from compute.experiment.results import Tally
from compute.experiment.simulation import BLOCK, count_block, draw_block, select_block
from compute.rules import for_means
from compute.rules.base import MeansRule, Method, Selector
from compute.support import progress
from compute.support.arrays import Floats, Mask
from compute.support.memory import Array, Memory, Recall

# The most scores kept for one method: 12 MB. Runs beyond them are scored anew each time.
MOST_SCORES = 1_500_000


class TooClose(Exception):
    """Rough scores leave too many runs open at this α to be settled quickly."""


@dataclass(frozen=True)
class Design:
    """All that fixes an experiment's simulated data. It is taken to be valid."""

    systems: Instance
    replications: int
    seed: int
    rho: float = 0.0
    is_rough: bool = False
    """Whether to keep quicker, rougher scores, at the price of some close calls at every α."""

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

    @property
    def errors(self) -> Floats:
        """The standard errors, over the largest, as cutoffs take them."""
        s = np.sqrt(self.variances)
        return s / s.max()

    def draw(self, block: int) -> Floats:
        """Return one block's sample means."""
        s = np.sqrt(self.variances)
        return draw_block(self.centred, s, self.seed, self.replications, block, self.rho)


def _shortcut(design: Design, rule: MeansRule) -> shortcuts.RoughScores | None:
    return shortcuts.rough_scores(rule, len(design.systems[0]), design.is_rough)


def _scores_name(design: Design, rule: MeansRule) -> Hashable:
    return (
        replace(design, is_rough=False),
        shortcuts.scores_name(rule),
        bool(_shortcut(design, rule)),
    )


def _scores(
    design: Design, rule: MeansRule, recall: Recall, draw: Callable[[int], Floats]
) -> Floats:
    def work() -> Floats:
        shortcut, s, found = _shortcut(design, rule), np.sqrt(design.variances), []
        score = shortcut.estimate if shortcut else rule.scores
        for block in design.kept_blocks:
            with progress.step(block, len(design.kept_blocks)):
                found.append(progress.over_rows(lambda x: score(x, s), draw(block)))
        return np.concatenate(found)

    return recall(_scores_name(design, rule), work)


def _kept(design: Design, selector: Selector, known: Floats, most_close: float) -> Mask:
    """Return each run's subset from its scores, working out in full what those leave open."""
    rule, shortcut = selector.rule, _shortcut(design, selector.rule)
    if shortcut and (close := shortcut.close_calls(known, selector)).any():
        if close.sum() > most_close:
            raise TooClose
        blocks = np.split(close, range(BLOCK, len(close), BLOCK))
        x = np.concatenate([design.draw(at)[runs] for at, runs in enumerate(blocks) if runs.any()])
        known = known.copy()
        known[close] = rule.scores(x, selector.s)
    kept, unsure = shortcuts.from_scores(known, selector)
    for block in np.unique(np.flatnonzero(unsure) // BLOCK).tolist():
        kept[block * BLOCK : (block + 1) * BLOCK] = select_block(selector, design.draw(block))
    return kept


def is_prepared(design: Design, method: Method, memory: Memory) -> bool:
    """Tell whether `memory` holds all that `prepare` returns for a method."""
    rule = for_means(method, design.rho)
    table = shortcuts.cutoff_table(rule, design.errors)
    names = [_scores_name(design, rule), *([table.name] if table else [])]
    return all(memory.get(name) is not None for name in names)


def prepare(design: Design, methods: Sequence[Method]) -> dict[Hashable, Array]:
    """Return all that `replay` will recall for these methods, at any α and either cutoff rule."""
    found: dict[Hashable, Array] = {}
    draw = cache(design.draw)

    def note(name: Hashable, work: Callable[[], Array]) -> Array:
        if name not in found:
            found[name] = work()
        return found[name]

    for done, method in enumerate(methods):
        rule = for_means(method, design.rho)
        with progress.step(2 * done, 2 * len(methods)):
            _scores(design, rule, note, draw)
        with progress.step(2 * done + 1, 2 * len(methods)):
            if table := shortcuts.cutoff_table(rule, design.errors):
                note(table.name, table.work)
    progress.report(1)
    return found


def replay(
    design: Design,
    alpha: float,
    methods: Sequence[Method],
    cutoff_rule: str,
    recall: Recall,
    most_close: float = math.inf,
) -> dict[str, Tally]:
    """Return each method's subsets, from which `Experiment.of` makes what `run_experiment` would.

    Parameters
    ----------
    design : Design
        The instance, the number of runs, the seed and the correlation.
    alpha, methods, cutoff_rule
        See `run_experiment`.
    recall : callable
        Supplies what does not depend on those three, such as `Memory.recall`.
    most_close : int, optional
        Raise `TooClose` rather than work out more runs than this in full.

    Returns
    -------
    dict of str to Tally
    """
    share, selectors, parts = len(design.kept_blocks) / len(design.blocks), [], {}
    rules = [for_means(method, design.rho) for method in methods]
    for done, rule in enumerate(rules):
        with progress.part(share * done / len(rules), share / len(rules)):
            with progress.step(0, 2):
                known = _scores(design, rule, recall, design.draw)
            with progress.step(1, 2):
                selectors.append(
                    shortcuts.calibrated(rule, design.variances, alpha, cutoff_rule, recall)
                )
                parts[rule.name] = [Tally.of(_kept(design, selectors[-1], known, most_close))]
    runs = design.replications
    count = partial(count_block, design.centred, selectors, design.seed, runs, design.rho)
    for block in design.blocks[len(design.kept_blocks) :]:
        with progress.step(block, len(design.blocks)):
            for name, tally in count(block).items():
                parts[name].append(tally)
    progress.report(1)
    return {name: Tally.joined(tallies) for name, tallies in parts.items()}
