"""The Dash app: its page, its assets and its routes."""

import mimetypes
from pathlib import Path

from dash import Dash

from components.layout.page import INDEX, furnish
from components.web.routes import routes
from model.runtime import settings
from model.runtime.queue import Queue


def build_app(queue: Queue) -> Dash:
    # Windows takes these from its registry, where they are often wrong.
    for suffix in ".js", ".mjs":
        mimetypes.add_type("text/javascript", suffix)
    prefix = settings.path_prefix()
    app = Dash(
        __name__,
        title="bethedge",
        update_title=None,
        index_string=INDEX.replace("assets/", f"{prefix}assets/"),
        assets_folder=str(_assets_folder()),
        assets_path_ignore=["js"],  # main.mjs imports those
        url_base_pathname=prefix,
        compress=True,
        add_log_handler=False,
        enable_mcp=False,
    )
    furnish(app)
    app.server.register_blueprint(routes(queue), url_prefix=f"{prefix}api")
    return app


def _assets_folder() -> Path:
    components = Path(__file__).parents[1]
    installed = components / "assets"
    return installed if installed.is_dir() else components.with_name("assets")
