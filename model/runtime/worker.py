"""A child process that runs jobs, and the parent's handle on it.

They speak in lines over the child's standard streams, so the child ends when its parent does.
Down: a job's message, or "stop".
Up: a greeting, then JSON reports. A job's last is followed by `size` bytes of result.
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
from .child import start_child
from .failures import Failure
from .machine import lower_priority
from .queue import Status, explain
from .tasks import Job

_STOP = "stop"
_GREETING = b"bethedge worker "
_START_SECONDS = 60  # importing SciPy on a busy machine with a cold disk can take half of this
_HANG_SECONDS = 4


class UnwantedError(Exception):
    """Raised at a checkpoint of a job that nobody waits for."""


class WorkerDiedError(Exception):
    pass


class WorkerStartError(Exception):
    """Its text ends the sentence "The worker's program ..."."""


class Worker:
    def __init__(self, low_priority: bool) -> None:
        """Returns once the child is ready for a job."""
        try:
            self._child = start_child(serve, stdout=subprocess.PIPE)
        except OSError as error:
            raise WorkerStartError(f"could not be run: {error.strerror}") from error
        # Not always the child itself: in a Windows venv that is a launcher for the real Python.
        self.process, self.idle_bytes = self._await_greeting()
        self._work_done, self._last_worked = 0.0, time.monotonic()
        if low_priority:
            lower_priority(self.process)

    def _await_greeting(self) -> tuple[psutil.Process, int]:
        assert self._child.stdout
        started = time.monotonic()
        patience = threading.Timer(_START_SECONDS, self._give_up)
        patience.daemon = True
        patience.start()
        try:
            for line in self._child.stdout:  # a start-up script may print lines of its own
                if _GREETING in line:
                    greeting = json.loads(line.partition(_GREETING)[2])
                    return psutil.Process(greeting["pid"]), greeting["idle_bytes"]
            self._child.wait()
        except (psutil.Error, OSError) as error:
            self._reap()
            raise WorkerStartError("could not be watched") from error
        finally:
            patience.cancel()
        self._reap()
        if time.monotonic() - started >= _START_SECONDS:
            raise WorkerStartError(f"did not answer in {_START_SECONDS} s")
        raise WorkerStartError(f"ended with status {self._child.returncode}")

    def _give_up(self) -> None:
        with contextlib.suppress(psutil.Error):  # whatever it started holds the pipe open too
            for process in psutil.Process(self._child.pid).children(recursive=True):
                process.kill()
        self._child.kill()

    def run(self, job: Job[Any], on_progress: Callable[[float], None]) -> Status:
        """A job that was stopped comes back as pending."""
        self._send(job.message)
        while "state" not in (report := self._receive()):
            on_progress(report["progress"])
        assert self._child.stdout
        payload = self._child.stdout.read(report["size"])
        if len(payload) < report["size"]:
            raise WorkerDiedError
        failure = Failure.from_json(report["failure"]) if report["failure"] else None
        return Status(report["state"], payload, failure=failure)

    def stop_job(self) -> None:
        self._send(_STOP)

    def hangs(self, started: float) -> bool:
        """Whether the job that it `started` has lately neither used a core nor waited for one."""
        times = self.process.cpu_times()
        is_at_rest = self.process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_SLEEPING)
        if not is_at_rest or times.user + times.system > self._work_done:
            self._work_done, self._last_worked = times.user + times.system, time.monotonic()
        return time.monotonic() - max(started, self._last_worked) > _HANG_SECONDS

    def is_fit(self) -> bool:
        """Alive, not suspended, and not holding on to the memory of a large job."""
        try:
            return (
                self._child.poll() is None
                and self.process.status() != psutil.STATUS_STOPPED
                and self.process.memory_info().rss < 2 * self.idle_bytes
            )
        except (psutil.Error, OSError):
            return False

    def kill(self) -> None:
        with contextlib.suppress(psutil.Error, OSError):
            self.process.kill()
        self._child.kill()

    def close(self) -> None:
        self.kill()
        self._reap()

    def _reap(self) -> None:
        self._child.kill()
        with contextlib.suppress(OSError), self._child:  # closes the pipes and waits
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
    reports.write(_GREETING)
    _report(reports, pid=os.getpid(), idle_bytes=psutil.Process().memory_info().rss)
    while True:
        message, stop = jobs.get()
        status = _run(Job.from_message(message), stop, reports)
        size, failure = len(status.payload), status.failure and status.failure.to_json()
        _report(reports, status.payload, state=status.state, failure=failure, size=size)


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
        return Status("failed", failure=explain(error, job))


def _report(reports: IO[bytes], payload: bytes = b"", **fields: object) -> None:
    try:
        reports.write(json.dumps(fields).encode() + b"\n" + payload)
        reports.flush()
    except BrokenPipeError:
        os._exit(0)
