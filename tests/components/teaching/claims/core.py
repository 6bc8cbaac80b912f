"""The claims of the core course, as (step, phrase), recomputed at each step's settings."""

import re
from operator import itemgetter

import numpy as np
import pytest
from scipy import stats

import compute
from components.views.regions.story import TRUE_MEANS
from compute.data.examples import EXAMPLES
from compute.plane.observation import draw_samples
from tests.components.teaching.claims.view import Plane, settings_of

FOUR = ["d1", "d2", "dinf", "dp"]


def story(lesson, step):
    s = settings_of(lesson, step)
    return draw_samples(TRUE_MEANS, s.trio_variances, s.runs, s.sample_seed)


def lesson_start(lesson):
    (first,) = story(lesson, "means")
    yield "means", f"Line {first.argmax() + 1} has the highest sample mean, {first.max():.1f}"
    yield "changes", f"now Line {story(lesson, 'changes')[-1].argmax() + 1} looks best"
    wins = np.mean(story(lesson, "truth").argmax(axis=1) == 0)
    yield "truth", f"truly best, at {max(TRUE_MEANS)} parts. Yet it looks best in only {wins:.0%}"
    assert compute.select(first, [1, 2, 3], 0.05, "dp").tolist() == [True, False, True]
    yield "subset", "keeps Lines 1 and 3"
    alpha = settings_of(lesson, "promise").alpha
    assert compute.select(story(lesson, "promise")[-1], [1, 2, 3], alpha, "dp").sum() == 2
    yield "promise", f"α = {alpha}"
    yield "promise", f"at least {1 - alpha:.0%}"


def lesson_plane(lesson):
    s = settings_of(lesson, "point")
    first = draw_samples(TRUE_MEANS, s.trio_variances, 1, 34)[0].round(1)
    np.testing.assert_allclose(first, s.level - np.array([0, s.x, s.y]))
    yield "point", f"leads System 2 by {s.x}, and trails System 3 by {-s.y}"
    assert compute.select(*Plane(lesson, "level").sample, 0.05, "dp").all()
    yield "level", "keep all three"
    assert compute.select(*Plane(lesson, "seven").sample, 0.05, "dp").tolist() == [1, 1, 0]
    yield "seven", "System 3 is far behind"


def lesson_test(lesson):
    s = settings_of(lesson, "runs")
    runs = draw_samples(s.trio_means, s.trio_variances, s.samples, s.sample_seed)
    assert not compute.select(runs, s.trio_variances, s.alpha, "dp")[:, 0].all()
    yield "runs", "A cross fell outside"
    yield "errors", f"α is {s.alpha}"
    for step in ("level", "lead", "power"):
        yield step, f"with probability {Plane(lesson, step).power('dp'):.3f}"
    yield "map", f"that probability is {1 - s.alpha}"


def lesson_moves(lesson):
    view = Plane(lesson, "four")
    yield "d1", f"That total, {view.index('d1'):.2f}"
    yield "cutoff", f"here {view.cutoff('d1'):.2f}"
    yield "d2", f"is {view.index('d2'):.2f}, against d²’s own cutoff of {view.cutoff('d2'):.2f}"
    yield "dinf", f"each move {view.index('dinf'):.2f} standard errors"
    yield "dp", f"The larger result, {view.index('dp'):.2f}"
    assert view.keepers() == FOUR
    yield "four", "all keep System 1 here"


def lesson_shapes(lesson):
    assert Plane(lesson, "both").sample == Plane(lesson, "corner").sample
    assert Plane(lesson, "corner").keepers() == ["dinf", "dp"]
    yield "corner", "Only d<sup>∞</sup> and d<sup>P</sup> keep it"
    assert Plane(lesson, "side").keepers() == ["d1"]
    yield "side", "only d¹ keeps it"


def lesson_noise(lesson):
    before, after = Plane(lesson, "variance"), Plane(lesson, "protects")
    assert (before.keepers(), after.keepers()) == ([], FOUR)
    assert after.settings.before.trio_variances == before.variances
    yield "variance", "every method screens it out"
    yield "raise", f"index is {before.index('dp'):.2f}"
    yield "protects", f"With a variance of {after.settings.v1:g}, all four keep it"
    assert np.ptp(after.boundary("d1")[:3, 0]) == 0
    yield "protects", "cut corner has gone"
    yield "protects", f"falls to {after.index('dp'):.2f}"


