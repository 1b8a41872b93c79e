"""A class against the Procfile's gunicorn on loopback, making the page's own requests.

python -m benchmarks.load [--students 20 40 60 100] [--seconds 20] [--mix lesson] [--cap-mb 512]
"""

import argparse
import contextlib
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import takewhile

import numpy as np
import psutil

from benchmarks.memory_cap import MemoryCap
from benchmarks.real_page import RealPage, watch_a_real_page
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


def run(
    title: str, server: Service, count: int, real: RealPage, act: Callable[[Student], None]
) -> Tally:
    tally, stop, logged = Tally(), threading.Event(), server.log.count(" done in ")
    with ThreadPoolExecutor(count + 1) as pool:
        observer = pool.submit(observe, server, tally, stop)
        try:
            list(pool.map(act, [Student(server.url, n, tally, real) for n in range(count)]))
        finally:
            stop.set()
        observer.result()

    def spread(seconds: list[float]) -> str:
        return "median {:.2f} s, 95% {:.2f} s, longest {:.2f} s".format(
            *np.quantile(seconds or [np.nan], [0.5, 0.95, 1])
        )

    print(f"{count} students {title}")
    print(f"  {len(tally.responses)} requests, {tally.errors} errors, {tally.busy} told to wait")
    print(f"  response: {spread(tally.responses)}\n  /healthz: {spread(tally.health)}")
    print(f"  {len(tally.answers)} answers: {spread(tally.answers)}; {tally.unanswered} never came")
    print(f"  {len(tally.finals)} had all plots final before the next: {spread(tally.finals)}")
    print(f"  jobs solved by the queue: {server.log.count(' done in ') - logged}")
    print(
        f"  peak memory: {tally.resident:.0f} MB resident, {tally.shared_once:.0f} MB proportional",
        flush=True,
    )
    return tally


def teach(count: int, real: RealPage, options: argparse.Namespace) -> bool:
    """On a new server, with an empty cache. Returns whether the class was served well."""
    with contextlib.ExitStack() as stack:
        cache = stack.enter_context(tempfile.TemporaryDirectory())
        cap = options.cap_mb and stack.enter_context(contextlib.closing(MemoryCap(options.cap_mb)))
        with cap.over_new_processes() if cap else contextlib.nullcontext():
            server = stack.enter_context(procfile(LOG_LEVEL="INFO", CACHE_DIR=cache))
        run("open one uncached link at once", server, count, real, Student.open_the_shared_link)
        explore = partial(Student.explore, habits=MIXES[options.mix], seconds=options.seconds)
        tally = run(f"each change their own settings ({options.mix})", server, count, real, explore)
    is_quick = np.median(tally.answers) < 1 and max(tally.answers) <= 5
    return bool(is_quick) and not tally.errors and not tally.unanswered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--students",
        type=int,
        nargs="+",
        default=[20, 40, 60, 100],
        choices=range(1, 401),
        metavar="1..400",
        help="each class in turn, until one is not served well",
    )
    parser.add_argument("--seconds", type=int, default=20, choices=range(5, 901), metavar="5..900")
    parser.add_argument("--mix", default="lesson", choices=MIXES)
    parser.add_argument("--cap-mb", type=int, help="a limit on the server's memory; needs root")
    options = parser.parse_args()
    # A view's first habit is a main slider, which is in sight.
    real = watch_a_real_page({habit.view: habit.key for habit in reversed(MIXES[options.mix])})
    print(f"At rest a page asks for {real.at_rest}\nIn a drag it asks for {real.in_a_drag}")
    served = list(takewhile(lambda count: teach(count, real, options), sorted(options.students)))
    print(f"The largest with a median wait under 1 s and none over 5 s: {max(served, default=0)}")


if __name__ == "__main__":
    main()
