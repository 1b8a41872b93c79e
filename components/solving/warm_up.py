"""Solves each view's opening settings in the background, so that first visitors need not wait."""

import threading
from dataclasses import replace
from functools import partial

from components.solving.part import Part
from components.state.link import State
from components.views import VIEWS
from model.runtime.queue import Queue


def warm_up(queue: Queue, stop: threading.Event) -> None:
    """One job at a time and never as urgent, which leaves the other workers to real visitors."""
    for view in VIEWS.values():
        state = State(view, view.settings())
        for make in view.read, *(plot.draw for plot in state.plots):
            part = Part(partial(make, state.settings))
            while order := next(iter(part.results.missing.values()), None):
                if stop.wait(0.02):
                    return
                statuses = queue.want("start-up", [replace(order, urgent=False)])
                outcome = statuses[order.job.key].state
                if outcome == "failed":
                    break
                if outcome == "busy":
                    stop.wait(2)
                queue.wait(order.job.key, 1)
                part.update({key: status for key, status in statuses.items() if status.payload})
