"""Orders the jobs that parts of the page lack, and hands them the results as those come."""

import threading
import time
from collections.abc import Iterable, Sequence
from typing import Any

from cachetools import TTLCache

from components.solving.part import Part
from model.runtime.queue import Order, Queue, Status

_MOST_ROUNDS = 4  # a finished job can reveal the need for another
# Waiting for a quick job saves the page a poll, but must not take all of the server's threads.
_may_wait = threading.BoundedSemaphore(3)
# But a class on one link may all join the first wait for its job. This holds when each such ends.
_first_wait_ends: TTLCache[str, float] = TTLCache(256, ttl=60)
_lock = threading.Lock()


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
        key, now = pending[0], time.monotonic()
        if _may_wait.acquire(blocking=False):
            try:
                with _lock:
                    _first_wait_ends.setdefault(key, now + seconds)
                self._queue.wait(key, seconds)
            finally:
                _may_wait.release()
            return True
        with _lock:
            left = _first_wait_ends.get(key, now) - now
        if left <= 0:
            self.crowded = True
            return False
        self._queue.wait(key, min(left, seconds))
        return True
