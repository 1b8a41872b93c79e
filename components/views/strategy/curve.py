"""W(ρ), alone and in families."""

from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Rule, Series
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.common import snippet
from components.views.strategy.reading import growing_profile
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.science import approximations
from model.science.expansion import exact_rate
from model.science.strategy import RHOS, Profile, profile
from model.solver.search import DIES_OUT, FLAT, TIED

RHO_AXIS = Axis("Share of offspring that are A, ρ", "rho", span=(-0.02, 1.02), drives="rho")
RATE_AXIS = Axis("Spread rate W", "W")


def _whole_profile(m: Metapopulation, results: Results) -> Profile:
    """The growing part comes first, and stands in while any declining part is solved."""
    quick = growing_profile(m, results)
    return quick if quick.complete else results.request(profile.job(m, False)) or quick


def draw_curve(settings: Settings, results: Results) -> Drawing:
    m, rho = settings.species(), settings["rho"]
    curve = _whole_profile(m, results)
    if rho in RHOS:
        yours = float(curve.rate[round(100 * rho)])
    else:
        exact = results.request(exact_rate.job(m, 1 - rho, rho), urgent=True)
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
