"""Where a control can stop, and which of those stops to keep when there are too many."""

import math
from collections.abc import Collection
from functools import cache
from itertools import accumulate, groupby

from components.state.axes import Texts
from components.state.fields import PERFECT, Choice, Number

_NEAR = 25  # so many stops from the opening one, they are kept half as densely


def all_stops(field: Number | Choice, wanted: Collection[str]) -> list[str]:
    """In order, with the `wanted` values among them. Empty for a menu, or a box with no slider."""
    if isinstance(field, Choice):
        return [] if field.menu else list(dict(field.options)) or ["0", "1"]
    if not field.stops:
        return []
    return sorted({*map(field.spell, field.stops), *wanted}, key=_number)


def on_the_axis(key: str, stops: list[str], texts: Texts, wanted: Collection[str]) -> list[str]:
    """Those between the ends of the plots' axis, if the view gives it ends."""
    if f"{key}_min" not in texts:
        return stops
    ends = [float(text) for text in (texts[f"{key}_min"], texts[f"{key}_max"], *wanted)]
    return [stop for stop in stops if min(ends) <= float(stop) <= max(ends)]


def thinned(stops: list[str], count: int, opening: str, mentioned: Collection[str]) -> list[str]:
    """About `count` round values, closest around the opening one, where a lesson's point lies."""
    if count >= len(stops):
        return stops
    start = stops.index(opening)
    weights = [1 / (_NEAR + abs(i - start)) for i in range(len(stops))]
    scale = count / sum(weights)
    middles = (end - weight / 2 for end, weight in zip(accumulate(weights), weights, strict=True))
    stretch_of = {stop: int(scale * middle) for stop, middle in zip(stops, middles, strict=True)}
    wanted = {opening, *mentioned} if count > 2 else {opening}
    kept = []
    for _number_of_stretch, members in groupby(stops, stretch_of.get):
        stretch = list(members)
        kept += [stop for stop in stretch if stop in wanted] or [_roundest(stretch)]
    return kept


def _roundest(stops: list[str]) -> str:
    """Or, of several, the nearest to the middle."""
    places = range(len(stops))
    return stops[min(places, key=lambda i: (_unroundness(stops[i]), abs(2 * i + 1 - len(stops))))]


@cache
def _unroundness(text: str) -> tuple[int, int]:
    if text in ("0", PERFECT):
        return 0, 0
    digits = f"{float(text):e}".partition("e")[0].replace(".", "").rstrip("0")
    return len(digits), 0 if digits == "1" else "528461379".index(digits[-1]) + 1


def _number(text: str) -> float:
    return math.inf if text == PERFECT else float(text)
