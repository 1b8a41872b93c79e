"""A Drawing's numbers as a table and as CSV. docs/links-and-files.md gives the format."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from components.plotting.drawing import Drawing
from components.state.settings import Settings
from model import __version__

CSV_VERSION = 1


def table(drawing: Drawing) -> list[list[str]]:
    """A header, then one row for each point."""
    header = ["series", drawing.x.column, drawing.y.column]
    header += [drawing.heat.column] if drawing.heat else []
    rows = [[name, *map(_cell, numbers)] for name, *numbers in _points(drawing)]
    return [header, *(row + [""] * (len(header) - len(row)) for row in rows)]


def as_csv(drawing: Drawing, view: str, settings: Settings) -> str:
    """ASCII with no comments or preamble, which is what pandas, R and Excel all read alike."""
    pins = {series.column: series.pin for series in drawing.series if series.pin}
    header, *rows = table(drawing)
    text = io.StringIO()
    writer = csv.writer(text)
    params = [f"param_{key}" for key in settings.texts]
    writer.writerow([*header, "format_version", "view", *params, "made_with"])
    for row in rows:
        texts = pins.get(row[0], settings.texts)
        values = [texts[key] for key in settings.texts]
        writer.writerow([*row, CSV_VERSION, view, *values, f"bethedge {__version__}"])
    return text.getvalue()


def _points(drawing: Drawing) -> Iterator[tuple[Any, ...]]:
    if heat := drawing.heat:
        x, y = np.meshgrid(heat.x, heat.y)
        yield from (("map", *point) for point in zip(x.flat, y.flat, heat.z.flat, strict=True))
    for series in drawing.series:
        if series.column:
            points = zip(np.ravel(series.x), np.ravel(series.y), strict=True)
            yield from ((series.column, x, y) for x, y in points if np.isfinite(x))


def _cell(number: float) -> str:
    if number == np.inf:  # a gain over a rival that does not grow
        return "Inf"
    return repr(float(number)) if np.isfinite(number) else ""
