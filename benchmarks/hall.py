"""A lecture hall on loopback, against a lone visitor."""

import asyncio
import gzip
import json
import time
from urllib.parse import urlsplit

import numpy as np

from benchmarks.timing import report
from components.page.registry import VIEWS
from tests.harness import callback_body, running

VISITORS, CONNECTIONS, PAUSE, SECONDS = 100, 6, 2.0, 16
LARGEST = {"instance": "equal", "k": "200", "reps": "100000"}
Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]
_rng = np.random.default_rng(0)


async def _exchange(connection: Connection, line: str, body: bytes = b"") -> bytes:
    reader, writer = connection
    headers = "Host: lab\r\nAccept-Encoding: gzip\r\nContent-Type: application/json\r\n"
    writer.write(f"{line} HTTP/1.1\r\n{headers}Content-Length: {len(body)}\r\n\r\n".encode() + body)
    head = (await reader.readuntil(b"\r\n\r\n")).lower()
    content = await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
    if not head.startswith(b"http/1.1 200"):
        raise ConnectionError(head)
    return gzip.decompress(content) if b"content-encoding: gzip" in head else content


async def _draw(connection: Connection, tab: str, who: str, changes: dict[str, str]) -> bytes:
    good = _DEFAULTS[tab]
    request = {"kind": "draw", "tab": tab, "values": good | changes, "good": good, "visitor": who}
    body = json.dumps(callback_body(request)).encode()
    return await _exchange(connection, "POST /_dash-update-component", body)


_DEFAULTS = {tab: VIEWS[tab].settings().texts() for tab in ("regions", "size")}


async def _new_setting(connection: Connection) -> float:
    """Return the time taken to draw variances that nobody has asked for, or NaN on an error."""
    start = time.perf_counter()
    try:
        reply = await _draw(connection, "regions", "", {"v1": str(10 ** _rng.uniform(-1, 1))})
    except (OSError, EOFError):
        return np.nan
    return time.perf_counter() - start if b'"figure"' in reply else np.nan


async def _connect(url: str) -> Connection:
    parts = urlsplit(url)
    connection = await asyncio.open_connection(parts.hostname, parts.port)
    await _exchange(connection, "GET /healthz")
    return connection


async def _visit(connection: Connection, pause: float, seconds: float) -> list[float]:
    start, times = time.perf_counter() + _rng.uniform(0, pause), []
    while max(time.perf_counter() - start, len(times) * pause) < seconds:
        await asyncio.sleep(start + len(times) * pause - time.perf_counter())
        times.append(await _new_setting(connection))
    return times


async def _largest(url: str) -> None:
    connection = await _connect(url)
    for seed in range(100):
        while b'"pending"' in await _draw(connection, "size", "r", LARGEST | {"seed": str(seed)}):
            await asyncio.sleep(0.6)


async def _room(
    url: str, visitors: int, pause: float, seconds: float, busy: bool = False
) -> np.ndarray:
    held = [await _connect(url) for _ in range(visitors * CONNECTIONS)]
    researcher = asyncio.create_task(_largest(url)) if busy else None
    times = await asyncio.gather(*(_visit(one, pause, seconds) for one in held[::CONNECTIONS]))
    if researcher:
        researcher.cancel()
    for _, writer in held:
        writer.close()
    return np.concatenate(times) * 1e3


def main() -> None:
    with running() as server:
        lone = np.median(asyncio.run(_room(server.url, 1, 0.1, 5)))
        report("a lone visitor", f"median {lone:.1f} ms")
        rooms = {
            "100 visitors, a setting every 2 s": (PAUSE, SECONDS, False),
            "all dragging without pause": (0, 8, False),
            "every 2 s, with the largest experiment running": (PAUSE, SECONDS, True),
        }
        for name, (pause, seconds, busy) in rooms.items():
            times = asyncio.run(_room(server.url, VISITORS, pause, seconds, busy))
            slow, errors = np.nanpercentile(times, 95), int(np.isnan(times).sum())
            found = f"95th percentile {slow:.0f} ms = {slow / lone:.1f}×; "
            found += f"{len(times) / seconds:.0f} a second; {errors} errors"
            report(name, found, "5×" if pause else "", slow <= 5 * lone and not errors)
