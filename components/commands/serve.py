"""`subsetlab` on its own: serve the dashboard."""

import argparse
import errno
import os
import socket
import sysconfig
import threading
import webbrowser
from contextlib import suppress
from functools import partial
from typing import Any

from components.commands import flags
from components.kit.errors import UserError
from components.kit.loading import without_collections
from compute.rules import DEFAULT_METHODS

_built: Any = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    add("--port", type=int, default=8050, help="port; 0 picks one (%(default)s)")
    add("--no-browser", action="store_true", help="do not open a browser")
    flags.of_discrepancies(parser)
    flags.of_course(parser)


def _listening(host: str, port: int) -> socket.socket:
    """Claim a port, or say why it cannot be had."""
    from components.hosting.server import listen

    if not 0 <= port <= 65535:
        raise UserError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return listen(host, port)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UserError(f"port {port} is in use. Choose another with --port.") from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown address"
        raise UserError(
            f"cannot listen on {host}, port {port} ({reason}). Check --host and --port."
        ) from None


def _network_host() -> str | None:
    """Return this computer's address on its network, for links that the room can open."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            # Connecting a datagram socket sends nothing: it only makes the system pick a route.
            probe.connect(("192.0.2.1", 9))
        except OSError:
            return None
        return str(probe.getsockname()[0])


def _announce(host: str, port: int, outside: str | None, opening: str | None) -> None:
    """Say where the dashboard is, and open a browser at the query `opening`, if there is one."""
    name = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{name}]' if ':' in name else name}:{port}/"
    # A server is of use even if nobody can read this.
    with suppress(OSError, UserError):
        print(f"SubsetLab is at {address} (Ctrl-C stops it)", flush=True)
        if outside:
            print(f"Anyone on this network can open http://{outside}:{port}/", flush=True)
    if opening is not None:
        threading.Thread(target=webbrowser.open, args=[address + opening], daemon=True).start()


def _build(
    own: dict[str, Any], lessons: dict[str, Any], url: str | None, outside: str | None
) -> Any:
    """Return the dashboard, in the process that serves. Only a forked one inherits it."""
    from components.kit import methods
    from components.page.dash_app import create_app
    from components.page.painters import start
    from components.teaching import course

    methods.adopt(own)
    course.adopt(lessons)
    start()
    application = _built or create_app(url).server
    application.config["NETWORK_HOST"] = outside
    return application


def serve(options: argparse.Namespace) -> None:
    """Serve the dashboard until interrupted."""
    global _built
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        raise UserError("the server does not run on free-threaded Python. Use a standard build.")
    from components.hosting import server

    with _listening(options.host, options.port) as listener:
        # The port is claimed first, so that a busy one is reported before Dash's slow import.
        with without_collections():
            from components.commands import discrepancies
            from components.kit import methods
            from components.page import own_lessons
            from components.page.dash_app import create_app
            from components.teaching import course

        methods.adopt(own := discrepancies.load(options.discrepancy))
        course.adopt(lessons := own_lessons.load(options.lessons) if options.lessons else {})
        _built = create_app(options.url).server
        # They are ticked in the browser that is opened. A link's defaults never change.
        query = f"?methods={','.join([*DEFAULT_METHODS, *own])}" if own else ""
        outside = _network_host() if options.host in ("0.0.0.0", "") else None
        where = options.host, listener.getsockname()[1], outside
        announce = partial(_announce, *where, None if options.no_browser else query)
        server.run(partial(_build, own, lessons, options.url, outside), listener, announce)
