"""What a search needs of a solver: W, its gradient and its error at many points."""

from dataclasses import dataclass, fields, replace
from typing import Protocol, Self

import numpy as np

from ..parameters import Floats
from . import exact
from .generator import SIGMA_A, SIGMA_B, Generator


@dataclass(frozen=True)
class Estimates:
    points: Floats
    rate: Floats
    gradient: Floats  # [point, σ]
    error: Floats  # infinite where the rate means nothing
    shift: Floats  # the λ at which the error was judged

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @property
    def slope(self) -> Floats:
        """dW/dρ"""
        return self.gradient[:, SIGMA_B] - self.gradient[:, SIGMA_A]


class Estimator(Protocol):
    generator: Generator

    def estimate(
        self, points: Floats, guess: Floats, lowest: Floats, last_step: float = 1e-4
    ) -> Estimates:
        """A rate under `lowest` may be rough: it says only that W is under `lowest`.

        Newton's method may stop after a step of `last_step` times scale.
        """


class ExactEstimator:
    """The fallback: slow, and right wherever the renewal equation does not reach."""

    def __init__(self, generator: Generator) -> None:
        self.generator = generator

    def estimate(
        self, points: Floats, guess: Floats, lowest: Floats, last_step: float = 1e-4
    ) -> Estimates:
        pairs = [exact.solve(self.generator, *each) for each in zip(points, guess, strict=True)]
        rate = np.array([pair.rate for pair in pairs])
        gradient = np.array([pair.gradient for pair in pairs]).reshape(-1, 2)
        return Estimates(points, rate, gradient, np.zeros_like(rate), rate)


class CautiousEstimator:
    """For a sketch: a doubtful rate is lowered by its error, so that noise wins no cell."""

    def __init__(self, rough: Estimator) -> None:
        self.generator, self._rough = rough.generator, rough

    def estimate(
        self, points: Floats, guess: Floats, lowest: Floats, last_step: float = 1e-4
    ) -> Estimates:
        found = self._rough.estimate(points, guess, lowest, last_step)
        doubt = np.where(found.error > 1e-3 * np.abs(found.rate), found.error, 0)
        return replace(found, rate=found.rate - np.minimum(doubt, np.abs(found.rate)))
