"""Scripts written against a released command keep working. Add cases; never change one."""

import json
import pkgutil
import tomllib

import pytest

from tests.harness import ROOT

SCRIPTS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["scripts"]
main = pkgutil.resolve_name(SCRIPTS["subsetlab"])

FLAGS = {
    "": "--host --port --no-browser --discrepancy",
    "select": """FILE --method {esttb,paired,mcb,d1,d2,dinf,dp,bayes} --alpha --minimize
        --rule {tightest,uniform} --known-variances --variances --json --system --value
        --replication --where --sheet --layout {wide,long,summary} --header --no-header --decimal
        --encoding lean rows --n --spread --confidence --ignore --skip-row --use-row
        adaptive resampled binary --paired --report --discrepancy""",
    "select runs.csv": "--by --per --batch",
    "plan": "FILE --delta --keep --alpha --minimize --json --second --report",
    "stop": "FILE --delta --beta --alpha --minimize --json",
    "experiment": """FILE --alpha --method {d1,d2,dinf,dp,bayes,esttb,gupta}
        --rule {tightest,uniform} --replications --seed --output -o --format {csv,json}
        --preset {paper,slippage,equal} --k --n --gap --draw --spread {drawn,equal} --workers
        --scheduler --correlation adaptive --discrepancy""",
    "figure": """LINK --output -o --width --height --font-size --dpi --caption --no-caption
        --point --no-point --slider --discrepancy""",
}


def words(text):
    return set(text.translate(str.maketrans("{},[]", "     ")).split())


@pytest.fixture
def printed(capsys):
    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    return run


@pytest.fixture
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runs.csv").write_text("A,B,C\n1,2,9\n2,3.5,8\n3,2,10\n2,4.5,9\n2,3,9\n")


@pytest.mark.parametrize("command", FLAGS)
def test_flags_and_choices(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert words(FLAGS[command]) <= words(capsys.readouterr().out)


def test_the_json_of_select(runs, printed):
    found = json.loads(printed("select runs.csv --json"))
    assert found.items() >= {"method": "esttb", "alpha": 0.05, "subset": ["C"]}.items()
    first = {"name": "A", "n": 5, "mean": 2.0, "variance": 0.5, "kept": False}
    assert found["systems"][0].items() >= first.items()


def test_the_default_rule_of_select(runs, printed):
    line = "select runs.csv --method dp"
    assert printed(line) == printed(f"{line} --rule uniform") != printed(f"{line} --rule tightest")


def test_the_json_and_defaults_of_experiment(printed):
    found = json.loads(printed("experiment --format json"))
    design = {"alpha": 0.05, "rule": "tightest", "replications": 10_000, "seed": 0}
    assert found.items() >= design.items()
    assert found["means"][:2] == [0, -0.25]
    assert len(found["variances"]) == 20
    assert found["variances"][0] == pytest.approx(12.7 / 5, abs=1e-3)
    assert list(found["results"]) == ["d1", "d2", "dinf", "dp", "bayes"]
    assert found["results"]["dp"].keys() >= {"inclusion", "size_ecdf", "mean_size"}


def test_the_csv_of_experiment(printed):
    header = "method,i,true_mean,sampling_variance,inclusion,low95,high95,size_ecdf,mean_size"
    assert printed("experiment --k 3 --replications 100").startswith(header)


def test_the_routes():
    from app import server

    assert [server.test_client().get(path).status_code for path in ("/", "/healthz")] == [200, 200]
