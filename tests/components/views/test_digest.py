"""A large upload's digest gives the answers of the file itself."""

import base64
import json

import numpy as np
import pandas as pd
import pytest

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
    {"panel": "file"},
    {"data_method": "paired"},
    {"data_method": "resampled"},
    {"data_method": "binary", "data_paired": "yes"},
]


def draw(export=None, **values):
    asked = {"source": "own", "file_name": "a.csv"} | values
    return answer({"kind": "draw", "tab": "data", "values": asked, export: True})


@pytest.fixture(params=TABLES)
def file(request):
    table = pd.DataFrame(TABLES[request.param], columns=list("ABCDE"))
    return base64.b64encode(table.to_csv(index=False).encode()).decode()


@pytest.mark.slow
def test_every_answer_is_the_same_without_the_file(file):
    digest = draw(file=file)["digest"]
    assert 0 < len(digest) < len(file) / 2
    for change in CHANGES:
        if change.get("data_paired") and 'not 0 or 1":[]' not in digest:
            continue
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
