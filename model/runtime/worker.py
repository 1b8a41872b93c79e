"""A child process that runs jobs, and the parent's handle on it.

They speak in lines over the child's standard streams, so the child ends when its parent does.
Down: a job's message, or "stop". Up: a JSON report, followed by `size` bytes of result.
"""

import contextlib
import json
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import IO, Any

import psutil

from ..progress import watched_by
from .queue import Status, explain
from .tasks import Job

_STOP = "stop"
_BLAS_THREADS = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"]


class UnwantedError(Exception):
    """Raised at a checkpoint of a job that nobody waits for."""


class WorkerDiedError(Exception):
    pass


def child_environment() -> dict[str, str]:
    return os.environ | dict.fromkeys(_BLAS_THREADS, "1")


def child_command(function: Callable[..., None], *arguments: object) -> list[str]:
    """Calls `function` in a new Python, which looks for modules just where this one does."""
    script = (
        f"import sys; sys.path[:] = {[str(folder) for folder in sys.path]!a}; "
        f"from {function.__module__} import {function.__name__} as run; run(*{arguments!a})"
    )
    return [sys.executable, "-c", script]


class Worker:
    def __init__(self, low_priority: bool) -> None:
        self._child = subprocess.Popen(
            child_command(serve),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=child_environment(),
        )
        self.process = psutil.Process(self._child.pid)
        self._low_priority = low_priority
        self.idle_bytes = 0

    def await_start(self) -> None:
        self.idle_bytes = self._receive()["idle_bytes"]
        if self._low_priority:
            with contextlib.suppress(psutil.Error):
                self.process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))

    def run(self, job: Job[Any], on_progress: Callable[[float], None]) -> Status:
        """A job that was stopped comes back as pending."""
        self._send(job.message)
        while "state" not in (report := self._receive()):
            on_progress(report["progress"])
        assert self._child.stdout
        payload = self._child.stdout.read(report["size"])
        if len(payload) < report["size"]:
            raise WorkerDiedError
        return Status(report["state"], payload, message=report["message"])

    def stop_job(self) -> None:
        self._send(_STOP)

    def is_fit(self) -> bool:
        """Alive, and not holding on to the memory of a large job."""
        try:
            return (
                self._child.poll() is None and self.process.memory_info().rss < 2 * self.idle_bytes
            )
        except psutil.Error:
            return False

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError), self._child:  # closes the pipes and reaps the child
            pass

    def _send(self, line: str) -> None:
        assert self._child.stdin
        with contextlib.suppress(OSError, ValueError):  # a dead child shows when its reply is read
            self._child.stdin.write(f"{line}\n".encode())
            self._child.stdin.flush()

    def _receive(self) -> Any:
        assert self._child.stdout
        line = self._child.stdout.readline()
        if not line.endswith(b"\n"):
            raise WorkerDiedError
        return json.loads(line)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s %(message)s")
    # Anything that a library prints must not land among the reports.
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: SimpleQueue[tuple[str, threading.Event]] = SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    _report(reports, idle_bytes=psutil.Process().memory_info().rss)
    while True:
        message, stop = jobs.get()
        status = _run(Job.from_message(message), stop, reports)
        size = len(status.payload)
        _report(reports, status.payload, state=status.state, message=status.message, size=size)


def _listen(jobs: SimpleQueue[tuple[str, threading.Event]]) -> None:
    stop = threading.Event()
    for line in sys.stdin:
        if line.strip() == _STOP:
            stop.set()
        else:
            jobs.put((line, stop := threading.Event()))
    os._exit(0)


def _run(job: Job[Any], stop: threading.Event, reports: IO[bytes]) -> Status:
    progress, reported = 0.0, time.monotonic()

    def watch(done: float) -> None:
        nonlocal progress, reported
        if stop.is_set():
            raise UnwantedError
        progress = max(progress, done)
        if time.monotonic() - reported > 0.1:
            _report(reports, progress=progress)
            reported = time.monotonic()

    try:
        with watched_by(watch):
            return Status("done", job.run())
    except UnwantedError:
        return Status("pending")
    except Exception as error:
        return Status("failed", message=explain(error, job))


def _report(reports: IO[bytes], payload: bytes = b"", **fields: object) -> None:
    try:
        reports.write(json.dumps(fields).encode() + b"\n" + payload)
        reports.flush()
    except BrokenPipeError:
        os._exit(0)
