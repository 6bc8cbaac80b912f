"""Static files, compressed once and then served from memory with a lifetime or a tag."""

import gzip
import hashlib
import threading
from dataclasses import dataclass

from flask import Flask, Response, request

STATIC = ("/_dash-component-suites/", "/assets/", "/_dash-layout", "/_dash-dependencies")
# Dash serves a script under any fingerprint, so the paths are not a bounded set.
MOST_FILES = 100
YEAR = 365 * 24 * 3600


@dataclass(frozen=True)
class _File:
    packed: bytes
    content_type: str | None
    tag: str
    fingerprinted: bool


def serve_from_memory(server: Flask) -> None:
    """Answer requests for static files without reading or compressing them again."""
    files: dict[str, _File] = {}
    lock = threading.Lock()

    def load() -> _File | None:
        # A hundred first visits wait for one compression, rather than each making its own.
        with lock:
            if request.path not in files and len(files) < MOST_FILES:
                plain = server.make_response(server.dispatch_request())
                plain.direct_passthrough = False
                if plain.status_code == 200:
                    body = plain.get_data()
                    tag, lasting = (
                        hashlib.sha256(body).hexdigest()[:20],
                        bool(plain.cache_control.max_age),
                    )
                    files[request.path] = _File(
                        gzip.compress(body, 6), plain.content_type, tag, lasting
                    )
                plain.close()
            return files.get(request.path)

    @server.before_request
    def answer() -> Response | None:
        if not request.path.startswith(STATIC) or not request.accept_encodings["gzip"]:
            return None
        if (file := files.get(request.path) or load()) is None:
            return None
        response = Response(file.packed, content_type=file.content_type)
        lasting = file.fingerprinted or "m" in request.args
        response.headers["Cache-Control"] = f"public, max-age={YEAR}" if lasting else "no-cache"
        response.headers["Vary"] = "Accept-Encoding"
        response.content_encoding = "gzip"
        response.set_etag(file.tag)
        response.make_conditional(request)
        return response
