"""The flags of the commands, kept apart so that their help loads no mathematics."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from components.kit.addresses import page_address
from compute.rules import NAMES, SCREENING_METHODS
from compute.support.names import CUTOFF_RULES, LAYOUTS, PAPER_VARIANCE_SEED, PRESETS, SPREADS

MOST_SYSTEMS = 10**6
MOST_REPLICATIONS = 10**12
MOST_N = 10**70
MOST_WORKERS = 1024

MOST_SHEETS = 50


class _OnlyOne(argparse.Action):
    """Keeps the last value, and notes that in `slips`, since the flags beside it may repeat."""

    def __call__(
        self, parser: object, said: argparse.Namespace, value: Any, flag: str | None = None
    ) -> None:
        if (earlier := getattr(said, self.dest)) not in (None, value):
            slip = f"{flag} takes one name. {value!r} replaces {earlier!r}."
            vars(said).setdefault("slips", []).append(slip)
        setattr(said, self.dest, value)


def _up_to(most: int, why: str) -> Callable[[str], int]:
    def whole(text: str) -> int:
        if (number := int(text)) > most:
            limit = f"{most:,}" if most < 10**15 else f"{most:.0e}"
            raise argparse.ArgumentTypeError(f"{why}. Give at most {limit}")
        return number

    # argparse names the type in its own message.
    whole.__name__ = "int"
    return whole


def _numbers(text: str) -> float | list[float]:
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"give numbers with commas between, not {text!r}"
        ) from None
    return values if values[1:] else values[0]


def _totals(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        wanted = "give whole numbers with commas between, such as 10,20,40"
        raise argparse.ArgumentTypeError(f"{wanted}, not {text!r}") from None


def _of_any_file(parser: argparse.ArgumentParser, *, variances: bool) -> None:
    add = parser.add_argument
    kinds = "CSV, TSV, JSON or Excel files, gzipped or not, or a folder; - reads standard input"
    add("file", nargs="+", metavar="FILE", help=kinds)
    add("--alpha", type=float, default=0.05, metavar="A", help="error rate (%(default)s)")
    direction = parser.add_mutually_exclusive_group()
    direction.add_argument("--minimize", action="store_true", help="smaller is better")
    direction.add_argument("--maximize", action="store_true", help="larger is, as by default")
    if variances:
        known, given = "treat the file's variances as true", "the true σ²: one for all, or one each"
        add("--known-variances", action="store_true", help=known)
        add("--variances", type=_numbers, metavar="V[,V...]", help=given)
    add("--json", action="store_true", help="print JSON")
    of_reading(parser)


def of_select(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab select`."""
    add = parser.add_argument
    add("--method", default="esttb", choices=SCREENING_METHODS, help="default: %(default)s")
    add(
        "--rule",
        default="uniform",
        choices=CUTOFF_RULES,
        help="cutoffs of d1, d2, dinf, dp (%(default)s)",
    )
    add("--by", action=_OnlyOne, metavar="COL", help="column of tasks: answer each, in one grid")
    add("--looks", type=_totals, metavar="N,N,...", help="planned totals, for a file that grows")
    add("--paired", action="store_true", help="resampled or binary, on common random numbers")
    add(
        "--discrepancy",
        metavar="FILE.py:NAME",
        help="run FILE.py, and use its cost NAME as the method",
    )
    _of_requirements(parser)
    _of_report(parser)
    _of_any_file(parser, variances=True)


def _of_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a page to forward")


def _of_delta(parser: argparse.ArgumentParser) -> None:
    # Declared so that it can be refused in plain words.
    parser.add_argument("--by", help=argparse.SUPPRESS)
    about = "the smallest difference in means that matters"
    parser.add_argument("--delta", type=float, required=True, metavar="D", help=about)


def _of_requirements(parser: argparse.ArgumentParser) -> None:
    add, about = parser.add_argument, "a target for another column's true mean; may repeat"
    add("--require", action="append", default=[], metavar="'COL>=X'", help=about)
    add(
        "--baseline", action=_OnlyOne, metavar="NAME", help="a system to measure the others against"
    )


