import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from components.drawing import Axis, Drawing, Rule, Series
from components.figure import figure


def y_range(heights, **more):
    series = [Series("", "y", np.arange(len(heights)), heights)]
    drawing = Drawing(Axis("x", "x"), Axis("y", "y"), "", series, **more)
    return figure(drawing)["layout"]["yaxis"].get("range")


@given(st.floats(-1e3, 1e3), st.floats(1e-3, 1e3), st.integers(-12, 12))
def test_the_y_axis_shows_every_point_and_is_mostly_filled(bottom, extent, power):
    heights = 10.0**power * np.array([bottom, np.nan, bottom + extent, -np.inf])
    low, high = y_range(heights)
    assert low < heights[0] < heights[2] < high
    assert heights[2] - heights[0] > 0.6 * (high - low)


def test_the_y_axis_holds_still_for_a_small_change_and_takes_in_a_rule():
    assert y_range([150, 265]) == y_range([151, 270])
    assert y_range([150, 265], rules=[Rule("y", 0)])[0] < 0


def test_a_flat_or_empty_curve_leaves_the_y_axis_to_plotly():
    assert y_range([2, 2]) is y_range([np.nan]) is y_range([]) is None
