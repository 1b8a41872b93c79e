"""The phase diagram: a rough sketch at once, then tiles that the workers solve side by side."""

from dataclasses import fields, replace
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from components.plotting.drawing import Drawing, Heat, Label, Series, Style
from components.plotting.grid import Grid
from components.plotting.recipe import MapRecipe
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.changing.figures import critical_rule, epsilon_axis, epsilon_grid
from components.views.rounding import LEAST_GAIN
from components.views.strategy.slices import mu_axis, mu_grid, region_names
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.runtime import settings as host
from model.runtime.tasks import Job
from model.science import Boundary, Phase
from model.science.phases import Tile, TriplePoints, diagram_sketch, diagram_tile, triple_points
from model.science.strategy import OptimumGrid

Place = tuple[slice, slice]  # rows and columns

_SIDE, _SKETCH_STRIDE = 41, 5
_MOST_TILES_ACROSS = 10
# A few cells beside a dying pure strategy have huge gains, which would wash out the rest.
_GAINS_ON_THE_BAR = 0.95
# In cells: a name is about this much wider than tall, and needs this much room around it.
_NAME_SHAPE, _NAME_ROOM = (1.6, 1), 4
# The bar runs on past ρ = 0 and 1, to show a block of each pure strategy's colour.
_BLOCK = 0.1
_RHO_SPAN = (-_BLOCK, 1 + _BLOCK)
_PURE_B_END, _PURE_A_START = (np.array([1e-9, 1 - 1e-9]) + _BLOCK) / np.ptp(_RHO_SPAN)
_RHO_SCALE = (
    (0, "b-soft"),
    (float(_PURE_B_END), "b-soft"),
    (float(_PURE_B_END), "ramp0"),
    (0.5, "ramp1"),
    (float(_PURE_A_START), "ramp2"),
    (float(_PURE_A_START), "a-soft"),
    (1, "a-soft"),
)
_RHO_TICKS = (
    (-_BLOCK / 2, "0"),
    (0.25, "0.25"),
    (0.5, "0.5"),
    (0.75, "0.75"),
    (1 + _BLOCK / 2, "1"),
)
_GAIN_SCALE = ((0, "card"), (1e-9, "card"), (1e-9, "ramp0"), (0.5, "ramp1"), (1, "ramp2"))
_LINES: dict[Boundary, tuple[str, str, Style]] = {
    Boundary.JUMP: ("Jump", "jump", "line"),
    Boundary.CONTINUOUS: ("Gradual", "continuous", "dashed"),
    Boundary.EXTINCTION: ("Growth ends", "extinction", "dotted"),
}
_RHO_CODE = "z = phase_diagram(m, x, y).rho"
_GAIN_CODE = """\
cells = [[replace(m, mu=mu, epsilon=epsilon) for mu in x] for epsilon in y]
pure = [[max(expansion_rate(c, 0), expansion_rate(c, 1)) for c in row] for row in cells]
z = 100 * (phase_diagram(m, x, y).rate / pure - 1)"""


def _recipe(settings: Settings) -> MapRecipe[Metapopulation]:
    return MapRecipe(
        settings.species(),
        x=mu_grid(settings, _SIDE),
        y=epsilon_grid(settings, _SIDE),
        code=_GAIN_CODE if settings.texts["colour"] == "gain" else _RHO_CODE,
    )


def _without_marker(m: Metapopulation) -> Metapopulation:
    """So that moving the marker solves nothing again."""
    return replace(m, mu=0, epsilon=1)


