"""Joins the crossings on a grid's edges into line segments, square by square."""

from collections import defaultdict

import numpy as np

from ..parameters import Floats
from .boundaries import EXTINCTION, bisect, regions
from .optimum import Optimiser
from .search import Cells

_STEPS = 5  # to within 1/64 of a cell


def outlines(optimiser: Optimiser, grid: Cells, columns: int) -> Floats:
    """Rows (μ, ε, μ′, ε′, kind), one for each segment."""
    number = np.arange(len(grid)).reshape(-1, columns)
    starts = np.concatenate([number[:, :-1].ravel(), number[:-1].ravel()])
    ends = np.concatenate([number[:, 1:].ravel(), number[1:].ravel()])
    crossings = bisect(optimiser, grid[starts], grid[ends], _STEPS)
    places = np.column_stack([np.log(crossings.mu), crossings.epsilon])
    kinds = crossings.kind
    sides = np.sort([regions(crossings.before), regions(crossings.after)], axis=0).T
    sides[kinds == EXTINCTION] = -1

    squares: dict[tuple[int, int], dict[tuple[int, ...], list[int]]]
    squares = defaultdict(lambda: defaultdict(list))
    for crossing, edge in enumerate(crossings.origin):
        row, column = divmod(starts[edge], columns)
        other = (row - 1, column) if ends[edge] == starts[edge] + 1 else (row, column - 1)
        for square in (row, column), other:
            if 0 <= square[0] < len(number) - 1 and 0 <= square[1] < columns - 1:
                squares[square][tuple(sides[crossing])].append(crossing)

    cell_size = np.array([np.log(grid.mu[1] / grid.mu[0]), grid.epsilon[columns] - grid.epsilon[0]])
    segments = []
    for by_sides in squares.values():
        loose = []
        for group in by_sides.values():
            while len(group) > 1:
                first = group.pop()
                distances = np.linalg.norm((places[group] - places[first]) / cell_size, axis=1)
                second = group.pop(int(distances.argmin()))
                segments.append([*places[first], *places[second], max(kinds[[first, second]])])
            loose += group
        if len(loose) > 1:  # boundaries meet inside this square
            meeting = places[loose].mean(axis=0)
            segments += [[*places[each], *meeting, kinds[each]] for each in loose]
    lines = np.array(segments, dtype=float).reshape(-1, 5)
    lines[:, [0, 2]] = np.exp(lines[:, [0, 2]])
    return lines
