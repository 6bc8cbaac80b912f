import csv
import io
import re

import numpy as np
import pytest

import compute
from compute.data.examples import EXAMPLES
from compute.topics.restricted import plan_second_stage
from tests.oracles import skewed_file

LINK, FORMULA = '<a href="//x.example">go</a>', "=1+1"
SAMPLES = {
    LINK: [5, 5.5, 6.5, 6],
    FORMULA: [5.25, 6.5, 5.5, 6],
    "01": [1, 2, 1.5, 1.25],
    "1": [3, 3.5, 2.5, 3],
}


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


WIDE = as_csv([SAMPLES, *zip(*SAMPLES.values(), strict=True)])


def upload(lab, content, name="secret.csv"):
    lab.page.set_input_files("#chooser", {"name": name, "mimeType": "text/csv", "buffer": content})
    lab.page.wait_for_function("name => lab.values.file_name === name", arg=name)
    lab.settle()


def column(lab, at):
    return lab.page.locator(f"#systems tbody tr > :nth-child({at})").all_inner_texts()


def test_the_example_its_table_and_its_grid(visit):
    lab, content = visit("?tab=data"), EXAMPLES["lines"]().encode()
    expected = compute.screen(content)
    assert lab.text("#answer") == expected.sentence
    assert f"better): {expected.names[expected.mean.argmax()]}," in expected.sentence
    np.testing.assert_allclose(
        lab.traces()["kept"]["x"], np.sort(expected.mean[expected.kept])[::-1]
    )
    lab.click("#systems >> text=System")
    assert column(lab, 1) == sorted(expected.names)
    lab.tick("better", "smaller")
    lab.tick("panel", "grid")
    counts = lab.page.locator("#grid .total td").all_inner_texts()
    assert counts[0] == str(compute.screen(content, minimize=True).kept.sum())
    lab.choose("source", "shared demand")
    assert "paired" in lab.text("#headline .notice").lower()
    lab.choose("source", "1,000 designs")
    assert len(lab.traces()["kept"]["y"]) + len(lab.traces()["dropped"]["y"]) == 1000


def test_names_stay_text_and_out_of_the_link(visit):
    lab = visit("?tab=data")
    upload(lab, WIDE)
    assert sorted(column(lab, 1)) == sorted(SAMPLES)
    assert lab.page.locator("main a[href], svg a").count() == 0
    assert {"01", "1", FORMULA} < set(lab.page.locator(".ytick text").all_text_contents())
    saved = list(csv.DictReader(lab.export("csv").decode("utf-8-sig").splitlines()))
    assert [row["name"] for row in saved] == [LINK, "'=1+1", "01", "1"]
    assert [row["kept"] for row in saved] == ["True", "True", "False", "False"]
    lab.page.wait_for_url(re.compile(r"\?tab=data&source=own$"))
    assert "Links carry no data" in visit("?tab=data&source=own").text("#headline")


def test_a_system_named_like_a_colour_keeps_its_name_in_the_dark(visit):
    lab = visit("?tab=data", color_scheme="dark")
    text = b"Baseline,#0072b2\n1,2\n2,4\n3,5"
    lab.page.set_input_files("#chooser", {"name": "a.csv", "mimeType": "text/csv", "buffer": text})
    lab.page.wait_for_selector(".ytick:has-text('#0072b2')")


def test_three_systems_open_on_regions(visit):
    lab = visit("?tab=data&better=smaller")
    upload(lab, WIDE)
    lab.click("#handover")
    for name in ("1", "01", FORMULA):
        lab.page.get_by_role("checkbox", name=name, exact=True).check()
    lab.click("#handover")
    assert "treated as known, and k as 3" in lab.text("#origin")
    picked = np.array([SAMPLES[name] for name in ("1", "01", FORMULA)])
    index = compute.indices(-picked.mean(axis=1), picked.var(axis=1, ddof=1) / 4, "dp")[0]
    assert lab.text("#verdicts [data-method=dp] td >> nth=0").startswith(f"{index:.2f} ")
    lab.click("#tab-data")
    assert len(column(lab, 1)) == 4


