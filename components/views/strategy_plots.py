"""W(ρ), the slices of ρ*, and their sentence: shared by the constant and changing views."""

from dataclasses import replace

import numpy as np

from components.drawing import Axis, Drawing, Label, Rule, Series, Shade
from components.numbers import percent, rounded
from components.results import Results
from components.settings import Settings
from components.view import Plot, Reading
from components.views.common import snippet
from model import Metapopulation
from model.parameters import Floats
from model.science import approximations
from model.science.expansion import exact_rate, is_still
from model.science.phases import Slice, slice_by_mu
from model.science.strategy import PHASES, RHOS, Profile, profile, profile_sketch
from model.solver.boundaries import CONTINUOUS, EXTINCTION
from model.solver.search import DIES_OUT, FLAT, MIXED, PURE_A, PURE_B, TIED

RHO_AXIS = Axis("Share of offspring that are A, ρ", "rho", span=(-0.02, 1.02), drives="rho")
RATE_AXIS = Axis("Spread rate W", "W")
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


def _growing_profile(m: Metapopulation, results: Results) -> Profile:
    if m.y is None:  # quick enough to follow a drag at full accuracy
        return results.get(profile.job(m, True), urgent=True)
    return results.get_or_sketch(profile.job(m, True), profile_sketch.job(m))


def read_strategy(settings: Settings, results: Results) -> Reading:
    m = settings.species()
    best = _growing_profile(m, results)
    phase = "dies_out" if best.phase == DIES_OUT else PHASES[best.phase]
    facts = {"best_rho": best.best_rho, "best_rate": best.best_rate, "gain": best.gain}
    facts |= {"rate_a": best.rate[-1], "rate_b": best.rate[0], "rate_half": best.rate[50]}
    return Reading(_sentence(m, best), {"phase": phase, **facts})


def _sentence(m: Metapopulation, best: Profile) -> str:
    if is_still(m):
        cause = "no migration" if m.mu == 0 else "room for only one in a patch"
        end = (
            "catastrophes make the species die out"
            if m.catastrophe
            else "every strategy ties at W = 0"
        )
        return f"With {cause} nothing spreads: {end}."
    if best.phase == DIES_OUT:
        return "The species dies out whatever it does: no mix of A and B makes it grow."
    rate = f"W = {rounded(best.best_rate)}"
    if best.phase == FLAT:
        return f"It is a tie: every mix of A and B spreads equally fast, at {rate}."
    if best.phase == TIED:
        return (
            f"It is a tie: {percent(best.best_rho)} and {percent(best.last_best_rho)} of type A "
            f"do equally well, at {rate}."
        )
    if best.phase != MIXED:
        return (
            "Hedging does not pay: the species spreads fastest when all offspring are type "
            f"{'B' if best.phase == PURE_B else 'A'}, at {rate}."
        )
    faster = all(r.beta_a - r.delta_a > r.beta_b - r.delta_b for r in (m.x, m.y or m.x))
    mix = (
        f"when {percent(best.best_rho)} of offspring are "
        f"{'fast growers (A)' if faster else 'type A'}"
    )
    if np.isinf(best.gain):
        return f"Hedging saves the species: either kind alone dies out, but it spreads {mix}."
    gain = percent(best.gain) if best.gain > 1e-5 else "very slightly"
    return f"Hedging wins: {mix}, the species spreads {gain} faster than with either kind alone."


def whole_profile(m: Metapopulation, results: Results) -> Profile:
    """The growing part comes first, and stands in while any declining part is solved."""
    quick = _growing_profile(m, results)
    return quick if quick.complete else results.peek(profile.job(m, False)) or quick


