"""Serves the page under BETHEDGE_PATH_PREFIX, whether the proxy in front strips that or not."""

from collections.abc import Iterable
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect


def under_prefix(application: WSGIApplication, prefix: str, routes: str) -> WSGIApplication:
    """`prefix` is the path that browsers see, and `routes` the one that the routes begin with."""
    arriving = unquote(prefix, "latin-1")  # as WSGI spells a path

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO") or "/"
        if f"{path}/" == arriving:
            query = environ.get("QUERY_STRING")
            return redirect(f"{prefix}?{query}" if query else prefix, 308)(environ, start_response)
        rest = path.removeprefix(arriving if path.startswith(arriving) else "/")
        environ["PATH_INFO"] = routes + rest
        return application(environ, start_response)

    return serve
