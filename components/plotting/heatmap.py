"""A Drawing's map as Plotly traces, with a colour bar that marks an end which cells go beyond."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.plotting.drawing import Axis, Heat, Tone
from components.plotting.spans import round_up
from components.plotting.values import colour, marked, plain
from components.state.numbers import rounded

_MOST_TICKS = 6


def heat_traces(heat: Heat, x: Axis, y: Axis) -> list[dict[str, Any]]:
    grid = {"type": "heatmap", "x": plain(heat.x), "y": plain(heat.y), "hoverongaps": False}
    title = marked(heat.title)
    bar = {
        "title": {"text": title, "side": "right", "font": {"size": 13}},
        "thickness": 12,
        "outlinewidth": 0,
        "xpad": 4,
        "exponentformat": "power",
    }
    if ticks := heat.ticks or _open_ended_ticks(heat):
        bar["tickvals"] = [float(value) for value, _ in ticks]
        bar["ticktext"] = [marked(text) for _, text in ticks]
    colours = {
        "zmin": float(heat.span[0]),
        "zmax": float(heat.span[1]),
        "colorscale": [[float(place), colour(tone)] for place, tone in heat.scale],
    }
    main: dict[str, Any] = {
        **grid,
        **colours,
        "meta": heat.column,
        "z": plain(heat.z),
        "colorbar": bar,
        "showscale": heat.bar,
        "hovertemplate": f"{marked(x.title)}: %{{x:.4~g}}<br>{marked(y.title)}: %{{y:.4~g}}<br>"
        f"{title}: %{{z:.4~g}}",
    }
    if heat.also:
        main["text"] = np.asarray(heat.also[1]).tolist()
        main["hovertemplate"] += f"<br>{marked(heat.also[0])}: %{{text}}"
    main["hovertemplate"] += "<extra></extra>"
    silent = {"showscale": False, "hoverinfo": "skip"}
    traces = [main]
    if heat.step:
        main |= _contours(heat.span[0] + heat.step, heat.span[1] - heat.step, heat.step)
    if heat.backdrop is not None:
        main["opacity"] = 0
        painted = dict(zip("xyz", map(plain, heat.backdrop), strict=True))
        traces.append({**grid, **colours, **silent, **painted, "zsmooth": "best"})
    for tone, cells in heat.covers:
        if not np.any(cells):
            continue
        cover = {**grid, **silent, "colorscale": [[0, "rgba(0,0,0,0)"], [1, colour(tone)]]}
        cover |= {"z": plain(cells), "zmin": 0, "zmax": 1}
        traces.append(cover | _contours(0.5, 0.5, 1) if heat.step else cover)
    return traces + [_region(*region) for region in heat.regions]


def _contours(first: float, last: float, step: float) -> dict[str, Any]:
    """Filled contours are shapes in an SVG, whereas a heatmap is a bitmap."""
    return {
        "type": "contour",
        "contours": {"start": float(first), "end": float(last + step / 100), "size": float(step)},
        "line": {"color": colour("contour"), "width": 0.5},
        "connectgaps": True,
    }


def _region(tone: Tone, x: ArrayLike, y: ArrayLike) -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": plain(x),
        "y": plain(y),
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour(tone),
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _open_ended_ticks(heat: Heat) -> tuple[tuple[float, str], ...]:
    """None if the bar covers every cell that takes its colour from it."""
    on_the_bar = {tone for _, tone in heat.scale}
    values = heat.z
    for tone, cells in heat.covers:
        if tone not in on_the_bar:
            values = np.where(cells, np.nan, values)
    low, high = heat.span
    ends = {}
    if (values < low).any():
        ends[low] = f"≤{rounded(low)}"
    if (values > high).any():
        ends[high] = f"≥{rounded(high)}"
    if not ends:
        return ()
    step = round_up((high - low) / _MOST_TICKS)
    places = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    clear = [place for place in places if all(abs(place - end) > step / 2 for end in ends)]
    return tuple(sorted([*ends.items(), *((place, rounded(place)) for place in clear)]))
