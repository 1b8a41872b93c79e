"""Lets whoever runs a long computation follow it and stop it, without the science knowing who."""

import multiprocessing
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

BAR_DELAY_SECONDS = 2.0  # a call that ends sooner shows no bar

_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def checkpoint(done: float = 0.0) -> None:
    """Mark a safe place to stop. `done` is a rough share of the work, where one is known."""
    if watcher := _watcher.get():
        watcher(float(done))


@contextmanager
def watched_by(watcher: Callable[[float], None] | None) -> Iterator[None]:
    """Call `watcher` at every checkpoint. It stops the computation by raising."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def part(start: float, end: float) -> Iterator[None]:
    """The checkpoints inside count from `start` to `end` of the work around them."""
    outer = _watcher.get()
    with watched_by(outer and (lambda done: outer(start + done * (end - start)))):
        yield


def shows_progress(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A long call draws a bar from its checkpoints, if a person is there to see it."""

    @wraps(function)
    def with_bar(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if _watcher.get() or not _has_audience():
            return function(*args, **kwargs)
        with closing(_Bar(function.__name__)) as bar, watched_by(bar.advance):
            return function(*args, **kwargs)

    return with_bar


def _has_audience() -> bool:
    """A terminal or a notebook, and not one of many threads or processes that share it."""
    if os.environ.get("TQDM_DISABLE"):  # which tqdm's notebook widget overlooks
        return False
    if multiprocessing.parent_process() or threading.current_thread() != threading.main_thread():
        return False
    return "ipykernel.zmqshell" in sys.modules or _is_terminal(sys.stderr)


def _is_terminal(stream: Any) -> bool:
    try:
        return bool(stream.isatty())
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


class _Bar:
    """Opens late, since tqdm's own delay would still make a notebook widget for each quick call."""

    def __init__(self, title: str) -> None:
        self._title, self._started, self._done = title, time.monotonic(), 0.0
        self._bar: Any = None

    def advance(self, done: float) -> None:
        self._done = min(max(self._done, done), 1.0)
        if self._bar is not None:
            self._bar.update(self._done - self._bar.n)
        elif time.monotonic() - self._started >= BAR_DELAY_SECONDS:
            self._bar = self._open()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = 1  # a notebook keeps an unfinished bar on screen, in red
            self._bar.close()

    def _open(self) -> Any:
        with warnings.catch_warnings(action="ignore"):  # without ipywidgets, text serves as well
            from tqdm.auto import tqdm
        # The shares are too rough to promise a time that remains.
        layout = "{l_bar}{bar}| {elapsed}"
        return tqdm(
            desc=self._title,
            total=1,
            initial=self._done,
            bar_format=layout,
            miniters=0,
            leave=False,
        )
