import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

from tests.harness import ROOT, running


def needed_by(package, extras=()):
    """Yield the installed packages that one declares, and those that they declare."""
    for requirement in map(Requirement, package.requires or ()):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield (found := distribution(requirement.name))
            yield from needed_by(found, requirement.extras)


def test_the_wheel_runs_from_another_folder_with_its_styles(tmp_path, visit):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True)
    home = {"base": tmp_path / "env", "platbase": tmp_path / "env"}
    venv.create(home["base"])
    paths = {name: Path(path) for name, path in sysconfig.get_paths("venv", home).items()}
    scripts, packages = paths["scripts"], paths["purelib"]
    pip = [sys.executable, "-m", "pip", "--python", home["base"]]
    subprocess.run([*pip, "install", "--quiet", "--no-deps", *tmp_path.glob("*.whl")], check=True)
    # Links stand in for a second download. A package that the wheel fails to declare is missing.
    wheel = Distribution.at(next(packages.glob("subsetlab-*.dist-info")))
    for package in {found.name: found for found in needed_by(wheel)}.values():
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(package.locate_file(top))
    with running(scripts / "subsetlab", cwd=tmp_path) as server:
        assert server.url.startswith("http://127.0.0.1:")
        lab = visit(base=server.url)
        assert (
            lab.page.evaluate("getComputedStyle(document.querySelector('main')).display") == "grid"
        )
        assert "4.01" in lab.text("#verdicts")