def draw_curve(settings: Settings, results: Results) -> Drawing:
    m, rho = settings.species(), settings["rho"]
    curve = whole_profile(m, results)
    if rho in RHOS:
        yours = float(curve.rate[round(100 * rho)])
    else:
        exact = results.peek(exact_rate.job(m, 1 - rho, rho), urgent=True)
        yours = exact.rate if exact else np.nan
    series = [Series("", "exact", RHOS, curve.rate, pinnable=True), *_limits(settings, m)]
    summary = "W is the same for every ρ." if curve.phase == FLAT else "W is below 0 for every ρ."
    if curve.phase not in (FLAT, DIES_OUT):
        best = sorted(
            {curve.best_rho, curve.last_best_rho if curve.phase == TIED else curve.best_rho}
        )
        label = " or ".join(rounded(each) for each in best)
        series.append(
            Series(f"Best ρ* = {label}", "best", best, [curve.best_rate] * len(best), "mix", "star")
        )
        summary = f"W is highest, at {rounded(curve.best_rate, 4)}, when ρ = {label}."
    if np.isfinite(yours):
        series.append(Series(f"Your ρ = {rounded(rho)}", "yours", [rho], [yours], "mix", "ring"))
        summary += f" Your ρ gives {rounded(yours, 4)}."
    rules = (
        [Rule("y", 0, "dies out below", before=True)]
        if curve.rate.min() < 0 < curve.rate.max()
        else []
    )
    # Without this, the axis of a flat curve would blow rounding up into hills.
    level = curve.best_rate
    flat = (
        (level - 0.05 * abs(level), level + 0.05 * abs(level))
        if curve.phase == FLAT and level and len(series) < 3
        else None
    )
    return Drawing(RHO_AXIS, replace(RATE_AXIS, span=flat), summary, series, rules=rules)


def _limits(settings: Settings, m: Metapopulation) -> list[Series]:
    series = []
    if settings.is_on("fast_limit"):
        rates = [approximations.fast_migration_rate(m, rho) for rho in RHOS]
        series.append(Series("Fast limit r_m", "fast_limit", RHOS, rates, "limit", "dashed"))
    if settings.is_on("slow_limit"):
        rates = [approximations.slow_migration_rate(m, rho) for rho in RHOS]
        series.append(
            Series("Slow limit μK(1 − q_m)", "slow_limit", RHOS, rates, "limit", "dotted")
        )
    if settings.is_on("specialists") and (risks := approximations.specialist_risks(m)):
        rates = [approximations.specialist_rate(m, risks, rho) for rho in RHOS]
        series.append(Series("B39", "b39", RHOS, rates, "limit", "dotted"))
    return series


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


def migration_slice(settings: Settings, results: Results) -> Slice:
    return results.get(slice_by_mu.job(replace(settings.species(), mu=0), settings.mus(61)))


def draw_by_migration(settings: Settings, results: Results) -> Drawing:
    found = migration_slice(settings, results)
    band = found.thresholds()
    names = {x: name for x, name in ((band.mu_l, "μ_L"), (band.mu_r, "μ_R")) if x}
    return draw_slice(found, mu_axis(settings), "μ", {} if band.mu_l == band.mu_r else names)


def draw_family(label: str, members: dict[str, Floats], axis: Axis, summary: str) -> Drawing:
    series = [
        Series(
            f"{label} = {name}",
            f"curve_{i + 1}",
            RHOS,
            rates,
            f"step{i + 1}",
            "dashed" if i % 2 else "line",
        )
        for i, (name, rates) in enumerate(members.items())
    ]
    tops = [int(np.argmax(np.nan_to_num(rates, nan=-np.inf))) for rates in members.values()]
    heights = [rates[top] for rates, top in zip(members.values(), tops, strict=True)]
    series.append(Series("", "", RHOS[tops], heights, "mix", "star"))
    peaks = ", ".join(
        f"{RHOS[top]:g} for {label} = {name}" for name, top in zip(members, tops, strict=True)
    )
    return Drawing(RHO_AXIS, axis, f"{summary} The highest point is near ρ = {peaks}.", series)


CURVE = Plot(
    "curve",
    "How fast each mix spreads",
    draw_curve,
    snippet("expansion_curve", "x = np.arange(101) / 100\ny = expansion_curve(m, x)"),
)
BY_MIGRATION = Plot(
    "by-migration",
    "The best mix as migration changes",
    draw_by_migration,
    snippet(
        "strategy_curve", "x = np.geomspace({mu_min}, {mu_max}, 61)\ny = strategy_curve(m, x).rho"
    ),
)
