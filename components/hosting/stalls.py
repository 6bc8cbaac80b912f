"""Giving up a request whose body stalls. Granian would wait for ever, and has no option for it.

It hides its sockets, and its read cannot be interrupted. So they are found among the process's open
files, and the kernel says how long each has been silent. Only Linux tells that.
"""

import io
import math
import os
import socket
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from components.kit.limits import MOST_REQUEST_BYTES

STALL_SECONDS = 50.0
TCP_INFO = 11
# When each request that is being worked on was whole. Its silence is ours, and no stall.
_answering: dict[int, float] = {}
# When each body that is being read began.
_reading: dict[int, float] = {}


def _is_stalled(connection: socket.socket, port: int) -> bool:
    state = connection.getsockopt(socket.IPPROTO_TCP, TCP_INFO, 56)
    sent, _, heard = (ago / 1000 for ago in struct.unpack_from("3I", state, 44))
    last_byte, slack = time.monotonic() - heard, STALL_SECONDS / 10
    is_waiting = any(abs(at - last_byte) < slack for at in _answering.copy().values())
    is_ours = bool(connection.getpeername()) and connection.getsockname()[1] == port
    return is_ours and min(sent, heard) > STALL_SECONDS and not is_waiting


def watch(port: int) -> None:
    """End the port's stalled connections, from now on."""
    while sys.platform == "linux":
        time.sleep(STALL_SECONDS / 10)
        # Going through thousands of files would hold up everyone.
        if time.monotonic() - min(_reading.copy().values(), default=math.inf) < STALL_SECONDS:
            continue
        with suppress(OSError):
            for name in os.listdir("/proc/self/fd"):
                # A copy, since granian may close the file and use its number again.
                with suppress(OSError), ExitStack() as stack:
                    stack.callback(os.close, copy := os.dup(int(name)))
                    stack.callback((connection := socket.socket(fileno=copy)).detach)
                    if _is_stalled(connection, port):
                        connection.shutdown(socket.SHUT_RDWR)


@contextmanager
def answering(environ: dict[str, Any]) -> Iterator[None]:
    """Read a request's body, up to just past the limit, and then spare its connection."""
    _reading[key := id(environ)] = time.monotonic()
    try:
        environ["wsgi.input"] = io.BytesIO(environ["wsgi.input"].read(MOST_REQUEST_BYTES + 1))
        del _reading[key]
        _answering[key] = time.monotonic()
        yield
    finally:
        _reading.pop(key, None)
        _answering.pop(key, None)
