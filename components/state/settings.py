"""A view's settings, and the model's parameters that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from components.state.fields import FIELDS, PERFECT
from components.state.numbers import exact
from model import Metapopulation, ParameterError, Rates, TwoPatch

RATE_KEYS = ("beta_a", "delta_a", "beta_b", "delta_b")
Y_RATE_KEYS = tuple(f"{key}_y" for key in RATE_KEYS)
Values = Mapping[str, float | str]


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
        for axis, symbol in ("mu", "μ"), ("epsilon", "ε"):
            ends = f"{axis}_min", f"{axis}_max"
            if ends[0] in texts and not float(texts[ends[1]]) > 1.01 * float(
                texts[ends[0]]
            ) + 1e-9 * (axis != "mu"):
                for key in (key for key in ends if texts[key] != self.texts[key]):
                    texts[key] = self.texts[key]
                    errors[key] = f"The highest {symbol} must be more than 1% above the lowest."
        return Settings(texts), errors

    def rates(self, keys: tuple[str, ...] = RATE_KEYS) -> Rates:
        return Rates(**{name: self[key] for name, key in zip(RATE_KEYS, keys, strict=True)})

    def species(self) -> Metapopulation:
        names = [name for name in ("mu", "epsilon", "alpha", "catastrophe") if name in self.texts]
        return Metapopulation(
            x=self.rates(),
            y=self.rates(Y_RATE_KEYS) if "epsilon" in self.texts else None,
            capacity=int(self["capacity"]),
            **{name: self[name] for name in names},
        )

    def patches(self) -> TwoPatch:
        verhulst = self.texts["growth"] == "verhulst"
        k1, k2 = (self[f"r{i}"] / self[f"crowding{i}"] if verhulst else self[f"k{i}"] for i in "12")
        return TwoPatch(
            k1=k1, k2=k2, **{key: self[key] for key in ("r1", "r2", "gamma1", "gamma2")}
        )
