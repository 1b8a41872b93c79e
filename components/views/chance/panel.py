"""Chance, watched: founders that fill a patch or die out, and strategies that race."""

from components.solving.results import Results
from components.state.numbers import percent
from components.state.settings import Settings
from components.views.chance.founders import draw_extinction, draw_paths, founder_duration
from components.views.chance.spreading import draw_mix, draw_race
from components.views.common import FIG_2, FIG_D1B, phenotype_groups, snippet
from components.views.view import Group, Plot, Preset, Reading, View
from model.science.extinction import final_extinction, isolated


def _read(settings: Settings, results: Results) -> Reading:
    m, rho = settings.species(), settings["rho"]
    chance = results.require(final_extinction.job(isolated(m.x, m.capacity), rho), urgent=True)
    sentence = (
        f"A patch founded by one A dies out {percent(chance.founder_a)} of the time, and one "
        f"founded by a B {percent(chance.founder_b)}, when {percent(rho)} of offspring are type A"
        f"{' and it stays in X' * (m.epsilon < 1)}."
    )
    return Reading(sentence, vars(chance))


def _paths_python(settings: Settings) -> str:
    body = (
        f"fates = simulate_founders(m.x, m.capacity, {{rho}}, {{founders}}, "
        f"{founder_duration(settings)}, {{seed}})\n"
        "x, y = fates.time, fates.sizes[0, 0]  # the first A founder"
    )
    return snippet("simulate_founders", body)(settings)


def _extinction_python(settings: Settings) -> str:
    body = (
        f"x = np.linspace(0, {founder_duration(settings)}, 101)\n"
        f"y = extinction_over_time(m.x, m.capacity, {{rho}}, x).founder_a"
    )
    return snippet("extinction_over_time", body)(settings)


CHANCE = View(
    key="chance",
    tab="Chance",
    question="Why does hedging pay?",
    defaults={
        **FIG_2,
        **{"capacity": 100, "mu": 0.0015, "rho": 0.6, "epsilon": 1, "alpha": 0.1, "catastrophe": 0},
        **{"seed": 1, "founders": 200, "patches": 24, "duration": 70},
    },
    groups=(
        Group("", ("rho", "seed", "mu")),
        *phenotype_groups(),
        Group("The runs", ("founders", "patches", "duration"), folded=True),
        Group("A second environment", ("epsilon", "alpha"), folded=True),
        *phenotype_groups("Y", folded=True),
        Group("More", ("capacity", "catastrophe"), folded=True),
    ),
    presets=(
        Preset("Rates of Fig. 1", {}),
        Preset("Tiny patches", {"capacity": 10, "mu": 0.028, "duration": 30}),
        Preset(
            "Two specialists",
            {**FIG_D1B, "mu": 0.0005, "epsilon": 0.5, "rho": 0.5, "duration": 400, "patches": 60},
        ),
    ),
    plots=(
        Plot("founders", "Lone founders fill their patch or die out", draw_paths, _paths_python),
        Plot("extinction", "Those that die, die early", draw_extinction, _extinction_python),
        Plot(
            "race",
            "A race between three strategies",
            draw_race,
            snippet(
                "simulate",
                (
                    "run = simulate(m, {rho}, {patches}, {duration}, {seed})\n"
                    "x, y = run.time, run.abundance"
                ),
            ),
            plays=True,
        ),
        Plot(
            "mix",
            "The patches you would find, in the long run",
            draw_mix,
            snippet(
                "patch_mix",
                "x = y = np.arange(m.capacity + 1)\nz = np.log10(patch_mix(m, {rho}).T + 1e-300)",
            ),
        ),
    ),
    read=_read,
    model=r"""
Every birth, death and departure here is a separate random event, drawn at its exact rate. A newborn
is an A with probability $@ρ$. A patch with room $s = 1 - (a + b)/K$ has

$$\text{births: } s\,(@β_A a + @β_B b) \qquad \text{deaths: } s\,(@δ_A a + @δ_B b)$$

A founder's line either dies out or fills the patch. With one type, and $q = \delta/\beta$, it dies
out with probability

$$Q = \frac{q - q^K}{1 - q^K} \approx q$$

The first two plots follow patches in environment X with no migration. In the race individuals also
leave at rate $\mu$, and on a log scale each line settles to the slope $W$.
""",
)
