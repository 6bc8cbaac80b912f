"""The topic on skewed outputs: its controls, and its way to each picture."""

from collections.abc import Iterator
from functools import partial

from components.hosting.jobs import jobs
from components.kit.controls import Form, Section
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.view import Picture, View
from components.views.topics.estimated.view import curve_rows
from components.views.topics.parts import whole_picture
from components.views.topics.skew import figures
from components.views.topics.skew.settings import PARTS, PICTURES, SIZES, SkewSettings
from compute.support.intervals import margin
from compute.topics import skew

HERE = "tab=skew"
ALPHA = 0.05
SKEWS = (0, 0.5, 1, 2, 4, 6)


def _samples(s: SkewSettings) -> Picture:
    found = skew.short_samples(s.skew_n, s.skewness, s.skew_seed)
    context = {"s": s, "found": found, "margin": partial(margin, trials=found.count)}

    def rows() -> Iterator[Row]:
        yield "sample", "wait"
        for at, sample in enumerate(figures.MEAN_WAIT + figures.WAIT_SD * found.samples, start=1):
            yield from ((at, wait) for wait in sample.tolist())

    lesson = "Those with no long wait have low, narrow intervals." if s.tail else "All are normal."
    return Picture(
        figures.samples(found),
        f"Short samples of one queue. {lesson}",
        render("views/topics/skew/samples.html", **context),
        rows,
        headline=render("views/topics/skew/finding.html", **context),
        caption=f"α = {ALPHA} · n = {s.skew_n} · skewness {s.skewness:g} · seed {s.skew_seed}",
    )


def _best_kept(s: SkewSettings) -> Picture:
    by_size = s.skew_picture == "size"
    across = SIZES if by_size else SKEWS
    cases = tuple((int(at), s.skewness) if by_size else (s.skew_n, at) for at in across)
    found = jobs.result(skew.best_kept, cases, ALPHA, s.skew_seed)
    curves = {
        rule: one for rule, one in found.items() if s.draws(rule) and (by_size or rule != "batched")
    }
    held = f"Rivals of skewness {s.skewness:g}" if by_size else f"{s.skew_n} replications of each"
    context = {"s": s, "curves": curves, "across": across, "looks": figures.LOOKS}
    lesson = "Skewed rivals take ESTTB below its promise." if s.tail else "The rivals are normal."
    return Picture(
        figures.best_kept(across, curves, ALPHA, held, by_size=by_size),
        f"The probability of keeping the best. {lesson}",
        render("views/topics/skew/kept.html", files=skew.FILES, **context),
        partial(curve_rows, ("n" if by_size else "skewness", "best_kept"), across, curves),
        headline=render("views/topics/skew/finding.html", **context),
        caption=f"α = {ALPHA} · {skew.SYSTEMS} systems, equal true means<br>"
        f"{skew.FILES:,} runs, with 95% margins · seed {s.skew_seed}",
    )


def _draw(s: SkewSettings) -> Picture:
    return _samples(s) if s.skew_picture == "samples" else _best_kept(s)


def _controls(form: Form) -> list[Section]:
    skews = [step / 2 for step in range(13)]
    sliders = [
        form.slider(
            "skew_n", "Replications", "Replications", list(SIZES), "skew_picture=samples,skew"
        ),
        form.slider("skewness", "Skewness", "Skewness", skews, "skew_picture=samples,size"),
    ]
    seed = form.redraw("skew_seed")
    return [
        Section(5, None, HERE, [form.menu("skew_picture", "Picture", PICTURES, wide=True)]),
        whole_picture(HERE, "skew_draw", list(PARTS)),
        Section(10, "Data", HERE, sliders),
        Section(30, "Simulation", HERE, [seed]),
    ]


VIEW = View(
    "skew",
    "What if the outputs are skewed?",
    SkewSettings,
    _draw,
    _controls,
    summary="A long bad tail, as waiting times have, flatters a short sample. What mends that?",
)
