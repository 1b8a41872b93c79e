"""What assets/js/plotly_private.mjs assumes, against what Plotly really draws."""

import re

import pytest

from tests.browser.page import SMALL
from tests.services import ROOT


def test_the_axes_are_read_where_plotly_draws_them(show):
    page = show("view=two-patch&gamma1=2")
    card = page.tab.locator("[data-plot=by-ratio]")
    assert card.locator(".overlay").bounding_box() == pytest.approx(
        card.locator(".nsewdrag").bounding_box(), abs=1
    )
    # The second break-even ratio is 2, so Plotly's own ring lies where the marker must.
    ring, marker = (card.locator(each).last.bounding_box() for each in (".point", ".marker"))
    assert marker["x"] + marker["width"] / 2 == pytest.approx(ring["x"] + ring["width"] / 2, abs=1)


def test_no_other_script_uses_a_private_field():
    scripts = (ROOT / "assets").rglob("*js")
    private = re.compile(r"\._\w|js-plotly")
    users = {path.name for path in scripts if path.is_file() and private.search(path.read_text())}
    assert users == {"plotly_private.mjs"}


def test_plotly_and_each_module_are_asked_for_at_once_and_only_once(page):
    entries = page.open(SMALL).tab.evaluate("performance.getEntriesByType('resource')")
    [layout] = [each for each in entries if "_dash-layout" in each["name"]]
    [plotly] = [each for each in entries if "plotly.min.js" in each["name"]]
    assert plotly["startTime"] < layout["startTime"]
    modules = [each for each in entries if each["name"].endswith(".mjs")]
    assert len(modules) == len(list(ROOT.glob("assets/js/*.mjs")))
    assert not [each for each in entries if "dash_table" in each["name"]]
