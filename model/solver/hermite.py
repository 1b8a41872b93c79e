"""The cubic through two points with given slopes."""

import numpy as np

from ..parameters import Floats


def coefficients(left: Floats, right: Floats) -> tuple[Floats, Floats, Floats]:
    """Of t, t² and t³, for t from 0 to 1. `left` and `right` are each (x, value, slope)."""
    width, rise = right[0] - left[0], right[1] - left[1]
    start, end = left[2] * width, right[2] * width
    return start, 3 * rise - 2 * start - end, start + end - 2 * rise


def interpolate(left: Floats, right: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The value and the slope at x."""
    b, c, d = coefficients(left, right)
    width = right[0] - left[0]
    t = (x - left[0]) / width
    return left[1] + t * (b + t * (c + t * d)), (b + t * (2 * c + 3 * t * d)) / width


def peak(left: Floats, right: Floats) -> Floats:
    """The place and the height of the cubic's local maximum between its ends, or NaN."""
    with np.errstate(all="ignore"):
        b, c, d = coefficients(left, right)
        root = np.sqrt(c * c - 3 * b * d)
        t = np.where(c <= 0, b / (root - c), -(c + root) / (3 * d))
        t = np.where((t > 0) & (t <= 1), t, np.nan)
        return np.array([left[0] + t * (right[0] - left[0]), left[1] + t * (b + t * (c + t * d))])
