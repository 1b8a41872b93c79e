"""Parameter sets, control groups and equations that several views share."""

from collections.abc import Callable
from dataclasses import replace

from components.state.numbers import percent, rounded
from components.state.settings import RATE_KEYS, Y_RATE_KEYS, Settings
from components.views.view import Group
from model.science.approximations import growth_and_risk


def rates(x: tuple[float, ...], y: tuple[float, ...] = ()) -> dict[str, float]:
    return dict(zip(RATE_KEYS + Y_RATE_KEYS, x + y, strict=False))


FIG_1 = rates((2, 1, 0.5, 0.1))
FIG_2 = rates((2, 1, 0.5, 0.1), (0, 10, 0.5, 0.1))
FIG_D1A = rates((2, 1, 0.5, 0.1), (3, 1.8, 0.5, 0.1))
FIG_D1B = rates((5, 1, 0, 50), (0, 50, 5, 1))
FIG_E1 = rates((3, 2, 1, 0.25))


def phenotype_groups(place: str = "", folded: bool = False) -> tuple[Group, Group]:
    """`place` is "X" or "Y" in a view that has both."""

    def group(letter: str) -> Group:
        keys = tuple(f"{rate}_{letter}{'_y' * (place == 'Y')}" for rate in ("beta", "delta"))

        def note(settings: Settings) -> str:
            growth, risk = growth_and_risk(*(settings[key] for key in keys))
            r, q = f"r = {rounded(growth)}", f"q = {percent(risk)}"
            return f"{r}, {q}" if place else f"growth {r}, risk {q}"

        return Group(
            f"Type {letter.upper()}{f' in {place}' * bool(place)}", keys, folded, note, letter
        )

    return group("a"), group("b")


def snippet(names: str, body: str, **fixed: float) -> Callable[[Settings], str]:
    """Code about the species `m`. In `body`, {key} stands for that setting."""

    def write(settings: Settings) -> str:
        imports = ", ".join(sorted(["Metapopulation", "Rates", *names.split()], key=str))
        species = replace(settings.species(), **fixed)  # type: ignore[arg-type]
        fields = "".join(f"    {name}={value!r},\n" for name, value in vars(species).items())
        head = "from dataclasses import replace\n\n" * ("replace(" in body)
        head += (
            f"import numpy as np\nfrom model import {imports}\n\nm = Metapopulation(\n{fields})\n"
        )
        return f"{head}{body.format_map(settings.texts)}\n"

    return write


def coloured(markdown: str) -> str:
    """Turns @β_A into TeX that takes the colour of its control."""
    tones = {"β_A": "a", "δ_A": "a", "σ_A": "a", "β_B": "b", "δ_B": "b", "σ_B": "b", "ρ": "mix"}
    tones |= {f"{letter}_{i}": tone for letter in "rKNγ" for i, tone in ("1a", "2b")}
    for symbol, tone in tones.items():
        parts = (rf"\mmlToken{{mi}}[class='tone-{tone}']{{{part}}}" for part in symbol.split("_"))
        markdown = markdown.replace(
            f"@{symbol}", "{" + "_".join(f"{{{part}}}" for part in parts) + "}"
        )
    return markdown


PATCH_MODEL = r"""
A patch holds $a$ individuals of type A and $b$ of type B, and at most $K$ in all. Births and
deaths slow down as it fills, in proportion to the room $s = 1 - (a + b)/K$ that is left:

$$\text{births: } s\,(@β_A a + @β_B b) \qquad \text{deaths: } s\,(@δ_A a + @δ_B b)$$

Each individual also leaves at rate $\mu$ and founds a new patch, alone. Empty patches never run
out, so in the long run the species multiplies like $e^{Wt}$. The **spread rate** $W$ is the
largest eigenvalue of the matrix $H$ that moves patches between the possible $(a, b)$.
"""
