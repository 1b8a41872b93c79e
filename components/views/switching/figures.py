from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Heat, Label, Rule, Series, Shade
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.strategy.slices import mu_axis, mu_grid, slice_points
from model.science.expansion import exact_rate, rate_map
from model.science.phases import Slice, slice_by_mu
from model.science.switching import SwitchingCurve, best_switching

_SIGMAS = tuple(np.linspace(0, 1, 41).tolist())
# W is nearly flat around its peak, so most of the colours are spent near the top.
_SCALE = ((0, "card"), (0.6, "ramp0"), (0.9, "ramp1"), (1, "ramp2"))


def sigma_text(sigma: float) -> str:
    return "any" if np.isnan(sigma) else rounded(sigma, 2)


def draw_map(settings: Settings, results: Results) -> Drawing:
    m = settings.species()
    yours = results.request(
        exact_rate.job(m, settings["sigma_a"], settings["sigma_b"]), urgent=True
    )
    best = results.request(best_switching.job(replace(m, mu=0), (m.mu,), True), urgent=True)
    rates = results.require(rate_map.job(m, _SIGMAS, _SIGMAS, True), urgent=True).rate
    growing = rates[rates >= 0]
    low, high = (growing.min(), growing.max()) if growing.size else (0, 1)
    span = min(low, high * (1 - 1e-3)), high or 1  # a flat map must not show its rounding
    series = [Series("Simple model", "", [0, 1], [1, 0], style="dashed")]
    summary = f"Your rule gives W = {rounded(yours.rate, 5)}." if yours else ""
    if best and np.isfinite(best.rate[0]) and np.isfinite(sigma := best.sigma[0]).any():
        x, y = ([0, 1] if np.isnan(each) else [each, each] for each in sigma)
        label = f"Best: σ_A = {sigma_text(sigma[0])}, σ_B = {sigma_text(sigma[1])}"
        free = bool(np.isnan(sigma).any())
        ends = slice(None) if free else slice(1)
        series.append(
            Series(
                label, "best", x[ends], y[ends], "ink", "line" if free else "star", pinnable=True
            )
        )
        summary += f" The best gives {rounded(best.rate[0], 5)}."
    labels = [] if growing.size else [Label(0.5, 0.6, "dies out")]
    return Drawing(
        Axis(
            "Chance that an A bears a B, σ_A", "sigma_a", span=(-0.0125, 1.0125), drives="sigma_a"
        ),
        Axis(
            "Chance that a B bears an A, σ_B", "sigma_b", span=(-0.0125, 1.0125), drives="sigma_b"
        ),
        summary + " In the grey part the species dies out." * (growing.size < rates.size),
        series,
        Heat("Spread rate W", "W", _SIGMAS, _SIGMAS, rates, _SCALE, span, (("dead", rates < 0),)),
        labels=labels,
    )


def _curves(settings: Settings, results: Results) -> tuple[SwitchingCurve, Slice]:
    m, mus = replace(settings.species(), mu=0), settings.mus(31)
    results.request(slice_by_mu.job(m, mus))
    return results.require(best_switching.job(m, mus, True)), results.require(
        slice_by_mu.job(m, mus)
    )


def _thresholds(curve: SwitchingCurve) -> list[Rule]:
    marks = (curve.mu_l, "μ′_L", True), (curve.mu_r, "μ′_R", False)
    return [Rule("x", mu, name, before) for mu, name, before in marks if np.isfinite(mu)]


def draw_best_sigmas(settings: Settings, results: Results) -> Drawing:
    curve, simple = _curves(settings, results)
    mus, (x, rho) = np.array(settings.mus(31)), slice_points(simple)
    rules = _thresholds(curve)
    band = " and ".join(f"{rule.label} = {rounded(rule.position, 3)}" for rule in rules)
    drawing = Drawing(
        mu_axis(mu_grid(settings, 31)),
        Axis("Best chance of switching", "sigma", span=(-0.04, 1.04)),
        f"Both types are made inside the band marked by {band}."
        if band
        else "No threshold lies in this range of μ.",
        [
            Series("σ_A*", "sigma_a", mus, curve.sigma[:, 0], "a", pinnable=True),
            Series("σ_B*", "sigma_b", mus, curve.sigma[:, 1], "b", pinnable=True),
            Series("1 − ρ*", "one_minus_best_rho", x, 1 - rho, "a", "dashed"),
            Series("ρ*", "best_rho", x, rho, "b", "dotted"),
        ],
        rules=rules,
    )
    for free, letter in zip(
        (np.isnan(curve.sigma) & np.isfinite(curve.rate)[:, None]).T, "AB", strict=True
    ):
        for run in np.split(np.arange(len(mus)), np.flatnonzero(np.diff(free)) + 1):
            if free[run[0]]:
                before, after = mus[max(run[0] - 1, 0)], mus[min(run[-1] + 1, len(mus) - 1)]
                start = curve.mu_r if before < curve.mu_r < mus[run[0]] else mus[run[0]]
                end = curve.mu_l if mus[run[-1]] < curve.mu_l < after else mus[run[-1]]
                drawing.shades.append(Shade(start, end, f"{letter.lower()}-wash"))
                height = 0.75 if letter == "A" else 0.25
                drawing.labels.append(Label(np.sqrt(start * end), height, f"any σ_{letter}"))
    return drawing


def draw_gain(settings: Settings, results: Results) -> Drawing:
    curve, simple = _curves(settings, results)
    gain = np.maximum(curve.rate / np.where(simple.rate > 0, simple.rate, np.nan) - 1, 0)
    gain[np.isnan(curve.sigma).any(axis=1) & (gain < 1e-5)] = 0
    most = np.nan_to_num(gain).max()
    return Drawing(
        mu_axis(mu_grid(settings, 31)),
        Axis("Gain in W* over the best ρ, %", "gain_percent"),
        f"Inheritance adds at most {percent(most)}."
        if most
        else "Inheritance adds nothing in this range of μ.",
        [Series("", "gain", settings.mus(31), 100 * gain, "mix", pinnable=True)],
        rules=_thresholds(curve),
    )
