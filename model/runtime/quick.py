"""Solves a job in the thread that wants it, unless it turns out to be slow."""

import math
import threading
import time
from typing import Any

from ..progress import watched_by
from .cache import shared_cache
from .tasks import Job

_MOST_SECONDS = 0.1  # of the processor's time, so that a busy machine makes no job look slow
_MOST_MEGABYTES = 40  # nothing can stop this process at a memory limit
# One at a time, so that a class on one link causes one solve, and the workers keep their cores.
_turn = threading.Lock()
# When each kind of job last took too long. Each step of a drag would try it again in vain.
_too_slow_at: dict[object, float] = {}
_MEMORY_SECONDS = 10


def solve_if_quick(job: Job[Any]) -> bytes | None:
    """Its encoded result, or None if the job is one for the queue."""
    if job.megabytes > _MOST_MEGABYTES or job.refusal() or _was_slow(job):
        return None
    if not _turn.acquire(timeout=_MOST_SECONDS):
        return None
    try:
        return shared_cache().recall(job.key) or (None if _was_slow(job) else _solve(job))
    finally:
        _turn.release()


def _was_slow(job: Job[Any]) -> bool:
    return time.monotonic() < _too_slow_at.get(_kind(job), -math.inf) + _MEMORY_SECONDS


def _solve(job: Job[Any]) -> bytes | None:
    deadline = time.thread_time() + _MOST_SECONDS

    def stop_if_late(_done: float) -> None:
        if time.thread_time() > deadline:
            raise TimeoutError

    try:
        with watched_by(stop_if_late):
            payload = job.solve()
    except Exception:  # if it is a fault, a worker meets it too, and reports it
        _too_slow_at[_kind(job)] = time.monotonic()
        return None
    if time.thread_time() > deadline:  # it had no checkpoint at which to stop
        _too_slow_at[_kind(job)] = time.monotonic()
    shared_cache().remember(job.key, payload)  # it is quicker to solve again than to keep on disk
    return payload


def _kind(job: Job[Any]) -> object:
    """What its cost mostly depends on: the task, the sizes of model and grid, and flags."""
    m, *others = job.arguments
    sizes = (len(each) if type(each) is tuple else each is True for each in others)
    return job.task.name, m.capacity, m.y is None, *sizes
