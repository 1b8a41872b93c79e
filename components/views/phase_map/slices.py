"""The two slices of the phase diagram through the marker, and the diagram's jobs."""

from dataclasses import replace
from typing import Literal

import numpy as np

from components.plotting.drawing import Axis, Drawing, Rule, Series
from components.plotting.grid import Grid
from components.plotting.recipe import Recipe
from components.solving.results import Results
from components.state.settings import Settings
from components.views.strategy.slices import (
    EPSILON_TITLE,
    by_migration,
    draw_by_migration,
    draw_slice,
    migration_job,
    mu_grid,
    region_names,
    sketch,
)
from components.views.view import Plot
from model import Metapopulation
from model.runtime.tasks import Job
from model.science.approximations import critical_epsilon, specialist_optimum, specialist_risks
from model.science.diagram import Diagram, diagram
from model.science.phases import Slice, slice_by_epsilon

SIDE, ROUGH_SIDE = 41, 13  # cells of the diagram, each way
# B40 changing by more than this between neighbouring points is a jump, and is left as a gap.
_B40_JUMP = 0.05


def epsilon_grid(settings: Settings, count: int) -> Grid:
    return Grid.linear(settings["epsilon_min"], settings["epsilon_max"], count)


def epsilon_axis(epsilons: Grid) -> Axis:
    return Axis(EPSILON_TITLE, "epsilon", span=epsilons.span, drives="epsilon")


def critical_rule(settings: Settings, axis: Literal["x", "y"]) -> list[Rule]:
    critical = critical_epsilon(settings.species()) if settings.is_on("fast_limit") else None
    return [Rule(axis, critical, "ε_c")] if critical else []


def diagram_job(settings: Settings, *, rough: bool) -> Job[Diagram]:
    """Without the marker's μ and ε, so that moving it solves nothing again."""
    m, side = replace(settings.species(), mu=0, epsilon=1), ROUGH_SIDE if rough else SIDE
    mus, epsilons = mu_grid(settings, side), epsilon_grid(settings, side)
    return diagram.job(m, mus.points, epsilons.points, rough=rough)


def _read_off(settings: Settings, results: Results, along: str) -> Slice | None:
    """During a drag a slice costs no solve of its own, so long as the marker is on the map."""
    across = "mu" if along == "epsilon" else "epsilon"
    if not settings[f"{across}_min"] <= settings[across] <= settings[f"{across}_max"]:
        return None
    results.sketchy, rough = True, results.would_wait_for(diagram_job(settings, rough=False))
    return results.require(diagram_job(settings, rough=rough)).rough_slice(along, settings[across])


def _draw_across(recipe: Recipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    if not results.would_wait_for(job := migration_job(recipe)):
        return draw_by_migration(recipe, results.require(job))
    m = replace(recipe.model, mu=0)
    found = _read_off(settings, results, "mu") or sketch(m, "mu", recipe.x, results)
    return draw_by_migration(recipe, found)


def _by_time(settings: Settings) -> Recipe[Metapopulation]:
    code = "y = phase_diagram(m, [m.mu], x).rho[:, 0]"
    return Recipe(settings.species(), epsilon_grid(settings, 41), code)


def _draw_by_time(recipe: Recipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    m = replace(recipe.model, epsilon=0.5)  # not the marker's, so that moving it solves nothing
    if not results.would_wait_for(job := slice_by_epsilon.job(m, recipe.x.points)):
        found = results.require(job)
    else:
        found = _read_off(settings, results, "epsilon") or sketch(m, "epsilon", recipe.x, results)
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


ACROSS = Plot.of("by-migration", "Across the map, through the marker", by_migration, _draw_across)
BY_TIME = Plot.of("by-time", "Up the map, through the marker", _by_time, _draw_by_time)
