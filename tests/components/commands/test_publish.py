"""The folder that `publish` writes in. tests/browser/test_site.py tries what it writes."""

import pytest

from components.commands import publish
from components.commands.main import main
from components.publishing.site import steps
from components.publishing.site.grids import notches


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)

    def with_files(*arguments, data="recorded-1"):
        files = {f"{data}/a.bin": b"a", "index.html": data.encode()}
        monkeypatch.setattr(publish, "build", lambda *_: files)
        return main(["publish", *arguments]), capsys.readouterr().err

    return with_files


def listing(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def test_publishing_again_replaces_its_own_files_and_no_others(run, tmp_path):
    (site := tmp_path / "site").mkdir()
    (site / ".git").mkdir()
    assert run("site") == (0, "")
    (site / "CNAME").write_text("mine")
    assert run("site", data="recorded-2") == (0, "")
    kept = [".git", "CNAME", "index.html", "recorded-2", "recorded-2/a.bin", "subsetlab-site.json"]
    assert (listing(site), (site / "index.html").read_text()) == (kept, "recorded-2")


def test_a_folder_that_it_did_not_make_is_left_alone(run, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    status, said = run(".")
    assert (status, listing(tmp_path)) == (2, ["index.html"])
    assert "not a site that subsetlab wrote" in said
    assert "cannot write in" in run("index.html")[1]
    assert "cannot write in" in run("no/such")[1]


def test_a_damaged_list_of_files_removes_nothing_outside_the_folder(run, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    run("site")
    (tmp_path / "site" / "subsetlab-site.json").write_text('{"files": ["../notes.txt"]}')
    assert run("site")[0] == 0
    assert (tmp_path / "notes.txt").exists()


@pytest.mark.parametrize("seeds", ["", "5-1", "x", "1-51", "-1", "1,,2"])
def test_bad_sheets_are_refused(run, seeds):
    assert "such as 7 or 1-5,9" in run("site", f"--seeds={seeds}")[1]


def test_a_slider_keeps_its_ends_its_own_value_and_round_ones():
    stops = [f"{step / 100:g}" for step in range(96)]
    found = notches(stops, "0.37", steps.MOST["heavy"][1])
    assert {"0", "0.37", "0.5", "0.95"} <= set(found)
    assert found == sorted(found, key=float)
    assert len(found) <= 23
