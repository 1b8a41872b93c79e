"""The server's callbacks, with a queue that answers as it is told."""

import json
from dataclasses import replace
from itertools import count

import pytest

from components.views import VIEWS
from components.web.dash_app import build_app
from model.runtime.queue import Status
from tests import plain
from tests.cases import paper
from tests.dash_client import DashClient

_nudges = count(1)


class Queue:
    def __init__(self):
        self.status, self.orders = {}, []

    def want(self, visitor, orders):
        self.orders = list(orders)
        return {o.job.key: self.status.get(o.job.key, Status("pending")) for o in orders}

    def wait(self, key, seconds):
        pass

    def finish(self, orders):
        self.status |= {order.job.key: Status("done", order.job.run()) for order in orders}

    @property
    def quick(self):
        return [order for order in self.orders if order.quick]

    @property
    def keys(self):
        return {order.job.key for order in self.orders}


@pytest.fixture
def queue():
    return Queue()


@pytest.fixture
def http(queue):
    return build_app(queue).server.test_client()


@pytest.fixture
def client(http):
    def send(path, body):
        response = http.get(f"/{path}") if body is None else http.post(f"/{path}", json=body)
        assert response.status_code == 200
        return response.data

    return DashClient(send)


def unsolved(query):
    return f"{query}&delta_b=0.1000{next(_nudges)}7"


def text_of(client, kind, key):
    return client.outputs[json.dumps({"key": key, "type": kind}, separators=",:")]["children"]


def test_at_rest_the_quick_jobs_are_ordered_first(client, queue):
    query = unsolved("view=changing&capacity=6")
    client.open(query).ask(query)
    assert queue.orders == queue.quick != []
    queue.finish(queue.orders)
    client.ask(query)
    assert queue.orders != queue.quick == []


def test_a_failed_job_is_reported_and_does_not_hold_up_the_others(client, queue):
    query = unsolved("view=changing")
    client.open(query).ask(query)
    queue.status = dict.fromkeys(queue.keys, Status("failed", message="No luck"))
    assert client.ask(query)["plots"]["curve"]["state"] == "failed"
    assert (
        client.outputs["sentence"]["children"] == text_of(client, "summary", "curve") == "No luck"
    )
    assert queue.keys - queue.status.keys()


@pytest.mark.parametrize("plots", [["diagram"], ["diagram", "curve", "by-migration", "by-time"]])
def test_dragging_epsilon_stops_neither_the_diagram_nor_the_slice_along_it(client, queue, plots):
    query = unsolved("view=changing&capacity=6")
    client.open(query).ask(query, plots=plots)
    queue.finish(queue.quick)
    client.ask(query, plots=plots)
    lasting = {order.job.key for order in queue.orders if order.job.task.name != "slice_along"}
    assert lasting
    for epsilon in 0.5, 0.6, 0.7:
        client.ask(f"{query}&epsilon={epsilon}", plots=plots, dragging=True)
        assert lasting <= queue.keys


def test_in_a_drag_a_plot_waits_for_one_step_and_then_skips_to_the_newest(client, queue):
    def drag_to(mu):
        return client.ask(f"capacity=7&mu={mu}", plots=["curve"], dragging=True)["plots"]["curve"]

    client.open("")
    drag_to(0.0111)
    first = queue.orders
    assert "picture" not in drag_to(0.0222)
    assert queue.orders == first

    queue.finish(first)
    late = drag_to(0.0333)
    assert not late["current"]
    assert client.reply["pause"] is not None
    assert late["picture"]["figure"]["data"][0]["y"][50] == pytest.approx(
        plain.rate(paper("fig1", capacity=7, mu=0.0111), 0.5), rel=1e-3
    )
    assert {order.job.arguments[0].mu for order in queue.orders} == {0.0333}


def test_a_plot_out_of_sight_orders_nothing(client, queue):
    query = unsolved("capacity=7")
    client.open(query).ask(query, plots=["curve"])
    queue.finish(queue.orders)
    assert client.ask(query, plots=["curve"])["pause"] is None
    assert queue.orders == []
    assert client.ask(query)["plots"]["by-migration"]["state"] == "pending"


def test_a_plot_that_the_page_has_finished_is_not_built_again(client, monkeypatch):
    query = "view=two-patch"
    assert client.open(query).ask(query, plots=["map"])["plots"]["map"]["picture"]
    view = VIEWS["two-patch"]
    plots = tuple(replace(p, draw=None) if p.key == "map" else p for p in view.plots)
    monkeypatch.setitem(VIEWS, "two-patch", replace(view, plots=plots))
    reports = client.ask(query)["plots"]
    assert reports["map"]["state"] == "ready"
    assert "picture" not in reports["map"]
    assert reports["by-ratio"]["picture"]["figure"]["data"]


def test_a_fault_of_the_server_is_not_blamed_on_the_connection(client, monkeypatch, caplog):
    client.open("view=two-patch")
    monkeypatch.setitem(VIEWS, "two-patch", replace(VIEWS["two-patch"], read=None))
    assert "The server failed" in client.ask("view=two-patch")["notice"]
    assert "Traceback" in caplog.text


def test_settings_past_the_servers_limits_are_refused_with_the_reason(client):
    assert "from 1 to 300" in client.open("").ask("capacity=1000")["notice"]


def test_the_released_frame_route_answers_with_every_field(http):
    def ask(**body):
        body |= {"query": "view=two-patch", "visitor": "a", "only": "map", "moving": True}
        return http.post("/api/frame", json=body).json

    reply = ask(typed={"k1": "1,5", "k2": "x"})
    assert reply.keys() == {
        *("accepted", "errors", "only", "notes", "reading"),
        *("plots", "lesson", "ordered", "crowded", "busy"),
    }
    assert (reply["accepted"], list(reply["errors"])) == ({"k1": "1.5"}, ["k2"])
    plot = ask()["plots"]["by-ratio"]
    assert plot.keys() == {"state", "summary", "signature", "figure", "handles", "film"}
    again = ask(shown={"by-ratio": plot["signature"], "map": ""}, finished=["map"])["plots"]
    assert again["by-ratio"].keys() == {"state", "summary", "signature"}
    assert again["map"] == {"state": "ready"}
