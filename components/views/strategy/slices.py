"""ρ* along μ or ε, with its regions and jumps."""

from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Label, Rule, Series, Shade
from components.plotting.grid import Grid
from components.plotting.recipe import Recipe
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.rounding import can_hold_steady, chance_text
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.runtime.tasks import Job
from model.science import Boundary, Phase
from model.science.phases import Slice, slice_by_mu, slice_sketch

BEST_RHO_AXIS = Axis("Best share of A, ρ*", "best_rho", span=(-0.04, 1.04))
EPSILON_TITLE = "Share of time in X, ε"

_WIDTH_FOR_A_NAME = 0.16  # of the axis
_SKETCH_STRIDE = 2
_WASHES = {
    Phase.PURE_B: "b-wash",
    Phase.MIXED: "mix-wash",
    Phase.PURE_A: "a-wash",
    Phase.FLAT: "grid",
    Phase.DIES_OUT: "dead-wash",
}
_THROUGHOUT = {
    Phase.PURE_B: "Pure B is best at every {symbol} shown.",
    Phase.MIXED: "A mix is best at every {symbol} shown.",
    Phase.PURE_A: "Pure A is best at every {symbol} shown.",
    Phase.FLAT: "All strategies tie at every {symbol} shown.",
    Phase.DIES_OUT: "No strategy grows at any {symbol} shown.",
}
_AT_FIRST = {
    Phase.PURE_B: "At {start} pure B is best.",
    Phase.MIXED: "At {start} a mix is best.",
    Phase.PURE_A: "At {start} pure A is best.",
    Phase.FLAT: "At {start} all strategies tie.",
    Phase.DIES_OUT: "At {start} no strategy grows.",
}
_FROM_THERE = {
    Phase.PURE_B: "From {place} pure B is best.",
    Phase.MIXED: "From {place} a mix is best.",
    Phase.PURE_A: "From {place} pure A is best.",
    Phase.FLAT: "From {place} all strategies tie.",
    Phase.DIES_OUT: "From {place} no strategy grows.",
}
_ABOVE_ZERO = {
    Phase.PURE_B: "Above that pure B is best.",
    Phase.MIXED: "Above that a mix is best.",
    Phase.PURE_A: "Above that pure A is best.",
    Phase.FLAT: "Above that all strategies tie.",
    Phase.DIES_OUT: "Above that no strategy grows.",
}
_AFTER_A_JUMP = {
    Phase.PURE_B: "At {place} the best strategy jumps to pure B.",
    Phase.MIXED: "At {place} the best strategy jumps to a mix with ρ = {rho}.",
    Phase.PURE_A: "At {place} the best strategy jumps to pure A.",
}


def region_names(m: Metapopulation) -> dict[Phase, str]:
    return {
        Phase.PURE_B: "pure B",
        Phase.MIXED: "mixed",
        Phase.PURE_A: "pure A",
        Phase.FLAT: "a tie",
        Phase.DIES_OUT: "no growth" if can_hold_steady(m) else "dies out",
    }


def mu_grid(settings: Settings, count: int) -> Grid:
    return Grid.logarithmic(settings["mu_min"], settings["mu_max"], count)


def mu_axis(mus: Grid) -> Axis:
    return Axis("Migration rate μ", "mu", log=True, span=mus.span, drives="mu")


def slice_points(found: Slice) -> tuple[Floats, Floats]:
    """The slice with its exact corners, and a gap at each jump."""
    rho = np.where(found.phase == Phase.FLAT, np.nan, found.rho)
    points = list(zip(found.position, rho, strict=True))
    for x, kind, (before, after) in zip(
        found.crossing, found.kind, found.rho_either_side, strict=True
    ):
        heights = [before, after] if kind == Boundary.CONTINUOUS else [before, np.nan, after]
        points += [(x, height) for height in heights]
    x, y = np.array(sorted(points, key=lambda point: point[0])).T  # the sort is stable
    return x, y


def slice_regions(found: Slice) -> list[Phase]:
    """From left to right: one more than there are crossings."""
    if found.crossing.size:
        return [*map(Phase, [found.region_either_side[0, 0], *found.region_either_side[:, 1]])]
    commonest = Phase(int(np.bincount(found.phase).argmax()))
    return [Phase.PURE_B if commonest == Phase.TIED else commonest]


