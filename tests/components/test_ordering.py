import threading

from components.solving.ordering import ask_queue, fill
from components.solving.part import Part
from model.runtime.queue import Status
from model.science.expansion import exact_rate
from tests.cases import paper


class SlowQueue:
    """No job ever ends. It notes how long each caller was ready to wait."""

    def __init__(self):
        self.waits, self.wanted = [], {}

    def want(self, visitor, orders):
        self.wanted[visitor] = orders
        return {order.job.key: Status("pending") for order in orders}

    def wait(self, _key, seconds):
        self.waits.append(seconds)


def needing(mu):
    return lambda results: results.require(exact_rate.job(paper("fig1", mu=mu), 0.5, 0.5))


def test_in_a_crowd_a_request_does_not_wait(monkeypatch):
    queue = SlowQueue()

    def is_turned_away(mu):
        parts = [Part(needing(mu))]
        return fill(parts, queue, "student", parts, seconds=50, queue_only=True).crowded

    assert not is_turned_away(0.123)
    monkeypatch.setattr("components.solving.ordering._may_wait", threading.Semaphore(0))
    assert is_turned_away(0.456)
    [waited] = queue.waits
    assert 0 < waited <= 50


def test_jobs_go_on_only_for_a_visitor_who_can_ask_again():
    queue = SlowQueue()
    assert ask_queue(needing(0.123), queue, queue_only=True).state == "pending"
    assert list(queue.wanted.values()) == [[]]
    ask_queue(needing(0.123), queue, "ann", queue_only=True)
    assert len(queue.wanted["ann"]) == 1
