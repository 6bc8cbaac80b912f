"""The `subsetlab` command. It imports Dash only to serve."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any


class UserError(Exception):
    """A mistake that the user can mend: one line on standard error, and exit status 2."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="subsetlab", description="Serve the SubsetLab dashboard, and open it in a browser."
    )
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="port; 0 picks one (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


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
    options = _parser().parse_args(argv)
    try:
        from components.serve import serve

        serve(server, options.host, options.port, open_browser=not options.no_browser)
    except UserError as error:
        print(f"subsetlab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
