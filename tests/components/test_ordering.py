import threading
import time

from components.solving.ordering import Orders
from components.solving.part import Part
from model.runtime.queue import Status
from model.science.expansion import exact_rate
from tests.cases import paper


class SlowQueue:
    """No job ever ends. It notes how long each caller was ready to wait."""

    def __init__(self):
        self.waits = []

    def want(self, _visitor, orders):
        return {order.job.key: Status("pending") for order in orders}

    def wait(self, _key, seconds):
        self.waits.append(seconds)


def test_in_a_crowd_only_a_jobs_first_wait_may_be_joined(monkeypatch):
    queue = SlowQueue()

    def is_turned_away(mu, wait):
        job, orders = exact_rate.job(paper("fig1", mu=mu), 0.5, 0.5), Orders(queue, "student")
        orders.place([Part(lambda results: results.require(job))], all_at_once=True, wait=wait)
        return orders.crowded

    assert not is_turned_away(0.123, wait=50)
    assert not is_turned_away(0.456, wait=0.01)
    time.sleep(0.02)
    assert not is_turned_away(0.456, wait=50)  # a later wait, which cannot be joined

    monkeypatch.setattr("components.solving.ordering._may_wait", threading.Semaphore(0))
    assert [is_turned_away(mu, wait=55) for mu in (0.123, 0.456, 0.789)] == [False, True, True]
    assert len(queue.waits) == 4
    assert queue.waits[-1] < 50
