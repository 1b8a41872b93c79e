"""One environment: grow fast, or survive?"""

from components.views.common import FIG_1, FIG_E1, PATCH_MODEL, phenotype_groups, snippet
from components.views.constant.figures import FAMILY_FACTORS, draw_limits, draw_migration_family
from components.views.strategy.curve import CURVE
from components.views.strategy.reading import read_strategy
from components.views.strategy.slices import BY_MIGRATION
from components.views.view import Group, Plot, Preset, View

CONSTANT = View(
    key="constant",
    tab="Constant",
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
    },
    groups=(
        Group("", ("mu", "rho")),
        *phenotype_groups(),
        Group("", ("capacity",)),
        Group("Compare with theory", ("fast_limit", "slow_limit", "limits", "family"), folded=True),
        Group("More", ("catastrophe", "mu_min", "mu_max"), folded=True),
    ),
    presets=(
        Preset("Fig. 1", {}),
        Preset("Fig. C1a", {"family": 1}),
        Preset("Both limits", {"limits": 1}),
        Preset("Narrow band", {**FIG_E1, "mu": 0.06, "mu_min": 0.01, "mu_max": 1}),
    ),
    plots=(
        CURVE,
        BY_MIGRATION,
        Plot(
            "family",
            "The peak moves with migration",
            draw_migration_family,
            snippet(
                "expansion_curve",
                "x = np.arange(101) / 100\n"
                f"y = expansion_curve(replace(m, mu={FAMILY_FACTORS[0]} * m.mu), x)\n"
                "y = y / abs(y).max()",
            ),
            switch="family",
        ),
        Plot(
            "limits",
            "From one limit to the other",
            draw_limits,
            snippet(
                "expansion_rate",
                (
                    "x = np.geomspace(1e-6, 1e3, 37)\n"
                    "y = [expansion_rate(replace(m, mu=mu), {rho}) for mu in x]"
                ),
            ),
            switch="limits",
        ),
    ),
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
