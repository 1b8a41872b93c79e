"""A view's settings, and the model's parameters that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from components.state.axes import CHOICE_RULES, END_RULES, Rule, unzoomed
from components.state.fields import FIELDS, PERFECT
from components.state.numbers import exact
from components.state.time_units import TIME_UNITS, TimeUnit
from model import Metapopulation, ParameterError, Rates, TwoPatch
from model.parameters import LIMITS

RATE_KEYS = ("beta_a", "delta_a", "beta_b", "delta_b")
Y_RATE_KEYS = tuple(f"{key}_y" for key in RATE_KEYS)
Values = Mapping[str, float | str]


def spelled(values: Values) -> dict[str, str]:
    """Checked, and in the standard spelling."""
    return {
        key: FIELDS[key].read(v if isinstance(v, str) else exact(v)) for key, v in values.items()
    }


def _keep_to(rules: list[Rule], good: Mapping[str, str], texts: dict[str, str]) -> dict[str, str]:
    """Puts back the good value of each text that breaks a rule, and says why."""
    errors = {}
    for keys, fault in rules:
        if keys[0] in texts and (message := fault(texts)):
            for key in keys:
                if texts.get(key) != good.get(key):
                    texts[key], errors[key] = good[key], message
    # A value that is put back can break a rule that had held.
    return errors | _keep_to(rules, good, texts) if errors else errors


@dataclass(frozen=True)
class Settings:
    texts: Mapping[str, str]

    def __getitem__(self, key: str) -> float:
        return math.inf if self.texts[key] == PERFECT else float(self.texts[key])

    def is_on(self, key: str) -> bool:
        return self.texts.get(key) == "1"

    @property
    def unit(self) -> TimeUnit:
        return TIME_UNITS[self.texts.get("time_unit", "any")]

    def updated(self, typed: Mapping[str, str]) -> tuple["Settings", dict[str, str]]:
        """With every good value taken, and a message for each bad one."""
        texts, errors = dict(self.texts), {}
        for key, text in typed.items():
            try:
                texts[key] = FIELDS[key].read(text)
            except ParameterError as error:
                errors[key] = str(error)
        errors |= _keep_to(CHOICE_RULES, self.texts, texts)
        fallback = {**self.texts, **unzoomed(self.texts, texts)}
        for key in texts.keys() - (typed.keys() - errors.keys()):
            texts[key] = fallback[key]
        errors |= _keep_to(END_RULES, fallback, texts)
        return Settings(texts), errors

    def rates(self) -> Rates:
        """Those in X."""
        return Rates(**{key: self[key] for key in RATE_KEYS})

    def species(self) -> Metapopulation:
        return Metapopulation.from_keys({key: self[key] for key in LIMITS if key in self.texts})

    def patches(self) -> TwoPatch:
        """A sink has no capacity, so it goes by its crowding under any law."""
        given = {key: self[key] for key in ("r1", "r2", "gamma1", "gamma2")}
        for i in "12":
            by_crowding = self.texts["growth"] == "verhulst" or self[f"r{i}"] <= 0
            key = f"crowding{i}" if by_crowding else f"k{i}"
            given[key] = self[key]
        return TwoPatch(**given)
