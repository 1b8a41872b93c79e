"""The page's phase diagram: ρ* on a grid, with its regions, boundaries and triple points.

It looks only where the species can grow. Elsewhere the phase is DIES_OUT.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..parameters import Floats, Integers, Metapopulation
from ..progress import part
from ..runtime.tasks import task
from ..solver import memory
from ..solver.kinds import Boundary, Phase
from ..solver.outlines import OUTSIDE, outlines
from ..solver.rates import GRID, ROUGH
from .expansion import Axis
from .phases import Slice
from .strategy import OptimumGrid, searched

_BRACKET = 1 / 32  # of a square, around a crossing; the secant inside it is far closer
_HAIR = 1e-6


@dataclass(frozen=True)
class Diagram(OptimumGrid):
    """The grid, and the segments that part its regions or frame it."""

    mus: Floats
    epsilons: Floats
    ends: Floats  # [segment, start or end, μ or ε]
    kind: Integers
    regions: Integers  # [segment, left or right]
    rhos: Floats  # ρ* likewise
    triple_points: Floats  # rows (μ, ε)

    def boundary(self, kind: Boundary) -> Floats:
        """Rows (μ, ε) along its lines, with a row of NaN after each."""
        one_way = self.regions[:, 0] < self.regions[:, 1]
        ends = np.where(one_way[:, None, None], self.ends, self.ends[:, ::-1])[self.kind == kind]
        return np.reshape([row for path in _paths(ends) for row in [*path, (np.nan,) * 2]], (-1, 2))

    def outline(self, region: Phase) -> Floats:
        """Rows (μ, ε) of one polygon. It goes out to each island or hole, and back the same way."""
        paths = _paths(self._around(region))
        return np.reshape([row for path in paths for row in [*path, paths[0][0]]], (-1, 2))

    def share(self, region: Phase) -> float:
        """Of the map's area as it is drawn, by the shoelace formula."""
        around = self._around(region)
        x, y = np.log(around[..., 0]), around[..., 1]
        whole = np.ptp(np.log(self.mus)) * np.ptp(self.epsilons)
        return round(float((x[:, 0] * y[:, 1] - x[:, 1] * y[:, 0]).sum() / 2 / whole), 12)

    def _around(self, region: Phase) -> Floats:
        left, right = (self.regions == region).T
        return np.concatenate([self.ends[left], self.ends[right, ::-1]])

    def rough_slice(self, key: str, at: float) -> Slice:
        """Read off the map: along "mu" at this ε, or along "epsilon" at this μ."""
        by_mu = key == "mu"
        x, y = np.log(self.ends[..., 0]), self.ends[..., 1]
        along, across = (x, y) if by_mu else (y, x)
        positions, levels = (
            (self.mus, self.epsilons) if by_mu else (self.epsilons, np.log(self.mus))
        )
        # A hair inside the frame, and off any line of the grid that a boundary may run along.
        hair = _HAIR * np.ptp(levels)
        level = np.clip((at if by_mu else np.log(at)) - hair, levels[0] + hair, None)

        cut = np.flatnonzero((across[:, 0] < level) != (across[:, 1] < level))
        share = (level - across[cut, 0]) / np.diff(across[cut])[:, 0]
        crossing = along[cut, 0] + share * np.diff(along[cut])[:, 0]
        cut, crossing = cut[crossing.argsort()], np.sort(np.exp(crossing) if by_mu else crossing)
        left_first = ((across[cut, 1] > across[cut, 0]) == by_mu)[:, None]
        regions = np.where(left_first, self.regions[cut], self.regions[cut, ::-1])
        rhos = np.where(left_first, self.rhos[cut], self.rhos[cut, ::-1])
        inner = self.kind[cut] != OUTSIDE
        first = regions[~inner][0, 1]

        phase = np.append(first, regions[inner, 1])[np.searchsorted(crossing[inner], positions)]
        mixes = np.where(self.phase == Phase.MIXED, self.rho, np.nan)
        rho = np.array([np.interp(level, levels, line) for line in (mixes.T if by_mu else mixes)])
        cases = [phase == each for each in (Phase.PURE_B, Phase.PURE_A, Phase.MIXED)]
        rho = np.select(cases, [0, 1, rho], np.nan)
        known = np.isfinite(rho) | (phase != Phase.MIXED)
        known[[0, -1]] = True
        return Slice(
            position=positions[known],
            rho=rho[known],
            rate=np.full(known.sum(), np.nan),
            phase=phase[known],
            crossing=crossing[inner],
            kind=self.kind[cut][inner],
            rho_either_side=rhos[inner],
            region_either_side=regions[inner],
        )


def _paths(ends: Floats) -> list[list[tuple[float, ...]]]:
    """Directed segments strung end to end, each path as long as it can be."""
    onward: dict[tuple[float, ...], list[tuple[float, ...]]] = defaultdict(list)
    for start, end in ends.tolist():
        onward[tuple(start)].append(tuple(end))
    reached, paths = set(map(tuple, ends[:, 1].tolist())), []
    for first in sorted(onward, key=reached.__contains__):  # loose ends go before loops
        while onward[first]:
            paths.append(path := [first])
            while onward[path[-1]]:
                path.append(onward[path[-1]].pop())
    return paths


@task(memory.for_a_sweep)
def diagram(m: Metapopulation, mus: Axis, epsilons: Axis, rough: bool) -> Diagram:
    """For rising μ > 0 and rising ε. A rough one promises nothing, and is to be shown as such."""
    axes = {"mu": mus, "epsilon": epsilons}
    with part(0, 0.7):
        solver, cells = searched(m, axes, growing_only=True, accuracy=ROUGH if rough else GRID)
    with part(0.7, 1):
        segments, triples = outlines(solver, cells, len(mus), within=1 if rough else _BRACKET)
    return Diagram(
        **vars(OptimumGrid.of(m, cells, len(mus))),
        mus=np.array(mus),
        epsilons=np.array(epsilons),
        **vars(segments),
        triple_points=triples,
    )
