from hypothesis import given
from hypothesis import strategies as st

from components.plotting.drawing import Axis, Drawing, Series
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
