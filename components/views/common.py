"""Parameter sets, control groups and equations that several views share."""

from functools import partial
from typing import Literal

from components.locales import N_
from components.state.settings import RATE_KEYS, Y_RATE_KEYS, Values
from components.views.notes import doubling_note, growth_note
from components.views.view import Group


def rates(x: tuple[float, ...], y: tuple[float, ...] = ()) -> dict[str, float]:
    return dict(zip(RATE_KEYS + Y_RATE_KEYS, x + y, strict=False))


FIG_1 = rates((2, 1, 0.5, 0.1))
FIG_2 = rates((2, 1, 0.5, 0.1), (0, 10, 0.5, 0.1))
FIG_D1A = rates((2, 1, 0.5, 0.1), (3, 1.8, 0.5, 0.1))
FIG_D1B = rates((5, 1, 0, 50), (0, 50, 5, 1))
FIG_E1 = rates((3, 2, 1, 0.25))
# These two are illustrative, not measured.
PERSISTERS: Values = {
    **rates((2, 0, 0, 0), (0, 4, 0, 0.4)),
    **{"waking": 0.1, "full_deaths": 1, "epsilon": 0.5, "rho": 0.9, "time_unit": "hour"},
    **{"capacity": 30, "mu": 0.01},
}
SEEDS: Values = {
    **rates((2, 1, 2, 0.5)),
    **{"mobility_b": 0, "full_deaths": 1, "arrival": 0.3, "time_unit": "year"},
    **{"capacity": 30, "mu": 0.5},
}
WHAT_BEST_MEANS = N_(
    "Here “best” means fastest to spread into empty habitat. Once the patches fill, strategies "
    "compete, and another can win: see [Evolution](?view=evolution), for one environment."
)
NOT_SPECIALISTS = N_("The formulas do not apply: they need A to grow only in X, and B only in Y.")
_TITLES = {
    None: {"A": N_("Type A"), "B": N_("Type B")},
    "X": {"A": N_("Type A in X"), "B": N_("Type B in X")},
    "Y": {"A": N_("Type A in Y"), "B": N_("Type B in Y")},
}


def phenotype_groups(place: Literal["X", "Y"] | None = None, folded: bool = False) -> list[Group]:
    """The rates of A and of B. A view with two environments names the `place`."""
    groups = []
    for name in "AB":
        letter = name.lower()
        suffix = f"{letter}_y" if place == "Y" else letter
        keys = f"beta_{suffix}", f"delta_{suffix}"
        note = partial(growth_note, keys, brief=place is not None)
        footnote = partial(doubling_note, keys)
        groups.append(Group(_TITLES[place][name], keys, folded, note, letter, footnote=footnote))
    return groups


PATCH_MODEL = N_(r"""
A patch holds $a$ individuals of type A and $b$ of type B, and at most $K$ in all. Births and
deaths slow down as it fills, in proportion to the room $s = 1 - (a + b)/K$ that is left:

$$\text{births: } s\,(@β_A a + @β_B b)$$
$$\text{deaths: } s\,(@δ_A a + @δ_B b)$$

Each individual also leaves at rate $\mu$ and founds a new patch, alone. Empty patches never run
out, so in the long run the species multiplies like $e^{Wt}$. The **spread rate** $W$ is the
largest eigenvalue of the matrix $H$ that moves patches between the possible $(a, b)$.
In the paper every migrant arrives. We have added a share that does, while the rest die on the way.
""")
