"""The user's ρ and the two pure strategies, which look the same in each plot that compares them."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from components.locales import _
from components.plotting.drawing import Series, Style, Tone
from components.views.rounding import chance_text
from model import Metapopulation


@dataclass(frozen=True)
class Contender:
    label: str
    column: str
    rho: float
    tone: Tone
    style: Style

    def series(self, x: ArrayLike, y: ArrayLike) -> Series:
        pinnable = self.column == "yours"
        return Series(self.label, self.column, x, y, self.tone, self.style, pinnable)


def contenders(m: Metapopulation, rho: float) -> tuple[Contender, Contender, Contender]:
    return (
        Contender(f"ρ = {chance_text(rho)}", "yours", rho, "mix", "line"),
        Contender(_("Pure A"), "pure_a", 1.0, "a", "longdash"),
        Contender(_("Only Bs born") if m.waking else _("Pure B"), "pure_b", 0.0, "b", "dashdot"),
    )
