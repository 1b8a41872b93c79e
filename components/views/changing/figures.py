from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Rule, Series
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.strategy.curve import RATE_AXIS, draw_family
from components.views.strategy.slices import EPSILON_TITLE, draw_slice
from model.science.approximations import critical_epsilon, specialist_optimum, specialist_risks
from model.science.phases import slice_by_epsilon
from model.science.strategy import profile

FAMILY_OFFSETS = (-0.12, -0.06, 0, 0.06, 0.12)


def epsilon_axis(settings: Settings) -> Axis:
    span = settings["epsilon_min"], settings["epsilon_max"]
    return Axis(EPSILON_TITLE, "epsilon", span=span, drives="epsilon")


def critical_rule(settings: Settings, axis: str) -> list[Rule]:
    critical = critical_epsilon(settings.species()) if settings.is_on("fast_limit") else None
    return [Rule("x" if axis == "x" else "y", critical, "ε_c")] if critical else []


def draw_by_time(settings: Settings, results: Results) -> Drawing:
    m = replace(settings.species(), epsilon=1)
    found = results.require(slice_by_epsilon.job(m, settings.epsilons(41)))
    drawing = draw_slice(found, epsilon_axis(settings), "ε", {})
    drawing.rules += critical_rule(settings, "x")
    if settings.is_on("specialists") and (risks := specialist_risks(m)):
        epsilons = settings.epsilons(401)
        best = np.array([specialist_optimum(risks, epsilon) for epsilon in epsilons])
        best[np.flatnonzero(np.abs(np.diff(best)) > 0.05)] = np.nan
        drawing.series.append(Series("B40", "b40", epsilons, best, "limit", "dotted"))
    elif settings.is_on("specialists"):
        drawing.summary += (
            " B39 and B40 do not apply: they need A to grow only in X, and B only in Y."
        )
    return drawing


def draw_time_family(settings: Settings, results: Results) -> Drawing:
    m = settings.species()
    epsilons = sorted({min(1, max(0, m.epsilon + offset)) for offset in FAMILY_OFFSETS})
    curves = results.require_all(
        [profile.job(replace(m, epsilon=each), False) for each in epsilons]
    )
    members = {rounded(each): curve.rate for each, curve in zip(epsilons, curves, strict=True)}
    return draw_family("ε", members, RATE_AXIS, "W(ρ) above and below the marker.")
