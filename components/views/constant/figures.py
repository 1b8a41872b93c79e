from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing, Series
from components.solving.results import Results
from components.state.numbers import rounded
from components.state.settings import Settings
from components.views.strategy.curve import RATE_AXIS, draw_family
from model.parameters import MIGRATION
from model.science.approximations import fast_migration_rate, slow_migration_rate
from model.science.expansion import rates_by_migration
from model.science.strategy import profile

FAMILY_FACTORS = (0.25, 0.5, 1, 2, 4)
_MUS = np.geomspace(1e-6, 1e3, 37)


def draw_migration_family(settings: Settings, results: Results) -> Drawing:
    m = settings.species()
    mus = [factor * m.mu for factor in FAMILY_FACTORS]
    mus = [mu for mu in mus if MIGRATION.least_nonzero <= mu <= MIGRATION.high] or [m.mu]
    curves = results.require_all([profile.job(replace(m, mu=mu), False) for mu in mus])
    members = {
        rounded(mu): curve.rate / (np.abs(curve.rate).max() or 1)
        for mu, curve in zip(mus, curves, strict=True)
    }
    axis = Axis("W relative to its largest size", "relative_W")
    return draw_family("μ", members, axis, "Each curve is scaled to its own largest value.")


def draw_limits(settings: Settings, results: Results) -> Drawing:
    m, rho = replace(settings.species(), mu=0), settings["rho"]
    pure_b, mix, pure_a = results.require(rates_by_migration.job(m, tuple(_MUS.tolist()), rho)).rate
    exact, limits = [], []
    for label, column, share, rates, tone in (
        (f"ρ = {rounded(rho)}", "yours", rho, mix, "mix"),
        ("Pure A", "pure_a", 1, pure_a, "a"),
        ("Pure B", "pure_b", 0, pure_b, "b"),
    ):
        exact.append(Series(label, column, _MUS, rates, tone, pinnable=tone == "mix"))
        slow = slow_migration_rate(replace(m, mu=1, catastrophe=0), share) * _MUS - m.catastrophe
        fast = np.full(len(_MUS), fast_migration_rate(m, share))
        limits.append(
            Series(
                "Slow limit" * (tone == "mix"), f"{column}_slow_limit", _MUS, slow, tone, "dotted"
            )
        )
        limits.append(
            Series(
                "Fast limit" * (tone == "mix"), f"{column}_fast_limit", _MUS, fast, tone, "dashed"
            )
        )
    known = np.array([pure_b, mix, pure_a])
    known = known[np.isfinite(known)]
    span = (known.min() / 2, known.max() * 4) if known.size else (1e-4, 1)
    summary = "W rises with μ as μK(1 − q) at first, then levels off at the growth rate r(1 − 1/K)."
    return Drawing(
        Axis("Migration rate μ", "mu", True, (_MUS[0], _MUS[-1]), "mu"),
        replace(RATE_AXIS, log=True, span=span),
        summary if known.size else "None of these strategies grows at any μ.",
        exact + limits,
    )
