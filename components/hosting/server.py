"""Serves the dashboard with waitress."""

import errno
import gc
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from typing import Any

import waitress

from components.hosting import sockets
from components.kit.errors import UserError

# Two may be held by uploads, which wait for their worker.
THREADS = 4


def _connection_limit() -> int:
    """Return how many connections this system allows. A browser holds up to six."""
    if sys.platform == "win32":
        # Python's select() watches at most 512 sockets there.
        return 500
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = 4096 if hard == resource.RLIM_INFINITY else min(4096, hard)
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


def run(server: Any, listener: socket.socket, host: str, *, open_browser: bool) -> None:
    """Serve until interrupted."""
    # All that is loaded by now stays. Collections that walked it would pause every visitor.
    gc.freeze()
    name = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(host, host)
    port = listener.getsockname()[1]
    address = f"http://{f'[{name}]' if ':' in name else name}:{port}/"
    print(f"SubsetLab is at {address} (Ctrl-C stops it)", flush=True)
    if host in ("0.0.0.0", "") and (outside := _network_host()):
        server.config["NETWORK_HOST"] = outside
        print(f"Anyone on this network can open http://{outside}:{port}/", flush=True)
    if open_browser:
        # Some browsers hold their caller until they close.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    # A page's first load always queues a few requests; that is no news.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # Leave by the front door, so that worker processes are tidied away.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    most = server.config["MAX_CONTENT_LENGTH"]
    channels: dict[int, Any] = {}
    waitress.create_server(
        server,
        map=channels,
        sockets=[listener],
        connection_limit=_connection_limit(),
        threads=THREADS,
        # Idle connections are closed soon, to make room under the limit.
        channel_timeout=20,
        cleanup_interval=5,
        max_request_body_size=most,
        # Past these sizes waitress would spool a user's data to a temporary file.
        inbuf_overflow=2 * most,
        outbuf_overflow=2**31,
    )
    with listener:
        sockets.run(channels)
