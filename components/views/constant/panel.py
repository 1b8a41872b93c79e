"""One environment: grow fast, or survive?"""

from dataclasses import replace

from components.state.axes import ZOOM_KEYS
from components.views.chance.living import LIVING
from components.views.common import FIG_1, FIG_E1, PATCH_MODEL, phenotype_groups, rates
from components.views.phase_map.axes import UNZOOMED
from components.views.phase_map.diagram import DIAGRAM
from components.views.phase_map.slices import ACROSS, UP
from components.views.strategy.curve import CURVE
from components.views.strategy.family import MIGRATION_FAMILY
from components.views.strategy.limits import LIMITS
from components.views.strategy.reading import read_strategy
from components.views.view import Group, Preset, View, is_off

_CLOSE_GROWTH = rates((5, 4, 1, 0.1))

CONSTANT = View(
    key="constant",
    tab="Constant",
    subtitle="one environment",
    question="Grow fast, or survive?",
    defaults={
        **FIG_1,
        **{"capacity": 100, "mu": 0.0015, "rho": 0.5, "catastrophe": 0},
        **{
            "mu_min": 1e-4,
            "mu_max": 0.1,
            "fast_limit": 0,
            "slow_limit": 0,
            "family": 0,
            "limits": 0,
        },
        **{"arrival": 1, "map_x": "mu", "map_y": "delta_a", "colour": "rho", **UNZOOMED},
        **{"living": 0, "seed": 1},
    },
    groups=(
        Group("", ("mu", "rho", "living", "seed")),
        *phenotype_groups(),
        Group("", ("capacity", "arrival")),
        Group("The map", ("map_x", "map_y", "colour"), folded=True),
        Group("Compare with theory", ("fast_limit", "slow_limit", "limits", "family"), folded=True),
        Group("Axes", (*ZOOM_KEYS, "mu_min", "mu_max"), folded=True),
        Group("More", ("catastrophe",), folded=True),
    ),
    presets=(
        Preset(
            "A mix beats both",
            {},
            "Press ▶ beside μ, and watch the peak slide from B to A.",
            "Fig. 1",
        ),
        Preset(
            "The peak moves",
            {"family": 1},
            "In the last plot, more migration favours more As.",
            "Fig. C1a",
        ),
        Preset("Two limits", {"limits": 1}, "In the last plot, B leads at low μ and A at high μ."),
        Preset(
            "A risky journey",
            {"arrival": 0.5, "mu": 0.003, "limits": 1},
            "Half the migrants die, so in the last plot W has a peak.",
            "Our addition",
        ),
        Preset(
            "No mix at all",
            {**_CLOSE_GROWTH, "mu": 0.61, "mu_min": 0.01, "mu_max": 10},
            "The curve sags, so the best strategy jumps from B to A.",
            "Appendix C",
        ),
        Preset(
            "Narrow band",
            {**FIG_E1, "mu": 0.06, "mu_min": 0.01, "mu_max": 1},
            "The types are more alike, and a mix wins only briefly.",
            "Fig. E1",
        ),
    ),
    plots=(
        CURVE,
        replace(ACROSS, title="How the best mix shifts"),
        replace(LIVING, hidden_when=is_off("living"), wide=True),
        DIAGRAM,
        replace(UP, key="up"),
        MIGRATION_FAMILY,
        LIMITS,
    ),
    hidden_when={"seed": is_off("living")},
    read=read_strategy,
    model=PATCH_MODEL
    + r"""
A newborn is an A with probability $@ρ$, whatever its parent. On its own, a type grows at rate $r$
and its lone founder dies out with probability $q$:

$$r_A = @β_A - @δ_A \qquad q_A = @δ_A / @β_A \qquad r_B = @β_B - @δ_B \qquad q_B = @δ_B / @β_B$$

With rare migration patches are full, and what counts is that founders survive:
$W \approx \mu K (1 - q)$. With frequent migration nobody waits in a full patch, and what counts is
growth: $W \approx r\,(1 - 1/K)$. In between, a mix can beat both.
""",
)
