"""Slow curves in a drag."""

from functools import partial

import numpy as np
import pytest

from components.solving.part import Part
from components.views import VIEWS


@pytest.mark.parametrize(
    ("view", "key", "changes"),
    [
        ("switching", "best-sigmas", {"capacity": 100, "beta_a": 3.01}),
        ("switching", "rates", {}),
        ("sensing", "rates", {}),
        ("single-population", "best", {"alpha": 0.123}),
    ],
)
@pytest.mark.slow
def test_a_sketch_lies_on_the_final_curve_and_gives_way_to_it(view, key, changes):
    [plot] = [plot for plot in VIEWS[view].plots if plot.key == key]
    draw = partial(plot.draw, VIEWS[view].settings({"capacity": 13, **changes}))
    sketch = Part(draw, dragging=True).solve()
    assert (sketch.state, sketch.value.summary) == ("sketch", "A rough sketch, being refined.")
    rough, fine = sketch.value.series[0], Part(draw).solve().value.series[0]
    assert 5 < len(rough.x) < len(fine.x) / 2
    assert (rough.x[0], rough.x[-1]) == (fine.x[0], fine.x[-1])
    there = np.asarray(fine.y)[np.isin(fine.x, rough.x)]
    assert np.isfinite(there).any()
    assert rough.y == pytest.approx(there, rel=0.01, abs=1e-3, nan_ok=True)
    assert Part(draw, dragging=True).state == "ready"
