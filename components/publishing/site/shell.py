"""The page itself, as files: what the live server sends, taken from it and packed.

A plain file server compresses nothing, so all comes compressed, and `index.html` unpacks it.
"""

import json
import re
from pathlib import Path
from typing import Any

from flask.testing import FlaskClient

from components.kit.markup import render
from components.page.dash_app import ASSETS, create_app
from components.publishing.site.packing import zipped

# Dash fetches these when a control first needs them. Sliders use a part of the last.
LATE = ("async-slider.js", "async-dropdown.js", "async-datepicker.js")
UNUSED = ("polyfill", "dash_table")
# The rest of Dash's configuration tells of the machine, or changes from run to run.
CONFIG = (
    "children_props",
    "suppress_callback_exceptions",
    "update_title",
    "serve_locally",
    "stream",
)
MODULES = "subsetlab"


def _text(client: FlaskClient, address: str) -> str:
    with client.get(address) as response:
        return response.get_data(as_text=True)


def _modules() -> dict[str, str]:
    """Return each script by a name that an import map can give it, with its imports renamed."""
    folder = ASSETS / "scripts"

    def name(path: Path) -> str:
        return f"{MODULES}/{path.resolve().relative_to(folder).as_posix()}"

    def renamed(path: Path) -> str:
        relative = r'((?:from|^import) )"(\.[^"]+)"'
        text = path.read_text(encoding="utf-8")
        return re.sub(
            relative, lambda to: f'{to[1]}"{name(path.parent / to[2])}"', text, flags=re.M
        )

    return {name(path): renamed(path) for path in sorted(folder.rglob("*.js"))}


def files(site: dict[str, Any], url: str | None) -> dict[str, bytes]:
    """Return the page and its libraries. `site` is what scripts/site/ needs from the start."""
    client = create_app(url).server.test_client()
    html = _text(client, "/")

    def content(name: str) -> Any:
        (found,) = re.findall(rf'<script id="{name}"[^>]*>(.*?)</script>', html, re.DOTALL)
        return json.loads(found)

    libraries = re.findall(r'<script src="([^"]+)"', html)
    libraries = [one for one in libraries if not any(name in one for name in UNUSED)]
    libraries[-1:-1] = [f"/_dash-component-suites/dash/dcc/{name}" for name in LATE]
    (plotly,) = re.findall(r'<script id="plotly" async src="([^"]+)"', html)
    (start,) = re.findall(r"<script>(.*?)</script>", html, re.DOTALL)
    styles = [path.read_text(encoding="utf-8") for path in sorted(ASSETS.glob("*.css"))]
    config = content("_dash-config")
    page = {
        "boot": content("boot") | {"site": site},
        "config": {key: config[key] for key in CONFIG if key in config}
        | {"requests_pathname_prefix": "./"},
        "answers": {
            name: _text(client, f"/{name}") for name in ("_dash-layout", "_dash-dependencies")
        },
        "start": re.sub(r'import\("[^"]+"\)', f'import("{MODULES}/site/main.js")', start),
        "styles": "\n".join([*styles, *re.findall(r"<style>(.*?)</style>", html, re.DOTALL)]),
        "modules": _modules(),
    }
    return {
        "page": zipped(page),
        "dash": zipped("\n;".join(_text(client, address) for address in libraries)),
        "plotly": zipped(_text(client, plotly)),
    }


def index(folder: str) -> bytes:
    """Return the one page, whose other files are in `folder`."""
    loader = (ASSETS / "scripts" / "site" / "loader.js").read_text(encoding="utf-8")
    icon = (ASSETS / "icon.svg").read_text(encoding="utf-8")
    return render("publishing/site/index.html", folder=folder, loader=loader, icon=icon).encode()
