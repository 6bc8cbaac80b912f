import json
import re

import numpy as np
import pytest

from components.kit.methods import offered
from components.kit.spreadsheet import to_csv
from components.views.regions.settings import MODES, PICTURES, RegionSettings
from components.views.regions.view import REGIONS


@pytest.mark.slow
@pytest.mark.parametrize("picture", PICTURES)
def test_extreme_settings_draw_finite_numbers_and_settle_after_one_refit(picture):
    rng = np.random.default_rng(0)
    for _ in range(120 if picture == "regions" else 25):
        choices = {
            **dict.fromkeys(["v1", "v2", "v3"], (1e-6, 0.1, 1, 10, 1e6)),
            **dict.fromkeys(["x", "y", "mu2"], (-1e6, -3, -1e-9, 0, 2)),
            **dict.fromkeys(["shade", "method", "versus"], offered()),
            "minus": ("none", "none", "bayes", "gupta", "floor"),
            "p": (1, 1.0001, 1.3, 2, 7, 1e9, "∞"),
            "methods": ("", "gupta", ",".join(offered()), ",".join(offered())),
            "alpha": (0.001, 1 / 3, 0.5),
            "rho": (0, 0, 0.5, 0.95),
            "rule": ("tightest", "uniform"),
            "show": list(MODES),
            "samples": (0, 1, 50),
            "why": ("all", "all", "index", "boundary", "means"),
            "slide": (0, 0, 1e-9, 40, 100),
            "runs": (1, 30),
            "zoom": ("", "", "50,50.001,-9,-8"),
        }
        texts = {name: str(rng.choice(values)) for name, values in choices.items()}
        refit = REGIONS.draw(RegionSettings(picture=picture, **texts)).refit
        drawn = REGIONS.draw(RegionSettings(picture=picture, **texts | refit))
        assert drawn.refit == {}, texts
        json.dumps([drawn.figure, drawn.handle], allow_nan=False)
        assert not re.search(r"\b(nan|inf)\b", drawn.readout + to_csv(drawn.rows())), texts