def test_roles_are_shown_and_can_be_changed(visit):
    def sizes():
        return lab.page.inner_text("#readout .aside >> nth=0")

    lab = visit("?tab=data&panel=file")
    upload(
        lab,
        b"rep,A,B,C\n1,4.1,5.3,9.2\n2,4.9,5.1,9.9\n3,4.4,6.2,9.1\n4,4.6,5.4,8.6\nMitte,4.5,5.5,9.2",
    )
    assert "3 systems" in sizes()
    assert lab.text("#preview tbody tr:last-child th") == "6 mean"
    lab.page.select_option("[aria-label='What C is']", label="leave out")
    lab.settle()
    assert "2 systems" in sizes()
    for row, count in ((6, 5), (2, 4), (2, 5)):
        lab.click(f"[aria-label='Read row {row}']")
        assert f"{count} replications each" in sizes()
    upload(lab, b"plan,wait\nA,4.1 +/- 0.2\nB,5.3 +/- 0.4")
    assert "sample size" in lab.text("#headline")
    lab.page.fill("[data-field=summary_n]", "9")
    lab.page.keyboard.press("Enter")
    lab.settle()
    lab.page.select_option("[data-field=summary_spread]", "se")
    lab.settle()
    assert "9 replications each; 'wait ±' taken as the standard error" in sizes()


def test_the_file_as_a_first_stage_and_then_as_both(visit):
    rng, lab = np.random.default_rng(1), visit("?tab=data&panel=cap")
    runs = {
        name: rng.normal(mean, 1, 200).round(3)
        for name, mean in zip("ABCD", [0, 3, 2.9, 1], strict=True)
    }

    def load(sizes, name):
        rows = [
            (system, x) for system, n in zip(runs, sizes, strict=True) for x in runs[system][:n]
        ]
        upload(lab, as_csv([("system", "value"), *rows]), name)
        assert "smallest difference" in lab.text("#sequel")
        lab.type("data_delta", "0.5")

    load([10, 12, 10, 11], "first.csv")
    plan = plan_second_stage({name: x[:10] for name, x in runs.items()}, 2, 0.5)
    assert f"run {plan.total.sum() - 43} more" in lab.text("#answer")
    assert "The first 10 replications" in lab.text("#readout")
    load(plan.total, "both.csv")
    lab.type("data_n0", "10")
    assert "Keep B and C (" in lab.text("#answer")


def test_every_panel_says_when_its_assumptions_fail(visit):
    lab = visit("?tab=data&source=orders&data_method=paired&data_delta=1&panel=cap")
    assert "the plan ignores the pairing" in lab.text("#headline")
    lab.click("#headline >> text=They do")
    assert "paired differences" in lab.text("#guarantee")
    lab.tick("panel", "stop")
    assert "look correlated" in lab.text("#readout")
    lab = visit("?tab=data&data_rule=tightest&panel=grid")
    assert "can fall to" in lab.text("#plugged-in")


def test_a_question_leads_to_a_method_and_a_link_to_any_other_unfolds_the_rest(visit):
    lab = visit("?tab=data&source=orders")
    assert not lab.page.is_visible("#data_method")
    lab.fold("How were the replications made?")
    lab.click("text=On the same random numbers")
    assert "paired differences" in lab.text("#headline")
    assert "cancels the luck" in lab.page.inner_text(".reason:visible")
    lab = visit("?tab=data&data_method=dp&data_rule=tightest")
    assert lab.page.is_checked("#data_method input[value=dp]")
    assert lab.page.is_visible("#data_rule")
    assert "can fall to" in lab.text("#headline")


