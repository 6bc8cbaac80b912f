"""The right choice of every question, worked out at the settings of the step that reveals it."""

import numpy as np
from scipy import stats

import compute
from compute.plane.observation import draw_samples
from tests.components.teaching.claims import core
from tests.components.teaching.claims.view import Plane, settings_of

PAIR = {("d1", "d2"): "d¹ and d²", ("dinf", "dp"): "d<sup>∞</sup> and d<sup>P</sup>"}


def nearest(value, choices):
    return choices[min(choices, key=lambda one: abs(one - value))]


def start_again(lesson):
    return "Yes, it must" if core.story(lesson, "changes")[-1].argmax() == 2 else "Perhaps not"


def test_errors(lesson):
    excess = round(1 - Plane(lesson, "level").power("dp") - 0.05, 6)
    return ["In exactly α of runs", "More often than α", "Less often than α"][int(np.sign(excess))]


def shapes_path(lesson):
    steps = np.diff(Plane(lesson, "slide").boundary("d2"), axis=0)
    is_straight = np.isclose(steps, 0, atol=1e-9).any(axis=1)
    if is_straight.all():
        return "A right angle"
    return "Two lines, joined by an arc" if is_straight[[0, -1]].all() else "An ellipse"


def shapes_both(lesson):
    return PAIR[tuple(Plane(lesson, "corner").keepers())]


def noise_raise(lesson):
    before, after = (Plane(lesson, step) for step in ("raise", "protects"))
    slack = [view.cutoff("dp") - view.index("dp") for view in (before, after)]
    return "Harder" if slack[1] > slack[0] else "Easier"


def classics_familiar(lesson):
    view = Plane(lesson, "same")
    runs = draw_samples((0, 0, 0), view.variances, 5000, 0)
    kept = {m: compute.select(runs, view.variances, 0.05, m) for m in (*core.FOUR, "gupta")}
    (odd,) = (m for m in core.FOUR if (kept[m] != kept["gupta"]).any())
    return {"d1": "d¹", "d2": "d²"}[odd]


def bayes_promise(lesson):
    return "Yes" if Plane(lesson, "short").power("bayes") >= 0.95 else "No"


def corners_worse(lesson):
    is_kept = Plane(lesson, "dropped").keepers()
    return "No, it can only help" if is_kept else "Yes, it can be screened out"


def kin_curves(lesson):
    view = Plane(lesson, "integrate")
    s = view.settings
    bell = stats.multivariate_normal([s.x, s.y], s.v1 + np.diag([s.v2, s.v3]))
    edge = np.linspace(0, 5, 5001)
    heights = bell.logpdf(np.r_[np.c_[edge, 0 * edge], np.c_[0 * edge, edge]])
    top = 2 * (bell.logpdf([s.x, s.y]) - heights.max())
    volume = stats.multivariate_normal(-bell.mean, bell.cov, seed=0).cdf([0, 0])
    is_kin = np.allclose([top, volume], [view.index("d2"), view.posterior[0]], atol=1e-3)
    return "They read the same bell" if is_kin else "Nothing: it is chance"


def twenty_bayes(lesson):
    result = core.experiment(lesson, "size")
    ratio = result["bayes"].mean_size / result["dp"].mean_size
    return nearest(ratio, {0.7: "Fewer", 1: "About as many", 1.3: "More"})


def best_question(lesson):
    return "Yes" if next(iter(core.compared(lesson, "when")["tied"])) == "adaptive" else "No"


def summary_idea(lesson):
    kept = compute.inclusion_probability([0, 0, 0], [1, 2, 3], 0.05, "dp")
    runs = draw_samples((0, 0, 0), (1, 2, 3), 2000, 0)
    subsets = compute.select(runs, [1, 2, 3], 0.05, "dp")
    sure = (compute.posterior_pcs(runs, [1, 2, 3]) * subsets)[subsets.sum(axis=1) == 2]
    holds = {
        "Each is probably the best": (sure > 0.5).sum(axis=1).min() == 2,
        "This subset holds the best with probability 1 − α": np.allclose(sure.sum(axis=1), 0.95),
        "The method keeps the best in at least 1 − α of runs": kept.min() >= 0.95 - 1e-9,
    }
    (right,) = (words for words, is_true in holds.items() if is_true)
    return right


def common_cloud(lesson):
    def spread(step):
        s = settings_of(lesson, step)
        return np.diff(draw_samples(s.trio_means, s.trio_variances, 2000, 0, s.rho)).std()

    return nearest(spread("cancels") / spread("cloud"), {0.8: "Shrink", 1: "Stay the same"})


def common_twenty(lesson):
    before, after = (core.experiment(lesson, step) for step in ("twenty", "halves"))
    fewer = tuple(m for m in after if after[m].mean_size < 0.9 * before[m].mean_size)
    return {("dp",): "Only d<sup>P</sup> keeps fewer", (): "Neither changes"}[fewer]


# A topic's answer rests on a number in the next step, which its own claims recompute.
def said(lesson, step, before):
    number = " ".join(lesson.steps[step].text.split()).partition(before)[2].split()[0].rstrip(".,:")
    return float(number.replace(",", "").rstrip("%")) / (100 if "%" in number else 1)


def estimated_survive(lesson):
    choices = {0.95: "As promised", 0.9: "In nine runs of ten", 0.6: "In six runs of ten"}
    return nearest(said(lesson, "collapse", "sinks to"), choices)


def skew_survive(lesson):
    choices = {0.95: "As promised", 0.8: "In four runs of five", 0.4: "In under half"}
    return nearest(said(lesson, "collapse", "falls to"), choices)


def cap_price(lesson):
    ratio = said(lesson, "cost", "as many:") / said(lesson, "cost", "against")
    choices = {1: "About as many as before", 2: "Nearly twice as many", 10: "Ten times as many"}
    return nearest(ratio, choices)


def memory_promise(lesson):
    return "Yes" if said(lesson, "broken", "in only") >= 0.95 else "No"


def reuse_promise(lesson):
    return "Yes" if said(lesson, "often", "it is only") >= 0.95 else "No"


def good_enough(lesson):
    return "None" if said(lesson, "assured", "there it is") >= 0.95 else "A thin strip"


def good_free(lesson):
    return "Yes" if said(lesson, "fails", "is only") >= 0.95 else "No"


def stop_right(lesson):
    return "Yes" if said(lesson, "average", "Only in") >= 0.95 else "No"


def bounds_waste(lesson):
    choices = {1: "A hundredth", 100 / 7: "A seventh", 50: "Half"}
    return nearest(said(lesson, "saved", "On average,"), choices)


def looks_survive(lesson):
    choices = {0.95: "As often as it passes one", 6 / 7: "In about six runs of seven"}
    return nearest(
        said(lesson, "joint", "probability"), choices | {0.75: "In about three runs of four"}
    )
