"""Answers the page's one recurring question: for these settings, what can be shown now?

Each request carries the whole state, so any web process can answer it.
"""

import hashlib
import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

from components.plotting.drawing import Drawing
from components.plotting.figure import Json, figure
from components.solving.results import PendingError, Results
from components.state.fields import FIELDS, Choice, Number
from components.state.link import State
from components.state.settings import Settings
from components.views.view import Plot
from model.runtime.queue import Order, Queue, Status

Value = TypeVar("Value")

_LONGEST_WAIT = 0.6
# Waiting for a quick job saves the page a poll, but must not take all of the server's threads.
_may_wait = threading.BoundedSemaphore(3)


@dataclass(frozen=True)
class Request:
    state: State
    visitor: str
    typed: Mapping[str, str] = field(default_factory=dict)  # text in boxes, not yet accepted
    only: str | None = None  # the one plot that a drag has time to draw
    moving: bool = False  # a drag is under way
    ordered: frozenset[str] = frozenset()  # the jobs that the last reply named
    shown: Mapping[str, str] = field(default_factory=dict)  # the signatures of the plots on screen
    finished: frozenset[str] = frozenset()  # those of them that are final for this very state


class Part(Generic[Value]):
    """One thing on the page: as much of it as is ready, and the jobs that it still lacks."""

    def __init__(self, make: Callable[[Results], Value], dragging: bool = False) -> None:
        self._make, self._dragging = make, dragging
        self.update({})

    def update(self, statuses: Mapping[str, Status]) -> None:
        self.results, self.error = Results(statuses, self._dragging), ""
        self.value: Value | None = None
        try:
            self.value = self._make(self.results)
        except PendingError:
            pass
        except ArithmeticError as error:
            self.error = str(error)

    def report(self, statuses: Mapping[str, Status]) -> Json:
        lacking = [statuses.get(key, Status("pending")) for key in self.results.missing]
        if message := self.error or next((each.message for each in lacking if each.message), ""):
            return {"state": "failed", "message": message}
        if not lacking:
            return {"state": "sketch" if self.results.sketchy else "ready"}
        done = self.results.found + sum(each.progress for each in lacking)
        return {"state": "pending", "progress": done / (self.results.found + len(lacking))}


def visible_plots(state: State) -> list[Plot]:
    if state.place:
        by_key = {plot.key: plot for plot in state.view.plots}
        return [by_key[key] for key in state.place.step.plots]
    return [
        plot for plot in state.view.plots if not plot.switch or state.settings.is_on(plot.switch)
    ]


def answer(request: Request, queue: Queue) -> Json:
    settings, errors = request.state.settings.updated(request.typed)
    state = replace(request.state, settings=settings)
    reading = Part(partial(state.view.read, settings), request.moving)
    # While jobs are under way every plot must be asked, or those jobs would be dropped.
    only = None if request.ordered else request.only
    plots = {
        plot.key: Part(partial(draw_with_pins, state, plot), request.moving)
        for plot in visible_plots(state)
        if only in (None, plot.key) and plot.key not in request.finished
    }
    lesson = Part(state.place.step.answer) if state.place else None
    parts: list[Part[Any]] = [reading, *plots.values(), *filter(None, [lesson])]

    statuses: dict[str, Status] = {}
    waited = crowded = False
    for _ in range(4):  # a finished job can reveal the need for another
        orders = _orders(parts, request, statuses)
        statuses |= queue.want(request.visitor, orders)
        done = {order.job.key for order in orders if statuses[order.job.key].state == "done"}
        for part in parts:
            if done & set(part.results.missing):
                part.update(statuses)
        if not done and _orders(parts, request, statuses) == orders:
            pending = [key for key in reading.results.missing if statuses[key].state == "pending"]
            if waited or not pending:
                break
            if crowded := not _may_wait.acquire(blocking=False):
                break
            try:
                queue.wait(pending[0], _LONGEST_WAIT)
            finally:
                _may_wait.release()
            waited = True

    reports = {
        key: part.report(statuses) | _picture(part.value, request.shown.get(key))
        for key, part in plots.items()
    }
    return {
        "accepted": {key: settings.texts[key] for key in request.typed if key not in errors},
        "errors": errors,
        "only": only,
        "notes": [group.note(settings) if group.note else "" for group in state.view.groups],
        "reading": reading.report(statuses)
        | {"sentence": reading.value and reading.value.sentence},
        "plots": reports | {key: {"state": "ready"} for key in request.finished},
        "lesson": lesson and lesson.report(statuses) | (lesson.value or {}),
        "ordered": [order.job.key for order in orders],
        "crowded": crowded,  # asks the page to poll less, leaving the cores to the solver
        "busy": any(status.state == "busy" for status in statuses.values()),
    }


def _orders(
    parts: list[Part[Any]], request: Request, statuses: Mapping[str, Status]
) -> list[Order]:
    """During a drag only the first part's jobs start; then the urgent ones; then the rest.

    A job that was ordered before stays ordered, so that moving a marker does not stop a diagram.
    """
    missing: dict[str, Order] = {}
    for part in parts:
        missing |= {key: order for key, order in part.results.missing.items() if key not in missing}
    failed = {key for key, status in statuses.items() if status.state == "failed"}
    calm = not any(order.quick for key, order in missing.items() if key not in failed)
    chosen = [
        order
        for key, order in missing.items()
        if key in parts[0].results.missing
        or key in request.ordered
        or (not request.moving and (order.urgent or calm or order.job.refusal()))
    ]
    return sorted(chosen, key=lambda order: not order.urgent)


def _picture(drawing: Drawing | None, shown: str | None) -> Json:
    if drawing is None:
        return {}
    handles = {
        name: {"key": axis.drives, "factor": axis.factor}
        for name, axis in (("x", drawing.x), ("y", drawing.y))
        if axis.drives
    }
    picture = {"figure": figure(drawing), "handles": handles, "film": drawing.film}
    signature = hashlib.sha256(json.dumps(picture).encode()).hexdigest()[:16]
    return {"summary": drawing.summary, "signature": signature} | (
        {} if signature == shown else picture
    )


def draw_with_pins(state: State, plot: Plot, results: Results) -> Drawing:
    drawing = plot.draw(state.settings, results)
    current = [series for series in drawing.series if series.pinnable]
    for number, pin in enumerate(state.pins, 1):
        try:
            pinned = plot.draw(pin, results)
        except PendingError:
            continue
        curves = [series for series in pinned.series if series.pinnable]
        same = figure(Drawing(drawing.x, drawing.y, "", curves)) == figure(
            Drawing(drawing.x, drawing.y, "", current)
        )
        if same or pinned.y.column != drawing.y.column:
            continue
        label = f"Pinned: {differences(pin, state.settings)}"
        for i, series in enumerate(curves):
            name = f"pin{number}_{series.column}"
            drawing.series.append(
                replace(
                    series, label=label * (i == 0), column=name, tone=f"pin{number}", pinnable=False
                )
            )
    return drawing


def differences(pin: Settings, current: Settings) -> str:
    changed = []
    for key, text in pin.texts.items():
        declared = FIELDS[key]
        if text != current.texts[key] and isinstance(declared, Number):
            changed.append(f"{declared.symbol or declared.words} = {text}")
        elif text != current.texts[key] and isinstance(declared, Choice) and declared.options:
            changed.append(dict(declared.options)[text])
    return ", ".join(changed[:3]) + f" and {len(changed) - 3} more" * (len(changed) > 3)
