"""What the server checks before Dash sees a request."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from dash.exceptions import DependencyException
from flask import Flask, Response, g, request
from pydantic_core import from_json

from components.kit.limits import MOST_REQUEST_BYTES


def url_prefix() -> str:
    """Return the path that the dashboard lives under, such as "/" or "/subsetlab/"."""
    prefix = os.environ.get("SUBSETLAB_PREFIX", "").strip("/")
    return f"/{prefix}/" if prefix else "/"


def accept_prefix(server: Flask) -> None:
    """Answer with or without the prefix, since some proxies strip it and others do not."""
    prefix, application = url_prefix(), server.wsgi_app

    def strip(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :] or "/"
        return application(environ, start_response)

    server.wsgi_app = strip  # type: ignore[method-assign]


def _refusal(why: str, status: int) -> Response:
    return Response(why, status, mimetype="text/plain")


def check_requests(server: Flask, routes: dict[str, Callable[[Any], bool]]) -> None:
    """Refuse a request that is too large, or whose body fails the test of its route."""
    server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    for missing in (DependencyException, FileNotFoundError):
        server.register_error_handler(missing, lambda _: _refusal("There is no such file.", 404))

    @server.before_request
    def check() -> Response | None:
        if request.path not in routes:
            return None
        if (request.content_length or 0) > MOST_REQUEST_BYTES:
            return _refusal("A request may hold a file of at most 20 MB.", 413)
        # Dash would unpack a compressed body, whatever its size.
        if request.is_json and not request.content_encoding:
            # Unlike Python's own, this parser refuses deep nesting.
            with suppress(ValueError):
                g.body = from_json(request.get_data(), cache_strings="keys")
                if routes[request.path](g.body):
                    return None
        return _refusal("This is not a request that the page makes.", 400)
