"""An answer belongs to its files: journeys of an analyst who changes them."""

import io

import numpy as np
import openpyxl

import compute
from tests.browser.test_data_tab import as_csv, column, upload

TIMES = b'[{"name": "a", "times": [1.5, 1.7, 1.4]}, {"name": "b", "times": [2.5, 2.9, 2.6]}]'
DROP = """([name, text, padding]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text + "\\n".repeat(padding)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def drop(lab, name, text, padding=0):
    lab.page.evaluate(DROP, [name, text, padding])
    lab.page.wait_for_function("name => lab.values.file_name === name", arg=name)


def test_choices_stay_with_their_file_and_a_replaced_file_comes_back(visit):
    lab = visit("?tab=data")
    upload(lab, TIMES, "times.json")
    assert "minimize" not in lab.text("#headline")
    lab.click("#headline button:has-text('Smaller is better')")
    assert (lab.text("#answer")[-4:], lab.page.locator("#headline .buttons").count()) == (": a.", 0)
    lab.page.evaluate(PASTE, "42")
    assert ("not a table" in lab.text("#saying"), column(lab, 1)) == (True, ["a", "b"])
    lab.page.evaluate(PASTE, "P\tQ\n1.5\t8\n2.5\t9.5\n2\t8.5\n")
    lab.page.wait_for_selector("#answer:has-text('(larger is better): Q.')")
    lab.click("text=Use them here too")
    assert lab.text("#answer").endswith("(smaller is better): P.")
    lab.tick("better", "larger")

    drop(lab, "huge.csv", "R,S\n1,2\n3,4", 21 * 2**20)
    lab.settle()
    assert (lab.text("#headline")[:33], column(lab, 1)) == ("huge.csv is over the page’s limit", [])
    assert b"Q" not in lab.export("csv")
    lab.click("text=Back to Pasted data")
    assert column(lab, 1) == ["Q", "P"]
    lab.click("text=Back to times.json")
    assert lab.text("#answer").endswith("(smaller is better): a.")
    for source, direction in (("production lines", "larger"), ("Your own data", "smaller")):
        lab.choose("source", source)
        assert f"({direction} is better)" in lab.text("#answer")

    lab.click("[aria-label='Remove times.json']")
    rows = (
        f"{name},{at + i / 7:.2f},{9 - at - i / 9:.2f}"
        for at, name in enumerate("ab")
        for i in range(3)
    )
    upload(lab, "\n".join(["line,gain,level", *rows]).encode(), "lines.csv")
    lab.click("text=The value is gain")
    assert lab.text("#answer").endswith("(larger is better): b.")
    lab.page.evaluate("lab.set", {"better": "smaller", "data_delta": "9", "panel": "file"})
    lab.settle()
    lab.page.fill("[data-field=value_column]", "level")
    lab.page.press("[data-field=value_column]", "Enter")
    lab.settle()
    assert lab.text("#answer") == "Keep 1 of 2 systems (larger is better): a."
    lab.page.evaluate("lab.set", {"panel": "table"})
    lab.settle()

    lab.context.set_offline(True)
    drop(lab, "away.csv", "R,S\n1.5,8\n2.5,9.5\n2,8.5")
    lab.page.wait_for_selector(
        "#headline:has-text('No answer for away.csv yet. The server is not')"
    )
    assert (column(lab, 1), lab.page.is_visible("#graph"), lab.text("#sequel")) == ([], False, "")
    lab.context.set_offline(False)
    lab.settle()
    assert (column(lab, 1), lab.page.is_visible("#graph")) == (["S", "R"], True)
    lab.errors.clear()


def test_a_workbook_asks_for_its_sheet_and_each_sheet_has_its_own_columns(visit):
    book, content, rng = openpyxl.Workbook(), io.BytesIO(), np.random.default_rng(0)
    for sheet, titles in ((book.active, "cost wait"), (book.create_sheet("Later"), "gain load")):
        sheet.append(["policy", *titles.split()])
        for policy in "aaabbb":
            sheet.append([policy, *rng.normal(9 * (policy == "b"), 1, 2).round(2).tolist()])
    book.save(content)
    lab = visit("?tab=data&panel=file")
    upload(lab, content.getvalue(), "runs.xlsx")
    for button in ("The sheet is Sheet", "The value is wait", "Smaller is better"):
        lab.click(f"#headline button:has-text('{button}')")
    assert lab.text("#compared") == "Compared 2 values of policy on wait, 3 rows each."
    lab.page.select_option("[data-field=sheet]", "Later")
    lab.click("#headline >> text=The value is gain")
    assert lab.text("#answer").endswith("(larger is better): b.")


def test_several_files_an_answer_for_each_task_and_runs_averaged(visit, tmp_path):
    rng, paths = np.random.default_rng(0), []
    for name, lead in (("<b>old", 0), ("new", 6), ("tuned", 3)):
        rows = [
            (task, seed, episode, round(sign * lead + rng.normal(0, 0.3) + luck, 3))
            for task, sign in (("maze", 1), ("pong", -1))
            for seed, luck in enumerate(rng.normal(size=5))
            for episode in range(4)
        ]
        paths.append(tmp_path / f"{name}.csv")
        paths[-1].write_bytes(as_csv([("task", "seed", "episode", "score"), *rows]))
    lab = visit("?tab=data&panel=file")
    lab.page.set_input_files("#chooser", paths[:2])
    lab.page.set_input_files("#chooser-more", paths[2])
    lab.page.wait_for_selector("#files li:has-text('tuned.csv')")
    lab.settle()
    lab.page.select_option("[data-field=by_column]", "task")
    lab.settle()
    lab.page.select_option("[data-field=per_column]", "seed")
    lab.tick("panel", "table")
    expected = compute.screen(paths, by="task", per="seed")
    assert (lab.text("#answer"), lab.text("#compared")[:20]) == (
        expected.sentence,
        str(expected.compared)[:20],
    )
    assert len(lab.traces()["kept"]["x"]) == expected.to_frame().sum().sum() == 2
    assert lab.export("report").decode() == expected.report()
    lab.click("#tasks >> text=pong")
    assert (column(lab, 1), column(lab, 2)) == (["<b>old", "tuned", "new"], ["5"] * 3)
    lab.click("[aria-label='Remove <b>old.csv']")
    assert column(lab, 1) == ["tuned", "new"]
    lab.click("text=All tasks")
    assert "Keep 1 of 2" in lab.text("#tasks")
