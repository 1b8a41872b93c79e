import subprocess
import sys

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
