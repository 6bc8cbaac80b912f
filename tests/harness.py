"""Starts the real server and a real browser, for the tests and the benchmarks."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.request import Request, urlopen

import pytest

ROOT = Path(__file__).resolve().parent.parent
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Each window would otherwise load the browser's own toolbar as a web page.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI",
]
LEAN = ["--disable-gpu", "--disable-software-rasterizer", "--js-flags=--no-turbofan --no-maglev"]
# Still for two frames, since an edit, a reply or a new size takes up to one to start the next step.
SETTLE = """async () => {
  // The page adds the faint curves of a moment ago after those that it was sent.
  const sent = (data) => data?.slice(0, lab.figure.data.length);
  const numbers = ({ data }) => JSON.stringify(sent(data)?.map(({ x, y, z }) => [x, y, z]));
  const still = () => document.body.dataset.busy === "false" && !window.store.getState().isLoading
    && (lab.painted?.() ?? true) && lab.figure && lab.plot()?._fullData;
  const deadline = performance.now() + 60_000;
  for (let frames = 0; frames < 2 || numbers(lab.plot()) !== numbers(lab.figure); ) {
    if (performance.now() > deadline) throw new Error("The page never settled.");
    const wasStill = still();
    if (wasStill) await new Promise(requestAnimationFrame);
    await new Promise((done) => setTimeout(done, wasStill ? 0 : 10));
    frames = wasStill && still() ? frames + 1 : 0;
  }
}"""
# Undo what no link does.
PUT_BACK = """async () => {
  const { boot } = await import("./assets/scripts/boot.js");
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  for (const part of document.querySelectorAll("details[open]")) part.open = false;
  document.querySelector(":popover-open")?.hidePopover();
  document.activeElement.blur();
  lab.set(boot.defaults);
  (await import("./assets/scripts/events.js")).emit("opened");
  for (const part of document.querySelectorAll("html, main, #side, .card")) part.scrollTo(0, 0);
}"""
# As the browser's Forward button would.
REOPEN = """(query) => {
  history.pushState(null, "", query || location.pathname);
  dispatchEvent(new PopStateEvent("popstate"));
}"""


def missing(what):
    """Skip on a developer's machine, but fail in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


