"""What the view of evolution promises beyond its sentences, which the walk checks."""

from functools import partial

import numpy as np
import pytest

from components.lessons.lesson import lessons
from components.solving.part import Part
from components.views import VIEWS

VIEW = VIEWS["evolution"]
PLOTS = {plot.key: plot for plot in VIEW.plots}
PRESETS = {preset.label: VIEW.settings(preset.changes) for preset in VIEW.presets}


def test_each_preset_shows_what_its_notice_says(solve):
    readings = {label: solve(partial(VIEW.read, settings)) for label, settings in PRESETS.items()}
    full, spare, lost = (
        readings[label].facts for label in ("A full habitat", "Room to spare", "The mix is lost")
    )
    assert full["evolved_rho"] < spare["evolved_rho"] < spare["best_rho"] == full["best_rho"]
    assert spare["occupied"] < 0.5 < 0.95 < full["occupied"]
    assert lost["evolved_rho"] == 0 < lost["best_rho"] < 1
    assert "has 2 end points" in readings["Two end points"].sentence


@pytest.mark.slow
def test_the_run_to_watch_takes_about_a_hundred_generations(solve):
    settings = PRESETS["Watch it evolve"]
    assert lessons()["evolution"].steps[-1].settings == settings
    mean, end, fastest = solve(partial(PLOTS["run"].draw, settings)).series
    assert mean.y[0] == pytest.approx(fastest.y[0], abs=0.005)
    assert 75 <= mean.x[np.abs(mean.y - end.y[0]) <= 0.05][0] <= 130
    assert mean.y[50:].mean() == pytest.approx(end.y[0], abs=0.1)


def test_in_a_drag_the_sketches_lie_on_the_final_plots():
    settings = VIEW.settings({"capacity": 5, "mu": 0.0712})
    parts = {
        key: Part(partial(PLOTS[key].draw, settings), dragging=True).solve()
        for key in ("selection", "by-catastrophe", "invasion")
    }
    assert [part.state for part in parts.values()] == ["sketch"] * 3
    final = {key: Part(partial(PLOTS[key].draw, settings)).solve().value for key in parts}
    rough, fine = parts["selection"].value.series[0], final["selection"].series[0]
    assert rough.y == pytest.approx(np.interp(rough.x, fine.x, fine.y), abs=1e-7)
    rough, fine = parts["by-catastrophe"].value.series[0], final["by-catastrophe"].series[0]
    assert rough.y == pytest.approx(fine.y[::4], abs=0.01)
    assert parts["invasion"].value.heat.z == pytest.approx(final["invasion"].heat.z[:, ::8])


def test_dragging_the_marker_leaves_the_map_as_it_is():
    start = {"capacity": 5, "mu": 0.06}
    Part(partial(PLOTS["invasion"].draw, VIEW.settings(start))).solve()
    moved = VIEW.settings(start | {"resident": 0.123, "mutant": 0.456})
    assert Part(partial(PLOTS["invasion"].draw, moved), dragging=True).solve().state == "ready"
