import ast
import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import components.views  # noqa: F401 (which loads every task that the page can order)
from model.runtime import tasks
from model.science.expansion import exact_rate
from tests.cases import paper


def test_a_fresh_worker_knows_every_task_that_the_page_can_order():
    script = (
        "import sys; from bethedge.model.runtime import tasks\n"
        "tasks.Job.from_message(sys.argv[1]); print(*tasks._TASKS)"
    )
    message = exact_rate.job(paper("fig1"), 0.5, 0.5).message
    known = subprocess.check_output([sys.executable, "-c", script, message], text=True)
    assert set(known.split()) == tasks._TASKS.keys()


def test_another_thread_may_read_a_result_in_the_middle_of_a_read():
    job = exact_rate.job(paper("fig1", capacity=3), 0.5, 0.5)
    payload, thresholds, others = job.run(), gc.get_threshold(), []

    def interrupt(*_):
        """Python can switch threads wherever it collects garbage."""
        if sys._getframe(1).f_code is ast.parse.__code__ and len(others) < 10:
            others.append(pool.submit(job.decode, payload))
            wait(others, timeout=0.02)

    with ThreadPoolExecutor(1) as pool:
        gc.set_threshold(1)
        gc.callbacks.append(interrupt)
        try:
            found = job.decode(payload)
        finally:
            gc.callbacks.remove(interrupt)
            gc.set_threshold(*thresholds)
    assert all(other.result().rate == found.rate for other in others)
