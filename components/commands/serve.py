"""`subsetlab` on its own: serve the dashboard."""

import argparse
from functools import partial
from typing import Any

from components.commands import flags
from compute.rules import DEFAULT_METHODS

_built: Any = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    add("--port", type=int, default=8050, help="port; 0 picks one (%(default)s)")
    add("--no-browser", action="store_true", help="do not open a browser")
    flags.of_discrepancies(parser)


def _build(own: dict[str, Any]) -> Any:
    """Return the dashboard, in the process that serves. Only a forked one inherits it."""
    from components.kit import methods
    from components.page.dash_app import create_app
    from components.page.painters import start

    methods.adopt(own)
    start()
    return _built or create_app().server


def serve(application: Any, options: argparse.Namespace) -> None:
    """Serve `application`, or a dashboard built here, until interrupted."""
    global _built
    from components.hosting import server

    with server.listen(options.host, options.port) as listener:
        # The port is claimed first, so that a busy one is reported before Dash's slow import.
        from components.commands import discrepancies
        from components.kit import methods
        from components.page.dash_app import create_app

        methods.adopt(own := discrepancies.load(options.discrepancy))
        _built = application if application and not own else create_app().server
        # They are ticked in the browser that is opened. A link's defaults never change.
        query = f"?methods={','.join([*DEFAULT_METHODS, *own])}" if own else ""
        opening = None if options.no_browser else query
        server.run(partial(_build, own), listener, options.host, opening)
