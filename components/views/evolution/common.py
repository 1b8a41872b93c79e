"""What the plots of evolution share."""

from collections.abc import Callable

from components.locales import _
from components.plotting.drawing import Axis, Series
from components.views.rounding import chance_text

RUN_KEYS = ("habitat", "generations", "mutation", "seed")
SHARE_SPAN = (-0.02, 1.02)


def resident_axis(span: tuple[float, float]) -> Axis:
    return Axis(_("The residents’ share of As, ρ"), "resident", span=span, drives="resident")


def end_label(ends: list[float]) -> str:
    return _("End point ρ = {rho}", rho="; ".join(map(chance_text, ends)))


def fastest_label(fastest: list[float]) -> str:
    return _("Fastest spreader ρ* = {rho}", rho="; ".join(map(chance_text, fastest)))


def landmarks(
    ends: list[float], fastest: list[float], height: Callable[[float], float]
) -> list[Series]:
    """A star at ρ*, as in the other views, and a ring at each end point."""
    star = Series(fastest_label(fastest), "best", fastest, [*map(height, fastest)], "mix", "star")
    ring = Series(end_label(ends), "end_point", ends, [*map(height, ends)], "limit", "ring")
    return [each for each, rhos in ((ring, ends), (star, fastest)) if rhos]


def levels(rhos: list[float], span: tuple[float, float]) -> tuple[list[float], list[float]]:
    """The x and y of a line right across at each ρ, with gaps between them."""
    gap = float("nan")
    return [*span, gap] * len(rhos), [each for rho in rhos for each in (rho, rho, gap)]
