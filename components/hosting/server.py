"""Serves the dashboard with granian, which holds connections outside Python.

This process only watches. A child of it serves, and is replaced if it dies.
"""

import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels
from granian.net import SocketHolder

from components.hosting import stalls
from components.hosting.workers import follow_parent
from components.kit.errors import UserError
from components.kit.loading import without_collections

BACKLOG = 1024
# Elsewhere granian binds once, and so the port takes no connection until then.
IS_HANDED_OVER = sys.platform == "linux"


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
    """Claim a port, and keep it until the server ends."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as listener:
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        if IS_HANDED_OVER:
            listener.listen(BACKLOG)
        return listener.dup()


class _Granian(Granian):  # type: ignore[misc, valid-type]
    """Serves on a socket that is already listening, for which granian has no option."""

    listener: socket.socket

    def _init_shared_socket(self) -> None:
        if IS_HANDED_OVER:
            self.listener.setblocking(False)
            self._ssp, self._sso = None, self.listener
            self._shd = SocketHolder(self.listener.fileno(), False, BACKLOG)  # type: ignore[call-arg]
        else:
            self.listener.close()
            super()._init_shared_socket()


def _load(build: Callable[[], Any], port: int) -> Any:
    follow_parent()
    with without_collections():
        application = build()
    threading.Thread(target=stalls.watch, args=[port], daemon=True).start()
    # A worker stands idle while its thread waits for the interpreter.
    sys.setswitchinterval(0.0005)

    def whole(environ: dict[str, Any], start_response: Any) -> list[bytes]:
        # Granian takes a list at once, so that no thread waits on a slow reader.
        with stalls.answering(environ), closing(application(environ, start_response)) as body:
            return list(body)

    return whole


def run(build: Callable[[], Any], listener: socket.socket, announce: Callable[[], None]) -> None:
    """Serve the Flask application that `build` returns, at `listener`, until stopped."""
    connections = _connection_limit()
    server = _Granian(
        "subsetlab",
        *listener.getsockname()[:2],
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
    server.listener = listener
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
        announce()

    try:
        server.serve(target_loader=partial(_load, build, server.bind_port), wrap_loader=False)
    except SystemExit:
        if not interrupted.is_set():
            raise UserError("the server failed twice in a row, and was not restarted.") from None
    if interrupted.is_set():
        raise KeyboardInterrupt
