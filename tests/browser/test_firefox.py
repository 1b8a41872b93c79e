import re

import pandas as pd
import pytest

from tests import plain
from tests.browser.firefox import open_firefox
from tests.browser.page import SETTLED, SMALL
from tests.cases import paper
from tests.services import eventually

CURVE = "document.querySelector('[data-plot=curve] .js-plotly-plot').data"


def test_typing_dragging_and_saving_give_the_right_numbers_in_firefox(server, tmp_path):
    def value(key):
        return float(firefox.read(f"new URLSearchParams(location.search).get('{key}')"))

    def assert_shows_the_right_curve():
        eventually(lambda: firefox.read(f"({SETTLED})()"))
        m = paper("fig2", capacity=10, mu=value("mu"), epsilon=value("epsilon"))
        drawn = firefox.read(f"{CURVE}.find(trace => trace.meta === 'exact').y")
        assert drawn[::25] == pytest.approx([plain.rate(m, i / 4) for i in range(5)], rel=1e-5)

    def download(kind, ending):
        """Firefox makes the file before it has the whole of it."""
        firefox.click(f"[data-plot=curve] [data-download={kind}]")
        path = tmp_path / "downloads" / f"bethedge-changing-curve.{kind}"
        eventually(lambda: path.exists() and path.read_bytes().endswith(ending))
        return path

    with open_firefox(tmp_path) as firefox:
        firefox.do("Navigate", url=f"{server.url}?view=changing&{SMALL}&epsilon=0.9")
        assert_shows_the_right_curve()
        firefox.click("[data-action=pin]")
        firefox.retype("input[name=epsilon]", "0,8")
        eventually(lambda: value("epsilon") == 0.8)
        assert_shows_the_right_curve()
        firefox.drag("[data-key=mu] [type=range]", 30, 0)
        eventually(lambda: value("mu") > 0.05)
        assert_shows_the_right_curve()
        firefox.drag("[data-marker=point] .marker", 0, 30)
        eventually(lambda: value("epsilon") < 0.8)
        assert_shows_the_right_curve()

        firefox.click("[data-plot=curve] summary")
        rows = pd.read_csv(download("csv", b"\n")).groupby("series")
        for name, epsilon in ("exact", value("epsilon")), ("pin1_exact", 0.9):
            row = rows.get_group(name).iloc[50]
            m = paper("fig2", capacity=10, mu=row.param_mu, epsilon=epsilon)
            assert row.param_epsilon == epsilon
            assert row["W"] == pytest.approx(plain.rate(m, 0.5), rel=1e-5)
        words = re.sub("<.*?>", "", download("svg", b"</svg>").read_text("utf-8"))
        assert "Pinned: μ = 0.028, ε = 0.9" in words
        assert download("png", b"IEND\xaeB`\x82").stat().st_size > 50_000
        assert firefox.read("document.querySelector('#trouble').hidden")
