"""`--lessons` and `--url`. tests/released/lessons/ is a stored format: add to it, never edit it."""

import json
import pickle
import re
import shutil

import pytest

from components.commands.main import main
from components.kit.addresses import page_address
from components.kit.errors import UserError
from components.page import links, own_lessons
from components.page.cards import cards
from components.page.environment import app_from_environment
from components.page.exercises import exercises
from components.page.requests import answer
from components.teaching import course
from components.teaching.texts import COMPONENTS
from tests.harness import ROOT

STORED = ROOT / "tests/released/lessons"
TEXT = (STORED / "1-ties.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def only_the_course_afterwards():
    yield
    course.adopt({})


def mark(step, **more):
    return answer({"kind": "mark", "lesson": "ties", "step": step, **more})["right"]


def test_a_lesson_in_format_1_opens_and_is_marked():
    assert links.read("lesson=ties")[1]
    course.adopt(pickle.loads(pickle.dumps(own_lessons.load(STORED))))
    texts, problems = links.read("lesson=ties&step=reveal&handout=ties")
    assert (texts["step"], texts["methods"], problems) == ("answer", "d2,bayes", [])
    assert [mark("question", answer=one) for one in ("All three", "One of them")] == [True, False]
    assert [mark("chance", answer=one) for one in ("0.6", "0.9", "0")] == [True, False, False]
    assert [mark("break", values={"x": x}) for x in ("-6", "-1")] == [True, False]
    assert [mark("alone", answer=one) for one in ("7,7", "0,0")] == [True, False]
    assert course.STEPS[-3].record == "mu2=3"
    assert "costs $1 or $5" in cards(course.LESSONS["ties"])[1]["html"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("+++\nformat", "format", "header"),
        ("format = 1", "format = 2", "later"),
        ('"A three-way tie"', "A tie", "TOML"),
        ('"A three-way tie"', "3", "title ="),
        ("summary =", "sumary =", "no key sumary"),
        ("x=0&y=0", "x=0&why=0", "why"),
        ("tab=regions", "tab=region", "tab must be"),
        ("## Who stays? {#question}", "Hello.\n## Who stays? {#question}", "begin with a step"),
        (" {#break}", "", "{#name}"),
        ("{#alone}", "{#break}", "shares its name"),
        ("formerly: reveal", "formerly: break", "another step"),
        ("controls: alpha", "control: alpha", "unknown key"),
        ("controls: alpha", "controls: alpa", "Did you mean alpha?"),
        ("controls: alpha", "controls: cap_phi", "not a control"),
        ("controls: alpha", "view: x=1", "twice"),
        ("A rival must", "aside: yes\nA rival must", "no blank line"),
        ("aside: yes", "aside: no", "leave the line out"),
        ("readout: power", "readout: powers", "readout"),
        ("hold: alpha", "hold: alfa", "not a setting"),
        ("carry: x y", "carry: z", "not a setting"),
        ("methods=d2,bayes", "methods=d3", "d3"),
        ("x=-5&y=-5", "x=-5&yy=-5", "not a setting"),
        ("x=-5&y=-5", "x=-1", "do not meet"),
        ("record: mu2=3", "record: mu2=three", "mu2"),
        ("?alpha=0.5", "?alpha=5", "α must be"),
        ('not kept("d2")', 'kept("d2")', "before the student"),
        ('not kept("d2")', "not kept(", "cannot be read"),
        ('not kept("d2")', 'x < 0 and kept("d3")', "one of"),
        ('not kept("d2")', "x < -9 and z", "uses z"),
        ('not kept("d2")', "x < 'a'", "TypeError"),
        ('not kept("d2")', "kept.__globals__", "SecurityError"),
        ('mu2="3"', 'mu4="3"', "no setting mu4"),
        ('mu2="3"', 'rule="loose"', "loose"),
        ("`1 / answer < 2`", "`1 / anser < 2`", "uses anser"),
        ("- [ ] One of", "- [X] One of", "write an option"),
        ("d^2 = 0", r"\frac{d", "brace"),
        ("d^2 = 0", r"\frac{d}", "LaTeX"),
        ("d^2 = 0", r"\alpa", r"\alpa"),
        ("d^2 = 0", "d^", "LaTeX"),
        (r"\$5", "$5", "not closed"),
        ("ask: click", "predict: yes\nask: click", "next step"),
        ("A rival must", "![A tie](tie.png) A rival must", "web address"),
        ("ask: click", "ask: essay", "must ask"),
        ("A rival", "A r\udce9val", "UTF-8"),
    ],
)
def test_a_fault_is_reported_with_its_file_and_line(tmp_path, old, new, words):
    path = tmp_path / "ties.md"
    path.write_bytes(TEXT.replace(old, new).encode(errors="surrogateescape"))
    line = TEXT[: TEXT.index(old)].count("\n") + 1
    with pytest.raises(UserError) as caught:
        own_lessons.load(tmp_path)
    place, _, why = str(caught.value).partition(f", line {line}: ")
    assert (place, words in why, "\n" in why) == (str(path), True, False), caught.value


