"""The claims of the first lessons, recomputed at the settings that each sets up."""

import numpy as np

import compute
from components.page import links
from components.page.registry import VIEWS
from compute.plane.observation import ball

FOUR = ["d1", "d2", "dinf", "dp"]


class View:
    """A lesson's view, after following some of the links in its text."""

    def __init__(self, lesson, *followed):
        assert all(f"](?{link})" in lesson.question + lesson.answer for link in followed)
        texts = {}
        for link in (lesson.view, *followed):
            texts |= links.read(link)[0]
        self.settings = VIEWS[texts["tab"]].settings(**texts)

    @property
    def sample(self):
        return [0, -self.settings.x, -self.settings.y], self.settings.trio_variances

    def keepers(self):
        rules = self.settings
        return [
            m for m in rules.drawn if compute.select(*self.sample, rules.alpha, m, rules.rule)[0]
        ]

    def index(self, method):
        return compute.indices(*self.sample, method)[0]

    def cutoff(self, method):
        rules = self.settings
        return compute.cutoffs(rules.trio_variances, rules.alpha, method, rules.rule)[0]

    def power(self, method):
        rules = self.settings
        return compute.inclusion_probability(
            rules.trio_means, rules.trio_variances, rules.alpha, method, rules.rule
        )[0]

    def boundary(self, method):
        return compute.boundary(self.settings.trio_variances, self.settings.alpha, method)


def lesson_test(lesson):
    yield f"probability {1 - View(lesson).power('dp'):.2f}, which is α"
    yield f"lead of 1, the error falls to {1 - View(lesson, 'mu1=1').power('dp'):.3f}"


def lesson_shapes(lesson):
    assert View(lesson).keepers() == ["dinf", "dp"]
    yield "Only d<sup>∞</sup> and d<sup>P</sup>."
    assert View(lesson, "x=-3.7&y=1").keepers() == ["d1"]
    yield "only d¹ keeps it"


def lesson_noise(lesson):
    before, after = View(lesson), View(lesson, "v1=6")
    assert (before.settings.point, before.keepers(), after.keepers()) == ((-4, -4), [], FOUR)
    yield "trails both rivals by 4, and every method screens it out"
    yield "All four now keep it"
    yield f"from {before.index('dp'):.2f} to {after.index('dp'):.2f}"


def lesson_cutoffs(lesson):
    uniform, tightest = View(lesson, "rule=uniform"), View(lesson)
    yield f"{uniform.cutoff('d2'):.2f} in place of {tightest.cutoff('d2'):.2f}"
    yield f"{uniform.power('d2'):.3f} where {tightest.power('d2'):.2f} was asked"
    uniform, tightest = (View(lesson, "mu2=4&mu3=4", f"rule={r}") for r in ("uniform", "tightest"))
    yield f"{uniform.power('d2'):.3f}, against {tightest.power('d2'):.3f}"


def lesson_classics(lesson):
    equal, unequal = View(lesson), View(lesson, "v2=0.3&v3=1.5")
    assert len({tuple(equal.boundary(m)[1].round(8)) for m in equal.settings.drawn}) == 2
    yield "Two."
    np.testing.assert_allclose(equal.boundary("gupta"), equal.boundary("dinf"))
    yield f"with cutoff {equal.cutoff('dp'):.3f}"
    yield f"looser cutoff {equal.cutoff('esttb'):.3f}"
    assert equal.keepers() == ["esttb"]
    yield "only ESTTB keeps it"
    assert "gupta" not in unequal.settings.drawn
    assert np.abs(unequal.boundary("dp") - unequal.boundary("dinf")).max() > 0.03


def lesson_corners(lesson):
    before, after = View(lesson), View(lesson, "picture=regions&y=2")
    assert (before.keepers(), after.keepers()) == (["d2", "bayes"], ["d2"])
    yield "Bayes drops it"
    first, second = (compute.posterior_pcs(*view.sample)[1] for view in (before, after))
    yield f"from {first:.3f} to {second:.3f}, enough to pass {1 - after.settings.alpha} alone"
    yield f"with probability {before.power('bayes'):.3f}"


def lesson_kin(lesson):
    view = View(lesson)
    yield f"and gets {compute.posterior_pcs(*view.sample)[0]:.3f}"
    x, v = view.sample
    pooled = np.average(x[:2], weights=1 / np.array(v[:2]))
    np.testing.assert_allclose(ball(view.settings.point, v, "d2").nearest, [0, pooled - x[2]])
    yield f"ahead of System 3 by {pooled - x[2]:.2f}, at a cost of {view.index('d2'):.2f}"


def lesson_twenty(lesson):
    settings = View(lesson).settings
    result = compute.run_experiment(
        *settings.systems(), settings.alpha, settings.reps, settings.seed
    )
    sizes = sorted(FOUR, key=lambda method: result[method].mean_size)
    assert (sizes[0], sizes[-1]) == ("dinf", "d1")
    yield f"{result['dinf'].mean_size:.1f} for d<sup>∞</sup> to {result['d1'].mean_size:.1f} for d¹"
    yield f"over {int(100 * min(result[method].inclusion[0] for method in FOUR))}% of runs"
    bayes = result["bayes"]
    yield f"only {bayes.mean_size:.1f}, but holds the best in {bayes.inclusion[0]:.0%} of runs"
    yield f"short of {1 - settings.alpha:.0%}"
