from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Series
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.strategy.curve import RHO_AXIS
from components.views.strategy.slices import BEST_RHO_AXIS, EPSILON_TITLE, slice_points
from model import Metapopulation, single_population_rate
from model.science import approximations
from model.science.phases import slice_by_epsilon
from model.science.single_population import single_curve, single_optima

# Λ bends sharply near both ends, and ρ* near the ε at which the types change places.
_RARE = np.geomspace(1e-4, 5e-3, 6)
_RHOS = np.concatenate([_RARE, np.arange(1, 100) / 100, 1 - _RARE[::-1]])
_EPSILONS = np.arange(101) / 100


def _alone(settings: Settings) -> Metapopulation:
    """Without what plays no part, so that changing it solves nothing again."""
    return replace(settings.species(), mu=0, capacity=1)


def best_alone(settings: Settings, results: Results) -> tuple[float, float]:
    m = _alone(settings)
    best = results.require(single_optima.job(m, (m.epsilon,)), urgent=True)
    return float(best.rho[0]), float(best.rate[0])


def _estimates_apply(settings: Settings) -> bool:
    return settings.is_on("estimates") and bool(approximations.specialist_risks(_alone(settings)))


def draw_growth(settings: Settings, results: Results) -> Drawing:
    m, rho = _alone(settings), settings["rho"]
    rates = results.require(single_curve.job(m, tuple(_RHOS.tolist())), urgent=True).rate
    (best_rho, best), yours = best_alone(settings, results), single_population_rate(m, rho)
    series = [Series("Exact", "exact", _RHOS, rates, pinnable=True)]
    if _estimates_apply(settings):
        estimates = [approximations.single_population_estimate(m, each) for each in _RHOS]
        series.append(Series("D10", "d10", _RHOS, estimates, "limit", "dotted"))
    series.append(
        Series(f"Best ρ* = {rounded(best_rho)}", "best", [best_rho], [best], "mix", "star")
    )
    series.append(Series(f"Your ρ = {rounded(rho)}", "yours", [rho], [yours], "mix", "ring"))
    pure_b, pure_a = (rounded(single_population_rate(m, end)) for end in (0, 1))
    summary = (
        f"Your ρ gives Λ = {rounded(yours, 4)}. At the very ends, "
        f"pure B has {pure_b} and pure A {pure_a}."
    )
    if settings.is_on("estimates") and not _estimates_apply(settings):
        summary += " D10 and D11 do not apply: they need A to grow only in X, and B only in Y."
    middle, spread = (best + rates.min()) / 2, best - rates.min()
    flat = (
        (middle - 0.05 * abs(middle), middle + 0.05 * abs(middle))
        if 0 < spread < 1e-6 * abs(middle)
        else None
    )
    return Drawing(RHO_AXIS, Axis("Growth rate Λ", "Lambda", span=flat), summary, series)


def draw_best(settings: Settings, results: Results) -> Drawing:
    m = replace(_alone(settings), epsilon=1)
    job = slice_by_epsilon.job(
        replace(settings.species(), epsilon=1), tuple(np.linspace(0, 1, 41).tolist())
    )
    patches = results.request(job)
    alone = results.require(single_optima.job(m, tuple(_EPSILONS.tolist()))).rho
    series = [Series("One population", "exact", _EPSILONS, alone, pinnable=True)]
    if _estimates_apply(settings):
        estimates = [approximations.single_population_optimum_estimate(m, e) for e in _EPSILONS]
        series.append(Series("D11", "d11", _EPSILONS, estimates, "limit", "dots"))
    summary = (
        f"One population hedges at {np.sum((alone > 0) & (alone < 1))} of the {len(alone)} values "
        "of ε drawn."
    )
    if patches:
        series.append(
            Series("In patches", "metapopulation", *slice_points(patches), "mix", "dashed")
        )
        edges = " and ".join(rounded(each) for each in patches.crossing)
        summary += f" In patches the best strategy changes kind at ε = {edges}." * bool(edges)
    return Drawing(
        Axis(EPSILON_TITLE, "epsilon", span=(0, 1), drives="epsilon"),
        BEST_RHO_AXIS,
        summary,
        series,
    )
