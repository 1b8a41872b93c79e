"""The phase diagram: a rough sketch at once, then tiles that the workers solve side by side."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
from scipy import ndimage

from components.plotting.drawing import Drawing, Heat, Label, Series, Style
from components.solving.results import PendingError, Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.changing.figures import critical_rule, epsilon_axis
from components.views.strategy.slices import REGIONS, mu_axis
from model import Metapopulation
from model.parameters import Floats
from model.runtime import settings as host
from model.runtime.tasks import Job
from model.science.expansion import Axis
from model.science.phases import Tile, TriplePoints, diagram_sketch, diagram_tile, triple_points
from model.science.strategy import OptimumGrid
from model.solver.boundaries import CONTINUOUS, EXTINCTION, JUMP
from model.solver.search import DIES_OUT, FLAT, MIXED, TIED

Place = tuple[slice, slice]  # rows and columns

_SIDE, _SKETCH_STRIDE = 41, 5
_RHO_SCALE = (
    (0, "b-soft"),
    (1e-9, "b-soft"),
    (1e-9, "ramp0"),
    (0.5, "ramp1"),
    (1 - 1e-9, "ramp2"),
    (1 - 1e-9, "a-soft"),
    (1, "a-soft"),
)
_GAIN_SCALE = ((0, "card"), (1e-9, "card"), (1e-9, "ramp0"), (0.5, "ramp1"), (1, "ramp2"))
_LINES: dict[int, tuple[str, str, Style]] = {
    JUMP: ("Jump", "jump", "line"),
    CONTINUOUS: ("Gradual", "continuous", "dashed"),
    EXTINCTION: ("Extinction", "extinction", "dotted"),
}


def diagram_jobs(settings: Settings) -> tuple[list[tuple[Place, Job[Tile]]], Job[TriplePoints]]:
    """Tiles share their edges, so that every boundary falls inside one."""
    m, mus, epsilons = _question(settings)

    def parts(count: int) -> list[slice]:
        cuts = np.linspace(0, _SIDE - 1, count + 1).astype(int)
        return [slice(start, end + 1) for start, end in pairwise(cuts)]

    across = parts(min(max(2, (host.workers() + 1) // 2), 10))
    places = [(rows, columns) for columns, rows in product(across, parts(2)[::-1])]
    tiles = [(place, diagram_tile.job(m, mus[place[1]], epsilons[place[0]])) for place in places]
    return tiles, triple_points.job(m, mus[::2], epsilons)


def _question(settings: Settings) -> tuple[Metapopulation, Axis, Axis]:
    """Without the marker's μ and ε, so that moving it solves nothing again."""
    m = replace(settings.species(), mu=0, epsilon=1)
    return m, settings.mus(_SIDE), settings.epsilons(_SIDE)