@contextmanager
def running(*command, port=0, cwd=ROOT, env=None, **options):
    """Run the dashboard on loopback; yield its process, with `.url`."""
    arguments = [*(command or (sys.executable, "app.py")), "--port", str(port), "--no-browser"]
    environment = os.environ | (env or {})
    with subprocess.Popen(
        arguments, cwd=cwd, env=environment, stdout=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            process.url = re.search(r"http://\S+", process.stdout.readline())[0]
            yield process
        finally:
            process.terminate()


def launch(playwright, *, is_lean=False):
    """Start Chromium. Under Playwright's asynchronous interface, await the result.

    A lean one emulates no graphics card, and optimises no script. It is for tests, not benchmarks.
    """
    usual = ("chromium", "chromium-browser", "google-chrome")
    names = (os.environ.get("CHROMIUM", ""), *["chromium-headless-shell"] * is_lean, *usual)
    path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
    if not Path(path).exists():
        missing("Chromium")
    return playwright.chromium.launch(executable_path=path, args=QUIET + LEAN * is_lean)


@contextmanager
def chromium(**options):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = launch(playwright, **options)
        yield browser
        browser.close()


class Dashboard:
    """One visitor's page."""

    def __init__(self, browser, url, *, phone=False, **options):
        width, height = (390, 844) if phone else (1280, 720)
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, has_touch=phone, is_mobile=phone, **options
        )
        self.page = page = self.context.new_page()
        self.errors, self.requests = [], []
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("request", lambda request: self.requests.append(request))
        self.open(url)

    def open(self, url):
        """Load the page afresh."""
        self.errors.clear()
        self.requests.clear()
        self.page.goto(url)
        self.page.wait_for_selector("#v1-slider [role=slider]", state="attached")
        self.settle()

    def put_back(self):
        """Return the page to its opening view."""
        self.page.mouse.move(0, 0)
        self.page.keyboard.press("Escape")
        self.page.evaluate(PUT_BACK)

    def reopen(self, query):
        """Open a link in a page that was put back."""
        self.settle()
        self.errors.clear()
        self.requests.clear()
        self.page.evaluate(REOPEN, query)
        self.settle()

    def settle(self):
        """Wait until the newest settings have been answered and drawn."""
        self.page.evaluate(SETTLE)

    def unfold(self, selector):
        """Open the fold that a control is in, if it is closed."""
        summary = self.page.locator(f".fold:not([open]):has({selector}) > summary")
        if summary.count():
            summary.click()

    def fold(self, title):
        """Press a fold's summary."""
        self.click(f"summary:visible:has-text('{title}')")

    def type(self, field, text):
        self.unfold(f"#{field}")
        self.page.fill(f"#{field}", text)
        self.page.press(f"#{field}", "Enter")
        self.page.wait_for_function("([f, t]) => lab.values[f] === t", arg=[field, text])
        self.settle()

    def click(self, selector):
        self.page.click(selector)
        self.settle()

    def tick(self, field, value):
        box = f"[data-control={field}] input[value='{value}']"
        self.unfold(box)
        self.click(box)
        # A row of the list of methods brings its curve forward while it is pointed at.
        self.page.mouse.move(0, 0)
        self.settle()

    def choose(self, field, label):
        self.unfold(f"#{field}")
        self.page.click(f"#{field}")
        self.click(f".dash-dropdown-option:has-text('{label}')")

    def export(self, kind):
        self.page.click("[data-do='dialog export']")
        with self.page.expect_download() as download:
            self.page.click(f"#export [data-do='export {kind}']")
        return download.value.path().read_bytes()

    def share(self):
        """Press Copy link, and return the link's query."""
        self.page.click("[data-do='dialog export']")
        self.page.click("text=Copy link")
        self.page.wait_for_selector("#address")
        return "?" + self.page.input_value("#address").partition("?")[2]

    def text(self, selector):
        return " ".join(self.page.text_content(selector).split())

    def traces(self, *, faint=False):
        """Return what Plotly holds for each tagged trace: the `faint` ones, or the rest."""
        found = self.page.evaluate("JSON.parse(JSON.stringify(lab.plot().data))")
        tagged = {trace["meta"]: trace for trace in found if "meta" in trace}
        return {tag: one for tag, one in tagged.items() if tag.endswith(" before") == faint}

    def axes(self):
        return self.page.evaluate(
            "[...lab.plot()._fullLayout.xaxis.range, ...lab.plot()._fullLayout.yaxis.range]"
        )

    def asked(self):
        """Return the settings sent to the server so far."""
        posts = (request for request in self.requests if request.method == "POST")
        sent = (post.post_data_json for post in posts)
        return [request for request in sent if request["kind"] == "draw"]


def callback_body(request):
    """Wrap a request as the page's Dash renderer does."""
    return {
        "output": "reply.data",
        "outputs": {"id": "reply", "property": "data"},
        "inputs": [{"id": "request", "property": "data", "value": request}],
        "changedPropIds": ["request.data"],
    }


def ask(url, tab, visitor="someone", kind="draw", **values):
    """Send one of the page's requests, and return its reply."""
    request = {"kind": kind, "tab": tab, "values": values, "visitor": visitor}
    body, json_type = json.dumps(callback_body(request)).encode(), "application/json"
    post = Request(f"{url}_dash-update-component", body, {"Content-Type": json_type})
    with urlopen(post, timeout=60) as response:
        return json.load(response)["response"]["reply"]["data"]


def eventually(check, seconds=120):
    """Return the first true value of `check`. Jobs yield to other tests, so it can take long."""
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(folder):
    """Yield the address of a folder on a plain file server, which compresses nothing."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