@pytest.mark.reloads
def test_a_link_holds_delta_for_an_example_but_not_for_a_users_file(visit):
    lab = visit("?tab=data&source=orders&panel=stop&data_delta=2")
    assert lab.page.input_value("#data_delta") == "2"
    lab.type("data_delta", "3")
    lab.page.wait_for_url("**data_delta=3**")
    lab.click("#tab-regions")
    lab.page.go_back()
    lab.settle()
    assert "Close enough" in lab.text("#assessment")
    lab.page.set_input_files(
        "#chooser", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"A,B\n1,2\n2,4\n3,5"}
    )
    lab.page.wait_for_url("**source=own**")
    lab.type("data_delta", "7")
    lab.click("#tab-regions")
    lab.page.go_back()
    lab.settle()
    assert ("data_delta" in lab.page.url, lab.page.input_value("#data_delta")) == (False, "7")


def test_whether_sampling_may_stop(visit):
    lab = visit("?tab=data&panel=stop&better=smaller")
    upload(lab, WIDE)
    lab.type("data_delta", "0.1")
    lab.type("data_beta", "1e-6")
    runs = np.array(list(SAMPLES.values()))
    pgs = compute.posterior_pgs(-runs.mean(axis=1), runs.var(axis=1, ddof=1) / 4, 0.1, df=3)
    assert (
        f"You may stop. The chance that 01 is within 0.1 of the best is {pgs[2]:.3f}"
        in lab.text("#sentence")
    )
    assert "Not yet sure, by the average loss" in lab.text("#readout")
    upload(lab, b"A,B\n1.5,2.5\n2.5,3\n2,\n", "short.csv")
    lab.type("data_delta", "1")
    assert "loss is infinite until B has another replication" in lab.text("#readout")


def test_a_doubted_answer_its_next_step_and_its_report(visit):
    waits = skewed_file()
    lab = visit("?tab=data&better=smaller")
    upload(lab, content := as_csv([waits, *zip(*waits.values(), strict=True)]), "waits.csv")
    assert "Do not count on 95%" in lab.text("#guarantee")
    assert len(lab.traces()["replications"]["x"]) == 200
    assert "smallest difference that matters" in lab.text("#sequel")
    expected = compute.screen(content, minimize=True).report().replace("data.csv", "waits.csv")
    lab.share()
    assert "carries no data" in lab.text("#share")
    with lab.page.expect_download() as download:
        lab.page.click("text=Save the report")
    assert download.value.path().read_text(encoding="utf-8") == expected
    lab.click("#headline >> text=Use it")
    assert "steady" in lab.text("#answer")
    lab.type("data_delta", "0.5")
    assert compute.decide(content, 0.5, minimize=True).runs in lab.text("#sequel")
    # A dozen systems, with a warning, print on one page.
    waits |= {f"another queue {at}": waits["queue 1"] + at for at in (1, 2)}
    with lab.context.new_page() as page:
        page.set_content(compute.screen(waits, minimize=True).report())
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1


@pytest.mark.reloads
def test_a_large_file_is_sent_once(visit):
    values = np.random.default_rng(0).normal(np.arange(6) / 20, size=(2000, 6))
    lab, content = visit("?tab=data"), as_csv(["ABCDEF", *values.tolist()])
    upload(lab, content)
    lab.type("data_alpha", "0.3")
    lab.tick("better", "smaller")
    assert lab.text("#answer") == compute.screen(content, alpha=0.3, minimize=True).sentence
    lab.type("data_delta", "0.01")
    for panel in ("grid", "stop", "file"):
        lab.tick("panel", panel)
    assert sum(bool(request["values"]["file"]) for request in lab.asked()) == 1
    lab.page.select_option("[aria-label='What A is']", label="leave out")
    lab.settle()
    assert "of 5 systems" in lab.text("#answer")
    upload(lab, WIDE, "another.csv")
    assert lab.text("#answer") == compute.screen(WIDE, alpha=0.3).sentence


@pytest.mark.parametrize("query", ["?tab=data", "?tab=data&data_method=mcb"])
def test_on_a_phone_the_last_column_loses_no_digit(visit, query):
    table = visit(query, phone=True).page.locator(".scroller:has(#systems)")
    assert table.evaluate("(part) => part.scrollWidth - part.clientWidth") == 0
