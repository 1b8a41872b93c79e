"""Classic bet-hedging: one population, whose whole environment switches."""

import numpy as np

from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.common import FIG_2, FIG_D1B, phenotype_groups, snippet
from components.views.single_population.figures import best_alone, draw_best, draw_growth
from components.views.view import Group, Plot, Preset, Reading, View
from model import single_population_rate


def _read(settings: Settings, results: Results) -> Reading:
    rho, rate = best_alone(settings, results)
    pure = [single_population_rate(settings.species(), end) for end in (0, 1)]
    if rate < 0:
        sentence = f"The population dies out whatever it does: at best Λ = {rounded(rate)}."
    elif np.allclose(pure, rate, rtol=1e-9, atol=0):
        sentence = (
            f"It is a tie: either type alone does as well as any mix, at Λ = {rounded(rate)}."
        )
    elif rho in (0, 1):
        sentence = (
            f"Hedging does not pay: one population grows fastest as pure {'A' if rho else 'B'}, "
            f"at Λ = {rounded(rate)}."
        )
    else:
        rival = (
            "either kind alone dies out"
            if max(pure) < 0
            else f"the better kind alone reaches {rounded(max(pure))}"
        )
        sentence = (
            f"Hedging wins: one population grows fastest, at Λ = {rounded(rate)}, "
            f"when {percent(rho)} of offspring are type A; {rival}."
        )
    return Reading(
        sentence, {"best_rho": rho, "best_rate": rate, "rate_b": pure[0], "rate_a": pure[1]}
    )


SINGLE_POPULATION = View(
    key="single-population",
    tab="One population",
    question="How does classic bet-hedging differ?",
    defaults={
        **FIG_D1B,
        "epsilon": 0.49,
        "alpha": 0.1,
        "rho": 0.5,
        "capacity": 100,
        "mu": 1e-4,
        "estimates": 1,
    },
    groups=(
        Group("", ("epsilon", "alpha", "rho", "estimates")),
        Group("Patches to compare with", ("mu", "capacity")),
        *phenotype_groups("X", folded=True),
        *phenotype_groups("Y", folded=True),
    ),
    presets=(
        Preset("Fig. D2", {}),
        Preset("Rates of Fig. 2", {**FIG_2, "epsilon": 0.8, "mu": 0.01, "estimates": 0}),
    ),
    plots=(
        Plot(
            "growth",
            "How fast one population grows",
            draw_growth,
            snippet(
                "single_population_rate",
                "x = np.arange(1, 100) / 100\ny = [single_population_rate(m, rho) for rho in x]",
            ),
        ),
        Plot(
            "best",
            "The best mix, alone and in patches",
            draw_best,
            snippet(
                "single_population_optimum",
                (
                    "x = np.arange(0, 101, 4) / 100\n"
                    "y = [single_population_optimum(replace(m, epsilon=each)).rho for each in x]"
                ),
            ),
        ),
    ),
    read=_read,
    model=r"""
One population grows without limit, so single births and deaths do not matter. A newborn is an A
with probability $@ρ$:

$$\dot n_A = @ρ\,(@β_A n_A + @β_B n_B) - @δ_A n_A$$

$$\dot n_B = (1 - @ρ)(@β_A n_A + @β_B n_B) - @δ_B n_B$$

The environment switches for everyone at once: to X at rate $\alpha\varepsilon$, and to Y at rate
$\alpha(1 - \varepsilon)$. In the long run the population grows like $e^{\Lambda t}$. There is no
other patch to escape to, so a few offspring of the other type are its only insurance.
""",
)
