"""Lets whoever runs a long computation follow it and stop it, without the science knowing who."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def checkpoint(done: float = 0.0) -> None:
    """Mark a safe place to stop. `done` is a rough share of the work, where one is known."""
    if watcher := _watcher.get():
        watcher(float(done))


@contextmanager
def watched_by(watcher: Callable[[float], None]) -> Iterator[None]:
    """Call `watcher` at every checkpoint. It stops the computation by raising."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
