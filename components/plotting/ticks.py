"""Where an axis has its ticks, so that their labels stay apart on the smallest plot."""

import math
from typing import Any

import numpy as np

from components.plotting.drawing import Axis
from components.plotting.spans import round_up
from model.parameters import Floats

_DIGIT_WIDTH, _POWER_WIDTH = 7.5, 38  # in pixels; a power of ten with the gap after it
_MANTISSAS = ((1, 2, 5), (1, 3), (1,))
_MOST_DECADES_A_STEP = 5.5
_SHORT = 4  # digits, for which Plotly leaves room on any axis
_MARGIN = 16  # pixels to the right of the axis


def x_ticks(axis: Axis, pixels: int) -> dict[str, Any]:
    """For an axis that is at least this long. Nothing, where Plotly's own choice will do."""
    if not axis.span:
        return {}
    low, high = axis.span
    decades = math.log10(high / low) if axis.log else 0
    if decades > 2 - 1e-9:
        return {"dtick": math.ceil(decades * _POWER_WIDTH / pixels)}
    choices = [_multiples(low, high, each) for each in _MANTISSAS] if decades > 0.7 else []
    choices += [_even(low, high, count) for count in (5, 3, 2)]
    if not axis.log and _longest(choices[0]) <= _SHORT:
        return {}
    scaled = np.log if axis.log else np.asarray
    for ticks in (each for each in choices if len(each) > 1):
        places = pixels * (scaled(ticks) - scaled(low)) / (scaled(high) - scaled(low))
        width = _DIGIT_WIDTH * _longest(ticks)
        if np.diff(places).min() > width + _DIGIT_WIDTH:
            break
    else:
        ticks, places = ticks[[0, -1]], places[[0, -1]]
    ticks = ticks[places + width / 2 < pixels + _MARGIN]
    return {"tickvals": ticks.tolist(), "ticktext": [f"{tick:g}" for tick in ticks]}


def y_ticks(axis: Axis) -> dict[str, Any]:
    decades = math.log10(axis.span[1] / axis.span[0]) if axis.log and axis.span else 0
    if decades > 2 - 1e-9:
        return {"dtick": 1 + int(decades // _MOST_DECADES_A_STEP)}
    # By itself Plotly would write 20 and 200 both as 2.
    return {"dtick": "D2", "tickformat": "~g"} if decades > 0.7 else {}


def _even(low: float, high: float, most: int) -> Floats:
    step = round_up((high - low) / most)
    return step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)


def _multiples(low: float, high: float, mantissas: tuple[int, ...]) -> Floats:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = np.array([float(f"{each}e{power}") for power in powers for each in mantissas])
    return ticks[(low <= ticks) & (ticks <= high)]


def _longest(ticks: Floats) -> int:
    return max(len(f"{tick:g}") for tick in ticks)
