"""W over both chances of switching, and the best of them as migration changes."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from components.plotting.drawing import Axis, Drawing, Heat, Label, Rule, Series, Shade
from components.plotting.grid import Grid
from components.plotting.recipe import MapRecipe, Recipe
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.rounding import least_gain, without_rounding
from components.views.strategy.slices import mu_axis, mu_grid, region_names, slice_points
from components.views.switching.reading import best_rule_job, sigma_text
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.science import Phase
from model.science.expansion import exact_rate, rate_map
from model.science.phases import Slice, slice_by_mu
from model.science.switching import SwitchingCurve, best_switching

_SIGMAS = Grid.linear(0, 1, 41)
_HALF_A_CELL = _SIGMAS.values[1] / 2
_SIGMA_SPAN = (-_HALF_A_CELL, 1 + _HALF_A_CELL)
_MU_COUNT = 31
# W is nearly flat around its peak, so most of the colours are spent near the top.
_SCALE = ((0, "card"), (0.6, "ramp0"), (0.9, "ramp1"), (1, "ramp2"))
_SHORTEST_BAR = 1e-3  # as a share of W, so that a flat map does not show the solver's error


def _map(settings: Settings) -> MapRecipe[Metapopulation]:
    return MapRecipe(settings.species(), x=_SIGMAS, y=_SIGMAS, code="z = switching_map(m, x, y)")


def _draw_map(recipe: MapRecipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    m = recipe.model
    yours = results.request(
        exact_rate.job(m, settings["sigma_a"], settings["sigma_b"]), urgent=True
    )
    best = results.request(best_rule_job(m), urgent=True)
    found = results.require(rate_map.job(m, recipe.x.points, recipe.y.points, True), urgent=True)
    rates = without_rounding(m, found.rate)
    growing = rates > 0

    series = [Series("Parent does not matter", "", [0, 1], [1, 0], style="dashed")]
    sentences, your_rate = [], -np.inf
    if yours:
        your_rate = float(without_rounding(m, yours.rate))
        sentences.append(f"Your rule gives W = {rounded(your_rate, 5)}.")
    if best and without_rounding(m, best.rate[0]) > 0 and np.isfinite(best.sigma[0]).any():
        series.append(_best_marker(*best.sigma[0]))
        # Each W has its own error, which must not put the best behind the user's.
        sentences.append(f"The best gives {rounded(max(best.rate[0], your_rate), 5)}.")
    if not growing.any():
        sentences.append("The species grows nowhere on this map.")
    elif not growing.all():
        sentences.append("In the grey part the species does not grow.")
        series.append(Series("No growth", "", [], [], "dead", "area"))

    high = rates.max() if growing.any() else 1
    low = min(rates[growing].min(), high * (1 - _SHORTEST_BAR)) if growing.any() else 0
    heat = Heat(
        "Spread rate W",
        "W",
        recipe.x.values,
        recipe.y.values,
        rates,
        _SCALE,
        (low, high),
        covers=(("dead", ~growing),),
    )
    return Drawing(
        Axis("Chance that an A bears a B, σ_A", "sigma_a", span=_SIGMA_SPAN, drives="sigma_a"),
        Axis("Chance that a B bears an A, σ_B", "sigma_b", span=_SIGMA_SPAN, drives="sigma_b"),
        " ".join(sentences),
        series,
        heat,
        labels=[] if growing.any() else [Label(0.5, 0.6, region_names(m)[Phase.DIES_OUT])],
    )


def _best_marker(sigma_a: float, sigma_b: float) -> Series:
    """A star, or a line along the σ that is free."""
    label = f"Best: σ_A = {sigma_text(sigma_a)}, σ_B = {sigma_text(sigma_b)}"
    if np.isnan(sigma_a):
        return Series(label, "best", [0, 1], [sigma_b, sigma_b], pinnable=True)
    if np.isnan(sigma_b):
        return Series(label, "best", [sigma_a, sigma_a], [0, 1], pinnable=True)
    return Series(label, "best", [sigma_a], [sigma_b], style="star", pinnable=True)


def _curves(recipe: Recipe[Metapopulation], results: Results) -> tuple[SwitchingCurve, Slice]:
    """The best rule and the best ρ. The rule is NaN wherever it does not grow."""
    m, mus = replace(recipe.model, mu=0), recipe.x.points
    results.request(slice_by_mu.job(m, mus))  # so that the two are solved side by side
    curve = results.require(best_switching.job(m, mus, True))
    growing = without_rounding(m, curve.rate, recipe.x.values) > 0
    sigma = np.where(growing[:, None], curve.sigma, np.nan)
    curve = replace(curve, sigma=sigma, rate=np.where(growing, curve.rate, np.nan))
    return curve, results.require(slice_by_mu.job(m, mus))


def _thresholds(curve: SwitchingCurve) -> list[Rule]:
    rules = Rule("x", curve.mu_l, "μ′_L", before=True), Rule("x", curve.mu_r, "μ′_R")
    return [rule for rule in rules if np.isfinite(rule.position)]


def _best_sigmas(settings: Settings) -> Recipe[Metapopulation]:
    code = "y = [optimal_switching(replace(m, mu=mu)).sigma_a for mu in x]"
    return Recipe(settings.species(), mu_grid(settings, _MU_COUNT), code)


def _draw_best_sigmas(recipe: Recipe[Metapopulation], _: Settings, results: Results) -> Drawing:
    curve, simple = _curves(recipe, results)
    mus, (x, rho) = recipe.x.values, slice_points(simple)
    sigma_a, sigma_b = curve.sigma.T
    drawing = Drawing(
        mu_axis(recipe.x),
        Axis("Best chance of switching", "sigma", span=(-0.04, 1.04)),
        _band_summary(curve),
        [
            Series("σ_A*", "sigma_a", mus, sigma_a, "a", pinnable=True),
            Series("σ_B*", "sigma_b", mus, sigma_b, "b", "longdash", pinnable=True),
            Series("1 − ρ*", "one_minus_best_rho", x, 1 - rho, "a", "dotted"),
            Series("ρ*", "best_rho", x, rho, "b", "dashdot"),
        ],
        rules=_thresholds(curve),
    )
    growing = np.isfinite(curve.rate)
    for where, name, wash, height in (
        (growing & np.isnan(sigma_a), "any σ_A", "a-wash", 0.75),
        (growing & np.isnan(sigma_b), "any σ_B", "b-wash", 0.25),
        (~growing, "no growth", "dead-wash", 0.5),
    ):
        for start, end in _stretches(where, mus, curve):
            drawing.shades.append(Shade(start, end, wash))
            drawing.labels.append(Label(np.sqrt(start * end), height, name))
    return drawing


def _stretches(
    chosen: NDArray[np.bool_], mus: Floats, curve: SwitchingCurve
) -> list[tuple[float, float]]:
    """Each run of chosen μ, carried on to a threshold that lies just beyond it."""
    stretches = []
    for run in np.split(np.arange(len(mus)), np.flatnonzero(np.diff(chosen)) + 1):
        first, last = run[0], run[-1]
        if chosen[first]:
            before, after = mus[max(first - 1, 0)], mus[min(last + 1, len(mus) - 1)]
            start = curve.mu_r if before < curve.mu_r < mus[first] else mus[first]
            end = curve.mu_l if mus[last] < curve.mu_l < after else mus[last]
            stretches.append((start, end))
    return stretches


def _band_summary(curve: SwitchingCurve) -> str:
    if np.isnan(curve.rate).all():
        return "No rule grows at any μ shown."
    if np.isnan(curve.sigma).all():
        return "Every rule does equally well."
    start, end = np.isfinite([curve.mu_l, curve.mu_r])
    if start and end and curve.mu_l < curve.mu_r:
        return (
            f"Both chances matter between μ′_L = {rounded(curve.mu_l)} "
            f"and μ′_R = {rounded(curve.mu_r)}, where the best rule keeps both types."
        )
    sentences = []
    if end:
        sentences.append(f"From μ′_R = {rounded(curve.mu_r)} one type is enough.")
    if start:
        sentences.append(f"From μ′_L = {rounded(curve.mu_l)} the best rule keeps both types.")
    if sentences:
        return " ".join(sentences)
    if np.isfinite(curve.sigma).all(axis=1).any():
        return "The best rule keeps both types at each μ drawn where it grows."
    return "One type is enough at each μ drawn where the species grows."


def _gain(settings: Settings) -> Recipe[Metapopulation]:
    code = (
        "species = [replace(m, mu=mu) for mu in x]\n"
        "y = [100 * (optimal_switching(s).rate / optimal_strategy(s).rate - 1) for s in species]"
    )
    return Recipe(settings.species(), mu_grid(settings, _MU_COUNT), code)


def _draw_gain(recipe: Recipe[Metapopulation], _: Settings, results: Results) -> Drawing:
    curve, simple = _curves(recipe, results)
    mus = recipe.x.values
    simple_grows = without_rounding(recipe.model, simple.rate, mus) > 0
    gain = curve.rate / np.where(simple_grows, simple.rate, np.nan) - 1
    # Where a σ is free the best rule is a pure strategy, which the best ρ can match.
    is_pure = np.isfinite(gain) & np.isnan(curve.sigma).any(axis=1)
    gain[is_pure | (gain < least_gain(recipe.model, curve.rate))] = 0

    if (np.isfinite(curve.rate) & ~simple_grows).any():
        summary = "At some μ the species grows only with inheritance, so the gain has no limit."
    elif (gain > 0).any():
        best = np.nanargmax(gain)
        summary = (
            f"Of the μ drawn, inheritance adds most at μ = {rounded(mus[best], 2)}: "
            f"{percent(gain[best])}."
        )
    elif simple_grows.any():
        summary = "At each μ drawn where a ρ grows, inheritance adds nothing measurable."
    else:
        summary = "No rule grows at any μ shown."
    return Drawing(
        mu_axis(recipe.x),
        Axis(
            "Gain in W* over the best ρ, %",
            "gain_percent",
            span=None if (gain > 0).any() else (-0.04, 1.04),
        ),
        summary,
        [Series("", "gain", mus, 100 * gain, "mix", pinnable=True)],
        rules=_thresholds(curve),
    )


MAP = Plot.of("map", "W for each rule: click or drag", _map, _draw_map)
BEST_SIGMAS = Plot.of(
    "best-sigmas", "The best rule as migration changes", _best_sigmas, _draw_best_sigmas
)
GAIN = Plot.of("gain", "What inheritance adds", _gain, _draw_gain)
