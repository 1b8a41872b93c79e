"""The local pool and the Redis queue share out work in the same way."""

from dataclasses import replace

import pytest

from model.runtime.queue import Order, admit
from model.science.expansion import exact_rate
from model.science.simulation import spread
from tests import plain
from tests.cases import paper
from tests.model.queues import KINDS, endless, opened, outcome, running, small, status
from tests.services import eventually


@pytest.fixture(params=KINDS, scope="module")
def kept_queue(request, tmp_path_factory):
    with opened(request.param, tmp_path_factory.mktemp("queue")) as queue:
        yield queue


@pytest.fixture
def queue(kept_queue):
    yield kept_queue
    for visitor in "ann", "bob", "greedy":
        kept_queue.want(visitor, [])


def test_a_job_gives_the_right_answer(queue):
    order = small()
    found = order.job.decode(outcome(queue, order).payload)
    assert found.rate == pytest.approx(plain.rate(order.job.arguments[0], 0.5))


def test_visitors_share_a_job_and_it_goes_on_while_one_still_wants_it(queue):
    order = running(queue, endless(), "ann")
    progress = status(queue, order, "bob").progress
    queue.want("ann", [])
    seen = []
    eventually(lambda: seen.append(status(queue, order, "bob").progress) or seen[-1] > progress)
    assert min(seen) >= progress > 0


def test_work_that_was_left_is_dropped_even_mid_solve(queue):
    running(queue, endless())
    for _ in range(30):
        status(queue, endless())
    assert outcome(queue, small()).state == "done"


def test_a_quick_job_does_not_wait_behind_a_slow_one(queue):
    slow, quick = running(queue, endless()), small(urgent=True)
    eventually(lambda: queue.want("ann", [quick, slow])[quick.job.key].state == "done")
    assert status(queue, slow).progress > 0


@pytest.mark.parametrize("kept_queue", ["local"], indirect=True)
def test_an_urgent_job_too_large_to_be_quick_still_goes_before_those_waiting(queue):
    large = Order(exact_rate.job(paper("fig1", capacity=350), 0.5, 0.5), urgent=True)
    assert not large.quick
    waiting = endless()
    queue.want("ann", [running(queue, endless()), waiting])
    eventually(lambda: queue.want("ann", [large, waiting])[large.job.key].state == "done")


@pytest.mark.parametrize("kept_queue", ["local"], indirect=True)
def test_a_foremost_job_goes_before_urgent_ones_that_have_waited_longer(queue):
    def urgent():
        return replace(endless(), urgent=True)

    running(queue, endless(), "greedy")
    running(queue, urgent(), "ann")
    status(queue, waiting := urgent(), "bob")
    status(queue, foremost := replace(small(urgent=True), foremost=True), "dot")
    queue.want("ann", [])
    eventually(lambda: status(queue, waiting, "bob").progress > 0)
    assert status(queue, foremost, "dot").state == "done"


def test_a_greedy_visitor_does_not_starve_another(queue):
    modest = small()
    greedy = [Order(spread.job(paper("fig1"), 0.5, 30, 30.0, seed)) for seed in range(40)]

    def finished():
        return sum(each.state == "done" for each in queue.want("greedy", greedy).values())

    before = eventually(finished)
    eventually(lambda: finished() and status(queue, modest).state == "done")
    assert finished() - before < 10


@pytest.mark.parametrize(
    ("under_way", "live", "admitted", "refused"),
    [
        ("", 0, "abc", ""),  # three for each visitor
        ("", 4, "a", ""),  # past half of the room, only the most pressing
        ("d", 9, "ad", ""),  # to share a job takes no room
        ("", 10, "", "abcd"),
        ("b", 10, "b", "a"),
    ],
)
def test_the_rule_of_admission(monkeypatch, under_way, live, admitted, refused):
    monkeypatch.setenv("BETHEDGE_QUEUE_SIZE", "10")
    monkeypatch.setenv("BETHEDGE_WORKERS", "1")
    jobs = {key: key in under_way for key in "abcd"}
    assert admit(jobs, live) == (list(admitted), list(refused))
