import json

import pytest

from compute.data.reading import DataError, read

RUNS = {"oak": [3.1, 3.4, 2.9], "elm": [4.2, 4.0, 4.5]}
FLAT = [{"tree": name, "height": x} for name, own in RUNS.items() for x in own]
SHAPES = {
    "lists": RUNS,
    "lists beside a title": {"title": "Trees", **RUNS},
    "wrapped": {"meta": {"cpu": [{"cores": 2}]}, "results": RUNS},
    "records": FLAT,
    "columns": {key: [one[key] for one in FLAT] for key in FLAT[0]},
    "pandas' columns": {key: {str(i): one[key] for i, one in enumerate(FLAT)} for key in FLAT[0]},
    "pandas' split": {"columns": [*FLAT[0]], "data": [[*one.values()] for one in FLAT]},
    "rows": [[*FLAT[0]], *([*one.values()] for one in FLAT)],
    "records with lists": {
        "results": [
            {"command": name, "mean": 1.5, "system": own[0] / 9, "values": own, "codes": [0, 0, 0]}
            for name, own in RUNS.items()
        ]
    },
    "nested lists": [
        {"name": name, "stats": {"max": 9, "data": own}} for name, own in RUNS.items()
    ],
    "forks, beside an interval": [
        {"name": name, "scoreConfidence": sorted(own)[::2], "raw": [[x, x] for x in own]}
        for name, own in RUNS.items()
    ],
    "named records": {name: {"heights": own, "plot": 3} for name, own in RUNS.items()},
    "named runs": {name: [{"height": x} for x in own] for name, own in RUNS.items()},
    "records with runs": [
        {"name": name, "runs": [{"seed": i, "height": x} for i, x in enumerate(own)]}
        for name, own in RUNS.items()
    ],
}


def found(text, **options):
    reading = read(text.encode(), **options)
    assert reading.doubts == ()
    return {name: own.tolist() for name, own in reading.samples.by_name().items()}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("indent", [None, 2])
def test_each_shape_gives_the_same_samples(shape, indent):
    assert found(json.dumps(SHAPES[shape], indent=indent)) == RUNS


def test_a_record_to_a_line_a_summary_and_what_is_missing():
    assert found("\n".join(map(json.dumps, FLAT))) == RUNS
    assert found(f"```json\n// Heights\n{json.dumps(RUNS)}\n```") == RUNS
    summary = read(b'{"a": {"mean": 2.5, "sd": 1.5, "n": 9}, "b": {"mean": 4, "sd": 1, "n": 7}}')
    assert (summary.samples.names, summary.samples.n.tolist()) == (("a", "b"), [9, 7])
    ragged = read(b'{"a": [1.5, null, 2.5, 3.1], "b": [4.5, 1.2]}')
    assert (ragged.samples.n.tolist(), ragged.missing) == ([3, 2], 1)
    assert read(b'{"\\ud800": [1.5, 2], "b": [4.5, 1]}').samples.names == ("\ufffd", "b")


def test_several_tables_or_lists_are_a_question():
    both = json.dumps({"spring": RUNS, "log": FLAT})
    with pytest.raises(DataError, match="2 tables") as asked:
        read(both.encode())
    assert [found(both, **fix) for fix in asked.value.fixes] == [RUNS, RUNS]
    two = json.dumps([{"name": k, "a": own, "b": own[::-1]} for k, own in RUNS.items()])
    with pytest.raises(DataError, match=r"Choose the value column: 'a' \(3.1, .*'b'"):
        read(two.encode())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[" * 100_000, "deeper than the limit of 20"),
        ('{"a":' * 21 + "1" + "}" * 21, "deeper than the limit of 20"),
        ('{"a": [1, 2],\n "b": [3, 4', "line 2"),
        ('{"a": [1, 2], "a": [3, 4]}', "'a' twice"),
        ("[[1, 2], [3, 4]]", "no table of named results"),
        ("[1.5, 2]\n[3, 4]\n", "no table of named results"),
        ('{"a": [1, 2], "b": [3, 4], "c": []}', "'c' needs a flat list"),
        ('{"a": [1.5, 2], "b": [3, 1e999]}', "infinite"),
        (json.dumps([{f"k{i}": i} for i in range(2000)]), "nearly empty"),
    ],
    ids=lambda given: given[:20],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(DataError, match=cause):
        read(text.encode())
