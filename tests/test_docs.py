"""The shell and lesson examples in the docs. The Python ones run as doctests."""

import re
import shlex
from urllib.parse import urlencode

import numpy as np
import pytest

from components.commands.main import main
from components.page import links
from components.teaching.course import Lesson
from components.teaching.texts import to_html
from compute.data.examples import clinic
from tests.harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    return re.findall(rf"```{language}\n(.*?)```", text, flags=re.DOTALL)


COMMANDS = [
    line for block in blocks("sh") for line in block.splitlines() if line.startswith("subsetlab")
]


@pytest.mark.parametrize(
    "command",
    [pytest.param(line, marks=[pytest.mark.server] * ("--workers" in line)) for line in COMMANDS],
)
def test_commands(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    values = np.random.default_rng(0).normal(size=(8, 3))
    np.savetxt("replications.csv", values, delimiter=",", header="A,B,C", comments="")
    rows = [f"{policy},2,Mon,{x}" for policy, row in zip("abc", values.T, strict=True) for x in row]
    (tmp_path / "runs.csv").write_text("\n".join(["policy,staff,day,wait", *rows]))
    (tmp_path / "clinic.csv").write_text(clinic())
    (tmp_path / "instance.json").write_text('{"means": [0, 1], "variances": [1, 2]}')
    # Tests listen on loopback only.
    monkeypatch.setattr(
        "components.commands.serve.serve", lambda *call, **_: print("serving", call)
    )
    # A whole site takes minutes. tests/browser/test_site.py records a small one.
    monkeypatch.setattr("components.commands.publish.build", lambda *_: {"index.html": b""})
    assert main(shlex.split(command, comments=True)[1:]) == 0
    assert capsys.readouterr().out or (tmp_path / "out.csv").stat().st_size


def test_every_python_example_is_a_doctest():
    assert [block for block in blocks("python") if not block.startswith(">>>")] == []


def test_the_example_lesson(tmp_path):
    (tmp_path / "22-ties.md").write_text(blocks("markdown")[0], encoding="utf-8")
    question, answer = Lesson.read(tmp_path / "22-ties.md").steps.values()
    assert links.read(urlencode(answer.view)) == (question.view | {"methods": "d2,bayes"}, [])
    assert (question.predict, answer.predict) == (True, False)
    assert (answer.controls, answer.readout) == (["alpha"], ["verdicts"])
    assert 'data-set="alpha=0.5"' in to_html(answer.text)
    assert "<math" in to_html(answer.text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_links_to_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([\w./]*)#([^)]+)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 20
    assert [(page.name, anchor) for page, anchor in links if anchor not in anchors(page)] == []
