import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plotly.graph_objects import Figure

from components.plotting.drawing import Axis, Drawing, Heat, Series
from components.plotting.grid import Grid
from components.plotting.heatmap import heat_traces
from components.plotting.spans import round_up, y_axis

AXES = Axis("x", "x"), Axis("y", "y")
RARE = Grid.logarithmic(1e-4, 0.005, 6)


@pytest.mark.parametrize(
    "grid",
    [
        Grid.linear(0.1, 1 / 3, 7),
        Grid.hundredths(),
        Grid.counting_to(4),
        Grid.whole_numbers(2, 100, 14),
        Grid.joined(RARE, Grid.hundredths(1, 99), RARE.mirrored()),
    ],
    ids=lambda grid: grid.code[:14],
)
def test_a_grids_code_gives_its_values(grid):
    assert eval(grid.code).tolist() == list(grid.points) == sorted(grid.points)


def span(*heights):
    series = [Series("", "y", range(len(heights)), heights)]
    return y_axis(Drawing(Axis("x", "x"), Axis("y", "y"), "", series)).span


@given(st.floats(1e-9, 1e6), st.floats(1e-3, 3), st.sampled_from([1, -1]))
def test_a_curve_fills_half_of_its_axis(level, variation, sign):
    ends = sorted([sign * level, sign * level * (1 - variation)])
    low, high = span(*ends, np.nan, -np.inf)
    assert low < ends[0] < ends[1] < high
    assert np.ptp(ends) > 0.5 * (high - low)


def test_an_axis_holds_still_for_a_small_change_and_does_not_magnify_rounding():
    assert span(0.0588, 0.0617) == span(0.0589, 0.0618) != span(0.06, 0.07)
    assert np.ptp(span(0.06, 0.06 + 1e-12)) > 0.006


def test_rounding_up():
    assert [round_up(each) for each in (0.011, 0.2, 3, 7.4, 10, 44)] == [0.02, 0.2, 5, 10, 10, 50]


def ticks(values, covers=()):
    scale = (0, "card"), (1, "ramp2")
    heat = Heat("", "z", range(len(values)), [0], np.array([values]), scale, (0, 647), covers)
    return heat_traces(heat, *AXES)[0]["colorbar"].get("ticktext")


def test_a_colour_bar_marks_each_end_that_cells_go_beyond():
    assert ticks([0, np.nan, 647]) is None
    assert ticks([5, 11_107]) == ["0", "200", "400", "≥647"]
    assert ticks([-44, 5]) == ["≤0", "200", "400", "600"]


def test_a_covered_cell_opens_the_bar_only_if_it_has_one_of_the_bars_colours():
    assert ticks([5, -np.inf], [("dead", [[False, True]])]) is None
    assert ticks([5, np.inf], [("ramp2", [[False, True]])])[-1] == "≥647"


def test_a_backdrop_and_regions_are_painted_while_z_stays_for_hovering():
    z, scale = np.array([[0.0, 1], [2, 3]]), ((0, "card"), (1, "ramp2"))
    corner = ("a-soft", [0, 1, 0], [0, 0, 1])
    heat = Heat(
        "",
        "z",
        [0, 1],
        [0, 1],
        z,
        scale,
        (0, 3),
        backdrop=([0, 1], [0, 1], z / 2),
        regions=(corner,),
    )
    values, backdrop, region = Figure(heat_traces(heat, *AXES)).data
    assert (values.opacity, values.z[1][1], values.hoverinfo) == (0, 3, None)
    assert (backdrop.z[1][1], backdrop.zmax, backdrop.hoverinfo) == (1.5, 3, "skip")
    assert (region.fill, region.fillcolor, region.x) == ("toself", "var(--a-soft)", (0, 1, 0))
