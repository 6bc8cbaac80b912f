"""Pictures a second during a drag, against the first release."""

import asyncio
import time

import numpy as np
from playwright.async_api import Page, async_playwright

from benchmarks.timing import released, report
from tests.harness import launch, running

SECONDS = 4
# What is held, and how many pixels it goes to each side.
GRIPS = {"a slider": ("#v1-slider [role=slider]", 60), "the point": ("#handle", 120)}
# A picture is a frame of the screen in which the curves or the readout have changed.
COUNT = """() => {
  window.pictures = 0;
  const look = () => lab.plot().querySelector(".scatterlayer .js-line").getAttribute("d")
    + lab.element("readout").textContent;
  let last = look();
  (function frame() {
    if (last !== (last = look())) pictures += 1;
    requestAnimationFrame(frame);
  })();
}"""


async def _drag(page: Page, url: str, grip: str, reach: float) -> float:
    """Return the pictures a second under a mouse that reports sixty times a second."""
    await page.goto(url, wait_until="networkidle")
    await page.wait_for_selector(".scatterlayer .js-line", state="attached")
    box = await page.locator(grip).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.evaluate(COUNT)
    # A real mouse does not wait for the page. Playwright's does, and so would set the pace.
    device = await page.context.new_cdp_session(page)
    moves, start = [], time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        at = {"x": x + reach * (2 * abs(elapsed % 2 - 1) - 1), "y": y + elapsed}
        event = {"type": "mouseMoved", "button": "left", "buttons": 1} | at
        moves.append(asyncio.create_task(device.send("Input.dispatchMouseEvent", event)))
        await asyncio.sleep(start + len(moves) / 60 - time.perf_counter())
    pictures = await page.evaluate("pictures")
    await asyncio.gather(*moves)
    await page.mouse.up()
    await device.detach()
    return pictures / SECONDS


async def _compare(today: str, release: str) -> None:
    async with async_playwright() as playwright, await launch(playwright) as browser:
        page = await browser.new_page(viewport={"width": 1280, "height": 720})
        for name, (grip, reach) in GRIPS.items():
            # Another variance each time, so that no cache helps.
            urls = [f"{url}?v2={2 + turn / 100}" for turn, url in enumerate([today, release] * 3)]
            rates = [await _drag(page, url, grip, reach) for url in urls]
            # The release sometimes draws next to nothing under a moving hand, so take its best.
            ours, before = np.median(rates[::2]), np.max(rates[1::2])
            found = f"{ours:.1f} a second against {before:.1f} = {ours / before:.1f}×"
            report(f"dragging {name}", found, "2.5×", ours >= 2.5 * before)


async def _drawing(url: str) -> None:
    async with async_playwright() as playwright, await launch(playwright) as browser:
        page = await browser.new_page(viewport={"width": 1280, "height": 720})
        held = [(f"{url}?picture=draw", ".grip >> nth=3"), (url, "#handle")] * 3
        rates = [await _drag(page, *one, 120) for one in held]
        ours, point = np.median(rates[::2]), np.median(rates[1::2])
        found = f"{ours:.1f} a second against the point's {point:.1f} = {ours / point:.2f}×"
        report("dragging a drawing", found, "1×, within a tenth", ours >= 0.9 * point)


def main() -> None:
    with running() as server, released() as folder, running(cwd=folder) as old:
        asyncio.run(_compare(server.url, old.url))
        asyncio.run(_drawing(server.url))
