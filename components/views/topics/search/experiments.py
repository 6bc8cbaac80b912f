"""The three pictures that repeat a search many times."""

from functools import partial
from typing import Any

import numpy as np

from components.hosting.jobs import jobs
from components.kit.markup import render
from components.kit.view import Picture
from components.views.topics.search import published
from components.views.topics.search.figures import LOOKS, Published, Series, against_k, rows
from components.views.topics.search.settings import PROCEDURES, SearchSettings
from compute.rules import DEFAULT_METHODS
from compute.support import progress
from compute.topics.search import rinott_constant, search_experiment
from compute.topics.search.experiment import Curve

# A procedure, the numbers of systems, a search, and what is reused.
Task = tuple[str, tuple[int, ...], str, str]


def _grid(most: int) -> tuple[int, ...]:
    return (*(k for k in (2, 5, 10, 20, 50, 100, 200, 500) if k < most), most)


def _run(
    tasks: tuple[Task, ...], delta: float, alpha: float, n0: int, reps: int, seed: int
) -> list[Curve]:
    # Bayes integrates, and takes most of the time of any job that it is in.
    costs = np.array([sum(ks) * (20 if name == "bayes" else 1) for name, ks, *_ in tasks])
    shares, curves = costs / costs.sum(), []
    for task, done, share in zip(tasks, shares.cumsum() - shares, shares, strict=True):
        with progress.part(done, share):
            curves.append(
                search_experiment(
                    *task, delta=delta, alpha=alpha, n0=n0, replications=reps, seed=seed
                )
            )
    return curves


def _results(
    settings: SearchSettings, tasks: dict[str, Task], delta: float, reps: int
) -> dict[str, Curve]:
    design = (delta, settings.search_alpha, settings.search_n0, reps, settings.search_seed)
    return dict(zip(tasks, jobs.result(_run, tuple(tasks.values()), *design), strict=True))


def _pcs(curve: Curve) -> Series:
    return Series(curve.k, curve.pcs, curve.in_zone)


def _picture(
    settings: SearchSettings,
    curves: dict[str, Series],
    known: Published,
    up: str,
    caption: str,
    **context: Any,
) -> Picture:
    ks = next(iter(curves.values())).k
    known = {name: {k: p for k, p in values.items() if k in ks} for name, values in known.items()}
    known = {name: values for name, values in known.items() if values}
    readout = render(
        f"views/topics/search/{settings.search_picture}.html",
        settings=settings,
        name=PROCEDURES[settings.search_procedure],
        curves=curves,
        published=known,
        looks=LOOKS,
        k=int(ks[-1]),
        target=1 - settings.search_alpha,
        **context,
    )
    figure = against_k(curves, known, settings.search_alpha, up)
    description = f"{up} after a search, against the number of systems, up to {ks[-1]}."
    return Picture(figure, description, readout, partial(rows, curves, known), caption=caption)


def draw_pcs(settings: SearchSettings) -> Picture:
    """Return one procedure's PCS after the adversary, beside the two cases that are guaranteed."""
    procedure, ks = settings.search_procedure, _grid(settings.search_k)
    # The subset procedures take only n₀, so for them the two kinds of reuse are one.
    reuses = ("first", "all", "none") if procedure in ("bechhofer", "rinott") else ("first", "none")
    tasks: dict[str, Task] = {reuse: (procedure, ks, "adversarial", reuse) for reuse in reuses}
    tasks["slippage"] = (procedure, ks, "slippage", "first")
    results = _results(settings, tasks, settings.search_delta, settings.search_reps)
    if settings.search_draw == "reused":
        del results["none"]
    comparable = settings.has_published_design and settings.search_delta == 1
    return _picture(
        settings,
        {name: _pcs(curve) for name, curve in results.items()},
        published.ADVERSARIAL.get(procedure, {}) if comparable else {},
        "Probability of correct selection",
        settings.caption(
            f"{PROCEDURES[procedure]} after the adversarial search",
            settings.search_delta,
            f"{settings.search_reps:,} runs",
        ),
        comparable=comparable,
        rinott=(rinott_constant(100, 0.95, 10), *published.RINOTT[100]),
    )


def draw_realistic(settings: SearchSettings) -> Picture:
    """Return PGS beside PCS given a lead of δ, after the search on the step function."""
    procedure, ks = settings.search_procedure, _grid(settings.search_realistic_k)
    tasks: dict[str, Task] = {
        reuse: (procedure, ks, "realistic", reuse) for reuse in ("first", "none")
    }
    reused, fresh = _results(settings, tasks, 1.0, settings.search_realistic_reps).values()
    pgs = Series(reused.k, reused.pgs, np.full(len(ks), reused.replications))
    comparable = settings.has_published_design and procedure == "modified_gupta"
    return _picture(
        settings,
        {"pgs": pgs, "pcs": _pcs(reused), "fresh": _pcs(fresh)},
        {"pcs": published.REALISTIC} if comparable else {},
        "Probability of good or correct selection",
        settings.caption(
            f"{PROCEDURES[procedure]} after the realistic search",
            1,
            f"{settings.search_realistic_reps:,} runs",
        ),
        least_pgs=published.LEAST_PGS,
        early_pgs=published.EARLY_PGS,
    )


def draw_beyond(settings: SearchSettings) -> Picture:
    """Return how the four discrepancies and Bayes fare against the same adversary."""
    ks = _grid(settings.search_beyond_k)
    tasks: dict[str, Task] = {}
    for method in DEFAULT_METHODS:
        tasks[method] = (method, ks, "adversarial", "first")
        tasks[f"fresh {method}"] = (method, ks[-1:], "adversarial", "none")
    results = _results(settings, tasks, settings.search_delta, settings.search_beyond_reps)
    return _picture(
        settings,
        {method: _pcs(results[method]) for method in DEFAULT_METHODS},
        {},
        "Probability of keeping the best",
        settings.caption(
            "Tightest cutoffs, and Bayes, reusing the data of the adversarial search",
            settings.search_delta,
            f"{settings.search_beyond_reps:,} runs",
        ),
        fresh={method: _pcs(results[f"fresh {method}"]) for method in DEFAULT_METHODS},
    )