def lesson_cutoffs(lesson):
    tightest = Plane(lesson, "tightest")
    yield "tightest", f"With α = {tightest.settings.alpha} that is {tightest.cutoff('d2'):.2f}"
    uniform = Plane(lesson, "uniform")
    yield "uniform", f"Leave {stats.chi2.sf(uniform.cutoff('d2'), 3):.2f} in"
    yield "uniform", f"cutoff, {uniform.cutoff('d2'):.2f}"
    yield "uniform", f"probability only {1 - uniform.power('d2'):.3f}"
    low, high = (Plane(lesson, step).power("d2") for step in ("cost", "price"))
    assert high > 2 * low
    yield "cost", f"with probability {low:.3f}"
    yield "price", f"more than doubles, to {high:.3f}"


def lesson_classics(lesson):
    equal, gap, unequal = (Plane(lesson, step) for step in ("same", "esttb", "unequal"))
    for method in ("dinf", "dp"):
        np.testing.assert_allclose(equal.boundary("gupta"), equal.boundary(method))
    yield "same", f"with the cutoff {equal.cutoff('dp'):.2f}"
    yield "esttb", f"cutoff, {gap.cutoff('esttb'):.2f}"
    assert gap.keepers() == ["esttb"]
    yield "esttb", "only ESTTB keeps it"
    assert "gupta" not in unequal.settings.drawn
    apart = np.abs(unequal.boundary("dp") - unequal.boundary("dinf")).max()
    left, right, _, _ = unequal.settings.frame
    assert apart > (right - left) / 10
    yield "unequal", "d<sup>∞</sup> and d<sup>P</sup> no longer coincide"


def lesson_bayes(lesson):
    view = Plane(lesson, "sum")
    assert view.keepers([*FOUR, "bayes"]) == FOUR
    yield "sum", f"is {view.posterior[0]:.3f}"
    yield "sum", f"already make {view.posterior[1:].sum():.3f}, so System 1 is screened out"
    yield "promise", f"α = {view.settings.alpha}"
    yield "short", f"with probability {Plane(lesson, 'short').power('bayes'):.3f}"
    yield "why", f"lost with probability {1 - Plane(lesson, 'why').power('bayes'):.3f}"


def lesson_corners(lesson):
    before, after = Plane(lesson, "worse"), Plane(lesson, "dropped")
    assert (before.keepers(), after.keepers()) == (["bayes"], [])
    assert after.posterior[0] > before.posterior[0]
    yield "worse", f"probability, {before.posterior[1]:.3f}, is not enough"
    yield "dropped", f"reaches {after.posterior[1]:.3f}"


def lesson_kin(lesson):
    yield "integrate", f"p₁, {Plane(lesson, 'integrate').posterior[0]:.3f}"


def experiment(lesson, step):
    s = settings_of(lesson, step)
    return compute.run_experiment(
        *s.systems(), s.alpha, s.reps, s.seed, methods=s.methods, correlation=s.rho
    )


def lesson_twenty(lesson):
    result, variances = experiment(lesson, "size"), settings_of(lesson, "instance").systems()[1]
    assert result["dp"].inclusion[8] > result["dp"].inclusion[7]
    yield "instance", f"System {np.argmax(variances) + 1} is the noisiest, and is kept more often"
    assert all(9 < result[method].mean_size < 11 for method in FOUR)
    yield "bayes", "about half"
    bayes = result["bayes"]
    yield "size", f"{bayes.mean_size:.1f} on average"
    yield "size", f"only {bayes.inclusion[0]:.0%} of runs"
    yield "size", f"exceed {int(100 * min(result[method].inclusion[0] for method in FOUR))}%"
    tied = experiment(lesson, "tied")
    assert tied["bayes"].inclusion.max() < 0.75
    (share,) = {f"{tied[method].inclusion.mean():.0%}" for method in FOUR}
    yield "tied", f"in {share} of runs"


