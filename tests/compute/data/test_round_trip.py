"""Random samples, written in every layout and spelling, come back whole, or the reader asks."""

import csv
import io

import numpy as np
import pytest
from scipy import stats

from compute.data.reading import DataError, read

NAME_SETS = (["Base", "Fast lane", "Café", "Two tills", "Night"], ["2", "4", "8", "16", "32"])


def wide(names, x, pick):
    rows = [list(names), *x.tolist()]
    if pick([True, False]):
        rows = [
            [label, *row]
            for label, row in zip(["Run", *map(str, range(1, len(x) + 1))], rows, strict=True)
        ]
        closing = [["Media", *x.mean(axis=0)], ["Desv.", *x.std(axis=0, ddof=1)]]
        rows += pick([[], closing, [[], *closing]])
    return rows


def long(names, x, pick):
    cells = [(j, i) for j in range(len(names)) for i in range(len(x))]
    cells.sort(key=pick([lambda cell: cell, lambda cell: cell[::-1]]))
    rows = [[pick(["policy", "Scenario", "tills"]), "rep", "wait"]]
    rows += [[names[j], str(i + 1), x[i, j]] for j, i in cells]
    return pick([rows, [row[::2] for row in rows], [row[::-1] for row in rows]])


def by_row(names, x, pick):
    stem = pick(["rep{}", "Run {}", "seed_{}", "split{}_score", "day {}"])
    rows = [[pick(["policy", "tills"]), *(stem.format(i + 1) for i in range(len(x))), "Average"]]
    rows += [[name, *own, own.mean()] for name, own in zip(names, x.T, strict=True)]
    return pick([rows, [row[:-1] for row in rows]])


def summary(names, x, pick):
    n, sd = len(x), x.std(axis=0, ddof=1)
    spreads = {"sd": sd, "variance": sd**2, "se": sd / n**0.5}
    spreads["95% half width"] = stats.t.ppf(0.975, n - 1) * spreads["se"]
    kind = pick(list(spreads))
    body = [
        [name, *row, str(n)]
        for name, *row in zip(names, x.mean(axis=0), spreads[kind], strict=True)
    ]
    heads = [
        [["policy", "mean", kind, "n"]],
        [["tills", "wait_mean", f"wait_{kind}", "reps"]],
        [["", "wait", "", ""], ["policy", "mean", kind, "count"]],
    ]
    turned = [list(row) for row in zip(["", "mean", kind, "count"], *body, strict=True)]
    return pick([*([*head, *body] for head in heads), turned])


def paired_up(names, x, pick):
    form = pick(["{:.6f} ± {:.6f}", "{:.6f} ({:.6f})", "{:.6f}+/-{:.6f}"])
    cells = [form.format(own.mean(), own.std(ddof=1)) for own in x.T]
    return [
        ["policy", "wait", "n"],
        *([*row, str(len(x))] for row in zip(names, cells, strict=True)),
    ]


def written(rows, pick):
    delimiter, mark = pick([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")])
    spelled = [
        [
            c if isinstance(c, str) else f"{c:.8f}".rstrip("0").rstrip(".").replace(".", mark)
            for c in row
        ]
        for row in rows
    ]
    out = io.StringIO()
    quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        out, delimiter=delimiter, quoting=quoting, lineterminator=pick(["\n", "\r\n"])
    ).writerows(spelled)
    title = pick(["", "", "Checkout study\n\n"])
    return (title + out.getvalue()).encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.slow
@pytest.mark.parametrize("layout", [wide, long, by_row, summary, paired_up])
def test_the_reader_returns_the_samples_or_asks(layout):
    rng, asked = np.random.default_rng(0), 0

    def pick(options):
        return options[rng.integers(len(options))]

    def is_right(samples):
        if (list(samples.names), samples.n.tolist()) != (names, [len(x)] * len(names)):
            return False
        spread = np.allclose(samples.variance, x.var(axis=0, ddof=1), rtol=1e-3)
        return spread and np.allclose(samples.mean, x.mean(axis=0), rtol=1e-5)

    def answered(text, options, depth=0):
        try:
            return is_right(read(text, **options).samples)
        except DataError as error:
            return depth < 3 and any(
                answered(text, options | fix, depth + 1) for fix in error.fixes
            )

    for _ in range(120):
        names = pick(NAME_SETS)[: rng.integers(2, 6)]
        x = rng.normal(rng.uniform(40, 60, len(names)), 4, (rng.integers(4, 12), len(names)))
        x = x.round(pick([1, 2, 4]))
        text = written(layout(names, x, pick), pick)
        try:
            assert is_right(read(text).samples), text
        except DataError:
            asked += 1
            assert answered(text, {}), text
    assert asked < 40
