"""One student of the load benchmark, who asks at the page's own pace."""

import contextlib
import gzip
import random
import re
import time
from dataclasses import dataclass, field

from components.state.fields import FIELDS, Number
from tests.dash_client import DashClient
from tests.services import ROOT, fetch

_GZIP, _GZIP_MARK = {"Accept-Encoding": "gzip"}, b"\x1f\x8b"
_LAZY = ["plotly/package_data/plotly.min.js", "dash/dcc/async-graph.js"]
_DRAG_SECONDS, _DRAG_STEP_SECONDS = 1.2, 0.14  # the page makes about seven requests a second


@dataclass(frozen=True)
class Habit:
    """A student keeps to one view, and changes one of its settings."""

    view: str
    key: str
    low: float
    high: float
    drags: bool = False  # every second change, rather than typing it


MIXES = {
    # A third of the class is in Changing.
    "lesson": [
        Habit("constant", "mu", 5e-4, 5e-3, drags=True),
        Habit("changing", "epsilon", 0.5, 1, drags=True),
        Habit("constant", "beta_a", 1.5, 3, drags=True),
        Habit("switching", "mu", 0.04, 0.08),
        Habit("changing", "beta_a", 1.5, 3, drags=True),
        Habit("constant", "delta_b", 0.04, 0.2),
        Habit("chance", "rho", 0, 1),
        Habit("changing", "delta_a_y", 3, 20),
        Habit("two-patch", "r1", 0.2, 2, drags=True),
    ],
    "typing": [
        *[Habit("constant", "mu", 5e-4, 5e-3), Habit("constant", "beta_a", 1.5, 3)] * 3,
        Habit("changing", "epsilon", 0.5, 1),
        Habit("switching", "mu", 0.04, 0.08),
        Habit("chance", "rho", 0, 1),
        Habit("two-patch", "r1", 0.2, 2),
    ],
}


@dataclass
class Tally:
    responses: list[float] = field(default_factory=list)
    answers: list[float] = field(default_factory=list)  # from a change to its final sentence
    health: list[float] = field(default_factory=list)
    unanswered: int = 0
    completed: int = 0
    errors: int = 0
    busy: int = 0
    resident: float = 0
    shared_once: float = 0


class Student:
    def __init__(self, url: str, number: int, tally: Tally) -> None:
        self.url, self.number, self.tally = url, number, tally
        self.random = random.Random(number)
        self.page = DashClient(self._read, f"student{number}")

    def _read(self, path: str, body: object = None) -> bytes:
        content = self._request(path, body)
        return gzip.decompress(content) if content.startswith(_GZIP_MARK) else content

    def _request(self, path: str, body: object = None) -> bytes:
        start, status, content = time.perf_counter(), 0, b""
        with contextlib.suppress(OSError):
            status, _, content = fetch(self.url + path.lstrip("/"), body, _GZIP)
        self.tally.responses.append(time.perf_counter() - start)
        self.tally.errors += status != 200
        return content if status == 200 else b""

    def _open(self, query: str) -> None:
        """A laptop shows one row: two plots, or the wide one of Chance."""
        self.page.open(query)
        del self.page.plots[1 if "chance" in query else 2 :]

    def open_the_shared_link(self) -> None:
        query = "v=1&view=constant&beta_a=2.2&mu=0.002"
        files = re.findall(r'(?:src|href)="(/[^"]+)"', self._read(f"?{query}").decode())
        files += [f"assets/js/{path.name}" for path in (ROOT / "assets/js").glob("*.mjs")]
        files += ["_dash-layout", *(f"_dash-component-suites/{path}" for path in _LAZY)]
        for path in files:
            self._request(path)
        self._open(query)
        self._watch(query, patience=120, deadline=time.monotonic() + 120)

    def explore(self, habits: list[Habit], seconds: float) -> None:
        """A change every 2 to 6 s."""
        habit, deadline = habits[self.number % len(habits)], time.monotonic() + seconds
        self._open(f"view={habit.view}")
        time.sleep(self.random.uniform(0, 4))
        drags_next = self.random.random() < 0.5
        while time.monotonic() < deadline:
            if habit.drags and drags_next:
                query = self._drag(habit)
            else:
                value = self.random.uniform(habit.low, habit.high)
                query = f"view={habit.view}&{habit.key}={value:.5g}"
            drags_next, pause = not drags_next, self.random.uniform(2, 6)
            next_change = time.monotonic() + pause
            self._watch(query, pause, deadline + 60)
            time.sleep(max(0, next_change - time.monotonic()))

    def _drag(self, habit: Habit) -> str:
        """Between two of the slider's stops. Returns the query at which it ends."""
        slider = FIELDS[habit.key]
        assert isinstance(slider, Number)
        stops = [stop for stop in slider.stops if habit.low <= stop <= habit.high]
        first, last = self.random.sample(range(len(stops)), 2)
        start = time.monotonic()
        while (share := (time.monotonic() - start) / _DRAG_SECONDS) < 1:
            due, stop = time.monotonic() + _DRAG_STEP_SECONDS, first + share * (last - first)
            self.page.frame(f"view={habit.view}&{habit.key}={stops[round(stop)]}", dragging=True)
            time.sleep(max(0, due - time.monotonic()))
        return f"view={habit.view}&{habit.key}={stops[last]}"

    def _watch(self, query: str, patience: float, deadline: float) -> None:
        """Until all is drawn, or the sentence is there and patience ends."""
        start, answered = time.monotonic(), False
        while time.monotonic() < deadline:
            if not (reply := self.page.frame(query)):
                self.tally.errors += bool(self.page.fault)  # a failed request is counted already
                time.sleep(3)
                continue
            self.tally.busy += "busy" in reply.get("notice", "")
            self.tally.errors += any(plot["state"] == "failed" for plot in reply["plots"].values())
            if not answered and (answered := reply["sentenceIsFinal"]):
                self.tally.answers.append(time.monotonic() - start)
            self.tally.completed += reply["pause"] is None
            if reply["pause"] is None or (answered and time.monotonic() - start > patience):
                return
            time.sleep(reply["pause"])
        self.tally.unanswered += not answered
