"""`subsetlab experiment`: the page's experiment, at any size, on many cores or a cluster."""

import argparse
import json
import sys
from concurrent.futures import Executor
from contextlib import AbstractContextManager, redirect_stdout
from dataclasses import replace
from pathlib import Path

import numpy as np

from components.commands import discrepancies, flags, output, pools, time_left
from components.kit.errors import UserError
from components.kit.spreadsheet import to_csv
from components.views.experiment.report import rows
from compute import run_experiment
from compute.experiment import instances
from compute.experiment.results import MethodResult
from compute.experiment.simulation import BLOCK, DEFAULT_ESTIMATING
from compute.rules import DEFAULT_METHODS, METHODS, for_means
from compute.rules.base import Method
from compute.support import validate

# The sample means that a process holds at once: 800 MB.
MOST_MEANS = 10**8


def _from_json(path: Path) -> tuple[instances.Instance, set[int]]:
    try:
        found = json.loads(path.read_bytes())
        variances = validate.variances(found["variances"])
        means = validate.means(found["means"], len(variances), batch=False)
        if (n := validate.whole("n", found.get("n", 1), least=1)) > flags.MOST_N:
            raise UserError(f"n in {path} is too large. Give at most {flags.MOST_N:.0e}.")
        return instances.sampled(means, variances, n), {n}
    except OSError as error:
        raise UserError(f"cannot read {path} ({error.strerror}).") from None
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError, RecursionError):
        raise UserError(f'{path} must hold {{"means": [...], "variances": [...]}}.') from None


def _check_size(k: int, replications: int) -> None:
    if k > flags.MOST_SYSTEMS:
        raise UserError(f"{k:,} systems would take gigabytes. Give at most {flags.MOST_SYSTEMS:,}.")
    if k > 0 and k * min(replications, BLOCK) > MOST_MEANS:
        raise UserError(
            f"{k:,} systems would take gigabytes. Give at most {MOST_MEANS // BLOCK:,}, "
            f"or at most {MOST_MEANS // k:,} --replications."
        )


def _instance(options: argparse.Namespace) -> tuple[instances.Instance, set[int]]:
    """Return the systems, and the sample sizes among them."""
    names = ("preset", "k", "n", "gap", "draw", "spread")
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    if not options.file:
        _check_size(options.k or 0, options.replications)
        return instances.generated(**given), {given.get("n", instances.PAPER_N)}
    if given:
        raise UserError(f"--{next(iter(given))} describes a preset. Give that or FILE, not both.")
    if len(options.file) == 1 and options.file[0].lower().endswith(".json"):
        return _from_json(Path(options.file[0]))
    from components.commands import files
    from compute.data.reading import read

    reading = read(options.file)
    # A doubt's own advice names flags that only `select` has.
    files.remark(replace(reading, doubts=()), options, [doubt.message for doubt in reading.doubts])
    samples = reading.samples
    return instances.sampled(samples.mean, samples.sampling_variances(), 1), {*samples.n.tolist()}


def _estimating_from(options: argparse.Namespace, sizes: set[int]) -> int | None:
    """Return the `n` of `run_experiment`."""
    if not options.estimate:
        if others := [name for name in options.method or () if name not in METHODS]:
            raise UserError(f"{others[0]} works from replications. Add --estimate.")
        return None
    if len(sizes) > 1:
        raise UserError(
            f"--estimate needs one sample size, but they range from {min(sizes):,} to "
            f"{max(sizes):,}. Give a JSON instance with one n."
        )
    return min(sizes)


def _default_methods(options: argparse.Namespace, systems: instances.Instance) -> list[Method]:
    if options.estimate:
        return list(DEFAULT_ESTIMATING)
    rho, methods = validate.correlation(options.correlation), list[Method]()
    for name in DEFAULT_METHODS:
        if refusal := for_means(name, rho).refusal(np.array(systems[1]), options.rule):
            print(f"{name} is left out: {refusal.reason}.", file=sys.stderr)
        else:
            methods.append(name)
    return methods


def _own(options: argparse.Namespace) -> list[Method]:
    # Whatever the file prints must stay out of the results.
    with redirect_stdout(sys.stderr):
        return list(discrepancies.load(options.discrepancy).values())


def _executor(options: argparse.Namespace, methods: int) -> AbstractContextManager[Executor | None]:
    if options.scheduler:
        return pools.cluster(options.scheduler)
    tasks = max(methods, -(-options.replications // BLOCK))
    return pools.local(min(validate.whole("--workers", options.workers, least=1), tasks))


def _as_json(
    results: dict[str, MethodResult],
    systems: instances.Instance,
    options: argparse.Namespace,
    n: int | None,
) -> str:
    names = ("alpha", "rule", "replications", "seed", "correlation")
    design = {name: getattr(options, name) for name in names} | ({"estimated_from": n} if n else {})
    found = {
        method: {
            "inclusion": result.inclusion.tolist(),
            "size_ecdf": result.size_ecdf.tolist(),
            "mean_size": result.mean_size,
        }
        for method, result in results.items()
    }
    return (
        json.dumps(design | {"means": systems[0], "variances": systems[1], "results": found}) + "\n"
    )


def run(options: argparse.Namespace) -> None:
    """Run the experiment and write its results."""
    if options.output:
        output.check(options.output, "--output", output.inputs_of(options))
        if not options.format and options.output.suffix.lower() not in (".csv", ".json"):
            raise UserError(
                f"{options.output} is neither .csv nor .json. Rename it, or give --format."
            )
    try:
        systems, sizes = _instance(options)
        n = _estimating_from(options, sizes)
        methods = [*(options.method or _default_methods(options, systems)), *_own(options)]
        _check_size(len(systems[0]), options.replications)
        blocks = -(-options.replications // BLOCK)
        with (
            _executor(options, len(methods)) as executor,
            time_left.shown(len(set(methods)), blocks),
        ):
            results = run_experiment(
                *systems,
                options.alpha,
                options.replications,
                options.seed,
                methods=methods,
                rule=options.rule,
                executor=executor,
                correlation=options.correlation,
                n=n,
            )
    except ValueError as error:
        raise UserError(str(error)) from None
    named = "json" if options.output and options.output.suffix.lower() == ".json" else "csv"
    is_json = (options.format or named) == "json"
    text = _as_json(results, systems, options, n) if is_json else to_csv(rows(results, systems))
    if options.output:
        output.write(options.output, text)
    else:
        sys.stdout.write(text.replace("\r\n", "\n"))
