"""The `subsetlab` command. It imports Dash only to serve."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from components.commands import flags, serve
from components.kit.errors import UserError

# Each is a module with a `run`, which is imported only once the arguments are accepted.
COMMANDS = {
    "select": (flags.of_select, "Screen a file of replications."),
    "experiment": (flags.of_experiment, "Run a large experiment."),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}. See {self.prog} --help.")


def _serve(arguments: list[str], server: Any) -> None:
    others = "\n".join(f"  subsetlab {name:<11}{about}" for name, (_, about) in COMMANDS.items())
    parser = _Parser(
        prog="subsetlab",
        description="Serve the SubsetLab dashboard, and open it in a browser.",
        epilog=f"other commands, each with its own --help:\n{others}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    serve.add_arguments(parser)
    serve.serve(server, parser.parse_args(arguments))


def _run(name: str, arguments: list[str]) -> None:
    declare, about = COMMANDS[name]
    parser = _Parser(prog=f"subsetlab {name}", description=about)
    declare(parser)
    options = parser.parse_args(arguments)
    importlib.import_module(f"components.commands.{name}").run(options)
    sys.stdout.flush()


def main(argv: Sequence[str] | None = None, server: Any = None) -> int:
    """Run the command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of the process.
    server : WSGI application, optional
        The dashboard, if it is already built.

    Returns
    -------
    int
        The exit status.
    """
    arguments = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows pipe cannot spell α, or every name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if arguments and arguments[0] in COMMANDS:
            _run(arguments[0], arguments[1:])
        else:
            _serve(arguments, server)
    except UserError as error:
        print(f"subsetlab: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        print("subsetlab: stopped.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
