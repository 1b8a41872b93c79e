"""The three released routes under api/: thin adapters over the code that the callbacks use."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import segno
from flask import Blueprint, Response, abort, jsonify, request
from werkzeug.exceptions import BadRequest

from components.plotting.picture import picture, signature
from components.plotting.table import as_csv, table
from components.solving.frame import Frame
from components.solving.ordering import ask_queue, fill
from components.solving.part import Part
from components.solving.pins import draw_with_pins
from components.state.link import LONGEST, LONGEST_IN_QR, State, read_link
from model.runtime.queue import Queue

Json = dict[str, Any]


def routes(queue: Queue) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.post("/frame")
    def frame() -> Response:
        body = _body()
        state = _state(body)
        return jsonify(_frame(state, _with_frame_options(body, state), queue))

    @api.post("/export")
    def export() -> Response:
        body = _body()
        state = _state(body)
        plot = next((plot for plot in state.view.plots if plot.key == body.get("plot")), None)
        if plot is None or body.get("as") not in ("csv", "table", "python"):
            abort(400, "Name a plot of this view, and ask for it as csv, table or python.")
        if body["as"] == "python":
            return Response(plot.python(state.settings), mimetype="text/plain")
        drawn = ask_queue(partial(draw_with_pins, state, plot), queue, seconds=0, queue_only=True)
        drawing = drawn.value
        if drawing is None or drawn.state != "ready":
            abort(409, "This plot is not finished yet.")
        if body["as"] == "table":
            return jsonify(table(drawing))
        return Response(as_csv(drawing, state.view.key, state.settings), mimetype="text/csv")

    @api.get("/qr.svg")
    def qr() -> Response:
        link = request.args.get("link", "")
        if not 0 < len(link.encode()) <= LONGEST_IN_QR:
            abort(400, f"A QR code holds a link of up to {LONGEST_IN_QR} characters.")
        image = io.BytesIO()
        segno.make_qr(link, error="l", mask=0).save(image, kind="svg", light="#fff", omitsize=True)
        return Response(image.getvalue(), mimetype="image/svg+xml")

    return api


def _body() -> Json:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        abort(400, "The request must be a JSON object.")
    return body


def _state(body: Json) -> State:
    query = body.get("query")
    if not isinstance(query, str) or len(query) > LONGEST:
        abort(400, f"“query” must be the query of a link, of up to {LONGEST} characters.")
    state = read_link(query)
    if state.notices:
        abort(400, " ".join(state.notices))
    return state


def _with_frame_options(body: Json, state: State) -> Json:
    """The body with its defaults filled in. The hints `only` and `moving` have no effect."""
    empty: Json = {"typed": {}, "ordered": [], "shown": {}, "finished": []}
    body = empty | {"only": None, "moving": False} | body
    match body:
        case {
            "visitor": str(visitor),
            "typed": dict(typed),
            "only": str() | None,
            "moving": bool(),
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
            return body
    raise BadRequest(
        "The request needs a “visitor” of up to 40 letters and digits, "
        "and text for settings of this view."
    )


def _frame(state: State, body: Json, queue: Queue) -> Json:
    settings, errors = state.settings.updated(body["typed"])
    state = replace(state, settings=settings)
    wanted = [plot for plot in state.plots if plot.key not in body["finished"]]
    frame = Frame(state, wanted)
    reading, lesson = frame.reading, state.place and Part(state.place.step.answer)
    parts = [*frame.parts, lesson] if lesson else frame.parts
    outcome = fill(parts, queue, body["visitor"], awaited=[reading], queue_only=True)

    plots = {key: _report(shown) for key, shown in frame.plots.items()}
    for key, shown in frame.plots.items():
        if shown.value:
            drawn = picture(shown.value) | {"film": shown.value.film}
            del drawn["scene"]  # only the page plays it
            plots[key] |= {"summary": shown.value.summary, "signature": signature(drawn)}
            if plots[key]["signature"] != body["shown"].get(key):
                plots[key] |= drawn
    return {
        "accepted": {key: settings.texts[key] for key in body["typed"] if key not in errors},
        "errors": errors,
        "only": None,
        "notes": [group.note(settings) if group.note else "" for group in state.view.groups],
        "reading": _report(reading) | {"sentence": frame.sentence},
        "plots": plots | {key: {"state": "ready"} for key in body["finished"]},
        "lesson": lesson and _report(lesson) | (lesson.value or {}),
        "ordered": outcome.ordered,
        "crowded": outcome.crowded,
        "busy": outcome.busy,
    }


def _report(part: Part[Any]) -> Json:
    if part.state == "failed":
        return {"state": "failed", "message": part.message}
    if part.state == "pending":
        return {"state": "pending", "progress": part.progress}
    return {"state": part.state}
