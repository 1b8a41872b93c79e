"""What the phase map's axes show, and the rules that hold between the settings of an axis."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from components.locales import _
from components.state.fields import AUTO, AXIS_SPANS, number_field
from model.parameters import is_share, needs_y

Texts = Mapping[str, str]
Rule = tuple[tuple[str, ...], Callable[[Texts], str | None]]

ZOOM_KEYS = ("x_min", "x_max", "y_min", "y_max")
RANGE_KEYS = ("mu_min", "mu_max", "epsilon_min", "epsilon_max")
AXIS_KEYS = ("map_x", "map_y", *ZOOM_KEYS, *RANGE_KEYS)

LEAST_RATIO = 1.01  # between the ends of an axis, or its grid would have no room
_LEAST_GAP = 1e-9  # likewise, for an axis that may start at 0
LEAST_ON_A_LOG_AXIS = 1e-9


@dataclass(frozen=True)
class Span:
    """A parameter, and where its axis starts and ends."""

    key: str
    low: float
    high: float

    @classmethod
    def whole(cls, texts: Texts, key: str) -> "Span":
        if f"{key}_min" in texts:
            return cls(key, float(texts[f"{key}_min"]), float(texts[f"{key}_max"]))
        return cls(key, *AXIS_SPANS[key])

    @classmethod
    def shown(cls, texts: Texts, side: str) -> "Span":
        """Along the map's side "x" or "y", with any zoom."""
        whole = cls.whole(texts, texts[f"map_{side}"])
        low, high = texts[f"{side}_min"], texts[f"{side}_max"]
        if whole.key == "mu" and low == high == AUTO:
            return whole.reaching(float(texts["mu"]))
        return cls(
            whole.key,
            whole.low if low == AUTO else float(low),
            whole.high if high == AUTO else float(high),
        )

    def reaching(self, marker: float) -> "Span":
        """Longer by whole decades if need be, so that a slider cannot take its marker away."""
        if marker < LEAST_ON_A_LOG_AXIS or self.low <= marker <= self.high:
            return self
        if marker < self.low:
            return replace(self, low=float(f"1e{math.floor(math.log10(marker))}"))
        return replace(self, high=float(f"1e{math.ceil(math.log10(marker))}"))

    @property
    def is_log(self) -> bool:
        return not is_share(self.key)

    def fault(self) -> str | None:
        field = number_field(self.key)
        symbol, most = field.short_label, f"{field.limits.high:g}"
        if max(self.low, self.high) > field.limits.high:
            return _("An axis of {symbol} can go no higher than {most}.", symbol=symbol, most=most)
        if field.limits.whole and (self.low < 1 or self.low % 1 or self.high % 1):
            return _(
                "An axis of {symbol} must start and end at whole numbers, from 1 up.", symbol=symbol
            )
        if self.is_log and self.low < LEAST_ON_A_LOG_AXIS:
            return _(
                "The axis of {symbol} is logarithmic, so it must start at 1e-9 or more.",
                symbol=symbol,
            )
        if self.high <= LEAST_RATIO * self.low + (0 if self.is_log else _LEAST_GAP):
            return _("The highest {symbol} must be more than 1% above the lowest.", symbol=symbol)
        return None


def _choice_fault(side: str, texts: Texts) -> str | None:
    key = texts[f"map_{side}"]
    if key not in texts and needs_y(key):
        symbol = number_field(key).short_label
        return _("{symbol} needs a second environment, and this view has only one.", symbol=symbol)
    return None


def _same_twice(texts: Texts) -> str | None:
    if texts["map_x"] == texts["map_y"]:
        return _("The two axes must show different settings. Change the other one too.")
    return None


def _span_rule(key: str) -> Rule:
    return (f"{key}_min", f"{key}_max"), lambda texts: Span.whole(texts, key).fault()


def _zoom_rule(side: str) -> Rule:
    keys = f"{side}_min", f"{side}_max", *RANGE_KEYS
    return keys, lambda texts: Span.shown(texts, side).fault()


# Each holds in the views that have its first key. If it is broken, those keys keep their values.
CHOICE_RULES: list[Rule] = [
    (("map_x",), partial(_choice_fault, "x")),
    (("map_y",), partial(_choice_fault, "y")),
    (("map_x", "map_y"), _same_twice),
]
END_RULES = [_span_rule("mu"), _span_rule("epsilon"), _zoom_rule("x"), _zoom_rule("y")]


def unzoomed(before: Texts, after: Texts) -> dict[str, str]:
    """The ends of each side that now shows another parameter."""
    sides = [side for side in "xy" if before.get(f"map_{side}") != after.get(f"map_{side}")]
    return {f"{side}_{end}": AUTO for side in sides for end in ("min", "max")}
