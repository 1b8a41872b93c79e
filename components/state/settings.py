"""A view's settings, and the model's parameters that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from components.state.fields import FIELDS, PERFECT
from components.state.numbers import exact
from model import Metapopulation, ParameterError, Rates, TwoPatch
from model.parameters import LIMITS

RATE_KEYS = ("beta_a", "delta_a", "beta_b", "delta_b")
Y_RATE_KEYS = tuple(f"{key}_y" for key in RATE_KEYS)
Values = Mapping[str, float | str]

_LEAST_RATIO = 1.01  # between the ends of an axis, or its grid would have no room
# By the keys of its ends: the least gap, for an axis that may start at 0, and the message.
_AXIS_ENDS = {
    ("mu_min", "mu_max"): (0.0, "The highest μ must be more than 1% above the lowest."),
    ("epsilon_min", "epsilon_max"): (1e-9, "The highest ε must be more than 1% above the lowest."),
}


def spelled(values: Values) -> dict[str, str]:
    """Checked, and in the standard spelling."""
    return {
        key: FIELDS[key].read(v if isinstance(v, str) else exact(v)) for key, v in values.items()
    }


@dataclass(frozen=True)
class Settings:
    texts: Mapping[str, str]

    def __getitem__(self, key: str) -> float:
        return math.inf if self.texts[key] == PERFECT else float(self.texts[key])

    def is_on(self, key: str) -> bool:
        return self.texts.get(key) == "1"

    def updated(self, typed: Mapping[str, str]) -> tuple["Settings", dict[str, str]]:
        """With every good value taken, and a message for each bad one."""
        texts, errors = dict(self.texts), {}
        for key, text in typed.items():
            try:
                texts[key] = FIELDS[key].read(text)
            except ParameterError as error:
                errors[key] = str(error)
        for (lowest, highest), (least_gap, message) in _AXIS_ENDS.items():
            if lowest not in texts:
                continue
            if float(texts[highest]) <= _LEAST_RATIO * float(texts[lowest]) + least_gap:
                for key in lowest, highest:
                    if texts[key] != self.texts[key]:
                        texts[key], errors[key] = self.texts[key], message
        return Settings(texts), errors

    def rates(self) -> Rates:
        """Those in X."""
        return Rates(**{key: self[key] for key in RATE_KEYS})

    def species(self) -> Metapopulation:
        return Metapopulation.from_keys({key: self[key] for key in LIMITS if key in self.texts})

    def patches(self) -> TwoPatch:
        verhulst = self.texts["growth"] == "verhulst"
        k1, k2 = (self[f"r{i}"] / self[f"crowding{i}"] if verhulst else self[f"k{i}"] for i in "12")
        return TwoPatch(
            k1=k1, k2=k2, **{key: self[key] for key in ("r1", "r2", "gamma1", "gamma2")}
        )
