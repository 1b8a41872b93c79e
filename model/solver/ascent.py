"""The best (σ_A, σ_B), for many μ at once.

W is flat along the edges σ_A = 0 and σ_B = 0, where a local search stalls. So Newton climbs
start from the best points of a grid, and from wherever W rises most steeply off each edge.
"""

from dataclasses import dataclass

import numpy as np

from ..parameters import Floats
from . import renewal
from .chain import pure_rates
from .estimates import Estimates, Estimator, ExactEstimator
from .generator import MU, Generator, points
from .lattice import Integers
from .reduced import ReducedEstimator
from .search import TIE

_LEVELS = np.array([0.02, 0.12, 0.3, 0.5, 0.75, 1])
_INTERIOR = np.stack(np.meshgrid(_LEVELS, _LEVELS), axis=-1).reshape(-1, 2)
_ALONG_EDGE = np.linspace(0.02, 1, 21) ** 1.5  # not the corner, where W has no gradient
_STEP_LENGTHS = np.array([1, 0.4, 0.1, 0.02])
_NUDGE = 1e-4


@dataclass(frozen=True)
class Summits:
    sigma: Floats  # [μ, phenotype]; NaN where any value serves
    rate: Floats


class Climber:
    def __init__(self, generator: Generator, epsilon: float, survival: float | None) -> None:
        self.generator, self.epsilon, self.survival = generator, epsilon, survival
        self._reduced: ReducedEstimator | None = None

    def __call__(self, mus: Floats) -> Summits:
        """With `survival`, all is NaN at a μ where no W exceeds that rate."""
        generator = self.generator
        lowest = renewal.lowest(generator, mus, self.survival)
        level = pure_rates(generator, mus, np.full(len(mus), self.epsilon), lowest).max(axis=1)
        guess = np.maximum(level, generator.ceiling(mus) / 20)
        sigma, rate = np.zeros((len(mus), 2)), np.zeros(len(mus))

        open_, fresh = np.arange(len(mus)), False
        while open_.size:
            if self._reduced is None:
                self._reduced, fresh = self._start(mus[open_], guess[open_]), True
            # One in a few at first, since each round of snapshots repeats the climbs.
            trying = open_[:: len(open_) // 5 + 1] if self._reduced.size < 50 else open_
            climb = _Climb(self._reduced, mus[trying], self.epsilon, guess[trying], lowest[trying])
            owner, tried = climb.owners, Estimates.joined(*climb.tried)
            best = np.maximum(climb.rate, level[trying])[owner]
            allowed = np.maximum(
                TIE * generator.scale(best, mus[trying][owner]), 0.03 * (best - tried.rate)
            )
            settled = np.delete(trying, np.unique(owner[tried.error > allowed]))
            sigma[trying], rate[trying] = climb.sigma, climb.rate
            open_, fresh = np.setdiff1d(open_, settled), fresh and not settled.size
            if len(settled) == len(trying):
                continue
            if not self._reduced.full:
                self._reduced.improve(tried, allowed, most=6)
            elif fresh or self._reduced.complete:
                break
            else:
                self._reduced = None

        if self.survival is None:
            open_ = np.union1d(open_, np.flatnonzero(rate <= lowest))
        if open_.size:
            exact = ExactEstimator(generator)
            climb = _Climb(exact, mus[open_], self.epsilon, guess[open_], lowest[open_])
            sigma[open_], rate[open_] = climb.sigma, climb.rate
        if self.survival is not None:
            sigma[rate <= lowest], rate[rate <= lowest] = np.nan, np.nan
        return Summits(sigma, rate)

    def _start(self, mus: Floats, guess: Floats) -> ReducedEstimator:
        typical = points(0.5, 0.5, np.exp(np.log(mus).mean()), self.epsilon)[0]
        reduced = ReducedEstimator(self.generator, typical, [MU])
        seeds = [0, len(mus) // 2, -1]
        where = points([0.9, 0.1, 0.05], [0.05, 0.1, 0.9], mus[seeds], self.epsilon)
        reduced.add_snapshots(where, guess[seeds])
        return reduced


class _Climb:
    """One search with one estimator. `tried` holds the points that its answer rests on."""

    def __init__(
        self, estimator: Estimator, mus: Floats, epsilon: float, guess: Floats, lowest: Floats
    ) -> None:
        self.estimator, self.mus, self.epsilon = estimator, mus, epsilon
        self.guess, self.lowest = guess, lowest
        self.tried: list[Estimates] = []
        self.owners = np.empty(0, dtype=np.intp)
        cell = np.arange(len(mus))

        zero = np.zeros_like(_ALONG_EDGE)
        edges = np.array([[zero, _ALONG_EDGE], [_ALONG_EDGE, zero]]).transpose(0, 2, 1)
        inside, _ = self._survey(np.tile(_INTERIOR, (len(mus), 1, 1)))
        on_edge, gradient = self._survey(np.tile(edges, (len(mus), 1, 1, 1)))
        highest_edge = on_edge.max(axis=(1, 2))
        tie = TIE * estimator.generator.scale(highest_edge, mus)

        # Only the part of an edge that is as high as any can be the foot of a better summit.
        on_top = on_edge >= (highest_edge - 10 * tie)[:, None, None]
        rise = np.where(on_top, np.stack([gradient[:, 0, :, 0], gradient[:, 1, :, 1]], 1), -np.inf)
        edge, place = np.divmod(rise.reshape(len(mus), -1).argmax(axis=1), len(_ALONG_EDGE))
        foot, rising = edges[edge, place], rise[cell, edge, place] > 0
        starts = np.concatenate([foot[:, None], _INTERIOR[np.argsort(-inside)[:, :2]]], axis=1)
        starts[cell, 0, edge] = _NUDGE
        owner = np.repeat(cell, 3)
        tops = self._ascend(owner, starts.reshape(-1, 2)).reshape(-1, 3, 2)

        heights, _ = self._survey(tops)
        top = heights.argmax(axis=1)
        # A rise off the edge wins however slight the gain, as the slope is the better known.
        wins = heights[cell, top] > highest_edge + np.where(rising, -tie, tie)
        self.sigma = np.where(wins[:, None], tops[cell, top], foot)
        self.rate = np.maximum(heights[cell, top], highest_edge)

        probes = np.tile(self.sigma[:, None, None], (1, 2, 4, 1))
        probes[:, 0, :, 0] = probes[:, 1, :, 1] = np.linspace(0, 1, 4)
        free = (self._survey(probes)[0] >= (self.rate - 3 * tie)[:, None, None]).all(axis=2)
        # Beside an edge every value nearly serves, but one is still the best.
        free &= ~(wins & rising & self.sigma.all(axis=1))[:, None] | (self.sigma[:, ::-1] > 0.01)
        free[free.all(axis=1) & (np.ptp(inside, axis=1) > 3 * tie), 1] = False
        self.sigma[free] = np.nan

    def _at(self, owner: Integers, sigma: Floats) -> Estimates:
        where = points(sigma[:, 0], sigma[:, 1], self.mus[owner], self.epsilon)
        return self.estimator.estimate(where, self.guess[owner], self.lowest[owner], 1e-5)

    def _survey(self, sigma: Floats) -> tuple[Floats, Floats]:
        """W and its gradient at sigma[μ, ..., phenotype], kept for the error check."""
        owner = np.repeat(np.arange(len(sigma)), sigma[0].size // 2)
        found = self._at(owner, sigma.reshape(-1, 2))
        self.tried.append(found)
        self.owners = np.concatenate([self.owners, owner])
        return found.rate.reshape(sigma.shape[:-1]), found.gradient.reshape(sigma.shape)

    def _ascend(self, owner: Integers, sigma: Floats) -> Floats:
        active = np.arange(len(owner))
        for _ in range(30):
            if not active.size:
                break
            here, count = sigma[active], len(active)
            nudges = np.where(here > 0.5, -_NUDGE, _NUDGE)
            probes = here[:, None] + np.array([[0, 0], [1, 0], [0, 1]]) * nudges[:, None]
            found = self._at(np.repeat(owner[active], 3), probes.reshape(-1, 2))
            height, gradients = found.rate[::3], found.gradient.reshape(count, 3, 2)
            step = _newton_step(
                here, gradients[:, 0], (gradients[:, 1:] - gradients[:, :1]) / nudges[..., None]
            )

            ahead = np.clip(here[:, None] + _STEP_LENGTHS[:, None] * step[:, None], 0, 1)
            heights = self._at(
                np.repeat(owner[active], len(_STEP_LENGTHS)), ahead.reshape(-1, 2)
            ).rate
            heights = heights.reshape(count, -1)
            best = ahead[np.arange(count), heights.argmax(axis=1)]
            gained = heights.max(axis=1) - height > 1e-11 * np.abs(height)
            sigma[active[gained]] = best[gained]
            active = active[gained & (np.abs(best - here).max(axis=1) > 1e-5)]
        return sigma


def _newton_step(sigma: Floats, gradient: Floats, hessian: Floats) -> Floats:
    """Uphill even where W is not concave, and along a bound that the gradient presses on."""
    free = ~(((sigma == 0) & (gradient <= 0)) | ((sigma == 1) & (gradient >= 0)))
    gradient = gradient * free
    symmetric = (hessian + hessian.transpose(0, 2, 1)) / 2 * free[:, :, None] * free[:, None, :]
    curvature, axes = np.linalg.eigh(symmetric)
    along = np.einsum("pij,pi->pj", axes, gradient)
    along /= np.maximum(np.abs(curvature), 2 * np.abs(along)) + 1e-300  # at most half the square
    return np.asarray(np.einsum("pij,pj->pi", axes, along))
