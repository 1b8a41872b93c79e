"""ρ* along μ or ε, with its regions and jumps."""

from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Label, Rule, Series, Shade
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.common import snippet
from components.views.view import Plot
from model.parameters import Floats
from model.science.phases import Slice, slice_by_mu
from model.solver.boundaries import CONTINUOUS, EXTINCTION
from model.solver.search import DIES_OUT, FLAT, MIXED, PURE_A, PURE_B, TIED

BEST_RHO_AXIS = Axis("Best share of A, ρ*", "best_rho", span=(-0.04, 1.04))
EPSILON_TITLE = "Share of time in X, ε"
REGIONS = {PURE_B: "pure B", MIXED: "mixed", PURE_A: "pure A", FLAT: "a tie", DIES_OUT: "dies out"}
_WASHES = {
    PURE_B: "b-wash",
    MIXED: "mix-wash",
    PURE_A: "a-wash",
    FLAT: "grid",
    DIES_OUT: "dead-wash",
}


def mu_axis(settings: Settings) -> Axis:
    return Axis("Migration rate μ", "mu", True, (settings["mu_min"], settings["mu_max"]), "mu")


def slice_points(found: Slice) -> tuple[Floats, Floats]:
    """The slice with its exact corners, and a gap at each jump."""
    rho = np.where(found.phase == FLAT, np.nan, found.rho)
    points = [(x, 0, y) for x, y in zip(found.position, rho, strict=True)]
    for x, kind, (before, after) in zip(
        found.crossing, found.kind, found.rho_either_side, strict=True
    ):
        points += [(x, 1, before), *[(x, 2, np.nan)] * int(kind != CONTINUOUS), (x, 3, after)]
    x, _, y = np.array(sorted(points, key=lambda point: point[:2])).T
    return x, y


def draw_slice(found: Slice, axis: Axis, symbol: str, names: dict[float, str]) -> Drawing:
    """`names` labels some of the crossings."""
    edges = [found.position[0], *found.crossing, found.position[-1]]
    first = (
        found.region_either_side[0, 0] if found.crossing.size else np.bincount(found.phase).argmax()
    )
    regions = [PURE_B if first == TIED else int(first), *found.region_either_side[:, 1].tolist()]
    drawing = Drawing(
        axis, BEST_RHO_AXIS, "", [Series("", "exact", *slice_points(found), pinnable=True)]
    )
    places = np.log(edges) if axis.log else np.array(edges)
    words = [f"As {symbol} rises: {REGIONS[regions[0]]}"]
    for i, region in enumerate(regions):
        drawing.shades.append(Shade(edges[i], edges[i + 1], _WASHES[region]))
        if places[i + 1] - places[i] > 0.16 * np.ptp(places):
            middle = places[i : i + 2].mean()
            height = 0.88 if region == PURE_A else 0.1
            drawing.labels.append(
                Label(np.exp(middle) if axis.log else middle, height, REGIONS[region])
            )
    for i, (x, kind) in enumerate(zip(found.crossing, found.kind, strict=True)):
        drawing.rules.append(Rule("x", x, names.get(x, ""), before=i == 0))
        where = f"{names.get(x, symbol)}\u00a0=\u00a0{rounded(x, 4)}"
        jump = kind not in (CONTINUOUS, EXTINCTION)
        words.append(f"{'a jump to ' * int(jump)}{REGIONS[regions[i + 1]]} from {where}")
        if jump:
            drawing.series.append(Series("", "", [x, x], found.rho_either_side[i], style="dots"))
    drawing.summary = ", then ".join(words) + "."
    return drawing


def _migration_slice(settings: Settings, results: Results) -> Slice:
    return results.require(slice_by_mu.job(replace(settings.species(), mu=0), settings.mus(61)))


def draw_by_migration(settings: Settings, results: Results) -> Drawing:
    found = _migration_slice(settings, results)
    band = found.thresholds()
    names = {x: name for x, name in ((band.mu_l, "μ_L"), (band.mu_r, "μ_R")) if x}
    return draw_slice(found, mu_axis(settings), "μ", {} if band.mu_l == band.mu_r else names)


BY_MIGRATION = Plot(
    "by-migration",
    "The best mix as migration changes",
    draw_by_migration,
    snippet(
        "strategy_curve", "x = np.geomspace({mu_min}, {mu_max}, 61)\ny = strategy_curve(m, x).rho"
    ),
)
