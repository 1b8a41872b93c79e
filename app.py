"""Builds the Dash app: `server` for gunicorn, and `main` for the `bethedge` command."""

import argparse
import atexit
import logging
import signal
import sys
import threading
import webbrowser
from functools import cache
from importlib.metadata import version

from flask import Flask
from waitress.server import create_server

from model.runtime import settings
from model.runtime.opening import open_queue

__all__ = ["main", "server"]  # noqa: F822 (`server` comes from __getattr__)


@cache
def _start() -> Flask:
    # Imported here because they read settings, whose faults `main` reports.
    from components.solving.warm_up import warm_up
    from components.web.server import build_server

    settings.check_all()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s %(message)s")
    logging.getLogger("bethedge").setLevel(settings.log_level())
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    queue = open_queue()
    flask = build_server(queue)
    if settings.warms_up():
        atexit.register((stop := threading.Event()).set)
        threading.Thread(target=warm_up, args=(queue, stop), daemon=True).start()
    return flask


def __getattr__(name: str) -> Flask:
    """`server` starts worker processes, so it is made only when it is asked for."""
    if name == "server":
        return _start()
    raise AttributeError(name)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bethedge", description="Explore bet-hedging in a browser."
    )
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets other machines in (default: %(default)s)"
    )
    parser.add_argument("--port", type=int, default=8050, help="(default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"bethedge {version('bethedge')}")
    options = parser.parse_args()
    if not 0 <= options.port <= 65_535:
        parser.error("--port must be from 0 to 65535")
    try:
        flask = _start()
    except ValueError as error:
        sys.exit(f"bethedge: {error}")
    try:
        server = create_server(
            flask,
            host=options.host,
            port=options.port,
            threads=8,
            connection_limit=500,
            max_request_body_size=1 << 20,
        )
    except (OSError, ValueError) as error:
        sys.exit(
            f"bethedge: cannot listen on {options.host}:{options.port} ({error}). "
            "Try another --port or --host."
        )
    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]", "::1": "[::1]"}.get(options.host, options.host)
    address = (
        f"http://{host}:{getattr(server, 'effective_port', options.port)}{settings.path_prefix()}"
    )
    print(f"bethedge is at {address} (Ctrl-C stops it)", flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    server.run()


if __name__ == "__main__":
    main()
