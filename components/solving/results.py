"""How a view asks for slow results: it reads what is ready, and what is not gets ordered."""

import threading
from collections.abc import Mapping
from typing import Any, TypeVar

from cachetools import LRUCache

from model.runtime.cache import shared_cache
from model.runtime.queue import Order, Status
from model.runtime.tasks import Job

Result = TypeVar("Result")

_decoded: LRUCache[str, Any] = LRUCache(48)
_lock = threading.Lock()


class PendingError(Exception):
    """Nothing can be shown until a job is done."""


class Results:
    def __init__(self, statuses: Mapping[str, Status] | None = None, hurried: bool = False) -> None:
        self._statuses, self._hurried = statuses or {}, hurried
        self.sketchy = False
        self.missing: dict[str, Order] = {}
        self.found = 0

    def peek(self, job: Job[Result], urgent: bool = False) -> Result | None:
        with _lock:
            result: Result | None = _decoded.get(job.key)
        if result is None:
            status = self._statuses.get(job.key)
            payload = status.payload if status else shared_cache().get(job.key)
            if not payload:
                self.missing.setdefault(job.key, Order(job, urgent))
                return None
            result = job.decode(payload)
            with _lock:
                _decoded[job.key] = result
        self.found += 1
        return result

    def get(self, job: Job[Result], urgent: bool = False) -> Result:
        return self.all([job], urgent)[0]

    def get_or_sketch(self, job: Job[Result], sketch: Job[Result]) -> Result:
        """During a drag, a quicker stand-in for a result that is not there yet."""
        if self._hurried and shared_cache().get(job.key) is None:
            self.sketchy = True
            return self.get(sketch, urgent=True)
        return self.get(job, urgent=True)

    def all(self, jobs: list[Job[Result]], urgent: bool = False) -> list[Result]:
        found = [result for job in jobs if (result := self.peek(job, urgent)) is not None]
        if len(found) < len(jobs):
            raise PendingError
        return found
