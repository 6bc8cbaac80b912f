"""What the server checks before Dash sees a request."""

import os
from collections.abc import Iterable
from typing import Any

from flask import Flask, Response, request

from components.kit.limits import MOST_UPLOAD_BYTES

# Base 64 adds a third to an upload.
MOST_REQUEST_BYTES = MOST_UPLOAD_BYTES * 3 // 2
ROUTE = "/answer"
CALLBACK = "/_dash-update-component"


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


def check_requests(server: Flask) -> None:
    """Refuse a callback that is too large, or is not the page's own kind."""
    server.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES

    @server.before_request
    def check() -> Response | None:
        if request.path not in (ROUTE, CALLBACK):
            return None
        if (request.content_length or 0) > MOST_REQUEST_BYTES:
            return Response(
                "A request may hold a file of at most 20 MB.", 413, mimetype="text/plain"
            )
        # Dash would unpack a compressed body, whatever its size.
        body = None if request.content_encoding else request.get_json(silent=True)
        match body:
            case {"kind": _} if request.path == ROUTE:
                return None
            case {"output": "reply.data", "inputs": [{"id": "request", "property": "data"}]}:
                return None
        return Response("This is not a request that the page makes.", 400, mimetype="text/plain")
