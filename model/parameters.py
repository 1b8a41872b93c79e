"""The models' parameters: frozen, checked when they are made, and so usable as cache keys."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class ParameterError(ValueError):
    """A value that the model cannot use. The message names the parameter and its range."""


@dataclass(frozen=True)
class Limits:
    low: float
    high: float
    whole: bool = False
    # A rate far below this would underflow inside the solver, so it is refused.
    least_nonzero: float = 0.0

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:.12g} to {self.high:.12g}"

    def check(self, name: str, value: object) -> float:
        """The value as a plain int or float, so that equal values make equal cache keys."""
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or not self.low <= value <= self.high  # type: ignore[operator]
            or (self.whole and value != math.floor(value))
        ):
            raise ParameterError(f"{name} must be {self}, not {value!r:.40}")
        number = float(value)
        if 0 < number < self.least_nonzero:
            raise ParameterError(f"{name} must be 0 or at least {self.least_nonzero:g}")
        return int(number) if self.whole else number + 0.0  # + 0.0 turns -0.0 into 0.0

    def check_all(self, name: str, values: ArrayLike, most: int = 10_000) -> Floats:
        items = np.asarray(values, dtype=object)
        if items.ndim != 1 or items.size > most:
            raise ParameterError(f"{name} must be a flat list of at most {most} numbers")
        return np.array([self.check(f"each of {name}", item) for item in items], dtype=float)


RATE = Limits(0, 1_000, least_nonzero=1e-12)
MIGRATION = Limits(0, 10_000, least_nonzero=1e-12)
PROBABILITY = Limits(0, 1)
CAPACITY = Limits(1, 1_000, whole=True)
GROWTH = Limits(1e-6, 1_000)
PATCH_SIZE = Limits(1e-6, 1e9)
RETENTION = Limits(1e-6, 1e6)
DISPERSAL = Limits(0, math.inf)
TIME = Limits(0, 1e9)


def _check_fields(instance: object, limits: Mapping[str, Limits]) -> None:
    for name, limit in limits.items():
        object.__setattr__(instance, name, limit.check(name, getattr(instance, name)))


@dataclass(frozen=True, kw_only=True)
class Rates:
    """Birth (β) and death (δ) rates of phenotypes A and B in one environment."""

    beta_a: float
    delta_a: float
    beta_b: float
    delta_b: float

    def __post_init__(self) -> None:
        _check_fields(self, dict.fromkeys(vars(self), RATE))

    @property
    def best_growth(self) -> float:
        return max(self.beta_a - self.delta_a, self.beta_b - self.delta_b)


@dataclass(frozen=True, kw_only=True)
class Metapopulation:
    """A species in unlimited patches that each hold `capacity` individuals.

    Individuals leave at rate `mu`. With `y`, each patch switches between environments X and Y
    at total rate `alpha` and spends a share `epsilon` of its time in X. Without `y` it is always
    in X. Every patch is emptied at rate `catastrophe`.
    """

    x: Rates
    y: Rates | None = None
    capacity: int = 100
    mu: float
    epsilon: float = 1.0
    alpha: float = 0.1
    catastrophe: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.x, Rates):
            raise ParameterError(f"x must be Rates, not {self.x!r:.40}")
        if not isinstance(self.y, Rates | None):
            raise ParameterError(f"y must be Rates or None, not {self.y!r:.40}")
        _check_fields(
            self,
            {
                "capacity": CAPACITY,
                "mu": MIGRATION,
                "epsilon": PROBABILITY,
                "alpha": RATE,
                "catastrophe": RATE,
            },
        )
        if self.y is None and self.epsilon != 1:
            raise ParameterError("epsilon must be 1 when there is no second environment y")


@dataclass(frozen=True, kw_only=True)
class TwoPatch:
    """Two logistic patches. Individuals leave patch i at rate dispersal / gamma_i."""

    r1: float
    r2: float
    k1: float
    k2: float
    gamma1: float = 1.0
    gamma2: float = 1.0

    def __post_init__(self) -> None:
        by_letter = {"r": GROWTH, "k": PATCH_SIZE, "g": RETENTION}
        _check_fields(self, {name: by_letter[name[0]] for name in vars(self)})
