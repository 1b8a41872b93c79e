"""One student of the load benchmark, who asks for what the page would, at its pace."""

import contextlib
import gzip
import random
import time
from dataclasses import dataclass, field
from urllib.parse import urlencode

from benchmarks.real_page import RealPage
from components.state.fields import FIELDS, Number
from components.views import VIEWS
from tests.dash_client import DashClient
from tests.services import fetch

_GZIP, _GZIP_MARK = {"Accept-Encoding": "gzip"}, b"\x1f\x8b"
_DRAG_SECONDS, _DRAG_STEP_SECONDS = 1.2, 0.1  # a laptop draws about ten frames a second
_HESITATION_SECONDS = 0.7  # in the middle of a number: long enough for the page to read it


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
    finals: list[float] = field(default_factory=list)  # and to its last plot, if that came in time
    health: list[float] = field(default_factory=list)
    unanswered: int = 0
    errors: int = 0
    busy: int = 0
    resident: float = 0
    shared_once: float = 0


class Student:
    def __init__(self, url: str, number: int, tally: Tally, real: RealPage) -> None:
        self.url, self.number, self.tally, self.real = url, number, tally, real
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

    def _open(self, view: str, **changes: float) -> None:
        self.view, self.values = view, dict(VIEWS[view].settings(changes).texts)
        self.page.open(f"v=1&view={view}&{urlencode(changes)}")

    def _query(self) -> str:
        return f"?v=1&view={self.view}&{urlencode(self.values)}"

    def open_the_shared_link(self) -> None:
        for path in self.real.files:
            self._request(path)
        self._open("constant", beta_a=2.2, mu=0.002)
        self._watch(time.monotonic(), patience=120)

    def explore(self, habits: list[Habit], seconds: float) -> None:
        """A change every 2 to 6 s."""
        habit, deadline = habits[self.number % len(habits)], time.monotonic() + seconds
        time.sleep(self.random.uniform(0, 4))
        self._open(habit.view)
        self.page.frame(self._query(), self.real.at_rest[self.view])
        drags_next = self.random.random() < 0.5
        while time.monotonic() < deadline:
            changed = self._drag(habit) if habit.drags and drags_next else self._type(habit)
            drags_next, pause = not drags_next, self.random.uniform(2, 6)
            self._watch(changed, pause)
            time.sleep(max(0, changed + pause - time.monotonic()))

    def _type(self, habit: Habit) -> float:
        """One time in three, the page acts on half of the number first. Returns when Enter came."""
        text = f"{self.random.uniform(habit.low, habit.high):.4g}"
        if self.random.random() < 1 / 3:
            self._enter(habit.key, text[:-2])
            self.page.frame(self._query(), self.real.at_rest[self.view])
            time.sleep(_HESITATION_SECONDS)
        entered = time.monotonic()
        self._enter(habit.key, text)
        return entered

    def _enter(self, key: str, text: str) -> None:
        if answer := self.page.ask("typed", query=self._query(), typed={key: text}):
            self.values = answer["values"]

    def _drag(self, habit: Habit) -> float:
        """Between two of the slider's stops. Returns when the hand let go."""
        slider = FIELDS[habit.key]
        assert isinstance(slider, Number)
        stops = [slider.spell(stop) for stop in slider.stops if habit.low <= stop <= habit.high]
        first, last = self.random.sample(range(len(stops)), 2)
        start = time.monotonic()
        while (share := (time.monotonic() - start) / _DRAG_SECONDS) < 1:
            due, stop = time.monotonic() + _DRAG_STEP_SECONDS, first + share * (last - first)
            if self.values[habit.key] != stops[round(stop)]:
                self.values[habit.key] = stops[round(stop)]
                self.page.frame(self._query(), self.real.in_a_drag[self.view], dragging=True)
            time.sleep(max(0, due - time.monotonic()))
        self.values[habit.key] = stops[last]
        return start + _DRAG_SECONDS

    def _watch(self, start: float, patience: float) -> None:
        """Until all is drawn, or the sentence is there and patience ends."""
        answered = False
        while time.monotonic() < start + patience + 30:
            if not (reply := self.page.frame(self._query(), self.real.at_rest[self.view])):
                self.tally.errors += bool(self.page.fault)  # a failed request is counted already
                time.sleep(3)
                continue
            self.tally.busy += "busy" in reply.get("notice", "")
            self.tally.errors += any(plot["state"] == "failed" for plot in reply["plots"].values())
            if not answered and (answered := reply["sentenceIsFinal"]):
                self.tally.answers.append(time.monotonic() - start)
            if reply["pause"] is None:
                self.tally.finals.append(time.monotonic() - start)
            if reply["pause"] is None or (answered and time.monotonic() - start > patience):
                return
            time.sleep(reply["pause"])
        self.tally.unanswered += not answered
