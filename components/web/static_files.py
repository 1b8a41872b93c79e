"""Sends scripts and styles from memory, compressed once.

A page takes about 50 files. Through Flask, a class that arrives would cost a third more.
"""

import gzip
import hashlib
import threading
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import brotli
from cachetools import LRUCache
from dash.fingerprint import check_fingerprint
from werkzeug.security import safe_join
from werkzeug.wrappers import Request, Response

_ASSETS, _DASH_SCRIPTS = "assets/", "_dash-component-suites/"
_MOST_FILES = 256
# Brotli makes Plotly an eighth smaller, but browsers ask for it only over HTTPS or on loopback.
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=5),
    "gzip": partial(gzip.compress, compresslevel=6, mtime=0),
}
_CONDITIONS = ("HTTP_ACCEPT_ENCODING", "HTTP_IF_", "HTTP_RANGE")


def with_files_in_memory(application: WSGIApplication, routes: str, assets: str) -> WSGIApplication:
    """The application is asked once for each file, so it still decides what may be served."""
    kept: LRUCache[object, Response] = LRUCache(_MOST_FILES)
    lock = threading.Lock()

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request, route = Request(environ, False), environ["PATH_INFO"].removeprefix(routes)
        is_file = request.method == "GET" and route.startswith((_ASSETS, _DASH_SCRIPTS))
        encoding = request.accept_encodings.best_match(_COMPRESSORS)
        if not (is_file and encoding):
            return application(environ, start_response)
        # Any fingerprint names the same file, and an edited asset is another.
        key = check_fingerprint(route), _edited_at(assets, route), encoding
        with lock:
            if (file := kept.get(key)) is None:
                file = _whole_and_plain(application, environ)
                if file.status_code != 200:
                    return file(environ, start_response)
                kept[key] = file = _compressed(file, encoding)
        response = Response(file.get_data(), headers=file.headers.copy())
        return response.make_conditional(request)(environ, start_response)

    return serve


def _edited_at(assets: str, route: str) -> int | None:
    path = route.startswith(_ASSETS) and safe_join(assets, route.removeprefix(_ASSETS))
    try:
        return Path(path).stat().st_mtime_ns if path else None
    except (OSError, ValueError):
        return None


def _whole_and_plain(application: WSGIApplication, environ: WSGIEnvironment) -> Response:
    asking = {name: value for name, value in environ.items() if not name.startswith(_CONDITIONS)}
    return Response.from_app(application, asking, buffered=True)


def _compressed(file: Response, encoding: str) -> Response:
    file.set_data(_COMPRESSORS[encoding](file.get_data()))
    file.set_etag(hashlib.sha256(file.get_data()).hexdigest()[:24])
    file.content_encoding = encoding
    file.vary.add("Accept-Encoding")
    del file.date, file.accept_ranges
    return file
