"""Where on a map a region's name has room."""

import numpy as np
from scipy import ndimage

from components.plotting.drawing import Label
from model.parameters import Booleans, Floats

_ROOM = 0.1  # that a name needs around it, as a share of the map's width
_WIDER_THAN_TALL = 1.6


def roomiest(xs: Floats, ys: Floats, region: Booleans, name: str) -> Label | None:
    """At the cell furthest from the region's edge, if that is far enough. It is indexed [y, x]."""
    steps = _WIDER_THAN_TALL / len(ys), 1 / len(xs)
    depth = ndimage.distance_transform_edt(np.pad(region, 1), steps)[1:-1, 1:-1]
    depth[[0, -1]] = depth[:, [0, -1]] = 0
    row, column = divmod(int(depth.argmax()), len(xs))
    return Label(xs[column], ys[row], name) if depth.max() >= _ROOM else None
