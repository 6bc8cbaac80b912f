import os
import re
import socket
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from components.commands.main import main
from tests.harness import ROOT


def test_a_busy_port_gets_one_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 2
    assert (
        capsys.readouterr().err
        == f"subsetlab: port {port} is in use. Choose another with --port.\n"
    )


def test_the_wsgi_entry_serves_the_page_without_debugging():
    from app import server

    page = server.test_client().get("/")
    assert page.status_code == 200
    assert '"ui":false' in page.text
    assert not server.debug


@pytest.mark.server
def test_a_bad_redis_address_gets_one_line():
    command = [sys.executable, "app.py", "--port", "0", "--no-browser"]
    environment = os.environ | {"SUBSETLAB_REDIS_URL": "nonsense"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, timeout=60)
    assert done.returncode == 2
    assert done.stderr.decode().splitlines() == [
        "subsetlab: SUBSETLAB_REDIS_URL must look like redis://localhost:6379/0."
    ]


def test_free_threaded_python_gets_one_line(capsys, monkeypatch):
    monkeypatch.setattr("sysconfig.get_config_var", lambda name: name == "Py_GIL_DISABLED")
    assert main(["--port", "0", "--no-browser"]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_every_package_that_is_imported_is_declared():
    def plain(name):
        return re.match(r"[\w.-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    optional = [one for extra in ("server", "cluster", "figures") for one in extras[extra]]
    declared = set(map(plain, project["dependencies"] + optional))
    files = [*ROOT.glob("components/**/*.py"), *ROOT.glob("compute/**/*.py")]
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    imported = set(
        re.findall(
            r"^ *(?:from (?=\S+ import )|import (?=\S+(?: as \w+)?$))(\w+)", source, re.MULTILINE
        )
    )
    packages = imported - sys.stdlib_module_names - {"components", "compute"}
    known = packages_distributions()
    assert {name for name in packages if declared.isdisjoint(map(plain, known[name]))} == set()
