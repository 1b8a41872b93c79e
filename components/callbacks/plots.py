"""The settings → the figures, the sentence and the messages.

    settings → gate → request → update_view, on the server → reply → the figures of dcc.Graph

Dash discards a reply when a newer request has started, so without the gate a drag would draw
nothing until it ended.
"""

import logging
from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, set_props

from components.callbacks.common import every, in_browser, understood
from components.callbacks.lessons import mark_prediction
from components.callbacks.messages import Memory, Request
from components.callbacks.reply import Reply
from components.layout.plot_card import legend
from components.locales import _
from components.plotting.drawing import Drawing
from components.plotting.paper import settings_in_words
from components.plotting.picture import picture, signature
from components.solving.ordering import Orders
from components.solving.update import Shown, Update, update_at_rest, update_in_a_drag
from components.state.axes import unzoomed
from components.state.fields import in_words
from components.state.link import State, read_link, write_link
from components.views.view import Plot
from model.runtime.queue import Queue

log = logging.getLogger("bethedge.web")

_OUTPUTS = {
    "reply": Output("reply", "data"),
    "sentence": Output("sentence", "children"),
    "notes": Output(every("note"), "children"),
    "errors": Output(every("error"), "children"),
    "legends": Output(every("legend"), "children"),
    "summaries": Output(every("summary"), "children"),
    "working": Output(every("working"), "children"),
    "illustration": Output(every("illustration"), "src"),
    "illustration in words": Output(every("illustration"), "alt"),
    "handout": Output("handout", "children"),
    "verdict": Output(every("verdict"), "children"),
    "choices": Output({"action": "predict", "key": ALL}, "className"),
    "controls locked": Output("controls", "disabled"),
}

# Seconds until the page asks again. Polls slow down as a job goes on.
_FIRST_PAUSE, _PAUSE_GROWTH, _LONGEST_PAUSE = 0.03, 1.15, 0.5
_PAUSE_WHEN_BUSY, _PAUSE_AFTER_A_FAULT = 1.5, 3.0
_MOST_POLLS_COUNTED = 100


def register(app: Dash, queue: Queue) -> None:

    @app.callback(
        output=_OUTPUTS, inputs={"data": Input("request", "data")}, prevent_initial_call=True
    )
    def update_view(data: object) -> dict[str, Any]:
        request = Request.model_validate(data)
        understood()
        reply = Reply(request)
        try:
            _answer(request, reply, queue)
        except Exception:  # unanswered, the page would blame the connection
            log.exception("The page could not be updated for %.500r", request.query)
            reply = Reply(request)
            _refuse(reply, _("The server failed. Its log has the details."))
        return reply.outputs()

    app.clientside_callback(
        in_browser("drawFigures"),
        Output(every("graph"), "figure"),
        Input("redraw", "data"),
        prevent_initial_call=True,
    )


def _answer(request: Request, reply: Reply, queue: Queue) -> None:
    state = read_link(request.query)
    if state.notices:  # as when the server has restarted with other limits
        _refuse(
            reply,
            _("The server refused these settings. {notices}", notices=" ".join(state.notices)),
        )
        return
    state = _read_boxes(state, request.typed, reply)
    for number, group in enumerate(state.view.groups):
        if group.note:
            reply.write("notes", group.note(state.settings), number)

    if state.view.illustration and not state.place:
        drawn = state.view.illustration(state.settings)
        if reply.is_new("illustration", drawn.shapes):
            reply.set("illustration", drawn.address, state.view.key)
            reply.set("illustration in words", drawn.description, state.view.key)

    memory, question = reply.memory, signature(write_link(state))
    if reply.is_new("question", question):
        memory.polls = 0
    in_sight = [plot for plot in state.plots if plot.key in request.plots]
    unfinished = [plot for plot in in_sight if memory.finished.get(plot.key) != question]
    orders = Orders(queue, request.visitor, memory.ordered)
    if request.dragging:
        awaited = {name: read_link(query) for name, query in memory.awaited.items()}
        turn = _whose_turn(unfinished, request)
        update = update_in_a_drag(state, turn, orders, awaited)
    else:
        update = update_at_rest(state, unfinished, orders)
        reply.write("handout", settings_in_words(state))
    memory.ordered = orders.ordered
    memory.awaited = {name: write_link(each) for name, each in update.awaited.items()}

    _show_sentence(update, reply)
    for plot in in_sight:
        if plot not in unfinished:
            reply.data["plots"][plot.key] = {"state": "ready", "current": True, "progress": 0}
    for key, shown in update.plots.items():
        reply.data["plots"][key] = _show_plot(key, shown, reply)
        memory.finished[key] = question if shown.current and shown.report.state == "ready" else ""
    if update.lesson and request.prediction is not None:
        mark_prediction(request.prediction, update.lesson, reply)
    if orders.busy:
        reply.data["notice"] = _("The server is busy. Your place is not lost: trying again…")
    finished = update.finished and len(update.plots) == len(unfinished)
    reply.data["pause"] = None if finished else _pause(orders, memory)


