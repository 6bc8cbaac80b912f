"""`subsetlab experiment`: the page's experiment, at any size, on many cores or a cluster."""

import argparse
import json
import os
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from components.hosting.workers import SPAWN, follow_parent
from components.kit.errors import UserError
from components.kit.spreadsheet import to_csv
from components.views.experiment.report import rows
from compute import run_experiment
from compute.experiment import instances
from compute.experiment.simulation import MethodResult
from compute.selection.methods import DEFAULT_METHODS
from compute.support import progress, validate


def _from_json(path: Path) -> instances.Instance:
    try:
        found = json.loads(path.read_bytes())
        variances = validate.variances(found["variances"])
        means = validate.means(found["means"], len(variances), batch=False)
        return instances.sampled(means, variances, validate.whole("n", found.get("n", 1), least=1))
    except OSError as error:
        raise UserError(f"cannot read {path} ({error.strerror}).") from None
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        raise UserError(f'{path} must hold {{"means": [...], "variances": [...]}}.') from None


def _instance(options: argparse.Namespace) -> instances.Instance:
    names = ("preset", "k", "n", "gap", "draw", "spread")
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    if options.file is None:
        return instances.generated(**given)
    if given:
        raise UserError(f"--{next(iter(given))} describes a preset. Give that or FILE, not both.")
    if options.file.lower().endswith(".json"):
        return _from_json(Path(options.file))
    from compute.data.reading import read

    samples = read(options.file).samples
    return instances.sampled(samples.mean, samples.sampling_variances(), 1)


@contextmanager
def _executor(options: argparse.Namespace) -> Iterator[Executor | None]:
    if options.scheduler:
        try:
            from distributed import Client
        except ImportError:
            raise UserError('--scheduler needs an extra: pip install ".[cluster]"') from None
        try:
            client = Client(options.scheduler, timeout=10)
        except OSError:
            raise UserError(f"no Dask scheduler answers at {options.scheduler}.") from None
        with client:
            yield client.get_executor(pure=False)
    elif validate.whole("--workers", options.workers, least=1) == 1:
        yield None
    else:
        with ProcessPoolExecutor(options.workers, SPAWN, follow_parent) as pool:
            yield pool


def _as_json(
    results: dict[str, MethodResult], systems: instances.Instance, options: argparse.Namespace
) -> str:
    design = {name: getattr(options, name) for name in ("alpha", "rule", "replications", "seed")}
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


def _check_writable(path: Path) -> None:
    """Find out before the run, not after it."""
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise UserError(f"cannot write {path}. Give --output a file in a folder that exists.")


def run(options: argparse.Namespace) -> None:
    """Run the experiment and write its results."""
    if options.output:
        _check_writable(options.output)
        if not options.format and options.output.suffix.lower() not in (".csv", ".json"):
            raise UserError(
                f"{options.output} is neither .csv nor .json. Rename it, or give --format."
            )
    try:
        systems, count = _instance(options), options.replications
        with (
            _executor(options) as executor,
            tqdm(
                total=count,
                unit=" reps",
                leave=False,
                delay=0.5,
                mininterval=0.1 if sys.stderr.isatty() else 5,
            ) as bar,
            progress.listening(lambda done: bar.update(round(done * count) - bar.n)),
        ):
            methods = options.method or DEFAULT_METHODS
            results = run_experiment(
                *systems,
                options.alpha,
                count,
                options.seed,
                methods=methods,
                rule=options.rule,
                executor=executor,
            )
    except ValueError as error:
        raise UserError(str(error)) from None
    except BrokenExecutor:
        raise UserError("a worker died, perhaps for lack of memory. Try fewer --workers.") from None
    named = "json" if options.output and options.output.suffix.lower() == ".json" else "csv"
    is_json = (options.format or named) == "json"
    text = _as_json(results, systems, options) if is_json else to_csv(rows(results, systems))
    if options.output:
        options.output.write_text(text, encoding="utf-8", newline="")
    else:
        sys.stdout.write(text.replace("\r\n", "\n"))
