"""The page in WebKit, which every iPhone uses: Debian's own build, on a virtual screen."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from urllib.request import Request, urlopen

from tests.harness import SETTLE, eventually, free_port, missing


@contextmanager
def webkit(home):
    """Yield a function that sends one WebDriver command."""
    if not (shutil.which("WebKitWebDriver") and shutil.which("xvfb-run")):
        missing("WebKitWebDriver, with xvfb-run,")
    port = free_port()

    def post(path, **body):
        request = Request(f"http://127.0.0.1:{port}/session{path}", json.dumps(body).encode())
        with urlopen(request, timeout=120) as response:
            return json.load(response)["value"]

    def session():
        with suppress(OSError):
            return post("", capabilities={})["sessionId"]

    # A virtual screen has no graphics card.
    plain = {"WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    command = ["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"]
    with ExitStack() as end:
        process = subprocess.Popen(
            command,
            env=os.environ | plain | {"HOME": str(home), "TMPDIR": str(home)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        end.enter_context(process)
        end.callback(os.killpg, process.pid, signal.SIGTERM)
        name = eventually(session)
        yield lambda path, **body: post(f"/{name}/{path}", **body)


def test_terms_are_underlined_and_a_pin_says_what_changed(url, tmp_path):
    with webkit(tmp_path) as send:

        def value(script):
            return send("execute/sync", script=f"return {script}", args=[])

        send("url", url=url)
        eventually(lambda: value("Boolean(window.lab?.figure)"))
        term = "getComputedStyle(document.querySelector('#sentence .term'))"
        looks = value(f"[{term}.textDecorationLine, {term}.textDecorationStyle]")
        assert looks == ["underline", "dotted"]
        for step in ("lab.set({ v3: '6' })", "lab.element('pin-button').click()"):
            value(step)
            value(f"({SETTLE})()")
        assert "went from 3 (faint) to 6" in value("lab.element('sentence').textContent")
        assert value("lab.element('names').querySelectorAll('text').length") == 5