@pytest.mark.parametrize("name", ["2-noise", "core", "exercises-7", "2-ties", "My lesson"])
def test_a_name_that_cannot_go_into_links_is_refused(tmp_path, name):
    for stem in ("1-ties", name):
        (tmp_path / f"{stem}.md").write_text(TEXT, encoding="utf-8")
    with pytest.raises(UserError, match=rf"{name}\.md, line 1: .*Rename"):
        own_lessons.load(tmp_path)


def test_files_from_windows_are_read_in_the_order_of_their_numbers(tmp_path):
    for name in ("10-b", "9-c", "a", "README", "_draft"):
        (tmp_path / f"{name}.md").write_text(TEXT.rstrip(), encoding="utf-8-sig", newline="\r\n")
    lessons = own_lessons.load(tmp_path)
    assert list(lessons) == ["c", "b", "a"]
    assert len(lessons["a"].steps["alone"].options) == 2


def test_every_lesson_of_the_course_passes_as_a_copy(tmp_path):
    for path in COMPONENTS.glob("**/lessons/*.md"):
        shutil.copy(path, tmp_path / f"{path.stem}-copy.md")
    assert list(own_lessons.load(tmp_path)) == [f"{name}-copy" for name in course.LESSONS]


@pytest.mark.parametrize(("folder", "words"), [("", "holds no lesson"), ("gone", "cannot read")])
def test_the_server_does_not_start_without_its_lessons(tmp_path, capsys, folder, words):
    assert main(["--port", "0", "--no-browser", "--lessons", str(tmp_path / folder)]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    "url",
    ["a.test", "ftp://a.test", "http://a.test/?x=1", "http://a.test:x", "http://me:pw@a.test"],
)
def test_a_bad_address_gets_one_line(capsys, url):
    assert main(["--url", url]) == 2
    assert re.fullmatch(r"subsetlab: argument --url: .*\n", capsys.readouterr().err)


def test_a_wsgi_server_takes_both_from_the_environment(monkeypatch):
    monkeypatch.setenv("SUBSETLAB_URL", "https://a.test/course")
    monkeypatch.setenv("SUBSETLAB_LESSONS", str(STORED))
    boot = json.loads(re.search(r'json">(.*)</script>', app_from_environment().index_string)[1])
    assert (boot["url"], boot["own"]) == ("https://a.test/course/", ["ties"])
    assert boot["fixed"]["dialogs"].count("lesson=ties") == 1
    assert page_address("https://a.test/index.html") == "https://a.test/index.html"


def test_a_share_says_whether_only_this_computer_can_open_it():
    hosts = ["127.0.0.1:80", "localhost.", "[::1]", "[::ffff:7f00:1]", "0.0.0.0", "a.test"]
    found = [links.shared({"address": f"http://{host}/"})["local"] for host in hosts]
    assert found == [True] * 5 + [False]


def test_a_sheet_without_a_key_offers_none():
    for has_key in (True, False):
        lesson = exercises(7, has_key)
        html = "".join(card["html"] for card in cards(lesson))
        assert [words in html for words in ("Show me", "key", "aimed")] == [has_key] * 3
        assert bool(lesson.steps["duel"].task.solution) == has_key
