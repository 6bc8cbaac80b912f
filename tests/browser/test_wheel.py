import subprocess
import sys
import venv

from tests.harness import ROOT, running


def test_the_wheel_runs_from_another_folder_with_its_styles(tmp_path, visit):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", tmp_path, ROOT], check=True)
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", wheel], check=True)
    with running(scripts / "subsetlab", cwd=tmp_path) as server:
        assert server.url.startswith("http://127.0.0.1:")
        lab = visit(base=server.url)
        assert (
            lab.page.evaluate("getComputedStyle(document.querySelector('main')).display") == "grid"
        )
        assert "4.01" in lab.text("#verdicts")
