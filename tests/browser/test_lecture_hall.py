import re
import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from tests.harness import running

TRANSFERRED = """() => ["navigation", "resource"]
  .flatMap((kind) => performance.getEntriesByType(kind))
  .reduce((sum, entry) => sum + entry.transferSize, 0)"""


@pytest.mark.reloads
def test_a_first_visit_is_small_and_a_second_tiny(visit):
    lab = visit(first_visit=True)
    assert 1e6 < lab.page.evaluate(TRANSFERRED) <= 2.5e6
    lab.page.goto(lab.page.url + "?v1=2")
    lab.page.wait_for_selector(".main-svg")
    lab.settle()
    assert lab.page.evaluate(TRANSFERRED) <= 200e3


def test_a_long_job_shows_progress_keeps_the_picture_and_can_be_cancelled(visit):
    lab = visit("?tab=size&instance=equal&k=200&reps=100")
    before = lab.traces()
    lab.page.fill("#reps", "100000")
    lab.page.wait_for_function("lab.element('progress').value > 0", timeout=60_000)
    assert lab.traces() == before
    lab.page.wait_for_url(re.compile("reps=100000"))
    other = visit("?tab=size&k=4")
    assert len(other.traces()["dp"]["x"]) == 6
    lab.click("text=Cancel >> visible=true")
    assert "Cancelled" in lab.text("#saying")
    assert (lab.traces(), lab.page.input_value("#reps")) == (before, "100000")
    lab.click("#tab-inclusion")
    assert lab.text("#saying") == "Cancelled."
    lab.page.click("text=Run it")
    lab.page.wait_for_selector("#status.job")
    lab.click("#tab-regions")
    assert lab.text("#saying") == ""
    assert "shade" in lab.traces()


@pytest.fixture(scope="module")
def prefixed():
    with running(env={"SUBSETLAB_PREFIX": "stats/lab"}) as server:
        yield server


@pytest.mark.parametrize("strips", [True, False])
def test_under_a_prefix_behind_a_proxy(visit, prefixed, strips):
    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith("/stats/lab/"):
                return self.send_error(404)
            behind = HTTPConnection(urlsplit(prefixed.url).netloc)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            path = self.path.removeprefix("/stats/lab") if strips else self.path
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
        base = f"http://127.0.0.1:{front.server_port}/stats/lab/"
        lab = visit("?v1=2", base=base)
        lab.click("text=Copy link")
        assert lab.page.input_value("#address") == f"{base}?v1=2"
        assert lab.page.request.get(f"{base}healthz").ok
        front.shutdown()
