"""The main path in a stock Firefox, which Playwright cannot drive, through Marionette."""

import json
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import compute
from tests.harness import SETTLE, eventually, free_port, missing

OFFLINE = {
    # All but loopback goes to a proxy that is not there.
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.trr.mode": 5,
}


@contextmanager
def firefox(profile):
    """Yield a function that sends one WebDriver command."""
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        missing("Firefox")
    port, closed = free_port(), free_port()
    ports = {
        "marionette.port": port,
        "network.proxy.http_port": closed,
        "network.proxy.ssl_port": closed,
    }
    lines = [
        f'user_pref("{name}", {json.dumps(value)});' for name, value in (OFFLINE | ports).items()
    ]
    (profile / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]

    def connected():
        with suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port), timeout=120)

    with ExitStack() as end:
        process = end.enter_context(
            subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )
        end.callback(process.terminate)
        link = end.enter_context(eventually(connected))
        stream = end.enter_context(link.makefile("rb"))

        def receive():
            return json.loads(
                stream.read(int(b"".join(iter(lambda: stream.read(1) or b":", b":"))))
            )

        def send(name, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
            link.sendall(b"%d:%s" % (len(message), message))
            *_, error, result = receive()
            assert error is None, error["message"]
            return result.get("value")

        receive()
        send("NewSession")
        yield send


def test_the_main_path(url, tmp_path):
    with firefox(tmp_path) as send:

        def value(script):
            return send("ExecuteScript", script=f"return {script}", args=[], sandbox=None)

        def use(selector, keys=None):
            (found,) = send("FindElement", using="css selector", value=selector).values()
            send("ElementSendKeys", id=found, text=keys) if keys else send("ElementClick", id=found)
            value(f"({SETTLE})()")

        send("SetWindowRect", width=1280, height=800)
        send("Navigate", url=url)
        eventually(lambda: value("Boolean(window.lab?.figure)"))
        use("#v1", "0\ue007")
        cutoff = compute.cutoffs([10, 2, 3], 0.05, "d2")[0]
        eventually(lambda: f"{cutoff:.2f}" in value("lab.element('verdicts').textContent"), 20)
        assert value("lab.plot().querySelectorAll('.js-line').length") >= 5
        # Without light-dark(), a card would have no colour.
        assert (
            value("getComputedStyle(lab.element('stage')).backgroundColor") == "rgb(255, 255, 255)"
        )
        use("[data-open^='lesson=start']")
        use("#step-next")
        assert "Averages are noisy" in value("lab.element('lesson').textContent")
        use("#tab-data")
        assert "Keep 3 of 8" in value("lab.element('answer').textContent")