def _whose_turn(plots: list[Plot], request: Request) -> list[Plot]:
    """Drawing is the browser's slow part. So in a drag the first plot is in every reply, and the
    others in every second one, unless their solves hold them back anyway."""
    if request.memory.ordered and not request.memory.awaited:
        return plots  # the drag has just begun, and any of them may have a job under way
    return [
        plot
        for i, plot in enumerate(plots)
        if i == 0 or i % 2 == request.number % 2 or plot.key in request.memory.awaited
    ]


def _refuse(reply: Reply, notice: str) -> None:
    reply.data |= {"notice": notice, "pause": _PAUSE_AFTER_A_FAULT}


def _read_boxes(state: State, typed: dict[str, str], reply: Reply) -> State:
    typed = {key: text for key, text in typed.items() if key in state.settings.texts}
    settings, errors = state.settings.updated(typed)
    for key, text in settings.texts.items():
        kept = _("Still using {value}.", value=in_words(key, text))
        reply.write("errors", f"{errors[key]} {kept}" if key in errors else "", key)
    reply.data["invalid"] = list(errors)
    following = {key: settings.texts[key] for key in unzoomed(state.settings.texts, settings.texts)}
    accepted = [
        {"key": key, "typed": text, "values": {key: settings.texts[key], **following}}
        for key, text in typed.items()
        if key not in errors
    ]
    if accepted:
        set_props("accepted", {"data": accepted})
    return replace(state, settings=settings, flags=[])


def _show_sentence(update: Update, reply: Reply) -> None:
    reading = update.sentence
    if reading.report.state != "pending":
        text = reading.value.sentence if reading.value else reading.report.message
        reply.write("sentence", text)
    reply.data["sentenceIsFinal"] = reading.current and reading.report.state in ("ready", "failed")


def _show_plot(key: str, shown: Shown[Drawing], reply: Reply) -> dict[str, Any]:
    """Returns the `PlotReport` of assets/js/types.d.ts."""
    drawing, report = shown.value, shown.report
    is_rough = report.state == "sketch" or (report.state == "pending" and drawing is not None)
    data: dict[str, Any] = {
        "state": "refining" if is_rough else report.state,
        "current": shown.current,
        "progress": report.progress,
    }
    reply.write("working", _working_label(shown), key)
    if report.message or drawing:
        reply.write("summaries", report.message or (drawing.summary if drawing else ""), key)
    if drawing:
        if reply.is_new(f"picture {key}", drawn := picture(drawing)):
            data["picture"] = drawn
        entries = [(each.label, each.tone, each.style) for each in drawing.series]
        if reply.is_new(f"legends {key}", entries):
            reply.set("legends", legend(drawing.series), key)
    return data


def _working_label(shown: Shown[Drawing]) -> str:
    if shown.report.state != "pending":
        return {"ready": "", "sketch": _("Sketch"), "failed": _("Not solved")}[shown.report.state]
    percent = round(100 * shown.report.progress)
    if shown.value:
        return _("Refining {percent}%", percent=percent) if percent else _("Refining…")
    return _("Solving {percent}%", percent=percent) if percent else _("Solving…")


def _pause(orders: Orders, memory: Memory) -> float:
    memory.polls = min(memory.polls + 1, _MOST_POLLS_COUNTED)
    if orders.busy:
        return _PAUSE_WHEN_BUSY
    if orders.crowded:  # leaves the cores to the solver
        return _LONGEST_PAUSE
    return min(_FIRST_PAUSE * _PAUSE_GROWTH**memory.polls, _LONGEST_PAUSE)
