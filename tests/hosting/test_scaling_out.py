import base64
import contextlib
import itertools
import json

import numpy as np
import pytest
import redis

from model import phase_diagram
from tests.cases import paper
from tests.services import alive, eventually, is_pending, procfile, redis_server, redis_worker

QUERY = "view=changing&capacity=50"


def test_a_diagram_survives_a_killed_worker_and_a_restart_of_redis(tmp_path):
    with contextlib.ExitStack() as stack:
        store = stack.enter_context(redis_server())
        url = f"redis://127.0.0.1:{store.port}"
        client = redis.Redis.from_url(url)

        def start(service, name):
            # No folder is shared, so results can travel only through Redis.
            return stack.enter_context(service(REDIS_URL=url, CACHE_DIR=tmp_path / name, WORKERS=1))

        webs = [start(procfile, name) for name in "ab"]
        turns, reply = itertools.cycle(webs), {"ordered": []}

        def poll():
            reply.update(next(turns).frame(QUERY, ordered=reply["ordered"]))
            return reply

        def both_solving_tiles():
            return (
                "figure" in poll()["plots"]["diagram"]
                and len(client.keys("bethedge:running:*")) > 1
            )

        poll()
        message = json.loads(client.lindex("bethedge-quick", 0))
        assert message["content-type"] == "application/json"
        assert json.loads(base64.b64decode(message["body"]))

        workers = [start(redis_worker, name) for name in "cd"]
        eventually(both_solving_tiles)
        family = workers[0].family()
        workers[0].child.kill()
        eventually(lambda: not any(map(alive, family)), 20)

        store.stop()
        assert poll()["busy"]
        assert reply["plots"]["diagram"]["state"] == "pending"
        store.start()
        eventually(lambda: not is_pending(poll()), 240)

        expected = phase_diagram(
            paper("fig2", capacity=50), np.geomspace(1e-4, 100, 41), np.linspace(0, 1, 41)
        )
        for web in webs:
            drawn = web.finished(QUERY)["plots"]["diagram"]["figure"]["data"][0]["z"]
            assert np.array(drawn) == pytest.approx(expected.rho, abs=0.01)
            assert "Traceback" not in web.log
