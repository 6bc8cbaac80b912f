"""Builds the Dash app from the views."""

import json
import mimetypes
import zlib
from importlib.metadata import version
from pathlib import Path

from dash import Dash, Input, Output
from flask import Flask

from components.hosting import guards, sharing
from components.kit import methods, theme
from components.kit.controls import Form
from components.kit.markup import render
from components.page.boot import boot
from components.page.registry import DEFAULTS
from components.page.requests import ROUTE, ROUTES, answer, respond
from components.page.skeleton import page
from components.page.static import serve_from_memory

ASSETS = Path(__file__).resolve().parents[2] / "assets"


def _modules() -> dict[str, str]:
    """Map each script's address to one that changes with the file, so that browsers may keep it."""
    # Windows may call them plain text, which no browser runs as a module.
    mimetypes.add_type("text/javascript", ".js")
    folder = f"{guards.url_prefix()}assets/scripts/"
    return {
        folder + path.name: f"{folder}{path.name}?m={zlib.crc32(path.read_bytes()):x}"
        for path in sorted(ASSETS.glob("scripts/*.js"))
    }


def _connect(app: Dash) -> None:
    app.server.add_url_rule(ROUTE, view_func=respond, methods=["POST"])
    # The page uses the route above. Programs written for this one keep working.
    app.callback(Output("reply", "data"), Input("request", "data"))(answer)
    main = json.dumps(f"{guards.url_prefix()}assets/scripts/main.js")
    start = f"() => {{ import({main}).then((main) => main.start()); }}"
    app.clientside_callback(start, Input("page", "id"), prevent_initial_call=False)


def create_app(url: str | None = None) -> Dash:
    """Return the dashboard. Its handouts, links and QR codes carry `url`, if there is one."""
    form = Form(DEFAULTS)
    layout = page(form)
    index = render(
        "page/templates/index.html",
        boot=boot(form, url),
        modules=_modules(),
        styles={theme.css_class(name): theme.STYLES[name] for name in methods.offered()},
        dark=theme.DARK,
        prefix=guards.url_prefix(),
        plotly=version("plotly"),
    )
    server = Flask(__name__, static_folder=None)
    # Replies are small and many; static files are compressed harder, once.
    server.config["COMPRESS_LEVEL"] = 1
    guards.accept_prefix(server)
    guards.check_requests(server, ROUTES)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="SubsetLab",
        update_title="",
        assets_folder=str(ASSETS),
        # Dash would load them as plain scripts.
        assets_path_ignore=["scripts"],
        index_string=index,
        compress=True,
        prevent_initial_callbacks=True,
        # A topic's controls are not in the layout until it is opened.
        suppress_callback_exceptions=True,
        requests_pathname_prefix=guards.url_prefix(),
        routes_pathname_prefix="/",
        health_endpoint="healthz",
    )
    app.layout = layout
    serve_from_memory(server)
    sharing.shared.connect()
    _connect(app)
    return app
