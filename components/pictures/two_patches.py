"""Two patches, their sizes and the flows between them."""

import math

from components.locales import _
from components.pictures.svg import Illustration, arrow, crowd, patch, text
from components.state.numbers import rounded
from components.state.settings import Settings
from model import equilibrium

_WIDTH, _HEIGHT, _MIDDLE = 360, 104, 37
_CENTRES = 62, 298
_MOST_DOTS, _SPACING = 60, 4.3


def at_rest(settings: Settings) -> Illustration:
    """Each ring is a patch's own capacity, so a crowd that spills over it is being topped up."""
    patches, dispersal = settings.patches(), settings["dispersal"]
    if settings.texts["growth"] == "malthusian":
        return setup(settings)
    sizes = equilibrium(patches, dispersal)
    shapes = _patches(settings, sizes)
    for x, size, tone in zip(_CENTRES, sizes, "ab", strict=True):
        shapes.append(text(x, 86, _("Holds {size}", size=rounded(size)), tone))
    surplus = sizes[0] * (patches.r1 - patches.crowdings[0] * sizes[0])  # what patch 1 sends, net
    if math.isinf(dispersal):
        shapes += _arrows(_("very many"), _("very many"), (4, 4))
    else:
        flows = dispersal * sizes[0] / patches.gamma1, dispersal * sizes[1] / patches.gamma2
        widths = tuple(1 + 3 * flow / (max(flows) or 1) for flow in flows)
        shapes += _arrows(rounded(flows[0]), rounded(flows[1]), widths)
    net = rounded(abs(surplus) if abs(surplus) > 1e-9 * abs(patches.r1) * sum(sizes) else 0)
    direction = "" if net == "0" else " →" if surplus > 0 else " ←"
    shapes.append(text(180, 86, _("Net flow: {net}", net=net) + direction))
    shapes.append(text(180, 100, _(settings.unit.per), "muted", size=11))
    first, second = map(rounded, sizes)
    description = _(
        "At rest patch 1 holds {first} and patch 2 holds {second}. Net flow: {net}.",
        first=first,
        second=second,
        net=net,
    )
    return Illustration(_WIDTH, _HEIGHT, shapes, description)


def setup(settings: Settings) -> Illustration:
    """Only what is given: nothing here tells how the two do together."""
    patches, dispersal = settings.patches(), settings["dispersal"]
    shapes = _patches(settings, patches.capacities)
    for x, growth, tone in zip(_CENTRES, (patches.r1, patches.r2), "ab", strict=True):
        shapes.append(text(x, 86, _("Grows at {growth}", growth=rounded(growth)), tone))
    rates = 1 / patches.gamma1, 1 / patches.gamma2
    words = [
        _("very fast") if math.isinf(dispersal) else rounded(dispersal * rate) for rate in rates
    ]
    shapes += _arrows(words[0], words[1], tuple(1 + 3 * rate / max(rates) for rate in rates))
    shapes.append(text(180, 86, _("Rates of leaving"), "muted", size=11))
    description = _(
        "Two patches, each with its own growth rate, and arrows for moves between them."
    )
    return Illustration(_WIDTH, _HEIGHT, shapes, description)


def _patches(settings: Settings, sizes: tuple[float, float]) -> list[str]:
    patches = settings.patches()
    if settings.texts["growth"] == "malthusian":  # sizes without end
        return [
            shape
            for x, tone in zip(_CENTRES, "ab", strict=True)
            for shape in (
                *crowd(x, _MIDDLE, _SPACING, 30, tone),
                text(x, 100, _("No limit"), "muted", size=11),
            )
        ]
    capacities, shapes = patches.capacities, []
    per_dot = (max(*sizes, *capacities) or 1) / _MOST_DOTS
    for x, size, capacity, tone in zip(_CENTRES, sizes, capacities, "ab", strict=True):
        shapes += crowd(x, _MIDDLE, _SPACING, round(size / per_dot), tone)
        shapes.append(patch(x, _MIDDLE, _SPACING * (math.sqrt(capacity / per_dot) + 0.6)))
        shapes.append(
            text(x, 100, _("Alone: {capacity}", capacity=rounded(capacity)), "muted", size=11)
        )
    return shapes


def _arrows(out_of_first: str, out_of_second: str, widths: tuple[float, ...]) -> list[str]:
    return [
        text(180, 15, out_of_first, "a"),
        arrow(112, 248, 25, "a", widths[0]),
        arrow(248, 112, 47, "b", widths[1]),
        text(180, 66, out_of_second, "b"),
    ]
