"""Static files, compressed once and then served from memory with a lifetime or a tag.

Flask-Compress's own cache would keep replies too, and still read each file at every request.
"""

import gzip
import hashlib
import threading

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request

STATIC = ("/_dash-component-suites/", "/assets/", "/_dash-layout", "/_dash-dependencies")
# A path can be spelt in many ways.
MOST_FILES = 100
YEAR = 365 * 24 * 3600


def serve_from_memory(server: Flask) -> None:
    """Answer requests for static files without reading or compressing them again."""
    # Each file compressed, with its type and its tag.
    files: dict[str, tuple[bytes, str | None, str]] = {}
    lock = threading.Lock()

    def load(name: str) -> tuple[bytes, str | None, str] | None:
        # A hundred first visits wait for one compression, rather than each making its own.
        with lock:
            if name not in files:
                with server.make_response(server.dispatch_request()) as plain:
                    plain.direct_passthrough = False
                    if plain.status_code == 200:
                        body = plain.get_data()
                        tag = hashlib.sha256(body).hexdigest()[:20]
                        files[name] = gzip.compress(body, 6), plain.content_type, tag
            if len(files) > MOST_FILES:
                del files[next(iter(files))]
            return files.get(name)

    @server.before_request
    def answer() -> Response | None:
        is_static = request.method == "GET" and str(request.url_rule).startswith(STATIC)
        if not is_static or not request.accept_encodings["gzip"]:
            return None
        # Dash serves a script under any fingerprint.
        name, fingerprinted = check_fingerprint(request.path)
        if (file := files.get(name) or load(name)) is None:
            return None
        packed, content_type, tag = file
        response = Response(packed, content_type=content_type)
        lasting = fingerprinted or "m" in request.args
        response.headers["Cache-Control"] = f"public, max-age={YEAR}" if lasting else "no-cache"
        response.headers["Vary"] = "Accept-Encoding"
        response.content_encoding = "gzip"
        response.set_etag(tag)
        response.make_conditional(request)
        return response
