"""The boundaries of a map, as segments that join the crossings in each square of its grid.

This is marching squares, with any number of regions and of crossings on an edge.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..parameters import Floats, Integers
from ..progress import part
from .boundaries import Crossings, crossings, triple_point
from .cells import Cells
from .kinds import Phase
from .rates import Solver
from .table import Table

OUTSIDE = -1  # the region beyond the map's frame, and the kind of the frame itself


@dataclass
class Segments(Table):
    ends: Floats  # [segment, start or end, axis]
    kind: Integers
    regions: Integers  # [segment, left or right]
    rhos: Floats  # ρ* likewise


def outlines(
    solver: Solver, grid: Cells, columns: int, *, within: float
) -> tuple[Segments, Floats]:
    """The segments, the frame's among them, placed `within` a share of a square; and the triple
    points, unless that share is a whole square."""
    number = np.arange(len(grid)).reshape(-1, columns)
    starts = np.concatenate([number[:, :-1].ravel(), number[:-1].ravel()])
    ends = np.concatenate([number[:, 1:].ravel(), number[1:].ravel()])
    with part(0, 0.7):
        found = crossings(solver, grid[starts], grid[ends], within=within)
    # Each crossing comes twice: as met going one way along its edge, and going back.
    met, count = _both_ways(found), len(found.origin)
    on_edge: dict[tuple[int, int], list[int]] = defaultdict(list)
    for i, edge in enumerate(found.origin):
        on_edge[starts[edge], ends[edge]].append(i)
        on_edge[ends[edge], starts[edge]].insert(0, i + count)

    pieces, triples = [_frame(grid, number, met, on_edge)], []
    squares = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], -1)
    touched = np.isin(squares, starts[found.origin]).any(axis=-1)
    for corners in squares[touched].tolist():
        edges = zip(corners, [*corners[1:], corners[0]], strict=True)
        pairs, loose = _paired([i for edge in edges for i in on_edge[edge]], met.regions)
        for first, second in pairs:
            piece, back = met[np.array([first])], met[np.array([second])]
            piece.ends[:, 1], piece.kind = back.ends[:, 0], np.maximum(piece.kind, back.kind)
            piece.rhos = (piece.rhos + back.rhos[:, ::-1]) / 2
            pieces.append(piece)
        if loose:  # boundaries meet inside this square
            pieces.append(piece := met[np.array(loose)])
            piece.ends[:, 1] = piece.ends[:, 0].mean(axis=0)
            if within < 1 and {Phase.PURE_A, Phase.PURE_B} in map(set, piece.regions.tolist()):
                with part(0.7, 1):
                    point = triple_point(solver, grid[np.array(corners)])
                if point is not None:
                    piece.ends[:, 1] = point
                    triples.append(point)
    return Segments.joined(*pieces), np.reshape(triples, (-1, 2))


def _both_ways(found: Crossings) -> Segments:
    """Segments of no length yet. One that leaves a square's anticlockwise rim for its inside has
    the region that came before on its left."""
    ends = np.stack([found.place, found.place], axis=1)
    onward = Segments(ends, found.kind, found.regions, found.rhos)
    back = Segments(ends, onward.kind, onward.regions[:, ::-1], onward.rhos[:, ::-1])
    return Segments.joined(onward, back)


def _paired(rim: list[int], regions: Integers) -> tuple[list[tuple[int, int]], list[int]]:
    """Neighbours on a rim that enter a region and return from it, and the crossings left over."""
    for i, first in enumerate(rim if len(rim) > 1 else []):
        second = rim[(i + 1) % len(rim)]
        if (regions[first] == regions[second, ::-1]).all():
            pairs, loose = _paired([each for each in rim if each not in (first, second)], regions)
            return [(first, second), *pairs], loose
    return [], rim


def _frame(
    grid: Cells, number: Integers, met: Segments, on_edge: dict[tuple[int, int], list[int]]
) -> Segments:
    """Anticlockwise, so that the map is on the left."""
    rim = [*number[0, :-1], *number[:-1, -1], *number[-1, :0:-1], *number[:0:-1, 0]]
    places, inside, region = [], [], grid.region
    for cell, following in zip(rim, [*rim[1:], rim[0]], strict=True):
        places += [grid.place[cell], *met.ends[on_edge[cell, following], 0]]
        inside += [region[cell], *met.regions[on_edge[cell, following], 1]]
    ends, outside = np.stack([places, np.roll(places, -1, axis=0)], axis=1), [OUTSIDE] * len(places)
    unknown = np.full((len(places), 2), np.nan)
    return Segments(ends, np.array(outside), np.column_stack([inside, outside]), unknown)
