"""A class against the Procfile's gunicorn on loopback, making the page's own requests.

python -m benchmarks.load [--students 40] [--seconds 60]      (600 for the memory run)
"""

import argparse
import contextlib
import json
import random
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil

from tests.services import ROOT, Service, fetch, is_pending, procfile

_GZIP = {"Accept-Encoding": "gzip"}
_LAZY = ["plotly/package_data/plotly.min.js", "dash/dcc/async-graph.js"]
# Each student keeps to one view and changes one of its settings.
_HABITS = [
    *[("constant", "mu", 5e-4, 5e-3), ("constant", "beta_a", 1.5, 3)] * 3,
    ("changing", "epsilon", 0.5, 1),
    ("switching", "mu", 0.04, 0.08),
    ("chance", "rho", 0, 1),
    ("two-patch", "r1", 0.2, 2),
]


@dataclass
class Tally:
    responses: list[float] = field(default_factory=list)
    answers: list[float] = field(default_factory=list)  # from a change to its sentence
    health: list[float] = field(default_factory=list)
    unanswered: int = 0
    errors: int = 0
    busy: int = 0
    resident: float = 0
    shared_once: float = 0


class Student:
    def __init__(self, server: Service, number: int, tally: Tally) -> None:
        self.url, self.name, self.tally = server.url, f"student{number}", tally
        self.random, self.habit = random.Random(number), _HABITS[number % len(_HABITS)]
        self.reply: dict[str, Any] = {"ordered": []}
        self.shown: dict[str, str] = {}

    def request(self, path: str, body: object = None, headers: object = None) -> bytes:
        start, status, content = time.perf_counter(), 0, b""
        with contextlib.suppress(OSError):
            status, _, content = fetch(self.url + path.lstrip("/"), body, headers)
        self.tally.responses.append(time.perf_counter() - start)
        self.tally.errors += status != 200
        return content if status == 200 else b""

    def load(self, query: str) -> None:
        files = re.findall(r'(?:src|href)="(/[^"]+)"', self.request(f"?{query}").decode())
        files += [f"assets/js/{path.name}" for path in (ROOT / "assets/js").iterdir()]
        files += [
            "_dash-layout",
            "_dash-dependencies",
            *(f"_dash-component-suites/{f}" for f in _LAZY),
        ]
        for path in files:
            self.request(path, headers=_GZIP)
        outputs = [{"id": "main", "property": "children"}, {"id": "opened", "property": "data"}]
        address = {"id": "address", "property": "data", "value": {"query": query, "opening": 1}}
        call = {
            "output": "..main.children...opened.data..",
            "outputs": outputs,
            "inputs": [address],
        }
        self.request("_dash-update-component", call | {"changedPropIds": ["address.data"]}, _GZIP)

    def watch(self, query: str, patience: float, deadline: float) -> None:
        """Polls at the page's pace until all is drawn, or the answer is there and patience ends."""
        start, answered = time.monotonic(), False
        finished: list[str] = []
        while time.monotonic() < deadline:
            body = {"query": query, "visitor": self.name, "ordered": self.reply["ordered"]}
            body |= {"shown": self.shown, "finished": finished}
            if content := self.request("api/frame", body):
                self.reply = json.loads(content)
                plots = self.reply["plots"].items()
                self.shown |= {key: plot["signature"] for key, plot in plots if "signature" in plot}
                finished = [key for key, plot in plots if plot["state"] == "ready"]
                self.tally.busy += self.reply["busy"]
                self.tally.errors += any(plot["state"] == "failed" for _, plot in plots)
                if not answered and (answered := self.reply["reading"]["state"] == "ready"):
                    self.tally.answers.append(time.monotonic() - start)
                if answered and (not is_pending(self.reply) or time.monotonic() - start > patience):
                    return
            age = time.monotonic() - start
            pause = 0.5 if self.reply.get("crowded") else min(0.03 + age / 20, 0.5)
            time.sleep(1.5 if self.reply.get("busy") else pause)
        if not answered:
            self.tally.unanswered += 1

    def open_the_shared_link(self) -> None:
        self.load(query := "v=1&view=constant&beta_a=2.2&mu=0.002")
        self.watch(query, 120, time.monotonic() + 120)

    def explore(self, seconds: float) -> None:
        deadline, (view, key, low, high) = time.monotonic() + seconds, self.habit
        next_change = time.monotonic() + self.random.uniform(0, 4)
        while next_change < deadline:
            time.sleep(max(0, next_change - time.monotonic()))
            pause = self.random.uniform(2, 6)
            next_change = time.monotonic() + pause
            self.watch(
                f"v=1&view={view}&{key}={self.random.uniform(low, high):.5g}", pause, deadline + 60
            )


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
    tally, stop, logged = Tally(), threading.Event(), server.log.count("profile ")
    with ThreadPoolExecutor(count + 1) as pool:
        observer = pool.submit(observe, server, tally, stop)
        try:
            list(pool.map(act, [Student(server, number, tally) for number in range(count)]))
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
    print(f"  solves of W(ρ): {server.log.count('profile ') - logged}")
    print(
        f"  peak memory: {tally.resident:.0f} MB resident, {tally.shared_once:.0f} MB proportional",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=40, choices=range(1, 401), metavar="1..400")
    parser.add_argument("--seconds", type=int, default=60, choices=range(5, 901), metavar="5..900")
    options = parser.parse_args()
    with procfile(LOG_LEVEL="INFO") as server:
        time.sleep(3)  # for the workers to start
        run(
            "open one uncached link at once", server, options.students, Student.open_the_shared_link
        )
        run(
            "each change their own settings",
            server,
            options.students,
            lambda s: s.explore(options.seconds),
        )


if __name__ == "__main__":
    main()
