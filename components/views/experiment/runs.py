"""Where an experiment is run.

A small one is prepared once by a worker, and from then on answered within the request at any α.
A large one is a job at every α, and its worker keeps what fits.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from components.hosting import cache
from components.hosting.jobs import jobs
from components.kit.settings import Texts
from components.views.experiment.settings import ExperimentSettings
from compute.experiment.instances import Instance
from compute.experiment.replay import Design, TooClose, is_prepared, prepare, replay
from compute.experiment.results import Experiment, Tally
from compute.experiment.standings import Standings
from compute.rules.base import MeansRule
from compute.support.memory import Memory

Rules = tuple[MeansRule, ...]
# Each method is cached apart, with every run's size, so that any two can be paired later.
Tallies = dict[str, Tally]

# Within these, a prepared experiment is answered in about a tenth of a second at most.
MOST_QUICK_SYSTEMS = 30
MOST_QUICK_SCORES = 600_000
# A small α can leave more runs than this to work out in full. Under correlation each is dear.
MOST_QUICK_CLOSE_CALLS, MOST_CORRELATED_CLOSE_CALLS = 1500, 200

# Each process has its own. The opening experiment takes 15 MB. Compare needs all its problems
# kept at once, which is about ten times that with every method.
memory = Memory(256 * 2**20)


@dataclass(frozen=True)
class Outcome:
    """What the ticked methods made of one problem."""

    systems: Instance
    results: Experiment
    standings: Standings
    refused: Texts
    """Why each method that does not apply is left out."""
    awaited: tuple[str, ...]
    """The methods that have no result yet."""


def _run(design: Design, alpha: float, rules: Rules, cutoff_rule: str) -> Tallies:
    return replay(design, alpha, rules, cutoff_rule, memory.recall)


def _unprepared(design: Design, rules: Rules) -> Rules:
    return tuple(rule for rule in rules if not is_prepared(design, rule, memory))


def _is_small(design: Design) -> bool:
    k = len(design.systems[0])
    return k <= MOST_QUICK_SYSTEMS and k * design.replications <= MOST_QUICK_SCORES


def _replayed(design: Design, alpha: float, rule: MeansRule, cutoff_rule: str) -> Tallies | None:
    """Return a result if it is prepared, with exact scores or with rough ones that settle it."""
    most = MOST_CORRELATED_CLOSE_CALLS if design.rho else MOST_QUICK_CLOSE_CALLS
    for kept in dict.fromkeys([replace(design, is_rough=False), design]):
        if is_prepared(kept, rule, memory):
            with suppress(TooClose):
                return replay(kept, alpha, [rule], cutoff_rule, memory.recall, most)
    return None


def _awaited(design: Design, alpha: float, rules: Rules, cutoff_rule: str) -> Tallies:
    """Return results that need a job, or raise `Pending`."""
    exact = replace(design, is_rough=False)
    for kept in (design, exact) if _is_small(design) else ():
        if unprepared := _unprepared(kept, rules):
            # The job does not name α, so it runs on while the slider moves.
            memory.keep(jobs.uncached(prepare, kept, unprepared))
            each = [_replayed(design, alpha, rule, cutoff_rule) for rule in rules]
            if all(each):
                return {name: one for found in each if found for name, one in found.items()}
    return jobs.result(_run, exact, alpha, rules, cutoff_rule)


def _tallies(
    design: Design, alpha: float, rules: Mapping[str, MeansRule], cutoff_rule: str, wait: bool
) -> Tallies:
    """Return each method's subsets, running only those that are not cached."""
    found, missing = {}, {}
    for name, rule in rules.items():
        followed = cutoff_rule if rule.terms.has_cutoff_rule else None
        key = cache.key(replay, replace(design, is_rough=False), alpha, rule, followed)
        if result := cache.quick.get(key):
            found[name] = result
        elif ready := _is_small(design) and _replayed(design, alpha, rule, cutoff_rule):
            found[name] = ready[rule.name]
            cache.quick.set(key, found[name])
        else:
            missing[name] = key
    if missing and wait:
        late = _awaited(design, alpha, tuple(rules[name] for name in missing), cutoff_rule)
        for name, key in missing.items():
            found[name] = late[rules[name].name]
            cache.quick.set(key, found[name])
    return {name: found[name] for name in rules if name in found}


def outcome(
    settings: ExperimentSettings, systems: Instance, *, is_rough: bool = False, wait: bool = True
) -> Outcome:
    """Run the ticked methods on a problem, or raise `Pending`.

    Unless it is to `wait`, it starts no job and returns what is at hand. `is_rough` is `Design`'s.
    """
    design = Design(systems, settings.reps, settings.seed, settings.rho, is_rough)
    refused = settings.refusals(settings.methods, systems[1])
    rules = {
        name: settings.selection_rule(name) for name in settings.methods if name not in refused
    }
    tallies = _tallies(design, settings.alpha, rules, settings.rule, wait)
    results = Experiment.of(design.centred, [tallies])
    standings = Standings.of(design, settings.alpha, settings.rule, rules, results)
    awaited = tuple(name for name in rules if name not in results)
    return Outcome(systems, results, standings, refused, awaited)


def prepare_here(settings: ExperimentSettings) -> None:
    """Prepare a small experiment without a worker."""
    design = Design(settings.systems(), settings.reps, settings.seed, settings.rho)
    memory.keep(prepare(design, [settings.selection_rule(name) for name in settings.methods]))
