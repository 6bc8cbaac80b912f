"""From a file to a decision on the page, by doing what it says."""

import csv
import html
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import compute
from components.commands.main import main
from compute.data.examples import EXAMPLES

MEANS = {"A": 10, "B": 9.5, "C": 9.3, "D": 5}
PRETEND = "void Object.defineProperty(navigator, 'userAgent', {{value: '{}', configurable: true}})"


def asked_for(lab):
    rows = csv.DictReader(lab.export("csv").decode("utf-8-sig").splitlines())
    return {row["name"]: int(row["more"]) for row in rows if int(row["more"])}


def give(lab, name, text, chooser="#chooser-more"):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    before = lab.page.evaluate("lab.values.file")
    lab.page.set_input_files(chooser, file)
    has_come = "before => lab.values.file !== before || document.querySelector('#files .notice')"
    lab.page.wait_for_function(has_come, arg=before)
    lab.settle()


def report_of(lab):
    lab.share()
    with lab.page.expect_download() as download:
        lab.page.click("text=Save the report")
    return download.value.path().read_text(encoding="utf-8")


@pytest.mark.parametrize("query", ["", "&panel=cap&data_m=1"], ids=["rounds", "plan"])
def test_further_files_lead_to_a_winner_that_stays(visit, query, tmp_path, monkeypatch):
    rng, lab = np.random.default_rng(3), visit(f"?tab=data{query}")
    monkeypatch.chdir(tmp_path)

    def runs(sizes, kept_as):
        rows = (
            f"{name},{rng.normal(MEANS[name]):.3f}" for name in sizes for _ in range(sizes[name])
        )
        Path(kept_as).write_text(text := "\n".join(["system,value", *rows]))
        return text

    give(lab, "first runs.csv", runs(dict.fromkeys(MEANS, 10), "first runs.csv"), "#chooser")
    lab.type("data_delta", "0.3")
    assert "Add the runs" in lab.text("#sequel")
    part = {name: n // 2 if query else n for name, n in asked_for(lab).items()}
    give(lab, "more.csv", runs(part, "more.csv"))
    # The simulator writes its next runs under the same name.
    give(lab, "more.csv", runs(asked_for(lab), "more (2).csv"))
    lab.click("text=Keep both")
    for panel in ("grid", "stop", "file", "table"):
        lab.tick("panel", panel)
        assert lab.text("#answer") == "Pick A (larger is better)."
        assert "No more runs" in lab.text("#sequel")
    give(lab, "empty.csv", "")
    assert "'empty.csv': There is no data" in lab.text("#headline")
    lab.click("[aria-label='Remove empty.csv']")
    page = report_of(lab)
    command = shlex.split(html.unescape(re.search("<code>(.*)</code>", page)[1]))
    assert main([*command[1:], "--report", "again.html"]) == 0
    assert Path("again.html").read_text(encoding="utf-8") == page


def test_rows_added_to_the_same_file_keep_the_first_rounds_size(visit):
    rows = [f"{a:.3f},{b:.3f}" for a, b in np.random.default_rng(0).normal(size=(20, 2))]
    lab = visit("?tab=data")
    give(lab, "runs.csv", "\n".join(["A,B", *rows[:10]]), "#chooser")
    assert not lab.page.is_visible("#aims")
    lab.type("data_delta", "0.01")
    give(lab, "runs.csv", "\n".join(["A,B", *rows]))
    assert lab.text("#answer").startswith("After round 2,")


def test_a_summary_goes_by_the_plan_and_its_report_is_quoted_for_windows(visit):
    lab = visit("?tab=data")
    give(lab, "a a.csv", "system,mean,sd,n\nA,5.5,1,10\nB,5.1,1,10", "#chooser")
    lab.type("data_delta", "0.5")
    more = asked_for(lab)
    give(lab, "b.csv", f"system,mean,sd,n\nA,5.6,1.1,{more['A']}\nB,5,0.9,{more['B']}")
    assert lab.text("#answer").startswith("Pick A")
    lab.page.evaluate(PRETEND.format("Windows NT 10.0"))
    page = html.unescape(report_of(lab))
    lab.page.evaluate(PRETEND.format("Linux"))
    assert 'subsetlab plan "a a.csv" --delta 0.5 --keep 1 --alpha 0.05 --second b.csv' in page


def test_a_requirement_and_a_baseline(visit):
    lab, content = visit("?tab=data"), EXAMPLES["clinic"]().encode()
    assert not lab.page.is_visible("#aims")
    lab.choose("source", "clinic")
    asked = {"minimize": True, "require": "on_time>=0.8", "baseline": "today"}
    expected = compute.screen(content, "paired", **asked)
    assert lab.text("#answer") == expected.sentence
    kept = lab.traces()["kept"]
    np.testing.assert_allclose(kept["y"], np.sort(expected.mean[expected.kept]))
    assert lab.page.evaluate("lab.figure.layout.shapes[1].x0") == 0.8

    def require(target):
        lab.page.fill("[data-requirement] input", target)
        lab.page.keyboard.press("Enter")
        lab.settle()

    require("most")
    assert "on_time>=most" in lab.text("#headline")
    require("0.99")
    assert lab.text("#answer") == "No system meets on_time>=0.99."
    require("80%")
    lab.type("data_delta", "300")
    assert re.match(r"Pick \S+ It saves \d+ to \d+ in cost against today", lab.text("#answer"))
    lab.tick("panel", "stop")
    assert "knows nothing of requirements" in lab.text("#readout")
    lab.page.wait_for_url("**panel=stop**")
    answer, link = lab.text("#answer"), lab.page.url.partition("?")[2]
    lab.choose("source", "production lines")
    assert "Keep 3 of 8 systems (larger" in lab.text("#answer")
    assert visit(f"?{link}").text("#answer") == answer
