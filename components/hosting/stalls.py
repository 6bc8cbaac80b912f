"""Giving up a request whose body stalls. Granian would wait for ever, and has no option for it."""

import io
import os
import socket
import struct
import sys
import threading
from concurrent.futures import Executor, wait
from contextlib import suppress
from typing import Any

from components.kit.limits import MOST_REQUEST_BYTES

# A body is given up after one to two such spells of silence.
STALL_SECONDS = 28


def _hang_up(port: int) -> None:
    """End the connections that have just been answered after a long silence."""
    if sys.platform == "linux":
        for name in os.listdir("/proc/self/fd"):
            with (
                suppress(OSError),
                socket.fromfd(int(name), socket.AF_INET, socket.SOCK_STREAM) as one,
            ):
                state = one.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 56)
                sent, _, heard = struct.unpack_from("3I", state, 44)
                is_ours = one.getpeername() and one.getsockname()[1] == port
                if is_ours and heard - sent > 900 * STALL_SECONDS and sent < 5000:
                    one.shutdown(socket.SHUT_RD)


def body(environ: dict[str, Any], readers: Executor) -> io.BytesIO | None:
    """Read a body, up to just past the limit. If it stalls return None, for a 408 to be sent."""
    stream, found = environ["wsgi.input"], io.BytesIO()

    def read() -> None:
        while found.tell() <= MOST_REQUEST_BYTES and found.write(stream.read(4096)):
            pass

    reading, heard = readers.submit(read), -1
    while heard < (heard := found.tell()):
        if wait([reading], STALL_SECONDS).done:
            found.seek(0)
            return found
    # Granian keeps even an answered connection while its body is awaited.
    threading.Timer(1, _hang_up, [int(environ["SERVER_PORT"])]).start()
    return None
