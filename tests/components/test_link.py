import json
from pathlib import Path
from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.state.link import read_link

RELEASED = json.loads(Path(__file__).with_name("links_v1.json").read_text())


@pytest.mark.parametrize("query", RELEASED, ids=lambda query: query[:50])
def test_released_links_still_open_whole(query):
    """Add to links_v1.json, and never edit what is there."""
    state, expected = read_link(query), RELEASED[query]
    assert not state.notices
    assert (state.view.key, state.flags) == (expected["view"], expected["flags"])
    assert state.settings.texts.items() >= expected["values"].items()
    for pin, changes in zip(state.pins, expected["pins"], strict=True):
        assert pin.texts == {**state.settings.texts, **changes}


@pytest.mark.parametrize(
    ("bad", "notice"),
    [
        ("rho=abc", "rho=abc: “abc” is not a number"),
        ("rho=", "empty"),
        ("rho=1.5", "from 0 to 1"),
        ("capacity=301", "whole number from 1 to 300"),
        ("capacity=2.5", "whole number"),
        ("beta_a=1,000", "could mean"),
        ("beta_a=%FF%", "not a number"),
        ("colour=gain", "no such setting"),
        ("view=nowhere", "no such view"),
        ("v=2", "reads version 1"),
        ("lesson=none", "no such lesson"),
        ("embed=yes", "0 or 1"),
        ("mu_min=5", "more than 1% above"),
        ("pin=mu:x", "mu=x"),
        ("rho=0.1&rho=0.5", "later value"),
        ("x" * 5_000, "first 4000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_part_is_named_and_the_rest_loads(bad, notice):
    state = read_link(f"?mu=0,002&{bad}")
    [only] = state.notices
    assert notice in only
    assert state.settings == state.view.settings({"mu": 0.002})


def test_a_link_that_was_escaped_for_html_still_opens():
    assert read_link("?v=1&amp;view=changing&amp;mu=1e+0").settings["mu"] == 1


@given(
    st.dictionaries(
        st.sampled_from(["view", "mu", "pin", "lesson", "step", "v"]) | st.text(), st.text()
    )
)
def test_any_link_opens_something(parts):
    state = read_link(urlencode(parts))
    assert state.settings.texts.keys() == state.view.defaults.keys()
