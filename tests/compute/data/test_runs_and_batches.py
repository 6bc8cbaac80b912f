import numpy as np
import pandas as pd
import pytest

from compute import plan
from compute.data.reading import DataError, read

VALUES = np.random.default_rng(3).normal(20, 1, (3, 4, 5)).round(2)
LONG = pd.DataFrame(
    [("abc"[i], 10 + s, e, VALUES[i, s, e]) for i, s, e in np.ndindex(VALUES.shape)],
    columns=["agent", "seed", "episode", "score"],
)
WIDE = LONG.pivot(index=["seed", "episode"], columns="agent", values="score").reset_index()


def csv(frame):
    return frame.to_csv(index=False).encode()


@pytest.mark.parametrize(
    ("frame", "said"),
    [
        (LONG, {}),
        (WIDE, {}),
        (LONG.sort_values(["episode", "seed"]), {"system": "agent", "value": "score"}),
        (LONG, {"replication": "episode"}),
        (LONG.rename(columns={"episode": "iteration"}), {}),
        (WIDE.rename(columns={"episode": "iteration"}), {}),
        (WIDE.assign(seed=WIDE.seed.map("run {}".format), episode=WIDE.episode * 50), {}),
    ],
)
def test_the_mean_of_a_run_is_its_replication(frame, said):
    reading = read(csv(frame), per="seed", **said)
    np.testing.assert_allclose(reading.samples.matched, VALUES.mean(axis=2).T)
    assert (reading.doubts, reading.replication) == ((), "seed")
    assert str(reading.compared).endswith("4 runs each (one mean per seed).")


def test_a_mean_over_runs_does_not_excuse_mixed_metrics():
    both = pd.concat([LONG.assign(metric="wait"), LONG.assign(metric="cost")])
    (doubt,) = read(csv(both), system="agent", value="score", per="seed").doubts
    assert "'metric'" in doubt.message


def test_a_run_is_averaged_over_the_values_that_it_has():
    reading = read(b"run,a,b\n1,1,5\n1,NA,7\n2,2,NA\n2,4,NA\n3,6,1\n", per="run")
    found = {name: own.tolist() for name, own in reading.samples.by_name().items()}
    assert (found, reading.missing) == ({"a": [1, 3, 6], "b": [6, 1]}, 3)


def test_batches_stay_paired_and_drop_the_remainder():
    rows = LONG.assign(rep=LONG.groupby("agent").cumcount())[["agent", "rep", "score"]]
    # The second system's rows come backwards, and are still paired by their numbers.
    turned = pd.concat([rows[:20], rows[20:40][::-1], rows[40:]])
    expected = VALUES.reshape(3, 20)[:, :18].reshape(3, 3, 6).mean(axis=2).T
    for frame in (turned, WIDE[["a", "b", "c"]]):
        reading = read(csv(frame), batch=6)
        np.testing.assert_allclose(reading.samples.matched, expected)
        assert "Left out 6 values at the end, too few to fill a batch." in reading.notes


def test_batches_answer_the_doubt_about_steps_of_one_run():
    rows = csv(LONG.assign(t=LONG.groupby("agent").cumcount())[["agent", "t", "score"]])
    assert [len(read(rows, batch=size).doubts) for size in (None, 5)] == [1, 0]


def test_batches_of_unequal_samples_and_of_a_second_stage():
    first = {"a": [1, 3, 2, 6, 9], "b": [1, 2, 3, 4, 5, 6, 7]}
    assert read(first, batch=2).samples.values.tolist() == [2, 4, 1.5, 3.5, 5.5]
    assert plan(first, 1, second={"b": [4, 5, 6, 7, 8]}, batch=2).n.tolist() == [2, 5]


@pytest.mark.parametrize(
    ("content", "said", "cause"),
    [
        (csv(WIDE[["a", "b"]]), {"batch": 11}, "at most 10"),
        (csv(WIDE[["a", "b"]]), {"batch": 10**15}, "at most 10"),
        (csv(WIDE), {"batch": 2.5}, "whole number"),
        (b"name,mean,sd,n\na,1,1,5\nb,2,1,5", {"batch": 2}, "A summary has no rows"),
        (b"run,a,b\n1,1,5\n,2,7\n2,2,3\n", {"per": "run"}, "Row 3, column 'run' is empty"),
    ],
)
def test_what_cannot_be_averaged_is_refused(content, said, cause):
    with pytest.raises(DataError, match=cause):
        read(content, **said)


@pytest.mark.parametrize(
    ("content", "said", "sentence"),
    [
        (
            b"tier,hits\nx,1\nx,2\ny,3\ny,5\ny,4",
            {},
            "2 values of *tier* on *hits*, 2 to 3 rows each",
        ),
        (b"x,1.5\nx,2\ny,3\ny,5", {}, "2 values of column 1 on column 2, 2 rows each"),
        (csv(WIDE[["a", "b"]]), {"batch": 5}, "2 columns (*a* and *b*), 4 batches of 5 rows each"),
        (
            b"name,mean,sd,n\na,1,1,5\nb,2,1,5",
            {},
            "2 values of *name* on *mean*, each a summary of 5 replications",
        ),
        (
            b"name,rep1,rep2\na,1,2\nb,2,4",
            {},
            "2 values of *name* on *rep1* to *rep2*, 2 columns each",
        ),
        (
            csv(LONG),
            {"system": ["agent", "seed"], "value": "score"},
            "12 combinations of *agent* and *seed* on *score*, 5 rows each",
        ),
        (
            csv(LONG),
            {"where": {"episode": 2}},
            "3 values of *agent* on *score* where *episode* is '2', 4 rows each",
        ),
    ],
)
def test_the_sentence_on_what_was_compared(content, said, sentence):
    parts = read(content, **said).compared.parts
    marked = "".join(f"*{words}*" if is_name else words for words, is_name in parts)
    assert marked == f"Compared {sentence}."
