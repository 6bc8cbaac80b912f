import html
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from components.commands.main import main
from compute import plan, screen
from tests.oracles import skewed_file

HOSTILE = '<script>alert(1)</script><img src=x onerror="a">$rows\u202e'


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes = set(), set()
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)


def words(page):
    return html.unescape(re.sub("<.*?>", "", page))


@pytest.fixture(autouse=True)
def waits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    long = pd.DataFrame(skewed_file()).rename_axis("rep").reset_index().melt("rep", var_name="plan")
    long.assign(day="Mon", cost=np.cos(np.arange(200))).to_csv("my waits.csv", index=False)
    Path("more.csv").write_text("plan,value,day\nqueue 1,1.5,Mon\nqueue 1,1.7,Mon")


READING = {"value": "value", "where": {"day": "Mon"}}
ANSWERS = {
    "doubted": lambda: screen(Path("my waits.csv").resolve(), minimize=True, **READING),
    "paired": lambda: screen("my waits.csv", "resampled", 0.1, paired=True, **READING),
    "known": lambda: screen("my waits.csv", "dp", rule="tightest", known_variances=2.5, **READING),
    "plan": lambda: plan("my waits.csv", 0.25, minimize=True, second="more.csv", **READING),
    "several": lambda: plan("my waits.csv", 1, keep=3, **READING),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_report_says_it_all_and_its_command_writes_it_again(name):
    result = ANSWERS[name]()
    page = result.report("first.html")
    said = (result.sentence, result.guarantee, result.next_step, result.account[1:])
    assert [one for one in (*said, *result.warnings, *result.notes) if one not in words(page)] == []
    assert page.count("<circle") == result.kept.sum()
    command = shlex.split(html.unescape(re.search("<code>(.*)</code>", page)[1]))
    assert main([*command[1:], "--report", "again.html"]) == 0
    assert Path("again.html").read_bytes() == Path("first.html").read_bytes() == page.encode()


def test_the_command_ends_with_a_next_step_that_runs(capsys):
    assert main(["select", "my waits.csv", "--value", "value", "--minimize"]) == 0
    out, said = capsys.readouterr()
    assert "warning: The method resampled would also keep steady" in said
    hint, command = out.splitlines()[-1].split("run: ")
    assert hint.startswith("Next: To pick one")
    assert main(shlex.split(command.replace("DIFFERENCE", "0.5"))[1:]) == 0
    assert "in the running (smaller is better)" in capsys.readouterr().out


def test_users_text_stays_text_and_nothing_is_fetched():
    page = screen({HOSTILE: [5, 6, 7], "b": [1, 2, 9]}).report()
    found = Tags(page)
    assert not found.tags & {"script", "img", "link", "a"}
    assert not found.attributes & {"src", "href", "onerror"}
    assert HOSTILE[:-1] in words(page)
    assert "\u202e" not in page


@pytest.mark.parametrize(("k", "n", "name"), [(20_000, 3, "s"), (400, 300, "<&𝔛" * 500)])
def test_it_stays_small(k, n, name):
    values = np.random.default_rng(0).normal(size=(k, n))
    page = screen({f"{name}{at}": row for at, row in enumerate(values)}).report()
    assert len(page.encode()) < 300_000
    assert f"of the {k:,} systems" in page


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 0], [0, 0]],
        [[3, 3], [3, 3]],
        [[1e-170, 2e-170], [3e-170, 5e-170]],
        [[1e15, 1e15 + 1], [1e15, 1e15 + 2]],
    ],
)
def test_the_picture_of_awkward_values(rows):
    assert not re.search(r"\b(nan|inf)\b", screen(dict(zip("ab", rows, strict=True))).report())


@pytest.mark.parametrize(
    ("path", "said"), [("my waits.csv", "ends in .html"), ("no/r.html", "--report")]
)
def test_a_report_that_cannot_be_written_is_refused_first(capsys, path, said):
    assert main(["select", "my waits.csv", "--value", "value", "--report", path]) == 2
    out, error = capsys.readouterr()
    assert (out, said in error) == ("", True)
