"""Jobs that are solved in the thread that wants them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from model.runtime import quick
from model.runtime.tasks import Job
from model.science.expansion import exact_rate
from tests import plain
from tests.cases import paper
from tests.model.queues import endless, small


@pytest.fixture
def solved(monkeypatch):
    """The jobs that have been started."""
    jobs, solve = [], Job.solve
    monkeypatch.setattr(Job, "solve", lambda job: jobs.append(job) or solve(job))
    quick._too_slow_at.clear()
    yield jobs
    quick._too_slow_at.clear()


def test_a_quick_job_is_right_and_is_solved_once_for_a_whole_class(solved, monkeypatch):
    monkeypatch.setattr(quick, "_MOST_SECONDS", 60)
    job = small().job
    with ThreadPoolExecutor(8) as pool:
        [payload] = set(pool.map(quick.solve_if_quick, [job] * 8))
    assert job.decode(payload).rate == pytest.approx(plain.rate(job.arguments[0], 0.5))
    assert solved == [job]


def test_a_slow_job_is_given_up_and_its_like_is_not_tried_next(solved):
    first, second, other = endless().job, endless().job, small().job
    assert quick.solve_if_quick(first) is quick.solve_if_quick(second) is None
    quick.solve_if_quick(other)
    assert solved == [first, other]


def test_a_job_that_needs_much_memory_is_not_started(solved):
    job = exact_rate.job(replace(paper("fig2"), capacity=1_000), 0.5, 0.5)
    vars(job)["megabytes"] = 41
    assert quick.solve_if_quick(job) is None
    assert solved == []


def test_a_job_that_is_known_to_be_slow_does_not_wait_for_a_turn(solved, monkeypatch):
    quick.solve_if_quick(endless().job)
    monkeypatch.setattr(quick, "_turn", None)
    assert quick.solve_if_quick(endless().job) is None
