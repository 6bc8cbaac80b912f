from compute.topics.looks import experiments
from tests.components.teaching.claims.view import settings_of


def lesson_looks(lesson):
    s = settings_of(lesson, "joint")
    found = experiments.survival(s.totals, 0.05, s.looks_method)
    yield "joint", f"with probability {found['single'][1][0]:.3f}"
    yield "joint", f"{found['joint'][0]:.2f}, leaves"
    assert found["split"][1][0] > 0.96
    # Your data says that five looks can nearly triple the risk.
    assert 2.5 < (1 - found["single"][1][0]) / 0.05 < 3
    races = experiments.races(0.05, s.looks_method, s.looks_seed)
    (_, size, cost), (_, once, whole) = (races[way].summary for way in ("joint", "single"))
    yield "race", f"{cost[0]:.0f} replications in place of {whole[0]:,.0f}"
    yield "race", f"{size[0]:.1f} systems in place of {once[0]:.1f}"
