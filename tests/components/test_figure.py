import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from components.plotting.drawing import Axis, Drawing, Label, Rule, Series
from components.plotting.figure import figure


def round_range(*heights):
    series = [Series("", "y", [0], [height]) for height in heights]
    drawing = Drawing(Axis("x", "x"), Axis("y", "y", round_ends=True), "", series)
    return figure(drawing)["layout"]["yaxis"]["range"]


@given(st.lists(st.floats(1e-9, 1e12), min_size=1))
def test_an_axis_with_round_ends_shows_every_series(heights):
    low, high = round_range(*heights)
    assert low < min(heights) <= max(heights) < high < 1.4 * max(heights)


def test_an_axis_with_round_ends_holds_still_for_a_small_change():
    assert round_range(150, 265) == round_range(160, 290) != round_range(160, 400)


@given(st.floats(1e-9, 1e3), st.floats(1.0101, 99))
def test_a_short_log_axis_has_ticks_inside_it_that_read_true(low, ratio):
    drawing = Drawing(Axis("x", "x", log=True, span=(low, low * ratio)), Axis("y", "y"), "")
    axis = figure(drawing)["layout"]["xaxis"]
    assert axis["tickvals"]
    assert all(low * (1 - 1e-9) <= tick <= low * ratio * (1 + 1e-9) for tick in axis["tickvals"])
    np.testing.assert_allclose([float(text) for text in axis["ticktext"]], axis["tickvals"])


def test_names_over_a_curve_step_aside_and_rules_off_the_axis_are_left_out():
    x, y = (Axis(name, name, span=(0, 1)) for name in "xy")
    labels = [Label(0.4, 0.1, "pure B"), Label(0.5, 0.1, "mixed")]
    drawn = figure(Drawing(x, y, "", labels=labels, rules=[Rule("x", 2, "ε_c")]))
    [names] = drawn["data"]
    assert names["x"] == [0.4, 0.5]
    assert names["y"][1] > names["y"][0] + 0.08
    assert drawn["layout"]["shapes"] == []
