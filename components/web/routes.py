"""The routes that the page's script calls. They are private, and may change."""

import io
import secrets
from functools import partial
from typing import Any

import segno
from flask import Blueprint, Response, abort, jsonify, request
from werkzeug.exceptions import BadRequest

from components.plotting.table import as_csv, table
from components.solving.update import Part, Request, answer, draw_with_pins
from components.state.link import LONGEST, State, read_link
from model.runtime.queue import Queue


def routes(queue: Queue) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.post("/frame")
    def frame() -> Response:
        return jsonify(answer(_frame_request(_body()), queue))

    @api.post("/export")
    def export() -> Response:
        body = _body()
        state = _state(body)
        plot = next((plot for plot in state.view.plots if plot.key == body.get("plot")), None)
        if plot is None or body.get("as") not in ("csv", "table", "python"):
            abort(400, "Name a plot of this view, and ask for it as csv, table or python.")
        if body["as"] == "python":
            return Response(plot.python(state.settings), mimetype="text/plain")
        part = Part(partial(draw_with_pins, state, plot))
        for _ in range(3):  # another web process may have had it solved
            if part.results.missing:
                visitor = secrets.token_hex(8)
                part.update(queue.want(visitor, list(part.results.missing.values())))
                queue.want(visitor, [])
        if part.value is None or part.results.missing:
            abort(409, "This plot is not finished yet.")
        if body["as"] == "table":
            return jsonify(table(part.value))
        return Response(as_csv(part.value, state.view.key, state.settings), mimetype="text/csv")

    @api.get("/qr.svg")
    def qr() -> Response:
        link = request.args.get("link", "")
        if not 0 < len(link.encode()) <= 2_000:
            abort(400, "A QR code holds a link of up to 2000 characters.")
        picture = io.BytesIO()
        segno.make_qr(link, error="l", mask=0).save(
            picture, kind="svg", light="#fff", omitsize=True
        )
        return Response(picture.getvalue(), mimetype="image/svg+xml")

    return api


def _body() -> dict[str, Any]:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        abort(400, "The request must be a JSON object.")
    return body


def _state(body: dict[str, Any]) -> State:
    query = body.get("query")
    if not isinstance(query, str) or len(query) > LONGEST:
        abort(400, f"“query” must be the query of a link, of up to {LONGEST} characters.")
    state = read_link(query)
    if state.notices:
        abort(400, " ".join(state.notices))
    return state


def _frame_request(body: dict[str, Any]) -> Request:
    state = _state(body)
    empty: dict[str, Any] = {"typed": {}, "ordered": [], "shown": {}, "finished": []}
    match empty | {"only": None, "moving": False} | body:
        case {
            "visitor": str(visitor),
            "typed": dict(typed),
            "only": (str() | None) as only,
            "moving": bool(moving),
            "ordered": list(ordered),
            "shown": dict(shown),
            "finished": list(finished),
        } if (
            visitor.isascii()
            and visitor.isalnum()
            and len(visitor) <= 40
            and typed.keys() <= state.settings.texts.keys()
            and all(isinstance(text, str) for text in (*typed.values(), *ordered, *shown.values()))
            and all(isinstance(plot, str) and plot in shown for plot in finished)
        ):
            return Request(
                state, visitor, typed, only, moving, frozenset(ordered), shown, frozenset(finished)
            )
    raise BadRequest(
        "The request needs a “visitor” of up to 40 letters and digits, "
        "and text for settings of this view."
    )
