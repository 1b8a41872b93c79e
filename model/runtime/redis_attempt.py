"""One try at one job, inside a Celery worker."""

import contextlib
import os
import threading
import time
from typing import Any

import psutil
import redis

from ..progress import watched_by
from .cache import seal
from .failures import Cause, Failure
from .queue import FAILURE_SECONDS, explain, log, over_limit
from .redis_queue import HEARTBEAT_SECONDS, LIVE_JOBS, RESULT_SECONDS, name
from .tasks import Job
from .worker import UnwantedError


class Attempt:
    def __init__(self, store: redis.Redis, key: str, job: Job[Any]) -> None:
        self._store, self._key, self._job = store, key, job
        self._progress = 0.0
        self._finished, self._unwanted = threading.Event(), threading.Event()

    def run(self) -> None:
        try:
            self._run()
        except redis.RedisError as error:  # the page's next poll sends the job again
            log.warning("Redis cannot be reached: %s", error)

    def _run(self) -> None:
        store, key = self._store, self._key
        if not self._is_wanted():
            store.delete(name("queued", key))
            return
        if not store.set(name("running", key), 0, nx=True, ex=HEARTBEAT_SECONDS):
            return
        store.delete(name("queued", key))
        starts = store.incr(name("starts", key))
        store.expire(name("starts", key), 600)
        if key != self._job.key:
            mismatch = "A worker runs another version of bethedge than this page does."
            self._finish(failure=Failure.saying(mismatch))
        elif starts > 2:
            self._finish(failure=Failure(Cause.STOPPED_TWICE))
        else:
            self._solve()

    def _solve(self) -> None:
        heart = threading.Thread(target=self._beat)
        heart.start()
        payload, failure = None, None
        try:
            with watched_by(self._watch):
                payload = self._job.run()
        except UnwantedError:
            pass
        except Exception as error:
            failure = explain(error, self._job)
        finally:
            self._finished.set()
            heart.join()
        self._finish(payload, failure)

    def _watch(self, done: float) -> None:
        self._progress = max(self._progress, done)
        if self._unwanted.is_set():
            raise UnwantedError

    def _beat(self) -> None:
        process, started = psutil.Process(), time.monotonic()
        idle_bytes = process.memory_info().rss
        while not self._finished.wait(0.1):
            reason = over_limit(process, idle_bytes, time.monotonic() - started)
            with contextlib.suppress(redis.RedisError):
                self._store.set(name("running", self._key), self._progress, ex=HEARTBEAT_SECONDS)
                if reason:
                    self._finish(failure=reason)
                elif not self._is_wanted():
                    self._unwanted.set()
            if reason:
                os._exit(1)  # a factorisation cannot be interrupted; Celery replaces the process

    def _is_wanted(self) -> bool:
        now, _ = self._store.time()
        return bool(self._store.zcount(name("wanted", self._key), now, "+inf"))

    def _finish(self, payload: bytes | None = None, failure: Failure | None = None) -> None:
        key, writing = self._key, self._store.pipeline()
        if payload is not None:
            writing.set(name("result", key), seal(key, payload), ex=RESULT_SECONDS)
        if failure:
            log.warning("%s %s failed: %s", self._job.task.name, key[:8], failure)
            writing.set(name("failure", key), failure.to_json(), ex=FAILURE_SECONDS)
        if payload is not None or failure:
            writing.delete(name("wanted", key))  # so that a twin message is skipped
            writing.zrem(LIVE_JOBS, key)
        writing.delete(name("running", key), name("starts", key))
        writing.execute()
