"""Answers the page's one recurring question: for these settings, what can be shown now?

Each request carries the whole state, so any web process can answer it.
"""

import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from components.plotting.drawing import Drawing
from components.solving.ordering import Orders
from components.solving.part import Part, Report, Value
from components.solving.pins import draw_with_pins
from components.solving.results import Results
from components.state.link import State
from components.views.view import Plot, Reading
from model.runtime.queue import Queue

SENTENCE, LESSON = "sentence", "lesson"  # the names of the parts that are not plots

# How long a request waits for the sentence's job, in seconds.
_WAIT_AT_REST, _WAIT_IN_A_DRAG = 0.6, 0.15

Maker = Callable[[State, Results], Any]


@dataclass(frozen=True)
class Shown(Generic[Value]):
    value: Value | None
    report: Report
    current: bool  # False if it was made for an earlier step of a drag


@dataclass(frozen=True)
class Update:
    sentence: Shown[Reading]
    plots: dict[str, Shown[Drawing]]
    lesson: Shown[dict[str, Any]] | None
    awaited: dict[str, State]  # in a drag: each unfinished part, and what it is being solved for

    @property
    def finished(self) -> bool:
        parts: list[Shown[Any] | None] = [self.sentence, self.lesson, *self.plots.values()]
        return all(
            part.current and part.report.state in ("ready", "failed") for part in parts if part
        )


def update_at_rest(state: State, plots: Iterable[Plot], orders: Orders) -> Update:
    parts = {name: Part(partial(make, state)) for name, make in _makers(state, plots).items()}
    orders.place(list(parts.values()), all_at_once=False, wait=_WAIT_AT_REST)
    shown = {name: _show(part, orders, current=True) for name, part in parts.items()}
    return Update(shown.pop(SENTENCE), lesson=shown.pop(LESSON, None), plots=shown, awaited={})


def update_in_a_drag(
    state: State, plots: Iterable[Plot], orders: Orders, awaited: Mapping[str, State]
) -> Update:
    """Each part follows the hand at its own pace.

    A part stays with the settings that it awaits until it has something to show, or none would
    ever finish. The request that delivers it also orders it for the newest settings, so that the
    solver works while the reply travels.
    """
    makers = _makers(state, plots)

    def part_for(name: str, at: State) -> Part[Any]:
        return Part(partial(makers[name], at), dragging=True, under_way=orders.under_way)

    earlier = {name: part_for(name, awaited[name]) for name in makers if name in awaited}
    if earlier:
        wait = _WAIT_IN_A_DRAG if SENTENCE in earlier else 0
        orders.place(list(earlier.values()), all_at_once=True, wait=wait)

    held = {name for name, part in earlier.items() if _has_nothing_yet(part, orders)}
    states = {name: awaited[name] if name in held else state for name in makers}
    parts = {name: earlier[name] if name in held else part_for(name, state) for name in makers}
    orders.place(list(parts.values()), all_at_once=True)

    shown = {}
    for name, part in parts.items():
        if name in earlier and _has_nothing_yet(part, orders):
            shown[name] = _show(earlier[name], orders, current=awaited[name] == state)
        else:
            shown[name] = _show(part, orders, current=states[name] == state)
    unfinished = {name: states[name] for name, part in parts.items() if part.results.missing}
    return Update(
        shown.pop(SENTENCE), lesson=shown.pop(LESSON, None), plots=shown, awaited=unfinished
    )


def finished(make: Callable[[Results], Value], queue: Queue, wait: float = 0) -> Value | None:
    """For a button's press. It asks the queue, since another web process may have had it solved."""
    part, orders = Part(make), Orders(queue, secrets.token_hex(8))
    if part.results.missing:
        orders.place([part], all_at_once=True, wait=wait)
        orders.place([], all_at_once=True)
    return None if part.results.missing else part.value


def finished_drawing(state: State, plot: Plot, queue: Queue) -> Drawing | None:
    return finished(partial(draw_with_pins, state, plot), queue)


def _makers(state: State, plots: Iterable[Plot]) -> dict[str, Maker]:
    """The sentence comes first, as the part that is waited for."""

    def drawer(plot: Plot) -> Maker:
        return lambda at, results: draw_with_pins(at, plot, results)

    makers: dict[str, Maker] = {SENTENCE: lambda at, results: at.view.read(at.settings, results)}
    makers |= {plot.key: drawer(plot) for plot in plots}
    if place := state.place:
        makers[LESSON] = lambda _, results: place.step.answer(results)
    return makers


def _has_nothing_yet(part: Part[Any], orders: Orders) -> bool:
    return part.value is None and part.report(orders.statuses).state == "pending"


def _show(part: Part[Value], orders: Orders, current: bool) -> Shown[Value]:
    return Shown(part.value, part.report(orders.statuses), current)
