"""A Drawing's map as Plotly traces, with its colour bar."""

from typing import Any

import numpy as np

from components.plotting.drawing import Heat
from components.plotting.values import colour, marked, plain


def heat_traces(heat: Heat) -> list[dict[str, Any]]:
    grid = {"type": "heatmap", "x": plain(heat.x), "y": plain(heat.y), "hoverongaps": False}
    title = marked(heat.title)
    main = grid | {
        "meta": heat.column,
        "z": plain(heat.z),
        "zmin": float(heat.span[0]),
        "zmax": float(heat.span[1]),
        "colorscale": [[place, colour(tone)] for place, tone in heat.scale],
        "colorbar": {
            "title": {"text": title, "side": "right", "font": {"size": 13}},
            "thickness": 12,
            "outlinewidth": 0,
            "xpad": 4,
            "exponentformat": "power",
        },
        "hovertemplate": f"%{{x:.3g}}, %{{y:.3g}}<br>{title}: %{{z:.4g}}<extra></extra>",
    }
    covers = [
        grid
        | {"z": plain(np.where(cells, 1, np.nan)), "showscale": False, "hoverinfo": "skip"}
        | {"colorscale": [[0, colour(tone)], [1, colour(tone)]]}
        for tone, cells in heat.covers
        if np.any(cells)
    ]
    return [main, *covers]
