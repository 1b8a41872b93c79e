"""The best (σ_A, σ_B), for many μ at once.

W is flat along the edges σ_A = 0 and σ_B = 0, where a local search stalls. So Newton climbs
start from the best point of a grid, and from wherever W rises most steeply off an edge.
"""

from dataclasses import dataclass

import numpy as np

from ..parameters import Booleans, Floats, Integers
from ..progress import part
from .exact import SolverError
from .rates import TIE, Solver

_LEVELS = np.array([0.02, 0.12, 0.3, 0.5, 0.75, 1])
_INTERIOR = np.stack(np.meshgrid(_LEVELS, _LEVELS), axis=-1).reshape(-1, 2)
_ALONG_EDGE = np.linspace(0.02, 1, 21) ** 1.5  # not the corner, where W has no gradient
_EDGES = _ALONG_EDGE[:, None] * np.array([[[0, 1]], [[1, 0]]])  # [the σ that is 0, place, σ]
_BESIDE_EDGE = 0.01
_IN_A_SCAN = 3e-5  # of scale: the error allowed while looking for places to start from
_STEP_LENGTHS = (1, 0.3, 0.08, 0.02)  # tried in turn, as shares of Newton's step
_NUDGE, _LEAST_STEP, _LEAST_GAIN = 1e-4, 5e-5, 1e-11
_MOST_STEPS = 200


@dataclass(frozen=True)
class Summits:
    sigma: Floats  # [place, phenotype]; NaN where any value serves
    rate: Floats


