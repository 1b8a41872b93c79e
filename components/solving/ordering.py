"""Orders the jobs that parts of the page lack, and hands them the results as those come."""

import threading
from collections.abc import Iterable, Sequence
from typing import Any

from components.solving.part import Part
from model.runtime.queue import Order, Queue, Status

_MOST_ROUNDS = 4  # a finished job can reveal the need for another
# Waiting for a quick job saves the page a poll, but must not take all of the server's threads.
_may_wait = threading.BoundedSemaphore(3)


class Orders:
    """What one visitor wants from the queue, in the course of one request."""

    def __init__(self, queue: Queue, visitor: str, ordered: Iterable[str] = ()) -> None:
        """`ordered` names the jobs that the visitor's last request left in the queue."""
        self._queue, self._visitor, self.under_way = queue, visitor, frozenset(ordered)
        self.statuses: dict[str, Status] = {}
        self.ordered: list[str] = []
        self.crowded = False  # too many others were waiting for this request to wait too

    @property
    def busy(self) -> bool:
        return any(status.state == "busy" for status in self.statuses.values())

    def place(self, parts: Sequence[Part[Any]], *, all_at_once: bool, wait: float = 0) -> None:
        """Order what the parts lack and nothing else, and update those whose jobs are done.

        It waits up to `wait` seconds for the first part.
        """
        for _ in range(_MOST_ROUNDS):
            orders = self._choose(parts, all_at_once)
            self.statuses |= self._queue.want(self._visitor, orders)
            self.ordered = [order.job.key for order in orders]
            done = {key for key in self.ordered if self.statuses[key].state == "done"}
            for part in parts:
                if done & part.results.missing.keys():
                    part.update(self.statuses)
            if done or self._choose(parts, all_at_once) != orders:
                continue
            if not (wait and self._wait_for(parts[0], wait)):
                return
            wait = 0

    def _choose(self, parts: Sequence[Part[Any]], all_at_once: bool) -> list[Order]:
        """Unless `all_at_once`, slow jobs start only when no quick one is left to do."""
        missing: dict[str, Order] = {}
        for part in parts:
            for key, order in part.results.missing.items():
                missing.setdefault(key, order)
        failed = {key for key, status in self.statuses.items() if status.state == "failed"}
        quick_jobs_left = any(order.quick for key, order in missing.items() if key not in failed)
        chosen = [
            order
            for key, order in missing.items()
            if all_at_once
            or order.urgent
            or not quick_jobs_left
            or key in parts[0].results.missing
            or key in self.under_way
            or order.job.refusal()
        ]
        return sorted(chosen, key=lambda order: not order.urgent)

    def _wait_for(self, part: Part[Any], seconds: float) -> bool:
        """Returns whether it did wait."""
        pending = [key for key in part.results.missing if self.statuses[key].state == "pending"]
        if not pending:
            return False
        if not _may_wait.acquire(blocking=False):
            self.crowded = True
            return False
        try:
            self._queue.wait(pending[0], seconds)
        finally:
            _may_wait.release()
        return True
