"""The `bethedge-worker` command: Celery workers for the quick lane and the slow one."""

import argparse
import contextlib
import os
import signal
import subprocess
import sys
import threading
import time

import psutil

from . import settings
from .tasks import Job
from .worker import child_command, child_environment


def main() -> None:
    argparse.ArgumentParser(
        description="Solve the jobs that are queued at BETHEDGE_REDIS_URL."
    ).parse_args()
    try:
        if not settings.redis_url():
            raise settings.SettingError("Set BETHEDGE_REDIS_URL, for example to redis://localhost")
        lanes = {True: settings.quick_workers(), False: settings.workers()}
        from . import redis_queue  # noqa: F401
    except settings.SettingError as error:
        sys.exit(str(error))
    except ImportError:
        sys.exit("bethedge-worker needs the redis extra: pip install '.[redis]'")
    children = [
        subprocess.Popen(
            child_command(serve, *lane),
            stdin=subprocess.PIPE,
            env=child_environment(),
        )
        for lane in lanes.items()
    ]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        while all(child.poll() is None for child in children):
            time.sleep(0.2)
        sys.exit("A Celery worker stopped")
    except KeyboardInterrupt:
        pass
    finally:
        for child in children:
            child.communicate()  # closes its input, which ends it


def serve(quick: bool, processes: int) -> None:
    from .redis_attempt import Attempt
    from .redis_queue import LANES, TASK_NAME, celery_app, connect

    if not quick:
        os.nice(10)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    app, store = celery_app(settings.redis_url()), connect(settings.redis_url())

    def run(key: str, message: str) -> None:
        Attempt(store, key, Job.from_message(message)).run()

    app.task(name=TASK_NAME)(run)
    options = ["--without-mingle", "--without-gossip", "--without-heartbeat", "--loglevel=WARNING"]
    app.worker_main(["--quiet", "worker", f"-Q{LANES[quick]}", f"-c{processes}", *options])


def _end_with_parent() -> None:
    """At once, even mid-job: another worker takes the job over."""
    os.read(0, 1)
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            child.kill()
    os._exit(0)
