"""Waitress's socket loop, without its cost per idle connection.

Its own loop questions every connection on every pass. A hundred browsers hold six hundred, nearly
all idle, and that took a third of the server's time. An idle connection changes only when data
arrive or it times out, so this loop leaves it to the operating system until then.
"""

import selectors
import time
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel

SWEEP_SECONDS = 1.0


def run(channels: dict[int, Any]) -> None:
    """Serve waitress's `channels`, keyed by file descriptor, until interrupted."""
    selector = selectors.DefaultSelector()
    watched: dict[int, tuple[Any, int]] = {}

    def watch(fd: int) -> bool:
        """Bring one registration up to date; tell whether the channel needs another look soon."""
        channel, events = channels.get(fd), 0
        if isinstance(channel, HTTPChannel) and channel.total_outbufs_len:
            # A thread may be sending this very output. Spinning until it is done would keep the
            # interpreter from it, so wait for its lock.
            with channel.outbuf_lock:
                pass
        if channel is not None:
            events |= selectors.EVENT_READ if channel.readable() else 0
            events |= selectors.EVENT_WRITE if channel.writable() and not channel.accepting else 0
        before, had = watched.pop(fd, (None, 0))
        if before is not channel or had != events:
            if had:
                selector.unregister(fd)
            if events:
                selector.register(fd, events, channel)
        if channel is None:
            return False
        watched[fd] = channel, events
        return events != selectors.EVENT_READ or not isinstance(channel, HTTPChannel)

    busy, swept = set[int](), 0.0
    while channels:
        due = busy | (channels.keys() ^ watched.keys())
        if time.monotonic() - swept > SWEEP_SECONDS:
            due, swept = due | channels.keys(), time.monotonic()
        busy = {fd for fd in due if watch(fd)}
        for key, ready in selector.select(SWEEP_SECONDS):
            busy.add(key.fd)
            for event, handle in (
                (selectors.EVENT_READ, wasyncore.read),
                (selectors.EVENT_WRITE, wasyncore.write),
            ):
                if ready & event and channels.get(key.fd) is key.data:
                    handle(key.data)
