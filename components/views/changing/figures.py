"""The best ρ along ε, the share of time in X."""

from dataclasses import replace
from typing import Literal

import numpy as np

from components.plotting.drawing import Axis, Drawing, Rule, Series
from components.plotting.grid import Grid
from components.plotting.recipe import Recipe
from components.solving.results import Results
from components.state.settings import Settings
from components.views.strategy.slices import EPSILON_TITLE, draw_slice, region_names
from components.views.view import Plot
from model import Metapopulation
from model.science.approximations import critical_epsilon, specialist_optimum, specialist_risks
from model.science.phases import slice_by_epsilon

# B40 changing by more than this between neighbouring points is a jump, and is left as a gap.
_B40_JUMP = 0.05


def epsilon_grid(settings: Settings, count: int) -> Grid:
    return Grid.linear(settings["epsilon_min"], settings["epsilon_max"], count)


def epsilon_axis(epsilons: Grid) -> Axis:
    return Axis(EPSILON_TITLE, "epsilon", span=epsilons.span, drives="epsilon")


def critical_rule(settings: Settings, axis: Literal["x", "y"]) -> list[Rule]:
    critical = critical_epsilon(settings.species()) if settings.is_on("fast_limit") else None
    return [Rule(axis, critical, "ε_c")] if critical else []


def _by_time(settings: Settings) -> Recipe[Metapopulation]:
    code = "y = phase_diagram(m, [m.mu], x).rho[:, 0]"
    return Recipe(settings.species(), epsilon_grid(settings, 41), code)


def _draw_by_time(recipe: Recipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    m = replace(recipe.model, epsilon=0.5)  # not the marker's, so that moving it solves nothing
    found = results.require(slice_by_epsilon.job(m, recipe.x.points))
    drawing = draw_slice(found, epsilon_axis(recipe.x), "ε", region_names(m))
    drawing.rules += critical_rule(settings, "x")
    if settings.is_on("specialists") and (risks := specialist_risks(m)):
        epsilons = epsilon_grid(settings, 401).values
        best = np.array([specialist_optimum(risks, epsilon) for epsilon in epsilons])
        best[np.flatnonzero(np.abs(np.diff(best)) > _B40_JUMP)] = np.nan
        drawing.series.append(Series("B40", "b40", epsilons, best, "limit", "dotted"))
    elif settings.is_on("specialists"):
        drawing.summary += (
            " B39 and B40 do not apply: they need A to grow only in X, and B only in Y."
        )
    return drawing


BY_TIME = Plot.of("by-time", "Up the map, through the marker", _by_time, _draw_by_time)
