"""Sends files compressed, without compressing or sending them more often than needed."""

import gzip
import hashlib
import threading
from collections.abc import Callable
from typing import Any

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request


def compress_assets_whole(server: Flask) -> None:
    """Flask-Compress sends a streamed file again although its ETag matches, and never as gzip."""

    @server.after_request  # these run last to first, so this comes before Flask-Compress
    def read_whole(response: Response) -> Response:
        if response.direct_passthrough and response.status_code == 200:
            response.direct_passthrough = False
            response.make_sequence()
        return response


def compress_scripts_once(server: Flask) -> None:
    """Wraps Dash's own route, which still decides what may be served."""
    endpoint = next(name for name in server.view_functions if "_dash-component-suites" in name)
    serve: Callable[..., Any] = server.view_functions[endpoint]
    # By file rather than by address, since any fingerprint names the same file.
    packed: dict[tuple[str, str], tuple[bytes, str, str | None]] = {}
    lock = threading.Lock()

    def serve_packed(package_name: str, fingerprinted_path: str) -> Response:
        path, fingerprinted = check_fingerprint(fingerprinted_path)
        if not request.accept_encodings["gzip"]:
            return server.make_response(
                serve(package_name=package_name, fingerprinted_path=fingerprinted_path)
            )
        with lock:
            if (package_name, path) not in packed:
                with server.test_request_context():  # without the visitor's If-None-Match
                    plain = server.make_response(
                        serve(package_name=package_name, fingerprinted_path=path)
                    )
                body = gzip.compress(plain.get_data(), 6, mtime=0)
                packed[package_name, path] = (
                    body,
                    hashlib.sha256(body).hexdigest()[:24],
                    plain.mimetype,
                )
        body, tag, mimetype = packed[package_name, path]
        response = Response(body, mimetype=mimetype, headers={"Content-Encoding": "gzip"})
        response.set_etag(tag)
        response.cache_control.max_age = 365 * 86_400 if fingerprinted else 0
        response.make_conditional(request)
        return response

    server.view_functions[endpoint] = serve_packed
