"""As a department runs it: from the wheel, in another folder, under a prefix, with its own cost."""

import subprocess
import sys
import sysconfig
import threading
import venv
from contextlib import ExitStack
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import Distribution, distribution
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from packaging.requirements import Requirement

from compute import boundary, discrepancy, run_experiment
from compute.experiment.instances import PROBLEMS
from tests.browser.curves import assert_drawn
from tests.harness import ROOT, running
from tests.oracles import huber

pytestmark = pytest.mark.reloads
COSTS = "import numpy as np\nhuber = lambda z: np.where(z < 1, z * z / 2, z - 0.5).sum(-1)\n"


def needed_by(package, extras=()):
    """Yield the installed packages that one declares, and those that they declare."""
    for requirement in map(Requirement, package.requires or ()):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield (found := distribution(requirement.name))
            yield from needed_by(found, requirement.extras)


def installed(folder):
    """Build the wheel, give it an environment of its own, and return its command."""
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, ROOT]
    subprocess.run(build, check=True)
    home = {"base": folder / "env", "platbase": folder / "env"}
    venv.create(home["base"])
    paths = {name: Path(path) for name, path in sysconfig.get_paths("venv", home).items()}
    scripts, packages = paths["scripts"], paths["purelib"]
    pip = [sys.executable, "-m", "pip", "--python", home["base"]]
    subprocess.run([*pip, "install", "--quiet", "--no-deps", *folder.glob("*.whl")], check=True)
    # Links stand in for a second download. A package that the wheel fails to declare is missing.
    wheel = Distribution.at(next(packages.glob("subsetlab-*.dist-info")))
    for package in {found.name: found for found in needed_by(wheel)}.values():
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(package.locate_file(top))
    return scripts / "subsetlab"


class Deployment(ExitStack):
    """A server that keeps its port when it is closed and started again."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.program, self.port = folder, installed(folder), 0

    def start(self):
        (costs := self.folder / "costs.py").write_text(COSTS)
        options = {"port": self.port, "cwd": self.folder, "env": {"SUBSETLAB_PREFIX": "stats/lab"}}
        server = running(self.program, "--discrepancy", f"{costs}:huber", **options)
        address = urlsplit(self.enter_context(server).url)
        assert address.hostname == "127.0.0.1"
        self.port, self.url = address.port, f"http://{address.netloc}/stats/lab/"
        # What the server read at its start is what all its workers use.
        costs.unlink()


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("deployed")) as deployment:
        deployment.start()
        yield deployment


def assert_whole_at(visit, base):
    lab = visit("?x=-1", base=base)
    assert lab.page.evaluate("getComputedStyle(document.querySelector('main')).display") == "grid"
    assert "4.01" in lab.text("#verdicts")
    lab.share()
    assert lab.page.input_value("#address") == f"{base}?x=-1"
    assert lab.page.request.get(f"{base}healthz").ok


def test_it_runs_with_its_styles_under_its_prefix(visit, deployed):
    assert_whole_at(visit, deployed.url)


def test_the_wheel_gives_import_subsetlab(deployed):
    script = "import subsetlab; assert subsetlab.figure(methods='dp').data"
    subprocess.run([deployed.program.with_name("python"), "-I", "-c", script], check=True)


def test_behind_a_proxy_that_strips_the_prefix(visit, deployed):
    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith("/stats/lab/"):
                return self.send_error(404)
            behind = HTTPConnection("127.0.0.1", deployed.port)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            path = self.path.removeprefix("/stats/lab")
            behind.request(self.command, path, body, dict(self.headers))
            response = behind.getresponse()
            self.send_response_only(response.status)
            for header in response.getheaders():
                self.send_header(*header)
            self.end_headers()
            return self.wfile.write(response.read())

        do_POST = do_GET

    class Front(ThreadingHTTPServer):
        request_queue_size = 64

    with Front(("127.0.0.1", 0), Proxy) as front:
        threading.Thread(target=front.serve_forever, daemon=True).start()
        assert_whole_at(visit, f"http://127.0.0.1:{front.server_port}/stats/lab/")
        front.shutdown()


def test_a_cost_from_the_command_line_reaches_every_worker_and_can_be_cancelled(visit, deployed):
    lab, own = visit(base=deployed.url), discrepancy(huber)
    lab.tick("methods", "huber")
    np.testing.assert_allclose(
        lab.traces()["huber"]["x"][0], boundary([1, 2, 3], 0.05, own)[0, 0], 1e-5
    )
    lab.page.evaluate("lab.set({ tab: 'compare', methods: 'huber', reps: '100000' })")
    lab.page.click("#status.job >> text=Cancel")
    lab.page.wait_for_selector("#saying:has-text('The picture is incomplete')")
    lab.page.evaluate("lab.set({ reps: '500', only: 'tied' })")
    lab.settle()
    size = run_experiment(*PROBLEMS["tied"], 0.05, 500, methods=own)["huber"].mean_size
    assert lab.text("[data-method=huber] .size") == f"{size:.1f}"


def test_the_page_outlives_its_server(visit, deployed):
    lab = visit(base=deployed.url)
    deployed.close()
    try:
        lab.page.fill("#v1", "0.5")
        lab.page.wait_for_selector("#status:has-text('not answering')")
        assert_drawn(lab, [1, 2, 3])
    finally:
        deployed.start()
    lab.settle()
    assert_drawn(lab, [0.5, 2, 3])
    assert lab.text("#saying") == ""
    lab.errors.clear()
