"""Which jobs a request orders, with a queue that answers as it is told."""

from components.solving.update import Request, answer
from components.state.link import read_link
from model.runtime.queue import Status


class Queue:
    def __init__(self, **by_task):
        self.by_task, self.wanted = by_task, []

    def want(self, visitor, orders):
        self.wanted = [order.job.task.name for order in orders]
        return {o.job.key: self.by_task.get(o.job.task.name, Status("pending")) for o in orders}

    def wait(self, key, seconds):
        pass


def ask(queue, query="view=changing&alpha=0.123", **options):
    return answer(Request(read_link(query), "visitor", **options), queue)


def test_a_drag_orders_only_a_sketch_and_rest_orders_the_quick_jobs_first():
    queue = Queue()
    ask(queue, moving=True)
    assert queue.wanted == ["profile_sketch"]
    ask(queue)
    assert queue.wanted == ["profile", "diagram_sketch"]


def test_a_failed_job_is_reported_and_does_not_hold_up_the_others():
    failure = Status("failed", message="No luck")
    queue = Queue(profile=failure, diagram_sketch=failure)
    reply = ask(queue)
    assert (reply["reading"]["state"], reply["plots"]["curve"]["message"]) == ("failed", "No luck")
    assert {"diagram_tile", "slice_by_mu"} < set(queue.wanted)

    moved = "view=changing&alpha=0.123&epsilon=0.5"
    ask(queue, moved, moving=True, ordered=frozenset(reply["ordered"]))
    assert "diagram_tile" in queue.wanted  # moving the marker does not stop the diagram
    assert "slice_by_mu" not in queue.wanted


def test_a_plot_that_the_page_has_finished_is_not_built_again():
    reply = ask(Queue(), "view=two-patch", finished=frozenset(["map"]))
    assert reply["plots"]["map"] == {"state": "ready"}
    assert reply["plots"]["by-ratio"]["figure"]["data"]