def lesson_draw(lesson):
    yield "valid", f"reach {1 - settings_of(lesson, 'valid').alpha}"
    yield "beat", f"with probability {Plane(lesson, 'beat').power('d2'):.3f}"


def compared(lesson, step):
    """Return each problem's mean sizes, fewest first."""
    s, found = settings_of(lesson, step), {}
    for name, systems in s.compared().items():
        results = compute.run_experiment(*systems, s.alpha, methods=s.methods)
        found[name] = dict(
            sorted(((m, r.mean_size) for m, r in results.items()), key=itemgetter(1))
        )
    return found


def lesson_best(lesson):
    floor = compute.inclusion_floor(*settings_of(lesson, "floor").systems(), 0.05)
    yield "floor", f"come to {floor.sum():.1f} systems"
    means = [[0, a, b] for a in np.linspace(-4, 10, 29) for b in np.linspace(0.5, 10, 20)]
    kept = compute.inclusion_probability(means, [1, 2, 3], 0.05, "d2")
    waste = (kept - compute.inclusion_floor(means, [1, 2, 3], 0.05))[:, 0].max()
    yield "waste", f"by up to {waste:.2f}"
    assert Plane(lesson, "adaptive").keepers() == ["d2"]
    assert Plane(lesson, "notch").keepers() == ["adaptive"]
    x, y = map(float, re.search(r"x=(.*)&y=(.*)\)", lesson.steps["notch"].text).groups())
    before = Plane(lesson, "notch").settings
    assert x - before.x == pytest.approx(y - before.y)
    assert x > before.x
    assert not compute.select([0, -x, -y], [1, 2, 3], 0.05, "adaptive")[0]
    hopeless, crowd = Plane(lesson, "hopeless"), Plane(lesson, "crowd")
    three = Plane(lesson, "hopeless", rivals=0)
    assert (three.keepers(), hopeless.keepers()) == ([], FOUR)
    assert [hopeless.index(one) for one in FOUR] == pytest.approx([*map(three.index, FOUR)])
    assert hopeless.far_left("adaptive") == pytest.approx(three.far_left("adaptive"), abs=0.01)
    assert crowd.keepers() == ["d1", "dinf", "dp"]
    moved = [crowd.far_left(one) - hopeless.far_left(one) for one in FOUR]
    assert min(moved[:2]) > 0.5
    assert moved[2:] == pytest.approx([0, 0], abs=1e-3)
    sizes = compared(lesson, "when")
    yield "question", f"keeps {sizes['paper']['adaptive']:.1f} on average"
    winners = [next(iter(found)) for found in sizes.values()]
    assert winners == ["adaptive", "adaptive", "adaptive", "dinf", "d2", "d1"]


def lesson_summary(lesson):
    winners = {name: next(iter(sizes)) for name, sizes in compared(lesson, "known").items()}
    assert winners == {"apart": "adaptive", "noisy": "dinf", "tied": "d2", "laggards": "d1"}
    yield "known", "d², or d¹ if the rest are quiet"


def lesson_common(lesson):
    yield "cancels", f"with probability {Plane(lesson, 'cancels').power('dp'):.3f}"
    view = Plane(lesson, "dp")
    assert view.keepers(["d1", "d2", "dp"]) == ["dp"]
    yield "dp", f"At ρ = {view.settings.rho}"
    yield "dp", f"the index is larger: {view.index('dp'):.2f}"
    yield "d2", f"the index is {view.index('d2'):.2f}, and System 1 is screened out"
    yield "d1", f"stays at {compute.indices(*view.sample, 'd1')[0]:.2f}"
    yield "d1", f"here to {view.cutoff('d1'):.2f}"
    before, after = (experiment(lesson, step) for step in ("twenty", "halves"))
    sizes = [round(found[method].mean_size) for found in (before, after) for method in found]
    assert sizes == [10, 11, 5, 11]
    yield "halves", f"At ρ = {settings_of(lesson, 'halves').rho}, d<sup>P</sup> keeps about five"
    orders = EXAMPLES[settings_of(lesson, "paired").source]().encode()
    assert [compute.screen(orders, method).kept.sum() for method in ("paired", "esttb")] == [2, 6]
    yield "paired", "keeps two systems, where ESTTB keeps all six"
