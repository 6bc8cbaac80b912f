"""Where an experiment is run.

A small one is prepared once by a worker, and from then on answered within the request at any α.
A large one is a job at every α, and its worker keeps what fits.
"""

from components.hosting import cache
from components.hosting.jobs import jobs
from components.views.experiment.figures import Results
from components.views.experiment.settings import ExperimentSettings
from compute.experiment.replay import Design, count_close_calls, is_prepared, prepare, replay
from compute.selection.methods import applies, is_valid, rule_of
from compute.support.memory import Memory

# Within these, a prepared experiment is answered in about a tenth of a second at most.
MOST_QUICK_SYSTEMS = 30
MOST_QUICK_SCORES = 600_000
# Under correlation, a small α can leave more posteriors than this to integrate, which takes a job.
MOST_QUICK_CLOSE_CALLS = 200

# Each process has its own. The opening experiment takes 15 MB, and none more than 70 MB.
memory = Memory(96 * 2**20)


def _design(settings: ExperimentSettings) -> tuple[Design, tuple[str, ...]]:
    """Return what is simulated, and the ticked methods that apply to it."""
    design = Design(settings.systems(), settings.reps, settings.seed, settings.rho)
    variances = design.systems[1]
    return design, tuple(
        name
        for name in settings.methods
        if applies(name, variances) and is_valid(name, settings.rule, len(variances), design.rho)
    )


def _run(design: Design, alpha: float, methods: tuple[str, ...], rule: str) -> Results:
    return replay(design, alpha, methods, rule, memory.recall)


def _small(design: Design, alpha: float, methods: tuple[str, ...], rule: str) -> Results:
    if unprepared := tuple(name for name in methods if not is_prepared(design, name, memory)):
        # The job does not name α, so it runs on while the slider moves.
        memory.keep(jobs.uncached(prepare, design, unprepared))
    close = count_close_calls(design, alpha, memory.recall) if "bayes" in methods else 0
    if close > MOST_QUICK_CLOSE_CALLS:
        return jobs.result(_run, design, alpha, methods, rule)
    return _run(design, alpha, methods, rule)


def results(settings: ExperimentSettings) -> Results:
    """Return each method's results, running only those not cached, or raise `Pending`."""
    design, methods = _design(settings)
    k, alpha, rule = len(design.systems[0]), settings.alpha, settings.rule
    keys = {name: cache.key(replay, design, alpha, name, rule_of(name, rule)) for name in methods}
    found = {name: cache.quick.get(key) for name, key in keys.items()}
    if missing := tuple(name for name in methods if found[name] is None):
        if k <= MOST_QUICK_SYSTEMS and k * design.replications <= MOST_QUICK_SCORES:
            found |= _small(design, alpha, missing, rule)
        else:
            found |= jobs.result(_run, design, alpha, missing, rule)
        for name in missing:
            cache.quick.set(keys[name], found[name])
    return found


def prepare_here(settings: ExperimentSettings) -> None:
    """Prepare a small experiment without a worker."""
    memory.keep(prepare(*_design(settings)))
