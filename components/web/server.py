"""The Dash app made ready for a host: a health check, compression and guards."""

from flask import Flask

from components.web.compression import compress_scripts_once
from components.web.dash_app import build_app
from components.web.guards import guard
from model.runtime import settings
from model.runtime.queue import Queue


def build_server(queue: Queue) -> Flask:
    app = build_app(queue)
    prefix = settings.path_prefix()
    server: Flask = app.server
    server.debug = False
    for path in {"/healthz", f"{prefix}healthz"}:
        server.add_url_rule(path, path, lambda: ("ok", {"Content-Type": "text/plain"}))
    compress_scripts_once(server)
    guard(app)
    # Dash finishes its set-up during the first request, which is not safe with several at once.
    server.test_client().get(prefix)
    return server
