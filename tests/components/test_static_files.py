import gzip
import os

import brotli
import pytest
from flask import Flask, request
from werkzeug.test import Client

from components.web.static_files import with_files_in_memory

GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture
def site(tmp_path):
    (tmp_path / "page.css").write_text("before")
    server, asked = Flask("site", static_url_path="/assets", static_folder=tmp_path), []

    @server.after_request
    def note(response):
        asked.append(request.path)
        response.headers["X-Guard"] = "kept"
        return response

    return Client(with_files_in_memory(server, "/", str(tmp_path))), asked


def test_a_file_is_made_once_with_its_headers_until_it_is_edited(site, tmp_path):
    client, asked = site
    first = client.get("/assets/page.css", headers=GZIP | {"Range": "bytes=0-1"})
    tagged = GZIP | {"If-None-Match": first.headers["ETag"]}
    assert client.get("/assets/page.css", headers=tagged).status_code == 304
    again = client.get("/assets/page.css?m=2", headers=GZIP)
    assert (gzip.decompress(again.data), again.headers["X-Guard"]) == (b"before", "kept")
    assert (again.mimetype, len(asked)) == ("text/css", 1)

    (tmp_path / "page.css").write_text("after")
    os.utime(tmp_path / "page.css", (1, 1))
    assert gzip.decompress(client.get("/assets/page.css", headers=tagged).data) == b"after"


def test_each_browser_gets_the_best_encoding_that_it_reads(site):
    for accepted, read in [("gzip, br", brotli.decompress), ("gzip", gzip.decompress), ("", bytes)]:
        reply = site[0].get("/assets/page.css", headers={"Accept-Encoding": accepted})
        assert read(reply.data) == b"before"


@pytest.mark.parametrize("name", ["missing.css", "../page.css", "%00", "x" * 300], ids=len)
def test_what_the_application_refuses_stays_refused(site, name):
    assert site[0].get(f"/assets/{name}", headers=GZIP).status_code == 404
