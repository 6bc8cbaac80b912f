"""The `subsetlab` command. It imports Dash only to serve."""

import argparse
import importlib
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from types import ModuleType
from typing import NoReturn

from components.commands import figure_flags, flags, serve, streams
from components.kit.errors import UserError
from components.kit.loading import without_collections

# Each is a module with a `run`, which is imported only once the arguments are accepted.
COMMANDS = {
    "select": (flags.of_select, "Screen a file of replications."),
    "decide": (flags.of_decide, "Pick one system, or say what to run for the next round."),
    "plan": (flags.of_plan, "Plan all further runs in advance, to pick one or keep a few."),
    "stop": (flags.of_stop, "Say whether the replications so far are enough."),
    "experiment": (flags.of_experiment, "Run a large experiment."),
    "publish": (flags.of_publish, "Write the course as a site for any web host."),
    "figure": (figure_flags.declare, "Write any view as PDF, SVG or PNG, or with a slider."),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}. See {self.prog} --help.")


def _serve(arguments: list[str]) -> None:
    others = "\n".join(f"  subsetlab {name:<11}{about}" for name, (_, about) in COMMANDS.items())
    parser = _Parser(
        prog="subsetlab",
        description="Serve the SubsetLab dashboard, and open it in a browser.",
        epilog=f"other commands, each with its own --help:\n{others}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    serve.add_arguments(parser)
    serve.serve(parser.parse_args(arguments))


def _imported(module: str) -> ModuleType:
    with nullcontext() if module in sys.modules else without_collections():
        return importlib.import_module(module)


def _run(name: str, arguments: list[str], closed: set[str]) -> None:
    declare, about = COMMANDS[name]
    parser = _Parser(prog=f"subsetlab {name}", description=about)
    declare(parser)
    options, rest = parser.parse_known_args(arguments)
    if rest:
        # Files may stand on both sides of a flag.
        parse = parser.parse_intermixed_args if "file" in options else parser.parse_args
        options = parse(arguments)
    for slip in getattr(options, "slips", ()):
        print(f"warning: {slip}", file=sys.stderr)
    is_piped = any("-" in (getattr(options, one, None) or ()) for one in ("file", "second"))
    if is_piped and ("stdin" in closed or not streams.can_read_input()):
        raise UserError("standard input is closed. Pipe a table in, or name a file.")
    if "stdout" in closed and not getattr(options, "output", None):
        raise UserError("standard output is closed. Send it to a file or a terminal.")
    try:
        _imported(f"components.commands.{name}").run(options)
    except OverflowError:
        raise UserError(
            "a number is too large to compute with. Check the flags and the file."
        ) from None
    except MemoryError:
        raise UserError("there is not enough memory. Try fewer systems.") from None


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of the process.

    Returns
    -------
    int
        The exit status.
    """
    arguments = list(sys.argv[1:] if argv is None else argv)
    with streams.guarded() as closed:
        try:
            try:
                if arguments and arguments[0] in COMMANDS:
                    _run(arguments[0], arguments[1:], closed)
                else:
                    _serve(arguments)
            finally:
                sys.stdout.flush()
        except UserError as error:
            print(f"subsetlab: {error}", file=sys.stderr)
            return 2
        except BrokenPipeError:
            # The reader, such as `head`, has had enough.
            pass
        except KeyboardInterrupt:
            print("subsetlab: stopped.", file=sys.stderr)
            return 130
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
