"""The best (σ_A, σ_B), for many μ at once.

W is flat along the edges σ_A = 0 and σ_B = 0, where a local search stalls. So Newton climbs
start from the best points of a grid, and from wherever W rises most steeply off each edge.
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
_STEP_LENGTHS = np.array([1, 0.4, 0.1, 0.02])  # tried at once, as shares of Newton's step
_NUDGE, _LEAST_STEP, _LEAST_GAIN = 1e-4, 1e-5, 1e-11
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

    def at(self, sigma: Floats, which: Integers | None = None) -> tuple[Floats, Floats]:
        """W and its gradient at sigma[place, ..., phenotype]."""
        owner = np.repeat(np.arange(len(sigma)) if which is None else which, sigma[0].size // 2)
        points, level = np.hstack([sigma.reshape(-1, 2), self.places[owner]]), self.level[owner]
        found = self.solver.rates(points, guess=level, floor=self.floor[owner])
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
        inside, _ = terrain.at(np.tile(_INTERIOR, (count, 1, 1)))
        on_edge, gradient = terrain.at(np.tile(_EDGES, (count, 1, 1, 1)))
    highest_edge = on_edge.max(axis=(1, 2))
    tie = TIE * np.maximum(np.abs(highest_edge), species.least_scale)

    # Only the part of an edge that is as high as any can be the foot of a better summit.
    on_top = on_edge >= (highest_edge - 10 * tie)[:, None, None]
    rise = np.where(on_top, np.stack([gradient[:, 0, :, 0], gradient[:, 1, :, 1]], 1), -np.inf)
    edge, along = np.divmod(rise.reshape(count, -1).argmax(axis=1), len(_ALONG_EDGE))
    foot, rising = _EDGES[edge, along], rise[cell, edge, along] > 0
    starts = np.concatenate([foot[:, None], _INTERIOR[np.argsort(-inside)[:, :2]]], axis=1)
    starts[cell, 0, edge] = _NUDGE
    with part(0.6, 1):
        tops = _ascend(terrain, np.repeat(cell, 3), starts.reshape(-1, 2)).reshape(-1, 3, 2)

    heights, _ = terrain.at(tops)
    top, height = tops[cell, heights.argmax(axis=1)], heights.max(axis=1)
    # A rise off the edge wins however slight the gain, as the slope is the better known.
    wins = height > highest_edge + np.where(rising, -tie, tie)
    sigma, rate = np.where(wins[:, None], top, foot), np.maximum(height, highest_edge)
    free = _free(terrain, sigma, rate - 3 * tie)
    # Beside an edge every value nearly serves, but one is still the best.
    free &= ~(wins & rising & sigma.all(axis=1))[:, None] | (sigma[:, ::-1] > _BESIDE_EDGE)
    free[free.all(axis=1) & (np.ptp(inside, axis=1) > 3 * tie), 1] = False
    dying = (floor >= 0) & (rate <= solver.lowest(species, floor))
    return Summits(np.where(free | dying[:, None], np.nan, sigma), np.where(dying, np.nan, rate))


def _free(terrain: _Terrain, sigma: Floats, good_enough: Floats) -> Booleans:
    """[place, phenotype]: whether that σ may take any value while the other stays."""
    probes = np.tile(sigma[:, None, None], (1, 2, 4, 1))
    probes[:, 0, :, 0] = probes[:, 1, :, 1] = np.linspace(0, 1, 4)
    return np.asarray((terrain.at(probes)[0] >= good_enough[:, None, None]).all(axis=2))


def _ascend(terrain: _Terrain, owner: Integers, starts: Floats) -> Floats:
    sigma, active = starts.copy(), np.arange(len(owner))
    for _ in range(_MOST_STEPS):
        if not active.size:
            return sigma
        here = sigma[active]
        nudges = np.where(here > 0.5, -_NUDGE, _NUDGE)
        probes = here[:, None] + np.array([[0, 0], [1, 0], [0, 1]]) * nudges[:, None]
        rates, gradients = terrain.at(probes, owner[active])
        hessian = (gradients[:, 1:] - gradients[:, :1]) / nudges[..., None]
        step = _newton_step(here, gradients[:, 0], hessian)
        ahead = np.clip(here[:, None] + _STEP_LENGTHS[:, None] * step[:, None], 0, 1)
        heights, _ = terrain.at(ahead, owner[active])
        best = ahead[np.arange(len(here)), heights.argmax(axis=1)]
        gained = heights.max(axis=1) - rates[:, 0] > _LEAST_GAIN * np.abs(rates[:, 0])
        sigma[active[gained]] = best[gained]
        active = active[gained & (np.abs(best - here).max(axis=1) > _LEAST_STEP)]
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
