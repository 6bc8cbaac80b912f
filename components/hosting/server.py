"""Serves the dashboard with granian, which holds connections outside Python.

This process only watches. A child of it serves, and is replaced if it dies.
"""

import errno
import gc
import os
import signal
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import Any

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from components.hosting.workers import follow_parent
from components.kit.errors import UserError


def _connection_limit() -> int:
    """Return how many connections this system allows. A browser holds up to six."""
    allowed = 4096
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        allowed = allowed if hard == resource.RLIM_INFINITY else min(allowed, hard)
        if 0 <= soft < allowed:
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed - 100


def listen(host: str, port: int) -> socket.socket:
    """Claim a port, or say why it cannot be had."""
    if not 0 <= port <= 65535:
        raise UserError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return socket.create_server(
            (host, port), backlog=1024, family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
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


def _announce(host: str, bound: str, port: int, outside: str | None, opening: str | None) -> None:
    """Say where the dashboard is, once it answers there."""
    loopback = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}
    while True:
        time.sleep(0.05)
        with socket.socket(socket.AF_INET6 if ":" in bound else socket.AF_INET) as probe:
            if probe.connect_ex((loopback.get(bound, bound), port)) == 0:
                break
    name = loopback.get(host, host)
    address = f"http://{f'[{name}]' if ':' in name else name}:{port}/"
    # A server is of use even if nobody can read this.
    with suppress(OSError, UserError):
        print(f"SubsetLab is at {address} (Ctrl-C stops it)", flush=True)
        if outside:
            print(f"Anyone on this network can open http://{outside}:{port}/", flush=True)
    if opening is not None:
        webbrowser.open(address + opening)


def _load(build: Callable[[], Any], outside: str | None) -> Any:
    follow_parent()
    application = build()
    application.config["NETWORK_HOST"] = outside
    # All that is loaded by now stays. Collections that walked it would pause every visitor.
    gc.freeze()

    def whole(environ: dict[str, Any], start_response: Any) -> list[bytes]:
        # Granian takes a list at once, so that no thread waits on a slow reader.
        with closing(application(environ, start_response)) as body:
            return list(body)

    return whole


def run(build: Callable[[], Any], listener: socket.socket, host: str, opening: str | None) -> None:
    """Serve the Flask application that `build` returns, in place of `listener`, until stopped.

    A browser is opened at the query `opening`, if there is one.
    """
    with listener:
        bound, port = listener.getsockname()[:2]
    outside = _network_host() if host in ("0.0.0.0", "") else None
    connections = _connection_limit()
    server = Granian(
        "subsetlab",
        bound,
        port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        # Started as needed. A half-sent request holds one, so they must outlast the connections.
        blocking_threads=connections,
        backpressure=connections,
        log_level=LogLevels.critical,
        respawn_failed_workers=True,
        respawn_interval=0,
        workers_kill_timeout=1,
    )
    interrupted = threading.Event()
    hang_up = getattr(signal, "SIGHUP", None)
    on_hang_up = hang_up and signal.getsignal(hang_up)

    @server.on_startup
    def start() -> None:
        stop: Any = signal.getsignal(signal.SIGINT)

        def interrupt(*why: Any) -> None:
            interrupted.set()
            stop(*why)

        signal.signal(signal.SIGINT, interrupt)
        if hang_up:
            # Granian would restart, and so outlive its terminal.
            signal.signal(hang_up, on_hang_up)
        where = host, bound, port, outside, opening
        threading.Thread(target=_announce, args=where, daemon=True).start()

    try:
        server.serve(target_loader=partial(_load, build, outside), wrap_loader=False)
    except SystemExit:
        if not interrupted.is_set():
            raise UserError("the server failed twice in a row, and was not restarted.") from None
    if interrupted.is_set():
        raise KeyboardInterrupt
