"""A lecture hall on loopback, against a lone visitor."""

import asyncio
import gzip
import json
import time
from urllib.parse import urlsplit

import numpy as np

from benchmarks.timing import report
from components.page.registry import VIEWS
from tests.harness import running

CONNECTIONS, PAUSE, SECONDS = 6, 2.0, 12
MAP = {"picture": "power", "method": "bayes"}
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
    return await _exchange(connection, "POST /answer", json.dumps(request).encode())


_DEFAULTS = {tab: VIEWS[tab].settings().texts() for tab in ("regions", "size")}


async def _new_setting(connection: Connection, view: dict[str, str]) -> float:
    """Return the time taken to draw variances that nobody has asked for, or NaN on an error."""
    start, changes = time.perf_counter(), view | {"v1": str(10 ** _rng.uniform(-1, 1))}
    try:
        while b'"pending"' in (reply := await _draw(connection, "regions", "", changes)):
            await asyncio.sleep(0.1)
    except (OSError, EOFError):
        return np.nan
    return time.perf_counter() - start if b'"figure"' in reply else np.nan


async def _connect(url: str) -> Connection:
    parts = urlsplit(url)
    connection = await asyncio.open_connection(parts.hostname, parts.port)
    await _exchange(connection, "GET /healthz")
    return connection


async def _visit(
    connection: Connection, pause: float, seconds: float, view: dict[str, str]
) -> list[float]:
    start, times = time.perf_counter() + _rng.uniform(0, pause), []
    while max(time.perf_counter() - start, len(times) * pause) < seconds:
        await asyncio.sleep(start + len(times) * pause - time.perf_counter())
        times.append(await _new_setting(connection, view))
    return times


async def _largest(url: str) -> None:
    connection = await _connect(url)
    for seed in range(100):
        while b'"pending"' in await _draw(connection, "size", "r", LARGEST | {"seed": str(seed)}):
            await asyncio.sleep(0.6)


async def _room(
    url: str, visitors: int, pause: float, seconds: float, view: dict[str, str] | None = None
) -> np.ndarray:
    held = [await _connect(url) for _ in range(visitors * CONNECTIONS)]
    visits = (_visit(one, pause, seconds, view or {}) for one in held[::CONNECTIONS])
    times = await asyncio.gather(*visits)
    for _, writer in held:
        writer.close()
    return np.concatenate(times) * 1e3


async def _beside_the_largest(url: str) -> np.ndarray:
    researcher = asyncio.create_task(_largest(url))
    times = await _room(url, 100, PAUSE, SECONDS)
    researcher.cancel()
    return times


async def _beside_maps(url: str) -> tuple[np.ndarray, np.ndarray]:
    return await asyncio.gather(_room(url, 1, 0.1, 8), _room(url, 30, 0, 8, MAP))


def _report(name: str, times: np.ndarray, lone: float, target: str = "") -> None:
    slow, errors = np.nanpercentile(times, 95), int(np.isnan(times).sum())
    found = f"95th percentile {slow:.0f} ms = {slow / lone:.1f}×; {errors} errors"
    report(name, found, target, slow <= 5 * lone and not errors)


def main() -> None:
    with running() as server:
        url = server.url
        # Workers start when they are first needed.
        asyncio.run(_room(url, 1, 0, 0.1, MAP))
        asyncio.run(_room(url, 4, 0, 4))
        lone = float(np.median(asyncio.run(_room(url, 1, 0.1, 5))))
        report("a lone visitor", f"median {lone:.1f} ms")
        for visitors, target in ((200, "5×"), (300, "")):
            times = asyncio.run(_room(url, visitors, PAUSE, SECONDS))
            _report(f"{visitors} visitors, a setting every 2 s", times, lone, target)
        times = asyncio.run(_room(url, 100, 0, 6))
        _report(f"100 dragging without pause, {len(times) / 6:.0f} a second", times, lone)
        plain, maps = asyncio.run(_beside_maps(url))
        median = np.median(plain)
        found = f"median {median:.1f} ms = {median / lone:.1f}×; {len(maps) / 8:.0f} maps a second"
        is_met = median <= 5 * lone and not np.isnan(maps).any()
        report("a plain slider beside 30 dragging Bayes' map", found, "5×", is_met)
        times = asyncio.run(_beside_the_largest(url))
        _report("100 visitors, with the largest experiment running", times, lone, "5×")
