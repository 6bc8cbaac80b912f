"""The server keeps nothing of a large upload, whose digest gives the answers of the file itself."""

import base64
import json
import re

import numpy as np
import pandas as pd
import pytest

from components.hosting import cache
from components.page.requests import answer

RNG = np.random.default_rng(0)
TABLES = {
    "skewed": RNG.lognormal(np.arange(5) / 30, 1, (1500, 5)) + RNG.normal(size=(1500, 1)),
    "binary": 1 * (RNG.random((3000, 5)) < np.linspace(0.9, 0.93, 5)),
}
CHANGES = [
    {"data_alpha": "0.001"},
    {"data_alpha": "0.3", "better": "smaller", "data_delta": "0.02"},
    {"panel": "grid"},
    {"panel": "cap", "data_delta": "0.02"},
    {"panel": "cap", "data_delta": "0.02", "data_m": "1"},
    {"panel": "stop", "data_delta": "0.02"},
    {"panel": "file", "data_baseline": "B"},
    {"data_method": "paired"},
    {"data_method": "resampled"},
]


def draw(export=None, **values):
    asked = {"source": "own", "file_name": "a.csv"} | values
    return answer({"kind": "draw", "tab": "data", "values": asked, export: True})


@pytest.fixture(params=TABLES)
def file(request):
    table = pd.DataFrame(TABLES[request.param], columns=list("ABCDE"))
    return base64.b64encode(table.to_csv(index=False).encode()).decode()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "check"), [("skewed", "resampled"), ("binary", "binary")], indirect=["file"]
)
def test_every_answer_is_the_same_without_the_file(file, check):
    digest = draw(file=file)["digest"]
    assert 0 < len(digest) < len(file) / 2
    for change in [*CHANGES, {"data_method": check, "data_paired": "yes"}]:
        whole, short = draw(file=file, **change), draw(digest=digest, **change)
        assert "figure" in short, change
        assert short | {"digest": ""} == whole | {"digest": ""}, change
    for export in ("csv", "report"):
        assert draw(export, digest=digest)[export] == draw(export, file=file)[export]


def test_the_file_is_asked_for_when_a_digest_will_not_do(file):
    digest = draw(file=file)["digest"]
    second = base64.b64encode(b"A,B\n1,0\n0,1").decode()
    for asked in (
        {"digest": digest, "ignored_columns": json.dumps(["A"])},
        {"digest": digest, "panel": "stop", "data_delta": "1", "file_second": second},
        {"digest": digest[:-9]},
        {"digest": digest.replace('"names":["A",', '"names":[')},
        {"digest": "[]"},
    ):
        assert draw(**asked)["resend"]


def test_a_large_upload_is_never_cached(monkeypatch):
    stored = []
    monkeypatch.setattr(cache.Store, "set", lambda *call: stored.append(repr(call)))
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 2000))).add_prefix("Secret ")
    content = table.to_csv(index=False).encode()
    assert len(content) > 2 * 2**20
    readout = draw(file=base64.b64encode(content).decode())["readout"]
    assert len(re.findall(r"<tr.*?Secret \d+.*?</tr>", readout, re.DOTALL)) == 2000
    draw(source="lines", file_name="", data_alpha="0.123")
    assert stored, "an example is cached, so the watch works"
    assert not any("Secret" in call for call in stored)


def test_a_program_may_still_send_a_second_file():
    first, second = (
        base64.b64encode(text).decode() for text in (b"A,B\n1,5\n2,6\n4,4", b"B\n7\n8")
    )
    reply = draw("csv", file=first, file_second=second, panel="cap", data_m="1", data_delta="1")
    assert [row.split(",")[1] for row in reply["csv"].split()] == ["has", "3", "5"]


def test_further_runs_of_the_open_task_need_not_name_it():
    rows = RNG.normal(size=(30, 2)).round(3)
    first = pd.DataFrame(rows[:20], columns=["A", "B"]).assign(day=["Mon", "Tue"] * 10)
    tables = first, pd.DataFrame(rows[20:], columns=["A", "B"])
    file = ",".join(base64.b64encode(one.to_csv(index=False).encode()).decode() for one in tables)
    asked = {"file": file, "file_name": "a.csv\nb.csv", "by_column": "day", "task": "Mon"}
    asked |= {"first_files": "1", "data_first": "10"}
    assert "After round 2" in draw(**asked, data_delta="0.01")["headline"]
    assert "the promise of one screening does not hold" in draw(**asked)["headline"]


def test_a_digest_holds_a_doubt_that_waits_for_the_direction():
    times = RNG.uniform(5, 6, (3000, 3)).round(4)
    times[[4, 9], 1] = 0
    file = base64.b64encode(pd.DataFrame(times, columns=list("ABC")).to_csv(index=False).encode())
    digest = draw(file=file.decode())["digest"]
    whole, short = (
        draw(better="smaller", **one) for one in ({"file": file.decode()}, {"digest": digest})
    )
    assert "failed" in whole["headline"]
    assert short["headline"] == whole["headline"]
