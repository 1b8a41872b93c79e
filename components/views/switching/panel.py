"""Offspring whose type depends on their parent's."""

from dataclasses import replace

import numpy as np

from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.common import FIG_1, FIG_E1, PATCH_MODEL, phenotype_groups, snippet
from components.views.switching.figures import draw_best_sigmas, draw_gain, draw_map, sigma_text
from components.views.view import Group, Plot, Preset, Reading, View
from model.science.expansion import is_still
from model.science.strategy import profile
from model.science.switching import best_switching

_MUS = "x = np.geomspace({mu_min}, {mu_max}, 31)\n"


def _read(settings: Settings, results: Results) -> Reading:
    m = settings.species()
    results.request(profile.job(m, True), urgent=True)
    best = results.require(best_switching.job(replace(m, mu=0), (m.mu,), True), urgent=True)
    simple = results.require(profile.job(m, True))
    (sigma_a, sigma_b), rate = best.sigma[0], best.rate[0]
    gain = max(0, rate / simple.best_rate - 1) if simple.best_rate > 0 else np.inf
    where = f"σ_A = {sigma_text(sigma_a)} and σ_B = {sigma_text(sigma_b)}"
    if not rate >= 0:
        sentence = "The species dies out whatever it does: no σ_A and σ_B make it grow."
    elif is_still(m) or np.isnan([sigma_a, sigma_b]).all():
        sentence = f"It is a tie: every σ_A and σ_B gives W = {rounded(rate)}."
    elif np.isinf(gain):
        sentence = f"Inheritance saves the species: it spreads with {where}, but with no ρ."
    elif np.isnan([sigma_a, sigma_b]).any():
        sentence = f"One type is enough here: the best is {where}, at W = {rounded(rate)}."
    else:
        manner = "resemble" if sigma_a + sigma_b < 1 else "differ from"
        margin = percent(gain) if gain > 2e-5 else "very slightly"
        sentence = (
            f"Offspring should tend to {manner} their parent: "
            f"with {where} the species spreads {margin} faster than with the best ρ."
        )
    facts = {"best_sigma_a": sigma_a, "best_sigma_b": sigma_b, "sigma_sum": sigma_a + sigma_b}
    free = {
        (False, False): "neither",
        (True, False): "sigma_a",
        (False, True): "sigma_b",
        (True, True): "both",
    }
    return Reading(
        sentence,
        {
            **facts,
            "gain": gain,
            "best_rho": simple.best_rho,
            "free": free[bool(np.isnan(sigma_a)), bool(np.isnan(sigma_b))],
        },
    )


SWITCHING = View(
    key="switching",
    tab="Switching",
    question="Should offspring resemble their parent?",
    defaults={
        **FIG_E1,
        **{"capacity": 100, "mu": 0.055, "sigma_a": 0.5, "sigma_b": 0.5, "catastrophe": 0},
        **{"mu_min": 0.035, "mu_max": 0.085},
    },
    groups=(
        Group("", ("sigma_a", "sigma_b", "mu")),
        *phenotype_groups(),
        Group("More", ("capacity", "catastrophe", "mu_min", "mu_max"), folded=True),
    ),
    presets=(
        Preset("Fig. E1", {}),
        Preset("Rates of Fig. 1", {**FIG_1, "mu": 0.0015, "mu_min": 1e-4, "mu_max": 0.01}),
    ),
    plots=(
        Plot(
            "map",
            "How fast each rule spreads: click or drag",
            draw_map,
            snippet("switching_map", "x = y = np.linspace(0, 1, 41)\nz = switching_map(m, x, y)"),
        ),
        Plot(
            "best-sigmas",
            "The best rule as migration changes",
            draw_best_sigmas,
            snippet(
                "optimal_switching",
                _MUS + "y = [optimal_switching(replace(m, mu=mu)).sigma_a for mu in x]",
            ),
        ),
        Plot(
            "gain",
            "What inheritance adds",
            draw_gain,
            snippet(
                "optimal_strategy optimal_switching",
                _MUS + "species = [replace(m, mu=mu) for mu in x]\n"
                "y = [100 * (optimal_switching(s).rate / optimal_strategy(s).rate - 1)"
                " for s in species]",
            ),
        ),
    ),
    read=_read,
    model=PATCH_MODEL
    + r"""
Here a newborn takes after its parent, except that an A bears a B with probability $@σ_A$ and a B
bears an A with probability $@σ_B$:

$$\text{births of A: } s\,[(1 - @σ_A) @β_A a + @σ_B @β_B b]$$

$$\text{births of B: } s\,[@σ_A @β_A a + (1 - @σ_B) @β_B b]$$

On the line $@σ_A + @σ_B = 1$ the parent does not matter, and this is the simple model with
$@ρ = @σ_B$. If $@σ_B = 0$ and B does best, the As are left behind and any $@σ_A$ serves.
""",
)
