"""Where an axis ends. Round ends hold still during a drag, and a still axis is quick to redraw."""

from dataclasses import replace

import numpy as np

from components.plotting.drawing import Axis, Drawing

# As shares of a curve's height: variation under the first is the solver's error, and an axis
# shorter than the second would blow that error up into hills.
_FLAT, _SHORTEST = 1e-5, 1e-3
_AROUND_A_FLAT_LINE = 0.05


def y_axis(drawing: Drawing) -> Axis:
    """The drawing's y axis, with ends that show every series if it has none of its own."""
    axis = drawing.y
    heights = np.concatenate([[], *(np.ravel(series.y) for series in drawing.series)])
    heights = heights[np.isfinite(heights)]
    if axis.span or axis.log or drawing.heat or not heights.size:
        return axis
    fit = _coarse_span if axis.round_ends else _close_span
    return replace(axis, span=fit(float(heights.min()), float(heights.max())))


def round_up(size: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on, at any power of ten, that is at least `size`."""
    power = int(np.floor(np.log10(size)))
    return next(end for digit in (1, 2, 5, 10) if (end := float(f"{digit}e{power}")) >= size)


def _coarse_span(low: float, high: float) -> tuple[float, float]:
    step = 2 ** np.floor(np.log2(high / 3))
    return (np.floor(low / step) - 0.1) * step, (np.floor(high / step) + 1.1) * step


def _close_span(low: float, high: float) -> tuple[float, float]:
    """The curves fill over half of it, so that a slight peak can be seen."""
    size, middle = max(abs(low), abs(high)), (low + high) / 2
    if size == 0:
        return -1, 1
    if high - low < _FLAT * size:
        reach = _AROUND_A_FLAT_LINE * size
    else:
        reach = max(high - low, _SHORTEST * size) / 2
    step = 2 ** np.floor(np.log2(reach / 2))
    low, high = min(low, middle - reach), max(high, middle + reach)
    return (np.floor(low / step) - 0.3) * step, (np.ceil(high / step) + 0.3) * step
