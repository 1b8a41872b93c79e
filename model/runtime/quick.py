"""Solves a job in the thread that wants it, unless it turns out to be slow."""

import threading
import time
from typing import Any

from cachetools import TTLCache

from ..progress import watched_by
from .cache import shared_cache
from .tasks import Job

_MOST_SECONDS = 0.1  # of the processor's time, so that a busy machine makes no job look slow
_MOST_MEGABYTES = 40  # nothing can stop this process at a memory limit
# One at a time, so that a class on one link causes one solve, and the workers keep their cores.
_turn = threading.Lock()
# The kinds of job that have just taken too long. Each step of a drag would try them in vain.
_slow: TTLCache[object, bool] = TTLCache(256, ttl=10)


def solve_if_quick(job: Job[Any]) -> bytes | None:
    """Its encoded result, or None if the job is one for the queue."""
    if job.megabytes > _MOST_MEGABYTES or job.refusal() or not _turn.acquire(timeout=_MOST_SECONDS):
        return None
    try:
        return shared_cache().recall(job.key) or (None if _kind(job) in _slow else _solve(job))
    finally:
        _turn.release()


def _solve(job: Job[Any]) -> bytes | None:
    deadline = time.thread_time() + _MOST_SECONDS

    def stop_if_late(_done: float) -> None:
        if time.thread_time() > deadline:
            raise TimeoutError

    try:
        with watched_by(stop_if_late):
            payload = job.solve()
    except Exception:  # if it is a fault, a worker meets it too, and reports it
        _slow[_kind(job)] = True
        return None
    if time.thread_time() > deadline:  # it had no checkpoint at which to stop
        _slow[_kind(job)] = True
    shared_cache().remember(job.key, payload)  # it is quicker to solve again than to keep on disk
    return payload


def _kind(job: Job[Any]) -> object:
    """What its cost mostly depends on: the task, the size of the model, and flags such as rough."""
    m, *others = job.arguments
    return job.task.name, m.capacity, m.y is None, *(each for each in others if type(each) is bool)
