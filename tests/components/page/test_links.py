import re

import pytest
from flask import Flask

from components.page import links
from components.page.registry import DEFAULTS, UNLINKED, VIEWS
from tests.harness import ROOT

# Links as people have stored them, with what each must mean. Add to these; never edit one.
STORED = {
    "": {"trio_variances": (1, 2, 3), "alpha": 0.05, "point": (-2.4, -2.9), "focus": "d2"},
    "alpha=0.1&methods=d1,bayes&rule=uniform&v1=0.25&show=why&x=-1.5&y=2&shade=d1&zoom=-3,1,-1,3": {
        "drawn": ("d1", "bayes"),
        "rule": "uniform",
        "trio_variances": (0.25, 2, 3),
        "show": "why",
        "point": (-1.5, 2),
        "frame": (-3, 1, -1, 3),
    },
    "format=1&picture=power&method=bayes&minus=dinf&mu2=2&mu3=1&axes=-9,4,-9,4&lesson=corners": {
        "drawn": ("bayes", "dinf"),
        "trio_means": (0, 2, 1),
        "frame": (-9, 4, -9, 4),
    },
    "picture=disagreement&versus=esttb&samples=101&sample_seed=3": {
        "drawn": ("d2", "esttb"),
        "samples": 101,
    },
    "tab=size&instance=typed&n=4&means=1,2.5,1e3&variances=4,8,2&reps=500&seed=9": {
        "means": (1, 2.5, 1000),
        "variances": (4, 8, 2),
        "n": 4,
        "reps": 500,
        "seed": 9,
    },
    "tab=inclusion&instance=slippage&k=7&gap=0.5&spread=equal&draw=12": {
        "k": 7,
        "gap": 0.5,
        "draw": 12,
    },
    "x=-3.8&v1=0.06&name1=Night+shift&name2=A%26B&name3=3&unit=-10.2": {
        "name1": "Night shift",
        "name2": "A&B",
        "unit": -10.2,
    },
    "tab=data&source=orders&data_method=paired&data_alpha=0.1"
    "&better=smaller&known=yes&panel=cap&data_m=3": {
        "source": "orders",
        "data_method": "paired",
        "data_alpha": 0.1,
        "data_m": 3,
    },
    "tab=data&panel=stop&data_delta=2&data_beta=0.5&known=yes&sigma2=4": {
        "data_delta": 2,
        "data_beta": 0.5,
        "given_variances": (4,),
    },
    "tab=compare&methods=adaptive,pnorm&p=%E2%88%9E&mine=yes&instance=laggards&only=tied&floor=": {
        "methods": ("adaptive", "pnorm"),
        "p": float("inf"),
        "only": ("tied",),
        "floor": (),
    },
    "rivals=17&lead=-3&rival_variance=4&v3=6&pin=alpha:0.1;rivals:2": {
        "variances": (1, 2, 6, *[4] * 17),
        "leads": (-3,) * 17,
    },
    "tab=size&size_picture=overlaid&run_pin=alpha:0.1;k:5&ranges=x:1,8;y:0.5,1": {
        "size_picture": "overlaid",
        "run_pin": "alpha:0.1;k:5",
    },
    "tab=compare&mine=yes&problem=instance:typed;means:0,1,2": {
        "problem": "instance:typed;means:0,1,2"
    },
    "rho=0.9&methods=dp,esttb": {"rho": 0.9},
    "lesson=shapes&step=slide&alpha=0.1": {"alpha": 0.1, "has_ball": True},
    "picture=story&runs=7&story=truth&level=100&heights=95,105&slide=20&why=index": {
        "runs": 7,
        "level": 100,
        "slide": 20,
    },
    "tab=restricted&cap_picture=correlated&cap_phi=0.5&lesson=cap": {
        "cap_picture": "correlated",
        "cap_phi": 0.5,
    },
    "tab=stopping&stop_picture=truth&stop_rule=eoc": {"stop_picture": "truth", "stop_rule": "eoc"},
    "tab=search&search_picture=pcs&search_procedure=rinott": {"search_procedure": "rinott"},
    "tab=good&good_picture=pgs&good_procedure=counterexample2&good_x=0": {
        "good_procedure": "counterexample2",
        "good_x": 0,
    },
}


@pytest.mark.parametrize("query", STORED)
def test_stored_links_open_whole(query):
    texts, problems = links.read(query)
    assert problems == []
    settings = VIEWS[texts.get("tab", "regions")].settings(**texts)
    assert {name: getattr(settings, name) for name in STORED[query]} == STORED[query]


def test_the_documented_defaults_are_the_real_ones():
    documented = {}
    pages = [ROOT / "docs" / "links.md", *(ROOT / "docs" / "topics").glob("*.md")]
    for line in "".join(
        page.read_text(encoding="utf-8").split("## Link settings")[-1] for page in pages
    ).splitlines():
        if line.startswith("| `"):
            names, values = (re.findall("`(.*?)`", cell) for cell in line.split("|")[1:3])
            documented |= dict(zip(names, values or [""] * len(names), strict=True))
    assert documented == {name: text for name, text in DEFAULTS.items() if name not in UNLINKED}


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ("alpha=0.", "alpha: α must be"),
        ("alph", "“alph” is not a setting"),
        ("tab=nowhere", "tab: The tab must be"),
        ("zoom=1,0,0,1", "zoom: A view is four numbers"),
        ("methods=d1,ba", "not “ba”"),
        ("k=3&k=4", "k is given 2 times"),
        ("format=2", "later SubsetLab"),
        ("instance=typed&means=1,x,3&variances=1,2,3", "means: Mean 2"),
        ("pin=v3:none", "pin: A variance"),
        ("ranges=x:1,1", "ranges: A range is"),
        ("v2=%E0%A4%A", "v2: A variance"),
    ],
)
def test_a_damaged_link_keeps_the_rest_and_names_the_damage(damage, named):
    texts, problems = links.read(f"v1=5&n=9&{damage}")
    assert (texts["v1"], texts["n"]) == ("5", "9")
    assert named in problems[0]
    assert all(view.settings.problems(texts) == {} for view in VIEWS.values())


@pytest.mark.parametrize(
    ("address", "network", "expected", "warned"),
    [
        ("http://localhost:8050/?k=3", None, "http://localhost:8050/?k=3", True),
        ("http://[::1]:8050/", None, "http://[::1]:8050/", True),
        (
            "http://127.0.0.1:8050/?k=3",
            "lectern.example",
            "http://lectern.example:8050/?k=3",
            False,
        ),
        ("https://stats.example/lab/", "lectern.example", "https://stats.example/lab/", False),
    ],
)
def test_sharing_says_who_can_open_the_link(address, network, expected, warned):
    server = Flask(__name__)
    server.config["NETWORK_HOST"] = network
    with server.app_context():
        shared = links.shared({"address": address})
        assert "too long for a QR code" in links.shared({"address": address + "x" * 4000})["html"]
    assert shared["address"] == expected
    assert ("Only this computer" in shared["html"]) == warned
    assert "data:image/svg+xml" in shared["html"]


def test_an_example_named_alone_opens_as_the_menu_gives_it():
    assert links.read("tab=data&source=clinic")[0]["data_require"] == "on_time>=0.8"
    assert "data_require" not in links.read("tab=data&source=clinic&better=smaller")[0]
