"""Where ρ* changes kind: thresholds in μ, slices, and the boundaries of a phase diagram.

These look only where the species can grow. Elsewhere the phase is DIES_OUT.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import MIGRATION, Floats, Metapopulation
from ..runtime.tasks import task
from ..solver import boundaries, memory
from ..solver.generator import Generator, present
from ..solver.lattice import Integers
from ..solver.optimum import Optimiser
from ..solver.outlines import outlines
from ..solver.search import DIES_OUT, MIXED, PURE_A, PURE_B
from .expansion import Axis
from .strategy import OptimumGrid, optimum_grid, strategy_matters


@dataclass(frozen=True)
class Thresholds:
    mu_l: float | None
    mu_r: float | None


@dataclass(frozen=True)
class Slice:
    """ρ* along μ or ε, and a row for each boundary that the slice crosses."""

    position: Floats
    rho: Floats
    rate: Floats
    phase: Integers
    crossing: Floats
    kind: Integers
    rho_either_side: Floats
    region_either_side: Integers

    def thresholds(self) -> Thresholds:
        """Where the first pure strategy stops being best, and where the next one starts."""
        lower = None
        for position, (before, after) in zip(self.crossing, self.region_either_side, strict=True):
            if DIES_OUT in (before, after):
                continue
            if before != MIXED and lower is None:
                lower = float(position)
            if after in (PURE_A, PURE_B):
                return Thresholds(lower, float(position))
        return Thresholds(lower, None)


@dataclass(frozen=True)
class Tile(OptimumGrid):
    """A part of a phase diagram, which one worker solves."""

    lines: Floats  # rows (μ, ε, μ′, ε′, kind)


@dataclass(frozen=True)
class TriplePoints:
    mu: Floats
    epsilon: Floats


def thresholds(m: Metapopulation) -> Thresholds:
    """The migration rates μ_L and μ_R between which a mixed strategy is best.

    They are equal if ρ* jumps from one pure strategy to the other. Catastrophes move neither.
    """
    if not strategy_matters(m, m.epsilon):
        return Thresholds(None, None)
    rates = [value for each in present(m, m.epsilon) for value in vars(each).values() if value]
    if m.y and m.alpha and 0 < m.epsilon < 1:
        rates.append(m.alpha)
    low = max(1e-4 * min(rates) / m.capacity**2, MIGRATION.least_nonzero)
    high = min(1e4 * max(rates), MIGRATION.high)
    mus = np.geomspace(low, high, int(6 * np.log10(high / low)) + 2)
    return slice_by_mu(replace(m, mu=0, catastrophe=0), tuple(mus.tolist())).thresholds()


@task(memory.for_a_sweep)
def slice_by_mu(m: Metapopulation, mus: Axis) -> Slice:
    return _slice(m, mus, (m.epsilon,), "mu")


@task(memory.for_a_sweep)
def slice_by_epsilon(m: Metapopulation, epsilons: Axis) -> Slice:
    return _slice(m, (m.mu,), epsilons, "epsilon")


def _slice(m: Metapopulation, mus: Axis, epsilons: Axis, axis: str) -> Slice:
    position = np.array(mus if axis == "mu" else epsilons)
    if mus[0] == 0 or m.capacity == 1:
        grid = optimum_grid(m, mus, epsilons)
        none = np.empty(0), np.empty(0, int), np.empty((0, 2)), np.empty((0, 2), int)
        return Slice(position, grid.rho.ravel(), grid.rate.ravel(), grid.phase.ravel(), *none)
    optimiser = Optimiser(Generator.of(m, epsilons), m.catastrophe)
    line = optimiser.grid(np.array(mus), np.array(epsilons))
    found = boundaries.along(optimiser, line)
    sides = found.before, found.after
    return Slice(
        position,
        line.rho,
        line.rate - m.catastrophe,
        line.phase,
        getattr(found, axis),
        found.kind,
        np.column_stack([side.rho for side in sides]),
        np.column_stack([boundaries.regions(side) for side in sides]),
    )


@task(memory.for_a_sweep)
def diagram_sketch(m: Metapopulation, mus: Axis, epsilons: Axis) -> OptimumGrid:
    """A quick, rough picture, only to be shown as such while the tiles are solved."""
    if m.capacity == 1:
        return optimum_grid(m, mus, epsilons)
    optimiser = Optimiser(Generator.of(m, epsilons), m.catastrophe)
    return OptimumGrid.of(m, optimiser.sketch(np.array(mus), np.array(epsilons)), len(mus))


@task(memory.for_a_sweep)
def diagram_tile(m: Metapopulation, mus: Axis, epsilons: Axis) -> Tile:
    if m.capacity == 1:
        return Tile(**vars(optimum_grid(m, mus, epsilons)), lines=np.empty((0, 5)))
    optimiser = Optimiser(Generator.of(m, epsilons), m.catastrophe)
    cells = optimiser.grid(np.array(mus), np.array(epsilons))
    grid = OptimumGrid.of(m, cells, len(mus))
    return Tile(**vars(grid), lines=outlines(optimiser, cells, len(mus)))


@task(memory.for_a_sweep)
def triple_points(m: Metapopulation, mus: Axis, epsilons: Axis) -> TriplePoints:
    if not strategy_matters(m, epsilons):
        return TriplePoints(np.empty(0), np.empty(0))
    optimiser = Optimiser(Generator.of(m, epsilons), m.catastrophe)
    return TriplePoints(*boundaries.triple_points(optimiser, np.array(mus), np.array(epsilons)).T)
