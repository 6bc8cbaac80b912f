"""The folder that `publish` writes in. tests/browser/test_site.py tries what it writes."""

import pytest

from components.commands import publish
from components.commands.main import main
from components.page import own_lessons
from components.publishing.site import marks, steps
from components.publishing.site.grids import notches
from components.teaching import course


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


def ask_for(condition, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "sums.md").write_text(
        '+++\ntitle = "Sums"\nsummary = "Some."\n+++\n\n## How many? {#many}\nask: number\n\n'
        f"Say.\n\n- [x] `{condition}` | Yes.\n- [ ] `true` | No.\n"
    )
    return own_lessons.load(tmp_path / "mine")


@pytest.mark.parametrize(
    ("condition", "right"),
    [
        ("(answer - 37 * 37) | abs < 0.5", 1369),
        ("answer == v3 * 411", 1233),
        ("answer == -77", -77),
    ],
)
def test_an_answer_that_a_condition_computes_is_marked_right(condition, right, tmp_path):
    course.adopt(lessons := ask_for(condition, tmp_path))
    try:
        stretches = marks.of_answers(lessons["sums"].first, 0)["stretches"]
    finally:
        course.adopt({})
    found = [[mark for start, mark in stretches if start <= at][-1] for at in (right, right + 1)]
    assert [mark["right"] for mark in found] == [True, False]


def test_a_question_that_a_site_would_mark_wrongly_is_refused(run, tmp_path):
    ask_for("(answer * 3 - 4107) | abs < 0.5", tmp_path)
    status, said = run("site", "--lessons", "mine")
    assert (status, "lesson sums, step many" in said) == (2, True)
    assert not (tmp_path / "site").exists()
