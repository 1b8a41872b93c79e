"""The phase diagram and its slices, as the page draws them."""

from functools import partial

import numpy as np
import pytest

from components.solving.results import Results
from components.state.link import read_link
from components.views.phase_map.diagram import DIAGRAM
from components.views.phase_map.slices import ACROSS, BY_TIME


def changing(query):
    return read_link(f"view=changing&{query}").settings


def test_a_band_between_two_columns_is_drawn_and_counted(solve):
    settings = changing("beta_b=1&capacity=12")
    drawing = solve(partial(DIAGRAM.draw, settings))
    assert not ((drawing.heat.z > 0) & (drawing.heat.z < 1)).any()
    assert "A mix is best on" in drawing.summary
    assert "continuous" in [series.column for series in drawing.series]
    assert any("mixed" in label.text for label in drawing.labels)


@pytest.mark.parametrize("plot", [ACROSS, BY_TIME], ids=lambda plot: plot.key)
def test_a_drag_of_the_marker_reads_the_slices_off_the_map(plot, solve):
    settings = changing("capacity=11&mu=0.0777&epsilon=0.9555")
    solve(partial(DIAGRAM.draw, settings))
    dragged = Results(dragging=True)
    rough = plot.draw(settings, dragged)
    assert dragged.sketchy
    assert not dragged.missing
    final = solve(partial(plot.draw, settings))
    assert len(final.rules) > 0
    assert [shade.tone for shade in rough.shades] == [shade.tone for shade in final.shades]
    places = [[rule.position for rule in each.rules] for each in (rough, final)]
    assert np.allclose(*places, rtol=0.03)


def test_a_boundary_at_no_time_in_x_is_not_given_as_a_tiny_number(solve):
    drawing = solve(partial(BY_TIME.draw, changing("beta_b_y=0.1&capacity=2&mu=0.09")))
    assert drawing.summary.startswith("At ε\u00a0=\u00a00 no strategy grows. Above that pure B")