@dataclass(frozen=True)
class _Terrain:
    solver: Solver
    places: Floats
    level: Floats  # W of the better pure strategy, which any summit must reach
    floor: Floats

    def at(
        self, sigma: Floats, which: Integers | None = None, within: float = 0
    ) -> tuple[Floats, Floats]:
        """W, to this share of the level, and its gradient at sigma[place, ..., phenotype]."""
        owner = np.repeat(np.arange(len(sigma)) if which is None else which, sigma[0].size // 2)
        points, level = np.hstack([sigma.reshape(-1, 2), self.places[owner]]), self.level[owner]
        allowed = within * level.clip(min=0)
        floor = self.floor[owner] - 10 * allowed  # so that the edges lie well above it
        found = self.solver.rates(points, guess=level, floor=floor, within=allowed)
        return found.rate.reshape(sigma.shape[:-1]), found.gradient.reshape(sigma.shape)


def summits(solver: Solver, places: Floats, floor: float) -> Summits:
    """All is NaN at a place where no W exceeds `floor`."""
    count, cell = len(places), np.arange(len(places))
    corners = [np.hstack([np.tile(sigma, (count, 1)), places]) for sigma in np.eye(2)]
    species = solver.at(corners[0])
    level = np.max(
        [solver.rates(each, guess=species.ceiling / 3, floor=0).rate for each in corners], axis=0
    )
    # A little under the level, so that a σ that ties with it is known in full.
    floors = np.maximum(floor, np.where(level > 0, (1 - 1e-4) * level, -np.inf))
    terrain = _Terrain(solver, places, level, floors)
    with part(0, 0.6):
        inside, _ = terrain.at(np.tile(_INTERIOR, (count, 1, 1)), within=_IN_A_SCAN)
        edges, slack = np.tile(_EDGES, (count, 1, 1, 1)), 3 * _IN_A_SCAN * level.clip(min=0)
        along = _steepest(*terrain.at(edges, within=_IN_A_SCAN), slack).argmax(axis=2)
        feet = _EDGES[[0, 1], along]  # [place, edge, σ]
        on_edge, gradient = terrain.at(feet)
    highest_edge = on_edge.max(axis=1)
    tie = TIE * np.maximum(np.abs(highest_edge), species.least_scale)

    # Only an edge that is as high as the other can be the foot of a better summit.
    on_top = on_edge >= (highest_edge - 10 * tie)[:, None]
    rise = np.where(on_top, gradient.diagonal(axis1=1, axis2=2), -np.inf)
    edge, rising = rise.argmax(axis=1), rise.max(axis=1) > 0
    foot = feet[cell, edge]
    starts = np.stack([foot, _INTERIOR[inside.argmax(axis=1)]], axis=1)
    starts[cell, 0, edge] = _NUDGE
    with part(0.6, 1):
        tops = _ascend(terrain, np.repeat(cell, 2), starts.reshape(-1, 2)).reshape(-1, 2, 2)

    heights, _ = terrain.at(tops)
    top, height = tops[cell, heights.argmax(axis=1)], heights.max(axis=1)
    # A rise off the edge wins however slight the gain, as the slope is the better known.
    wins = height > highest_edge + np.where(rising, -tie, tie)
    sigma, rate = np.where(wins[:, None], top, foot), np.maximum(height, highest_edge)
    free = _free(terrain, sigma, rate - 3 * tie)
    # Beside an edge every value nearly serves, but one is still the best.
    free &= ~(wins & rising & sigma.all(axis=1))[:, None] | (sigma[:, ::-1] > _BESIDE_EDGE)
    free[free.all(axis=1) & (np.ptp(inside, axis=1) > 3 * tie + slack), 1] = False
    dying = (floor >= 0) & (rate <= solver.lowest(species, floor))
    return Summits(np.where(free | dying[:, None], np.nan, sigma), np.where(dying, np.nan, rate))


def _steepest(rates: Floats, gradients: Floats, slack: Floats) -> Floats:
    """[place, edge, along]: how fast W rises off the highest part of each edge; −∞ elsewhere."""
    highest = rates.max(axis=2, keepdims=True)
    on_top = rates >= highest - np.maximum(slack[:, None, None], 10 * TIE * np.abs(highest))
    return np.where(on_top, np.stack([gradients[:, 0, :, 0], gradients[:, 1, :, 1]], 1), -np.inf)


def _free(terrain: _Terrain, sigma: Floats, good_enough: Floats) -> Booleans:
    """[place, phenotype]: whether that σ may take any value while the other stays."""
    probes = np.tile(sigma[:, None, None], (1, 2, 4, 1))
    probes[:, 0, :, 0] = probes[:, 1, :, 1] = np.linspace(0, 1, 4)
    return np.asarray((terrain.at(probes)[0] >= good_enough[:, None, None]).all(axis=2))


def _ascend(terrain: _Terrain, owner: Integers, starts: Floats) -> Floats:
    sigma, active = starts.copy(), np.arange(len(owner))
    rate, gradient = terrain.at(sigma, owner)
    for _ in range(_MOST_STEPS):
        if not active.size:
            return sigma
        before, step = sigma.copy(), np.zeros_like(sigma)
        nudges = np.where(sigma[active] > 0.5, -_NUDGE, _NUDGE)[..., None]
        _, nudged = terrain.at(sigma[active, None] + nudges * np.eye(2), owner[active])
        hessian = (nudged - gradient[active, None]) / nudges
        step[active] = _newton_step(sigma[active], gradient[active], hessian)
        for length in _STEP_LENGTHS:
            ahead = np.clip(sigma + length * step, 0, 1)
            active = active[np.abs(ahead - sigma)[active].max(axis=1) > _LEAST_STEP / 10]
            if not active.size:
                break
            height, slope = terrain.at(ahead[active], owner[active])
            gains = height - rate[active] > _LEAST_GAIN * np.abs(rate[active])
            moved, active = active[gains], active[~gains]
            sigma[moved], rate[moved], gradient[moved] = ahead[moved], height[gains], slope[gains]
        active = np.flatnonzero(np.abs(sigma - before).max(axis=1) > _LEAST_STEP)
    raise SolverError(f"The best σ did not settle at {terrain.solver.fixed}")


def _newton_step(sigma: Floats, gradient: Floats, hessian: Floats) -> Floats:
    """Uphill even where W is not concave, and along a bound that the gradient presses on."""
    free = ~(((sigma == 0) & (gradient <= 0)) | ((sigma == 1) & (gradient >= 0)))
    gradient = gradient * free
    symmetric = (hessian + hessian.transpose(0, 2, 1)) / 2 * free[:, :, None] * free[:, None, :]
    curvature, axes = np.linalg.eigh(symmetric)
    along = np.einsum("pij,pi->pj", axes, gradient)
    along /= np.maximum(np.abs(curvature), 2 * np.abs(along)) + 1e-300  # at most half the square
    return np.asarray(np.einsum("pij,pj->pi", axes, along))
