"""How the total of two patches responds to dispersal, in closed form.

At rest the total depends only on u = N₁/N₂, and equals K_T at a ratio γ₁/γ₂ of u. As β rises from 0
to ∞, u moves steadily from K₁/K₂ to γ₁/γ₂. So the total retraces a stretch of the curve of K_T
against the ratio, which has a single peak.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..parameters import TwoPatch
from .two_patch import break_even_ratios, resting_ratio, resting_total

Span = tuple[float, float]

_SAME_RATIO = 1e-9  # relative


class Shape(Enum):
    """Of the total at rest against β."""

    LEVEL = auto()  # K₁ + K₂ throughout
    RISES = auto()
    PEAKS = auto()  # and stays above K₁ + K₂
    PEAKS_THEN_LOSES = auto()
    FALLS = auto()


@dataclass(frozen=True)
class Response:
    shape: Shape
    best_dispersal: float  # 0 or ∞ if there is no peak
    best_total: float


def response(patches: TwoPatch) -> Response:
    """At the patches' own ratio γ₁/γ₂."""
    ratio, best = patches.gamma1 / patches.gamma2, best_ratio(patches)
    apart, even = break_even_ratios(patches)
    if math.isclose(ratio, apart, rel_tol=_SAME_RATIO):
        return Response(Shape.LEVEL, 0.0, patches.k1 + patches.k2)
    if patches.r1 == patches.r2 or (ratio > apart) != (even > apart):
        return Response(Shape.FALLS, 0.0, patches.k1 + patches.k2)

    def passes(mark: float) -> bool:
        return abs(math.log(ratio / apart)) > abs(math.log(mark / apart)) + _SAME_RATIO

    if not passes(best):
        return Response(Shape.RISES, math.inf, float(resting_total(patches, ratio, math.inf)))
    total = float(resting_total(patches, best, math.inf))
    n2 = total / (1 + best)
    n1 = total - n2
    # At rest, what patch 1 sends out is what it grows.
    growth = patches.r1 * n1 * (1 - n1 / patches.k1)
    dispersal = growth / (n1 / patches.gamma1 - n2 / patches.gamma2)
    return Response(Shape.PEAKS_THEN_LOSES if passes(even) else Shape.PEAKS, dispersal, total)


def best_ratio(patches: TwoPatch) -> float:
    """The γ₁/γ₂ at which K_T is highest."""
    crowding1, crowding2 = patches.r1 / patches.k1, patches.r2 / patches.k2
    lean = (patches.r1 * crowding2 - patches.r2 * crowding1) / (patches.r1 + patches.r2)
    # The positive root of α₁g² − 2·lean·g − α₂, in whichever form subtracts nothing.
    root = abs(lean) + math.hypot(lean, math.sqrt(crowding1 * crowding2))
    return root / crowding1 if lean > 0 else crowding2 / root


def highest_total(patches: TwoPatch, ratios: Span, dispersals: Span) -> float:
    """At rest, over all γ₁/γ₂ and β between these ends. N₁/N₂ is most extreme at two corners."""
    corners = resting_ratio(patches, ratios, np.array(dispersals)[:, None])
    nearest = np.clip(best_ratio(patches), corners.min(), corners.max())
    return float(resting_total(patches, nearest, math.inf))


def break_even_dispersal(patches: TwoPatch) -> float:
    """The β at which gain turns to loss, if the shape is PEAKS_THEN_LOSES."""
    p, q = break_even_line(patches)
    return q / (patches.gamma2 / patches.gamma1 - p)


def break_even_line(patches: TwoPatch) -> tuple[float, float]:
    """(p, q) such that joining neither gains nor loses where γ₂/γ₁ = p + q/β.

    It also breaks even at γ₁/γ₂ = K₁/K₂, whatever β is.
    """
    lead = patches.gamma2 * (patches.r1 - patches.r2)
    crowding_ratio = patches.r1 / patches.k1 / (patches.r2 / patches.k2)
    return crowding_ratio, lead / (1 + 1 / crowding_ratio)
