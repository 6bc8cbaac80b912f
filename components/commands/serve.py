"""`subsetlab` on its own: serve the dashboard."""

import argparse
from typing import Any


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    add("--port", type=int, default=8050, help="port; 0 picks one (%(default)s)")
    add("--no-browser", action="store_true", help="do not open a browser")


def serve(application: Any, options: argparse.Namespace) -> None:
    """Serve `application`, or a dashboard built here, until interrupted."""
    from components.hosting import server

    listener = server.listen(options.host, options.port)
    # The port is claimed first, so that a busy one is reported before Dash's slow import.
    from components.page.dash_app import create_app
    from components.views.experiment.view import warm_up

    application = application or create_app().server
    warm_up()
    server.run(application, listener, options.host, open_browser=not options.no_browser)