def draw_slice(
    found: Slice,
    axis: Axis,
    symbol: str,
    names: dict[Phase, str],
    marks: dict[float, str] | None = None,
) -> Drawing:
    """`names` labels the regions, and `marks` some of the crossings."""
    marks, regions = marks or {}, slice_regions(found)
    curve = Series("", "exact", *slice_points(found), pinnable=True)
    drawing = Drawing(axis, BEST_RHO_AXIS, _summary(found, symbol, marks), [curve])
    edges = [found.position[0], *found.crossing, found.position[-1]]
    places = np.log(edges) if axis.log else np.array(edges)
    for i, region in enumerate(regions):
        drawing.shades.append(Shade(edges[i], edges[i + 1], _WASHES[region]))
        if places[i + 1] - places[i] > _WIDTH_FOR_A_NAME * np.ptp(places):
            middle = places[i : i + 2].mean()
            height = 0.88 if region == Phase.PURE_A else 0.1  # just clear of the curve
            drawing.labels.append(
                Label(np.exp(middle) if axis.log else middle, height, names[region])
            )
    for i, (x, kind) in enumerate(zip(found.crossing, found.kind, strict=True)):
        drawing.rules.append(Rule("x", x, marks.get(x, ""), before=i == 0))
        if kind == Boundary.JUMP:
            drawing.series.append(Series("", "", [x, x], found.rho_either_side[i], style="dots"))
    return drawing


def _summary(found: Slice, symbol: str, marks: dict[float, str]) -> str:
    first, *later = slice_regions(found)
    at_zero_alone = bool(later) and found.crossing[0] == 0
    start = f"{symbol}\u00a0=\u00a00" if at_zero_alone else f"low {symbol}"
    sentences = [(_AT_FIRST if later else _THROUGHOUT)[first].format(symbol=symbol, start=start)]
    for x, kind, region, (_, rho) in zip(
        found.crossing, found.kind, later, found.rho_either_side, strict=True
    ):
        place = f"{marks.get(x, symbol)}\u00a0=\u00a0{rounded(x, 4)}"
        if x == 0:
            sentences.append(_ABOVE_ZERO[region])
        elif kind == Boundary.JUMP:
            sentences.append(_AFTER_A_JUMP[region].format(place=place, rho=chance_text(rho, 2)))
        else:
            sentences.append(_FROM_THERE[region].format(place=place))
    return " ".join(sentences)


def by_migration(settings: Settings) -> Recipe[Metapopulation]:
    return Recipe(settings.species(), mu_grid(settings, 61), "y = strategy_curve(m, x).rho")


def migration_job(recipe: Recipe[Metapopulation]) -> Job[Slice]:
    """Without the marker's μ, so that moving it solves nothing again."""
    return slice_by_mu.job(replace(recipe.model, mu=0), recipe.x.points)


def sketch(m: Metapopulation, key: str, grid: Grid, results: Results) -> Slice:
    """To stand in for a slice during a drag."""
    results.sketchy = True
    return results.require(slice_sketch.job(m, key, grid.points[::_SKETCH_STRIDE]))


def draw_by_migration(recipe: Recipe[Metapopulation], found: Slice) -> Drawing:
    band = found.thresholds()
    marks = {x: name for x, name in ((band.mu_l, "μ_L"), (band.mu_r, "μ_R")) if x}
    if band.mu_l == band.mu_r:
        marks = {}
    return draw_slice(found, mu_axis(recipe.x), "μ", region_names(recipe.model), marks)


def _draw(recipe: Recipe[Metapopulation], _: Settings, results: Results) -> Drawing:
    if results.would_wait_for(job := migration_job(recipe)):
        found = sketch(replace(recipe.model, mu=0), "mu", recipe.x, results)
        return draw_by_migration(recipe, found)
    return draw_by_migration(recipe, results.require(job))


BY_MIGRATION = Plot.of("by-migration", "The best mix as migration changes", by_migration, _draw)