def draw_diagram(settings: Settings, results: Results) -> Drawing:
    m, mus, epsilons = _question(settings)
    tile_jobs, triple_job = diagram_jobs(settings)
    tiles = [(place, results.request(job)) for place, job in tile_jobs]
    triples = results.request(triple_job)
    solved = [(place, tile) for place, tile in tiles if tile]
    grid = OptimumGrid(
        *np.zeros((2, _SIDE, _SIDE)), np.zeros((_SIDE, _SIDE), int), np.zeros((_SIDE, _SIDE))
    )  # type: ignore[call-arg]
    if len(solved) < len(tiles):
        job = diagram_sketch.job(m, mus[::_SKETCH_STRIDE], epsilons[::_SKETCH_STRIDE])
        if not (sketch := results.request(job, urgent=True)):
            raise PendingError
        nearest = (np.arange(_SIDE) + _SKETCH_STRIDE // 2) // _SKETCH_STRIDE
        grid = OptimumGrid(*(array[np.ix_(nearest, nearest)] for array in vars(sketch).values()))
    for place, tile in solved:
        for name, array in vars(grid).items():
            array[place] = getattr(tile, name)

    drawing = Drawing(mu_axis(settings), epsilon_axis(settings), "A rough sketch, being refined.")
    drawing.heat = _heat(grid, mus, epsilons, by_gain=settings.texts["colour"] == "gain")
    drawing.labels, drawing.rules = _labels(grid, mus, epsilons), critical_rule(settings, "y")
    lines = np.concatenate([np.empty((0, 5)), *(tile.lines for _, tile in solved)])
    for kind, (label, column, style) in _LINES.items():
        if (segments := lines[lines[:, 4] == kind, :4]).size:
            drawing.series.append(
                Series(label, column, *_joined(segments), style=style, pinnable=True)
            )
    if len(solved) == len(tiles):
        drawing.summary = _summary(grid)
    if triples and triples.mu.size:
        drawing.series.append(
            Series("Triple point", "triple_point", triples.mu, triples.epsilon, style="star")
        )
        for mu, epsilon in zip(triples.mu, triples.epsilon, strict=True):
            drawing.summary += (
                f" Three regions meet at μ = {rounded(mu, 4)}, ε = {rounded(epsilon, 4)}."
            )
    return drawing


def _heat(grid: OptimumGrid, mus: Axis, epsilons: Axis, by_gain: bool) -> Heat:
    dying = ("dead", grid.phase == DIES_OUT)
    if not by_gain:
        ties = ("tie", np.isin(grid.phase, [TIED, FLAT]))
        return Heat(
            "Best share of A, ρ*",
            "best_rho",
            mus,
            epsilons,
            grid.rho,
            _RHO_SCALE,
            (0, 1),
            (ties, dying),
        )
    gain = 100 * np.where(np.isin(grid.phase, [MIXED, DIES_OUT]), np.maximum(grid.gain, 0), 0)
    # A few cells beside a dying pure strategy have huge gains, which would wash out the rest.
    gains = gain[np.isfinite(gain) & (gain > 0)]
    top = float(np.quantile(gains, 0.95)) if gains.size else 1.0
    covers = (("ramp2", np.isinf(gain)), dying)
    return Heat(
        "Gain over pure, %",
        "gain_percent",
        mus,
        epsilons,
        gain,
        _GAIN_SCALE,
        (0, top),
        covers,
    )


def _labels(grid: OptimumGrid, mus: Axis, epsilons: Axis) -> list[Label]:
    """Each region's name, at its point furthest from any other region."""
    labels = []
    for phase, name in REGIONS.items():
        depth = ndimage.distance_transform_edt(np.pad(grid.phase == phase, 1), (1.6, 1))[1:-1, 1:-1]
        row, column = np.unravel_index(depth.argmax(), depth.shape)
        if depth.max() >= 4:
            labels.append(Label(mus[column], epsilons[row], name))
        elif phase == MIXED and depth.max() > 1:  # too narrow to hold its name
            row = int(np.quantile(np.nonzero(depth)[0], 0.15))
            columns = np.flatnonzero(depth[row]) if depth[row].any() else [column]
            left = columns[0] > 10
            place = columns[0] - 6 if left else min(columns[-1] + 6, len(mus) - 1)
            labels.append(Label(mus[place], epsilons[row], f"{name} →" if left else f"← {name}"))
    return labels


def _joined(segments: Floats) -> tuple[Floats, Floats]:
    """Segments strung into long lines with gaps between, since dashes restart on each line."""
    loose = [[tuple(np.round(ends, 12)) for ends in segment.reshape(2, 2)] for segment in segments]
    points: list[tuple[float, ...]] = []
    while loose:
        line = loose.pop()
        for _ in range(2):
            while following := next((each for each in loose if line[-1] in each), None):
                loose.remove(following)
                line.append(following[following[0] == line[-1]])
            line.reverse()
        points += [*line, (np.nan, np.nan)]
    x, y = np.array(points).T
    return x, y


def _summary(grid: OptimumGrid) -> str:
    mixed, dying = grid.phase == MIXED, grid.phase == DIES_OUT
    text = "A mix is best nowhere on this map."
    if mixed.any():
        most = grid.gain[mixed].max()
        gain = (
            "In places it alone survives"
            if np.isinf(most)
            else f"It gains up to {percent(max(most, 0))}"
        )
        text = f"A mix is best on {percent(mixed.mean())} of the map. {gain}."
    return text + f" The species dies out on {percent(dying.mean())} of it." * bool(dying.any())
