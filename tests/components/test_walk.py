"""From every preset, a seeded walk over the sliders' real stops, on which nothing may be untrue.

STEPS=50 WALK=2 takes longer and different walks, and pytest's -s prints what the page says.
"""

import os
import random
from functools import partial

import numpy as np
import pytest

from components.plotting.figure import figure
from components.state.fields import FIELDS, Choice
from components.views import VIEWS
from model.science import simulation
from tests import plain
from tests.components.claims.reader import Truth, unchecked

STEPS = int(os.environ.get("STEPS", 2))
PRESETS = [(view, preset) for view in VIEWS.values() for preset in view.presets]
# The plain solver needs small patches, and small patches hedge only at faster migration.
SMALL = {"capacity": 4, "mu": 0.09, "mu_min": 0.01, "mu_max": 1, "founders": 40, "duration": 10}
LARGEST = {"capacity": 5, "founders": 100}
# Their cells are checked, and tests of their own hold their sentences.
SLICES = {"diagram", "by-migration", "by-time"}
SLOW = {"diagram", "best", "best-sigmas", "gain"}


def moved(view, settings, chance):
    """One control moved: a little, anywhere, to an end, or to where it equals another."""
    keys = [key for key in view.defaults if isinstance(FIELDS[key], Choice) or FIELDS[key].stops]
    field = FIELDS[chance.choice(keys)]
    if isinstance(field, Choice):
        text = chance.choice([value for value, _ in field.options] or ["0", "1"])
    else:
        stops = [stop for stop in field.stops if stop <= LARGEST.get(field.key, np.inf)]
        here = np.searchsorted(stops, settings[field.key])
        twins = [settings[key] for key in keys if getattr(FIELDS[key], "stops", 0) == field.stops]
        near, ends = stops[max(here - 6, 0) : here + 7], [stops[0], stops[-1]]
        text = field.spell(chance.choice(chance.choice([near, stops, ends, twins])))
    return settings.updated({field.key: text})[0]


@pytest.mark.parametrize(
    ("view", "preset"), PRESETS, ids=[f"{view.key} {preset.label}" for view, preset in PRESETS]
)
def test_every_sentence_is_true(view, preset, solve, monkeypatch):
    monkeypatch.setattr(simulation, "MOST_EVENTS", 20_000)
    chance = random.Random(f"{view.key} {preset.label} {os.environ.get('WALK')}")
    start = view.settings(
        {k: v for k, v in {**preset.changes, **SMALL}.items() if k in view.defaults}
    )
    settings = start
    for step in range(STEPS):
        if step % 4 == 0:  # a long walk would end where nothing grows
            settings = start
        settings = moved(view, moved(view, settings, chance), chance)
        print("\n?view=" + "&".join([view.key, *map("=".join, settings.texts.items())]))
        truth = Truth(settings)
        sentence = solve(partial(view.read, settings)).sentence
        print(sentence)
        assert not unchecked(sentence, truth)
        for plot in view.plots:
            if plot.key in SLOW and step % 4 != 1:
                continue
            truth.drawing = drawing = solve(partial(plot.draw, settings))
            print(f"  {plot.key}: {drawing.summary}")
            if plot.key in SLICES:
                check_best_rhos(drawing, truth, chance)
            else:
                assert not unchecked(drawing.summary, truth)
            check_colours(drawing)
            check_axis(drawing)


def check_best_rhos(drawing, truth, chance):
    """At one point of a slice or a diagram: ρ* is best, or has no value and nothing to gain."""
    if heat := drawing.heat:
        if heat.column != "best_rho":
            return
        row, column = chance.randrange(len(heat.y)), chance.randrange(len(heat.x))
        place = {drawing.x.column: heat.x[column], drawing.y.column: heat.y[row]}
        rho = heat.z[row, column]
    else:
        curve = drawing.series[0]
        i = chance.choice([i for i, x in enumerate(curve.x) if list(curve.x).count(x) == 1])
        place, rho = {drawing.x.column: curve.x[i]}, curve.y[i]
    there = truth.at(**place)
    error = there.error(there.best)
    if np.isnan(rho):
        assert there.best < error or plain.rate(there.m, 0.5) > there.best - error
    else:
        assert plain.rate(there.m, rho) > there.best - error


def check_colours(drawing):
    """Lines that differ in colour differ in style, and a colour bar hides no cell."""
    tones = {}
    for series in drawing.series:
        if series.style != "area":
            assert tones.setdefault(series.style, series.tone) == series.tone
    if heat := drawing.heat:
        labels = "".join(figure(drawing)["data"][0]["colorbar"].get("ticktext", []))
        covered = np.any([np.zeros(heat.z.shape), *(cells for _, cells in heat.covers)], axis=0)
        values = heat.z[np.isfinite(heat.z) & ~covered]
        assert (values >= heat.span[0]).all() or "≤" in labels
        assert (values <= heat.span[1]).all() or "≥" in labels


def check_axis(drawing):
    """The y axis shows every point, and is never so short that it shows rounding."""
    span = figure(drawing)["layout"]["yaxis"].get("range")
    if span and not drawing.y.log:
        heights = np.concatenate([[], *(np.ravel(series.y) for series in drawing.series)])
        heights = heights[np.isfinite(heights)]
        assert ((span[0] - 1e-9 <= heights) & (heights <= span[1] + 1e-9)).all()
        assert np.ptp(span) > max(1e-4 * np.abs(span).max(), 1e-12)
