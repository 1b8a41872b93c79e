"""What is too small to report, so that no sentence or axis offers rounding as a finding."""

from dataclasses import astuple

import numpy as np
from numpy.typing import ArrayLike

from components.state.numbers import percent, rounded
from model import Metapopulation
from model.parameters import Floats
from model.science.expansion import is_still

# W is good to a relative 1e-5, so a ratio of two is good to twice that.
LEAST_GAIN = 2e-5
# A gain under this is real, but too slight to give advice on.
SLIGHT_GAIN = 1e-3
# A chance or share nearer than this to 0 or 1 is not spelled out.
LEAST_SHARE = 1e-4
# Near 0, W is good to this share of the fastest that the species could spread.
_ERROR_NEAR_ZERO = 1e-8


def without_rounding(m: Metapopulation, rates: ArrayLike, mus: Floats | None = None) -> Floats:
    """Values of W, at m's own μ or at `mus`, with 0 for each that cannot be told from 0."""
    fastest = max(max(astuple(each)) for each in m.environments())
    leaving = (m.mu if mus is None else mus) * m.capacity
    resolution = _ERROR_NEAR_ZERO * np.minimum(leaving, fastest or np.inf)
    values = np.asarray(rates, dtype=float)
    return np.where(np.abs(values) <= resolution, 0.0, values)


def least_gain(m: Metapopulation, rate: ArrayLike) -> Floats:
    """LEAST_GAIN, or more where catastrophes leave little of W and so magnify its error."""
    return np.asarray(LEAST_GAIN * (1 + m.catastrophe / np.asarray(rate)))


def can_hold_steady(m: Metapopulation) -> bool:
    """Whether some strategy has W = 0, so that a species that cannot grow need not die out."""
    steady_a = all(rates.beta_a == rates.delta_a for rates in m.environments())
    steady_b = all(rates.beta_b == rates.delta_b for rates in m.environments())
    return m.catastrophe == 0 and (is_still(m) or (m.arrival == 1 and (steady_a or steady_b)))


def share_text(share: float) -> str:
    """As a percentage, or as a bound if it is all but 0 or 1."""
    if 0 < share < LEAST_SHARE:
        return f"<\u00a0{percent(LEAST_SHARE)}"
    if 1 - LEAST_SHARE < share < 1:
        return f">\u00a0{percent(1 - LEAST_SHARE)}"
    return percent(share)


def chance_text(chance: float, digits: int = 3) -> str:
    """A ρ or σ, which reads as 0 or 1 only if it is."""
    if 0 < chance < LEAST_SHARE:
        return rounded(chance, 1)
    while chance < 1 and rounded(chance, digits) == "1":
        digits += 1
    return rounded(chance, digits)
