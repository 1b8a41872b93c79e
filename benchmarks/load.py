"""A class against the Procfile's gunicorn on loopback, making the page's own requests.

python -m benchmarks.load [--students 40] [--seconds 60] [--mix lesson] [--cap-mb 512]
"""

import argparse
import contextlib
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.memory_cap import MemoryCap
from benchmarks.student import MIXES, Student, Tally
from tests.services import Service, fetch, procfile


def observe(server: Service, tally: Tally, stop: threading.Event) -> None:
    while not stop.wait(0.25):
        start = time.perf_counter()
        tally.errors += fetch(f"{server.url}healthz")[0] != 200
        tally.health.append(time.perf_counter() - start)
        with contextlib.suppress(psutil.Error):
            sizes = [process.memory_full_info() for process in server.family()]
            tally.resident = max(tally.resident, sum(size.rss for size in sizes) / 2**20)
            tally.shared_once = max(tally.shared_once, sum(size.pss for size in sizes) / 2**20)


def run(title: str, server: Service, count: int, act: Callable[[Student], None]) -> None:
    tally, stop, logged = Tally(), threading.Event(), server.log.count(" done in ")
    with ThreadPoolExecutor(count + 1) as pool:
        observer = pool.submit(observe, server, tally, stop)
        try:
            list(pool.map(act, [Student(server.url, number, tally) for number in range(count)]))
        finally:
            stop.set()
        observer.result()

    def spread(seconds: list[float]) -> str:
        return "median {:.2f} s, 95% {:.2f} s, longest {:.2f} s".format(
            *np.quantile(seconds, [0.5, 0.95, 1])
        )

    print(f"{count} students {title}")
    print(f"  {len(tally.responses)} requests, {tally.errors} errors, {tally.busy} told to wait")
    print(f"  response: {spread(tally.responses)}\n  /healthz: {spread(tally.health)}")
    print(f"  {len(tally.answers)} answers: {spread(tally.answers)}; {tally.unanswered} never came")
    print(f"  all plots were final before the next change {tally.completed} times")
    print(f"  jobs solved: {server.log.count(' done in ') - logged}")
    print(
        f"  peak memory: {tally.resident:.0f} MB resident, {tally.shared_once:.0f} MB proportional",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=40, choices=range(1, 401), metavar="1..400")
    parser.add_argument("--seconds", type=int, default=60, choices=range(5, 901), metavar="5..900")
    parser.add_argument("--mix", default="lesson", choices=MIXES)
    parser.add_argument("--cap-mb", type=int, help="a limit on the server's memory; needs root")
    options = parser.parse_args()
    with contextlib.ExitStack() as stack:
        cap = options.cap_mb and stack.enter_context(contextlib.closing(MemoryCap(options.cap_mb)))
        with cap.over_new_processes() if cap else contextlib.nullcontext():
            server = stack.enter_context(procfile(LOG_LEVEL="INFO"))
        time.sleep(3)  # for the workers to start
        run(
            "open one uncached link at once", server, options.students, Student.open_the_shared_link
        )
        run(
            f"each change their own settings ({options.mix})",
            server,
            options.students,
            lambda student: student.explore(MIXES[options.mix], options.seconds),
        )


if __name__ == "__main__":
    main()
