import gzip
import json

import pytest

from components.page import static
from components.page.dash_app import create_app
from components.page.requests import CALLBACK, ROUTE
from tests.harness import callback_body

GZIP = {"Accept-Encoding": "gzip"}
CANCEL = {"kind": "cancel"}
WHOLE = {ROUTE: CANCEL, CALLBACK: callback_body(CANCEL)}


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.mark.parametrize("path", WHOLE)
def test_oversized_packed_and_deep_bodies_are_refused(client, path):
    def status(body, **headers):
        reply = client.post(path, data=body, content_type="application/json", headers=headers)
        return reply.status_code

    whole = json.dumps(WHOLE[path])
    assert status(whole) == 200
    assert status(b"x" * 31 * 2**20) == 413
    assert status(gzip.compress(whole.encode()), **{"Content-Encoding": "gzip"}) == 400
    for ticket in ("[" * 2000 + "]" * 2000, "[" * 900 + "]" * 900, '"\\ud800"'):
        assert status(whole.replace('"kind"', f'"ticket": {ticket}, "kind"')) == 400
    assert [status(body) for body in ("", "null", "[]", b"\xff", whole[:-1])] == [400] * 5


@pytest.mark.parametrize(
    "field", [*WHOLE[CALLBACK], "state", "parsedChangedPropsIds", "customPayload"]
)
def test_no_damage_to_a_callback_is_a_fault_of_the_server(client, field):
    without = {name: value for name, value in WHOLE[CALLBACK].items() if name != field}
    bodies = [without, *(without | {field: junk} for junk in (None, 1, "x", {}, [None], [[]]))]
    allowed = {400} if field in ("output", "outputs", "inputs") else {200, 400}
    assert {client.post(CALLBACK, json=body).status_code for body in bodies} <= allowed


@pytest.mark.parametrize(
    "body",
    [
        {"kind": []},
        {"kind": "draw", "tab": "regions"},
        {"kind": "draw", "tab": "regions", "values": None},
        {"kind": "draw", "tab": "regions", "values": {}, "good": None},
        *({"kind": kind} for kind in ("open", "share", "handover", "controls")),
        {"kind": "share", "address": None},
        {"kind": "share", "address": "http://["},
        {"kind": "controls", "topic": "x"},
        {"kind": "handover", "systems": [], "minimize": False, "alpha": "0.05"},
        {"kind": "handover", "systems": [[1]] * 3, "minimize": False, "alpha": "0.05"},
    ],
)
def test_a_request_that_lacks_a_part_is_refused(client, body, caplog):
    assert client.post(ROUTE, json=body).status_code == 400
    assert "failure" in client.post(CALLBACK, json=callback_body(body)).text
    assert not caplog.records


@pytest.mark.parametrize("headers", [GZIP, {}])
@pytest.mark.parametrize(
    "path",
    ["/assets/absent.js", "/_dash-component-suites/dash/x.js", "/_dash-component-suites/no/x.js"],
)
def test_an_unknown_script_is_not_found(client, path, headers):
    assert client.get(path, headers=headers).status_code == 404


@pytest.mark.parametrize(
    ("method", "path", "headers"),
    [
        ("OPTIONS", "/_dash-layout", {}),
        ("HEAD", "/_dash-dependencies", {}),
        ("GET", "/assets/style.css", {"Range": "bytes=0-9"}),
    ],
)
def test_an_odd_first_request_spoils_no_file(client, method, path, headers):
    client.open(path, method=method, headers=GZIP | headers)
    assert gzip.decompress(client.get(path, headers=GZIP).data) == client.get(path).data != b""


@pytest.mark.parametrize(
    ("invented", "real"),
    [
        (
            "/_dash-component-suites/dash/html/dash_html_components.v1m{}.min.js".format,
            "scripts/link.js",
        ),
        ("/_dash-layout{}".format, "scripts/data.js"),
        (lambda at: f"/assets/{'./' * at}icon.svg", "scripts/means.js"),
    ],
)
def test_invented_paths_do_not_crowd_out_real_files(client, invented, real, monkeypatch):
    monkeypatch.setattr(static, "MOST_FILES", 10)
    for at in range(10):
        assert client.get(invented(at), headers=GZIP).status_code == 200
    assert client.get(f"/assets/{real}?m=1", headers=GZIP).cache_control.max_age == static.YEAR