def diagram_jobs(settings: Settings) -> tuple[list[tuple[Place, Job[Tile]]], Job[TriplePoints]]:
    """Tiles share their edges, so that every boundary falls inside one."""
    recipe = _recipe(settings)
    m, mus, epsilons = _without_marker(recipe.model), recipe.x.points, recipe.y.points

    def parts(count: int) -> list[slice]:
        cuts = np.linspace(0, _SIDE - 1, count + 1).astype(int)
        return [slice(start, end + 1) for start, end in pairwise(cuts)]

    across = parts(min(max(2, (host.workers() + 1) // 2), _MOST_TILES_ACROSS))
    tiles = [
        ((rows, columns), diagram_tile.job(m, mus[columns], epsilons[rows]))
        for columns, rows in product(across, parts(2)[::-1])
    ]
    return tiles, triple_points.job(m, mus[::2], epsilons)


def _draw(recipe: MapRecipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    tile_jobs, triple_job = diagram_jobs(settings)
    tiles = [(place, results.request(job)) for place, job in tile_jobs]
    triples = results.request(triple_job)
    solved = [(place, tile) for place, tile in tiles if tile]
    finished = len(solved) == len(tiles)
    grid = _pieced_together(None if finished else _sketch(recipe, results), solved)
    names = region_names(replace(recipe.model, epsilon=0.5))  # with both environments

    sentences = _summary(grid) if finished else ["A rough sketch, being refined."]
    series = _boundaries([tile for _, tile in solved])
    if triples and triples.mu.size:
        series.append(
            Series("Triple point", "triple_point", triples.mu, triples.epsilon, style="star")
        )
        sentences += [
            f"Three regions meet at μ = {rounded(mu, 4)}, ε = {rounded(epsilon, 4)}."
            for mu, epsilon in zip(triples.mu, triples.epsilon, strict=True)
        ]
    colouring = _by_gain if settings.texts["colour"] == "gain" else _by_rho
    heat = colouring(grid, recipe.x, recipe.y)
    keys = {"dead": names[Phase.DIES_OUT], "tie": names[Phase.FLAT]}
    series += [
        Series(keys[tone].capitalize(), "", [], [], tone, "area")
        for tone, cells in heat.covers
        if tone in keys and np.any(cells)
    ]
    return Drawing(
        mu_axis(recipe.x),
        epsilon_axis(recipe.y),
        " ".join(sentences),
        series,
        heat,
        rules=critical_rule(settings, "y"),
        labels=_labels(grid, names, recipe.x.values, recipe.y.values),
    )


def _sketch(recipe: MapRecipe[Metapopulation], results: Results) -> OptimumGrid:
    mus, epsilons = recipe.x.points[::_SKETCH_STRIDE], recipe.y.points[::_SKETCH_STRIDE]
    job = diagram_sketch.job(_without_marker(recipe.model), mus, epsilons)
    return results.require(job, urgent=True)


def _pieced_together(sketch: OptimumGrid | None, tiles: list[tuple[Place, Tile]]) -> OptimumGrid:
    """The tiles, laid over the sketch if some are still missing."""
    nearest = (np.arange(_SIDE) + _SKETCH_STRIDE // 2) // _SKETCH_STRIDE
    arrays = {}
    for name in (field.name for field in fields(OptimumGrid)):
        if sketch:
            arrays[name] = getattr(sketch, name)[np.ix_(nearest, nearest)]
        else:
            arrays[name] = np.empty_like(getattr(tiles[0][1], name), shape=(_SIDE, _SIDE))
        for place, tile in tiles:
            arrays[name][place] = getattr(tile, name)
    return OptimumGrid(**arrays)


def _by_rho(grid: OptimumGrid, mus: Grid, epsilons: Grid) -> Heat:
    return Heat(
        "Best share of A, ρ*",
        "best_rho",
        mus.values,
        epsilons.values,
        grid.rho,
        _RHO_SCALE,
        _RHO_SPAN,
        covers=(
            ("tie", np.isin(grid.phase, [Phase.TIED, Phase.FLAT])),
            ("dead", grid.phase == Phase.DIES_OUT),
        ),
        ticks=_RHO_TICKS,
    )


def _by_gain(grid: OptimumGrid, mus: Grid, epsilons: Grid) -> Heat:
    no_gain = ~np.isin(grid.phase, [Phase.MIXED, Phase.DIES_OUT]) | (grid.gain < LEAST_GAIN)
    gain = 100 * np.where(no_gain, 0, grid.gain)
    gains = gain[np.isfinite(gain) & (gain > 0)]
    top = float(np.quantile(gains, _GAINS_ON_THE_BAR)) if gains.size else 1.0
    return Heat(
        "Gain over pure, %",
        "gain_percent",
        mus.values,
        epsilons.values,
        gain,
        _GAIN_SCALE,
        (0, top),
        covers=(("ramp2", np.isinf(gain)), ("dead", grid.phase == Phase.DIES_OUT)),
    )


def _labels(
    grid: OptimumGrid, names: dict[Phase, str], mus: Floats, epsilons: Floats
) -> list[Label]:
    """Each region's name, at its point furthest from any other region."""
    labels = []
    for phase, name in names.items():
        inside = np.pad(grid.phase == phase, 1)
        depth = ndimage.distance_transform_edt(inside, _NAME_SHAPE)[1:-1, 1:-1]
        row, column = divmod(int(depth.argmax()), len(mus))
        if depth.max() >= _NAME_ROOM:
            labels.append(Label(mus[column], epsilons[row], name))
        elif phase == Phase.MIXED and depth.max() > 1:  # too narrow to hold its name
            row = int(np.quantile(np.nonzero(depth)[0], 0.15))
            columns = np.flatnonzero(depth[row]) if depth[row].any() else [column]
            left = columns[0] > 10
            place = columns[0] - 6 if left else min(columns[-1] + 6, len(mus) - 1)
            labels.append(Label(mus[place], epsilons[row], f"{name} →" if left else f"← {name}"))
    return labels


def _boundaries(tiles: list[Tile]) -> list[Series]:
    lines = np.concatenate([np.empty((0, 5)), *(tile.lines for tile in tiles)])
    segments, kinds = lines[:, :4], lines[:, 4]
    return [
        Series(label, column, *_joined(segments[kinds == kind]), style=style, pinnable=True)
        for kind, (label, column, style) in _LINES.items()
        if kind in kinds
    ]


def _joined(segments: Floats) -> tuple[Floats, Floats]:
    """Segments strung into long lines with gaps between, since dashes restart on each line."""
    loose = [[tuple(np.round(ends, 12)) for ends in segment.reshape(2, 2)] for segment in segments]
    points: list[tuple[float, ...]] = []
    while loose:
        line = loose.pop()
        for _ in range(2):
            while following := next((each for each in loose if line[-1] in each), None):
                loose.remove(following)
                start, end = following
                line.append(end if start == line[-1] else start)
            line.reverse()
        points += [*line, (np.nan, np.nan)]
    x, y = np.array(points).T
    return x, y


def _summary(grid: OptimumGrid) -> list[str]:
    mixed, dying = grid.phase == Phase.MIXED, grid.phase == Phase.DIES_OUT
    sentences = ["A mix is best nowhere on this map."]
    if mixed.any():
        sentences = [f"A mix is best on {percent(mixed.mean())} of the map."]
        most = grid.gain[mixed].max()
        if np.isinf(most):
            sentences.append("In places only a mix can grow.")
        elif most < LEAST_GAIN:
            sentences.append("Its gain is too small to measure.")
        else:
            sentences.append(f"It gains up to {percent(most)}.")
    if dying.any():
        sentences.append(f"No strategy grows on {percent(dying.mean())} of the map.")
    return sentences


DIAGRAM = Plot.of("diagram", "The best mix everywhere: click or drag", _recipe, _draw)
