"""`subsetlab stop`: whether the replications so far are enough to pick a system."""

import argparse
import json
from collections.abc import Iterator

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.data.reading import Reading
from compute.data.samples import Summary
from compute.procedures.posterior.quantities import Assessment
from compute.screening import serial
from compute.screening.advice import independence
from compute.screening.assessment import assess_samples
from compute.screening.result import SETTLE_FIRST
from compute.support.phrases import listing
from compute.support.tabular import aligned


def _sentences(found: Assessment, reading: Reading, options: argparse.Namespace) -> Iterator[str]:
    names = reading.samples.names
    verdict, top = {True: "You may stop", False: "Keep simulating"}, found.pgs.argmax()
    if reading.doubts:
        verdict[True] = "Enough, if the data were read rightly"
        yield SETTLE_FIRST
    yield (
        f"{verdict[found.stop_on_pgs]}: {names[top]} is within {options.delta:g} of the best with "
        f"probability {found.pgs[top]:.3f}, against {1 - options.alpha:.10g} asked."
    )
    if found.eoc is None:
        short = listing(found.needs_replication)
        yield f"The average loss is infinite without another replication of {short}."
    elif found.stop_on_eoc is not None:
        yield (
            f"{verdict[found.stop_on_eoc]}, by the average loss: choosing "
            f"{names[found.eoc.argmin()]} loses {found.eoc.min():.3g}, "
            f"against {options.beta:g} allowed."
        )
    yield "These are posterior statements, not frequentist guarantees. Below, pPGS is each system's"
    yield "probability of being that close to the best, and pEOC the average loss from choosing it."


def _systems(found: Assessment, samples: Summary) -> dict[str, list[object]]:
    costs = [None] * len(samples.n) if found.eoc is None else found.eoc.tolist()
    columns = (samples.names, samples.n.tolist(), samples.mean.tolist(), found.pgs.tolist(), costs)
    return dict(zip(("name", "n", "mean", "ppgs", "peoc"), map(list, columns), strict=True))


def run(options: argparse.Namespace) -> None:
    """Assess the file, and print the verdicts."""
    reading = serial.doubted(files.reading_of(options.file, options), paired=False)
    samples = reading.samples
    try:
        found, good = assess_samples(
            samples,
            options.delta,
            options.alpha,
            options.beta,
            minimize=options.minimize,
            known_variances=files.known_variances(options),
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    columns, chosen = _systems(found, samples), [samples.names[at] for at in good.systems]
    if options.json:
        systems = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
        answer = {name: getattr(options, name) for name in ("delta", "alpha", "beta")}
        answer |= {"stop_on_pgs": found.stop_on_pgs, "stop_on_eoc": found.stop_on_eoc}
        answer["good_subset"] = {"names": chosen, "probability": good.probability}
        print(json.dumps(answer | {"systems": systems, "reading": files.as_json(reading)}))
    else:
        cells = {
            title: [
                "inf" if c is None else f"{c:.6g}" if isinstance(c, float) else str(c)
                for c in column
            ]
            for title, column in zip(
                ("System", "n", "Mean", "pPGS", "pEOC"), columns.values(), strict=True
            )
        }
        lines = [
            str(reading.compared),
            *_sentences(found, reading, options),
            "",
            *aligned(cells),
        ]
        if not found.stop_on_pgs:
            lines += [
                "",
                f"To stop now, keep {listing(chosen)}: one of these is that close to the best with "
                f"probability {good.probability:.3f}. The choice is greedy: fewer might do.",
            ]
        print("\n".join(map(printable, lines)))
    files.remark(reading, options, independence(samples))
