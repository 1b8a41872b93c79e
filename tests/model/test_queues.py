"""The local pool and the Redis queue keep the same promises."""

import contextlib
import time

import psutil
import pytest

from model.runtime.opening import open_queue
from model.runtime.queue import STOPPED_TWICE, Order, over_limit
from model.science.expansion import exact_rate
from model.science.simulation import spread
from model.science.strategy import optimum_grid
from tests import plain
from tests.cases import paper, rates
from tests.services import eventually, redis_server, redis_worker


@pytest.fixture(params=["local", "redis"])
def start(request, monkeypatch, tmp_path):
    """Opens a queue with one worker in each lane, and an empty cache."""
    with contextlib.ExitStack() as stack:

        def start(**settings):
            for name, value in {"WORKERS": 1, "CACHE_DIR": tmp_path, **settings}.items():
                monkeypatch.setenv(f"BETHEDGE_{name}", str(value))
            before = psutil.Process().children(recursive=True)
            if request.param == "redis":
                port = stack.enter_context(redis_server()).port
                monkeypatch.setenv("BETHEDGE_REDIS_URL", f"redis://127.0.0.1:{port}")
                stack.enter_context(redis_worker(CACHE_DIR=tmp_path / "elsewhere"))
            queue = stack.enter_context(contextlib.closing(open_queue()))
            eventually(lambda: not queue.problem())
            queue.started = lambda: set(psutil.Process().children(recursive=True)) - set(before)
            return queue

        yield start


def small(mu, urgent=False):
    return Order(exact_rate.job(paper("fig1", capacity=10, mu=mu), 0.5, 0.5), urgent)


def endless(mu=1e-3):
    """Minutes of exact solves, since the species dies out in every cell."""
    m = paper("fig2", x=rates(1, 2, 0.1, 0.5), capacity=40)
    return Order(
        optimum_grid.job(m, "mu", (mu, 2 * mu), "epsilon", tuple(i / 400 for i in range(401)))
    )


def status(queue, order, visitor="ann"):
    return queue.want(visitor, [order])[order.job.key]


def outcome(queue, order, visitor="ann"):
    return eventually(
        lambda: (s := status(queue, order, visitor)).state in ("done", "failed") and s
    )


def running(queue, order, visitor="ann"):
    eventually(lambda: status(queue, order, visitor).progress > 0)


def kill_the_busy_worker(queue):
    leaves = [p for p in queue.started() if not p.children() and "redis-server" not in p.name()]
    before = {p: p.cpu_times().user for p in leaves}
    time.sleep(0.4)
    max(leaves, key=lambda p: p.cpu_times().user - before[p]).kill()


def test_a_job_gives_the_right_answer(start):
    order = small(0.02)
    found = order.job.decode(outcome(start(), order).payload)
    assert found.rate == pytest.approx(plain.rate(order.job.arguments[0], 0.5))


def test_visitors_share_a_job_and_it_goes_on_while_one_still_wants_it(start):
    queue = start()
    running(queue, endless(), "ann")
    progress = status(queue, endless(), "bob").progress
    queue.want("ann", [])
    seen = []
    eventually(lambda: seen.append(status(queue, endless(), "bob").progress) or seen[-1] > progress)
    assert min(seen) >= progress > 0


def test_work_that_was_left_is_dropped_even_mid_solve(start):
    queue = start()
    running(queue, endless())
    for step in range(30):
        status(queue, endless(1 + step))
    assert outcome(queue, small(0.02)).state == "done"


def test_a_quick_job_does_not_wait_behind_a_slow_one(start):
    queue = start()
    running(queue, endless())
    quick = small(0.02, urgent=True)
    eventually(lambda: queue.want("ann", [quick, endless()])[quick.job.key].state == "done")
    assert status(queue, endless()).progress > 0


@pytest.mark.parametrize("start", ["local"], indirect=True)
def test_an_urgent_job_too_large_to_be_quick_still_goes_before_those_waiting(start):
    queue, waiting = start(), endless(2e-3)
    large = Order(exact_rate.job(paper("fig1", capacity=350), 0.5, 0.5), urgent=True)
    assert not large.quick
    running(queue, endless())
    queue.want("ann", [endless(), waiting])
    eventually(lambda: queue.want("ann", [large, waiting])[large.job.key].state == "done")


def test_a_greedy_visitor_does_not_starve_another(start):
    queue, modest = start(), small(0.02)
    greedy = [Order(spread.job(paper("fig1"), 0.5, 30, 30.0, seed)) for seed in range(40)]

    def finished():
        return sum(each.state == "done" for each in queue.want("greedy", greedy).values())

    before = eventually(finished)
    eventually(lambda: finished() and status(queue, modest).state == "done")
    assert finished() - before < 10


def test_a_full_queue_says_so_and_recovers(start):
    queue = start(QUEUE_SIZE=2)
    assert [status(queue, endless(i + 1), f"v{i}").state for i in range(3)] == [
        "pending",
        "pending",
        "busy",
    ]
    for name in "v0", "v1":
        queue.want(name, [])
    assert outcome(queue, small(0.02)).state == "done"


def test_a_job_is_stopped_at_the_time_limit_and_the_pool_goes_on(start):
    queue = start(JOB_SECONDS=1)
    assert "time limit of 1 s" in outcome(queue, endless()).message
    assert outcome(queue, small(0.02)).state == "done"


def test_a_job_is_refused_at_once_if_it_cannot_fit(start):
    queue = start(MEMORY_MB=30)
    large = exact_rate.job(paper("fig1", capacity=600), 0.5, 0.5)
    assert "30 MB is allowed" in status(queue, Order(large)).message


def test_a_job_that_outgrows_its_estimate_is_stopped(monkeypatch):
    monkeypatch.setenv("BETHEDGE_MEMORY_MB", "30")
    process = psutil.Process()
    size = process.memory_info().rss
    assert over_limit(process, size - (10 << 20), 0) is None
    assert "memory limit of 30 MB" in over_limit(process, size - (50 << 20), 0)


def test_a_job_outlives_one_killed_worker_but_not_two(start):
    queue = start()
    running(queue, endless())
    kill_the_busy_worker(queue)
    eventually(lambda: status(queue, endless()).progress == 0)
    running(queue, endless())
    kill_the_busy_worker(queue)
    assert outcome(queue, endless()).message == STOPPED_TWICE
    assert outcome(queue, small(0.02)).state == "done"
