import io
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from model import progress
from model.progress import checkpoint, part, shows_progress, watched_by


class Terminal(io.StringIO):
    def isatty(self):
        return True


@shows_progress
def long_call():
    checkpoint(0.25)
    return "answer"


def shown(monkeypatch, stream, call=long_call, delay=0):
    monkeypatch.setattr(progress, "BAR_DELAY_SECONDS", delay)
    monkeypatch.setattr(sys, "stderr", stream)
    assert call() == "answer"
    return stream.getvalue()


def test_a_long_call_draws_a_bar_in_a_terminal_and_clears_it(monkeypatch):
    text = shown(monkeypatch, Terminal())
    assert "long_call:  25%" in text
    assert text.endswith(" \r")


def test_a_quick_call_a_log_a_thread_and_a_worker_get_no_bar(monkeypatch):
    assert shown(monkeypatch, Terminal(), delay=60) == ""
    assert shown(monkeypatch, io.StringIO()) == ""
    with ThreadPoolExecutor(1) as pool:
        assert shown(monkeypatch, Terminal(), lambda: pool.submit(long_call).result()) == ""
    seen = []
    with watched_by(seen.append):
        assert shown(monkeypatch, Terminal()) == ""
    assert seen == [0.25]


@pytest.mark.parametrize(("disabled", "bars"), [("", 1), ("1", 0)])
def test_tqdm_disable_holds_in_a_notebook(disabled, bars, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel.zmqshell", Mock())
    monkeypatch.setattr("tqdm.auto.tqdm", widget := Mock())
    monkeypatch.setenv("TQDM_DISABLE", disabled)
    shown(monkeypatch, io.StringIO())
    assert widget.call_count == bars


def test_parts_nest():
    seen = []
    with watched_by(seen.append):
        with part(0.5, 1), part(0.2, 0.4):
            checkpoint(0.5)
        checkpoint(0.9)
    assert seen == pytest.approx([0.65, 0.9])
