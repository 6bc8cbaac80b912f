"""`subsetlab` on its own: serve the dashboard."""

import argparse
from typing import Any

_built: Any = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    add("--port", type=int, default=8050, help="port; 0 picks one (%(default)s)")
    add("--no-browser", action="store_true", help="do not open a browser")


def _build() -> Any:
    """Return the dashboard, in the process that serves. Only a forked one inherits it."""
    from components.page.dash_app import create_app
    from components.page.painters import start

    start()
    return _built or create_app().server


def serve(application: Any, options: argparse.Namespace) -> None:
    """Serve `application`, or a dashboard built here, until interrupted."""
    global _built
    from components.hosting import server

    with server.listen(options.host, options.port) as listener:
        # The port is claimed first, so that a busy one is reported before Dash's slow import.
        from components.page.dash_app import create_app

        _built = application or create_app().server
        server.run(_build, listener, options.host, not options.no_browser)
