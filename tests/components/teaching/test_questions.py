"""Questions, tasks and the exercises, through the requests that mark them."""

import math
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy import stats

import compute
from components.page import links
from components.page.exercises import exercises
from components.page.marking import holds, key, marked
from components.teaching.course import CORE, LESSONS, ROUTES, STEPS, Lesson
from tests.components.teaching.claims import answers


def mark(step, seed=0, **more):
    return marked({"lesson": step.lesson, "step": step.name, "seed": seed, **more})


def each(steps):
    return pytest.mark.parametrize("step", steps, ids=lambda step: f"{step.lesson}-{step.name}")


@each([step for step in STEPS if step.ask == "choice"])
def test_only_the_computed_choice_is_right_and_each_wrong_one_says_why_it_tempts(step):
    right = getattr(answers, f"{step.lesson}_{step.name}")(LESSONS[step.lesson])
    assert [one.answer for one in step.options if mark(step, answer=one.answer)["right"]] == [right]
    assert all(one.why for one in step.options)


def check_task(step, seed=0):
    assert mark(step, seed, values={}) == {"right": False}
    assert mark(step, seed, values=dict(parse_qsl(step.task.solution, True))) == {"right": True}


@each([step for step in STEPS if step.task])
def test_a_task_is_undone_at_first_and_done_by_its_solution(step):
    check_task(step)


def test_a_drawing_wins_only_if_it_is_valid_and_the_diamond_stays():
    step = LESSONS["draw"].steps["beat"]
    assert mark(step, values={"drawing": "-2.85,2,-2.85,-6"})["right"]
    assert not mark(step, values={"drawing": "-2.8,2,-2.8,-6"})["right"]
    assert not mark(step, values={"mu2": "9"})["right"]


def test_a_click_is_marked_by_the_subset_there():
    step = LESSONS["plane"].steps["level"]
    for x, y in np.random.default_rng(0).uniform(-6, 5, (40, 2)):
        kept = compute.select([0, -x, -y], [1, 2, 3], 0.05, "dp").tolist()
        assert mark(step, answer=f"{x},{y}")["right"] == (kept == [True, True, False])


def test_a_number_is_read_as_people_write_it_and_stays_text():
    step = LESSONS["cutoffs"].steps["cost"]
    assert all(mark(step, answer=text)["right"] for text in ("0.47", "0,47", "47%", " .5 "))
    assert "keeps more" in mark(step, answer="0.1")["html"]
    for text in ("", "nan", "half", "<b>1</b>"):
        assert mark(step, answer=text) == {"problem": "Type one number, such as 0.25."}
    assert "<img" not in mark(LESSONS["noise"].steps["raise"], answer="<img src=x>")["html"]


def test_every_prediction_takes_an_answer_and_every_core_lesson_has_something_to_do():
    assert all(step.ask for step in STEPS if step.predict)
    assert all(any(step.ask or step.task for step in LESSONS[name].path) for name in CORE)


def test_the_core_course_fits_an_hour_and_the_route_a_minute_a_step():
    steps = [step for name in CORE for step in LESSONS[name].path]
    assert sum(30 + 45 * bool(step.ask or step.task) for step in steps) <= 3600
    assert sum(len(LESSONS[name].path) for name in ROUTES["50"]) <= 55


@pytest.mark.parametrize(
    "link", ["plane differences", "cutoffs law", "classics gupta", "twenty bumps"]
)
def test_a_link_to_a_merged_step_still_opens(link):
    lesson, name = link.split()
    texts, problems = links.read(f"lesson={lesson}&step={name}")
    assert (name in LESSONS[lesson].steps[texts["step"]].formerly, problems) == (True, [])


@pytest.mark.parametrize("lines", ["asks: number", "ask: essay", "ask: number", "task: Go."])
def test_a_mistake_in_a_lesson_is_named(lines):
    with pytest.raises(ValueError, match="Lesson mine: step one"):
        Lesson.of("mine", {"view": "", "title": "", "summary": ""}, f"## A {{#one}}\n{lines}\n\nB")


def test_every_sheet_can_be_finished_and_one_that_could_keeps_its_numbers():
    for seed in range(8, 50):
        for name in ("dispute", "duel"):
            check_task(exercises(seed).steps[name], seed)
    # The second has only just room, and the third had none.
    duels = [exercises(seed).steps["duel"].view for seed in (7, 1, 10)]
    assert [(view["mu2"], view["mu3"]) for view in duels] == [
        ("3.0", "2.9"),
        ("3.9", "3.0"),
        ("2.3", "2.9"),
    ]


def test_a_lead_that_the_table_shows_as_the_margin_is_enough():
    step = exercises(7).steps["duel"]
    for lead, is_right in ((0.0292, True), (0.0288, False)):
        facts = {"valid": lambda: True, "chance": {"d2": 0.3, "yours": 0.3 - lead}.get}
        assert holds(step.task.done, step, {}, **facts) == is_right


def test_problem_6_records_the_means_that_it_asks_for():
    step = exercises(7).steps["power"]
    assert [float(text) for _, text in parse_qsl(step.record)] == numbers_in(step).tolist()


def numbers_in(step):
    text = re.sub(r"Systems? \d(, 2 and 3)?", "", step.text).replace("−", "-")
    return np.array([float(one) for one in re.findall(r"-?\d+(?:\.\d+)?", text)])


def words(systems):
    *most, last = sorted(int(one) + 1 for one in systems)
    return f"{', '.join(map(str, most))} and {last}" if most else str(last)


@pytest.mark.parametrize("seed", range(8))
def test_the_exercises_can_be_solved_from_their_own_words(seed):
    steps = exercises(seed).steps

    def check(name, answer, wrong):
        marks = [mark(steps[name], seed, answer=one)["right"] for one in (answer, wrong)]
        assert marks == [True, False], name

    for name, scale in (("pairwise", math.hypot), ("largest", lambda a, b: a + b)):
        means, variances = numbers_in(steps[name]).reshape(2, 3)
        s = np.sqrt(variances)
        index = max((means[j] - means[0]) / scale(s[0], s[j]) for j in (1, 2))
        check(name, f"{index:.2f}", f"{index + 0.05:.2f}")
    *means, variance, cutoff = numbers_in(steps["gupta"])
    near = np.flatnonzero(max(means) - np.array(means) <= cutoff * math.sqrt(2 * variance))
    check("gupta", words(near), words([np.argmin(means)]))
    shares = numbers_in(steps["bayes"])
    order = np.argsort(-shares)
    check("bayes", words(order[: (shares[order].cumsum() < 0.95).sum() + 1]), words(order[2:]))

    def noise(name):
        return [float(steps[name].view[f"v{i}"]) for i in (1, 2, 3)]

    spread = stats.norm(numbers_in(steps["power"]), np.sqrt(noise("power")))
    runs = spread.rvs((100_000, 3), np.random.default_rng(seed))
    power = 1 - compute.select(runs, noise("power"), 0.05, "d2")[:, 0].mean()
    check("power", f"{power:.3f}", f"{power + 0.03:.3f}")
    sample = [0, *(-float(steps["noise"].view[axis]) for axis in "xy")]
    kept = (
        v
        for v in np.arange(1, 30, 0.1)
        if compute.select(sample, [v, *noise("noise")[1:]], 0.05, "dp")[0]
    )
    check("noise", f"{next(kept):.1f}", "1")
    for name in ("dispute", "duel"):
        check_task(steps[name], seed)
    assert len(key({"lesson": "exercises", "seed": seed})["answers"]) == 8
    assert steps["pairwise"].text != exercises(seed + 1).steps["pairwise"].text