def of_decide(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab decide`."""
    _of_delta(parser)
    add = parser.add_argument
    add("--first", type=int, metavar="N", help="size of the first round (the smallest sample)")
    add("--paired", action="store_true", help="the systems ran on common random numbers")
    _of_requirements(parser)
    _of_report(parser)
    _of_any_file(parser, variances=False)


def of_plan(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab plan`."""
    _of_delta(parser)
    add = parser.add_argument
    add("--keep", type=int, default=1, metavar="M", help="the most systems to keep (%(default)s)")
    add("--first", type=int, metavar="N", help="size of the first stage, if FILE holds both")
    add(
        "--second",
        action="append",
        metavar="FILE2",
        help="the further replications, to get the answer; may repeat",
    )
    _of_report(parser)
    _of_any_file(parser, variances=False)


def of_stop(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab stop`."""
    _of_delta(parser)
    parser.add_argument("--beta", type=float, metavar="B", help="the most to lose on average")
    _of_any_file(parser, variances=True)


def of_reading(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments that say how a file is read."""
    add = parser.add_argument_group("reading the file").add_argument
    add(
        "--system",
        action="append",
        default=[],
        metavar="COL",
        help="column naming the system; may repeat",
    )
    add(
        "--value",
        action=_OnlyOne,
        metavar="COL",
        help="column of the measurement, a summary's metric, or a pattern with *",
    )
    add(
        "--replication",
        action=_OnlyOne,
        metavar="COL",
        help="column that matches replications, for paired",
    )
    add(
        "--where",
        action="append",
        default=[],
        metavar="COL=VALUE",
        help="keep only matching rows, or with != the others; may repeat",
    )
    add(
        "--per",
        action=_OnlyOne,
        metavar="COL",
        help="column of runs: each run's mean is one replication",
    )
    add("--batch", type=int, metavar="N", help="the mean of N consecutive rows is one replication")
    add("--sheet", action=_OnlyOne, help="sheet of a workbook")
    add("--layout", choices=LAYOUTS)
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", help="such as cp1250")
    add("--n", metavar="N|COL", help="a summary's sample size, or the column of sizes or trials")
    add("--spread", choices=SPREADS, help="what stands beside a summary's means")
    add("--confidence", type=float, metavar="C", help="level of a half-width (0.95)")
    add("--ignore", action="append", default=[], metavar="COL", help="leave out; may repeat")
    for verb, about in (("skip", "row to leave out"), ("use", "row to read as data")):
        flag, name = f"--{verb}-row", f"{verb}_rows"
        add(flag, dest=name, action="append", type=int, metavar="N", help=f"{about}; may repeat")


def of_discrepancies(parser: argparse.ArgumentParser) -> None:
    """Declare the argument that adds a user's own discrepancy."""
    parser.add_argument(
        "--discrepancy",
        action="append",
        default=[],
        metavar="FILE.py:NAME",
        help="run FILE.py, and add its cost NAME to the methods; may repeat",
    )


def _address(text: str) -> str:
    try:
        return page_address(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _seeds(text: str) -> list[int]:
    spans = [re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part.strip()) for part in text.split(",")]
    ranges = [range(int(one[1]), int(one[2] or one[1]) + 1) for one in spans if one]
    if len(ranges) < len(spans) or not all(ranges) or sum(map(len, ranges)) > MOST_SHEETS:
        wanted = f"give up to {MOST_SHEETS} sheets, such as 7 or 1-5,9"
        raise argparse.ArgumentTypeError(f"{wanted}, not {text!r}")
    return list(dict.fromkeys(seed for one in ranges for seed in one))


def of_publish(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `publish`."""
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a new or empty folder, or an earlier site")
    add("--seeds", type=_seeds, default=[0], metavar="LIST", help="exercise sheets, as 1-5,9 (0)")
    add("--key", action="store_true", help="publish the answer key too")
    of_course(parser)
    of_discrepancies(parser)


def of_course(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments that make the course a lecturer's own."""
    add = parser.add_argument
    add("--lessons", type=Path, metavar="FOLDER", help="add the Markdown lessons in FOLDER")
    add("--url", type=_address, metavar="ADDRESS", help="what handouts, links and QR codes carry")


def of_experiment(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab experiment`."""
    add = parser.add_argument
    add(
        "file",
        nargs="*",
        metavar="FILE",
        help="an instance: JSON, or a table of name, mean, variance and n",
    )
    add("--alpha", type=float, default=0.05, metavar="A", help="error rate (%(default)s)")
    add("--method", action="append", choices=NAMES, help="may repeat (the first five)")
    add(
        "--estimate",
        action="store_true",
        help="estimate the variances from n replications; the default methods are then esttb, "
        "lean and paired",
    )
    of_discrepancies(parser)
    add("--rule", default="tightest", choices=CUTOFF_RULES, help="default: %(default)s")
    add(
        "--correlation",
        type=float,
        default=0.0,
        metavar="RHO",
        help="between every two sample means, from 0 (the default) to 0.95",
    )
    add(
        "--replications",
        type=_up_to(MOST_REPLICATIONS, "so many would not finish"),
        default=10_000,
        metavar="N",
        help=f"default: %(default)s; at most {MOST_REPLICATIONS:.0e}",
    )
    add("--seed", type=int, default=0, help="default: %(default)s")
    add("--output", "-o", type=Path, metavar="PATH", help="default: standard output")
    add("--format", choices=["csv", "json"], help="default: csv, or json if PATH ends so")
    add = parser.add_argument_group("in place of FILE").add_argument
    add("--preset", choices=PRESETS, help="default: paper")
    add(
        "--k",
        type=_up_to(MOST_SYSTEMS, "so many systems would take gigabytes"),
        help=f"number of systems (20); at most {MOST_SYSTEMS:,}",
    )
    add(
        "--n",
        type=_up_to(MOST_N, "σ²/n would be too small to compute with"),
        help=f"sample size (5); at most {MOST_N:.0e}",
    )
    add("--gap", type=float, help="system 1's lead under slippage (1)")
    add("--draw", type=int, help=f"seed of the variances ({PAPER_VARIANCE_SEED})")
    add("--spread", choices=["drawn", "equal"], help="variances drawn from χ², or all 10 (drawn)")
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--workers",
        type=_up_to(MOST_WORKERS, "processes beyond the cores only take memory"),
        default=1,
        metavar="N",
        help=f"local processes (%(default)s); at most {MOST_WORKERS:,}",
    )
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler")
