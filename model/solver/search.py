"""One search for the global maximum of W(ρ), in many cells (μ, ε) at once.

W and its slope on a grid of ρ give a cubic on each interval. Every peak of those cubics that
could be the highest is polished, and the peaks then compete with the two pure strategies.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..parameters import Floats
from . import hermite
from .estimates import Estimates, Estimator
from .generator import SIGMA_B, rho_points
from .lattice import Integers

TIE = 3e-7  # of scale: strategies this close are equally good
# TIED: separate strategies are best. FLAT: all of them are.
PURE_B, MIXED, PURE_A, TIED, FLAT, DIES_OUT = range(6)

# Closer near the ends, where a rare phenotype makes W bend sharply.
GRID = np.array([0, 0.02, 0.1, 0.22, 0.36, 0.5, 0.64, 0.78, 0.9, 0.98, 1])
_WIDTHS = np.diff(GRID)


@dataclass
class Cells:
    """Arrays with one row for each cell: the question, and the answer so far."""

    mu: Floats
    epsilon: Floats
    lowest: Floats  # the least λ at which the renewal equation may be used
    pure: Floats  # [cell, end]: W at ρ = 0 and 1, never under `lowest`
    profile: Floats  # [cell, node]: W on the grid, roughly; a guess until the cell is searched
    deficit: Floats  # [cell, interval]: how far it stays behind the best; searched if 0
    climb: Floats  # [cell, end]: the slope from each end inward, where it was needed
    rho: Floats  # the smallest best ρ
    last_rho: Floats  # the largest
    rate: Floats
    phase: Integers

    def __len__(self) -> int:
        return len(self.mu)

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def __getitem__(self, which: Integers | NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    def __setitem__(self, which: Integers, other: Self) -> None:
        for field in fields(self):
            getattr(self, field.name)[which] = getattr(other, field.name)


def overlapping(low: Floats, high: Floats) -> NDArray[np.bool_]:
    """[cell, interval]: whether the interval comes near the stretch of ρ from low to high."""
    return np.asarray((low[:, None] <= GRID[1:] + 0.01) & (high[:, None] >= GRID[:-1] - 0.01))


class Search:
    """Fills in the answers of `cells`, and remembers every point that it tried."""

    def __init__(self, estimator: Estimator, cells: Cells) -> None:
        self.estimator, self.cells = estimator, cells
        self._level = cells.pure.max(axis=1)
        self._tried: list[tuple[Integers, Estimates]] = []

        searched = cells.deficit == 0
        needed = np.pad(searched, ((0, 0), (0, 1))) | np.pad(searched, ((0, 0), (1, 0)))
        owner, node = np.nonzero(needed)
        # (ρ, W, slope) at each node. A node that is not needed counts as hopeless.
        self._grid = grid = np.zeros((3, *needed.shape))
        grid[0], grid[1] = GRID, -np.inf
        self._exact = exact = cells.pure > np.maximum(cells.lowest, 0)[:, None]
        cells.profile[:, [0, -1]] = np.where(exact, cells.pure, cells.profile[:, [0, -1]])
        grid[:, owner, node] = self._nodes(owner, GRID[node], cells.profile[owner, node], 1e-3)
        cells.profile[owner, node] = grid[1, owner, node]
        cells.climb = grid[2][:, [0, -1]] * [1, -1]

        # W must not still be rising where the best node meets a stretch that was skipped.
        cell, top = np.arange(len(cells)), grid[1].argmax(axis=1)
        uphill = np.pad(~searched, ((0, 0), (1, 1)))[cell, top + (grid[2, cell, top] > 0)]
        self.skipped_too_much = uphill & (grid[1, cell, top] > self._level)

        ends = np.where(exact, cells.pure, grid[1][:, [0, -1]])
        with np.errstate(invalid="ignore"):
            heights, owner, peaks = self._peaks(searched)
            self._choose(ends, owner, peaks)
            self._note_deficits(searched, heights)

    def trail(self) -> tuple[Integers, Estimates]:
        """Every point tried, and the cell that it belongs to."""
        owners, parts = zip(*self._tried, strict=True)
        return np.concatenate(owners), Estimates.joined(*parts)

    def allowed_errors(self, owner: Integers, tried: Estimates, tolerance: Floats) -> Floats:
        """How wrong each point of the trail may be, if each cell's W* may err by `tolerance`."""
        cells = self.cells
        best = np.maximum(cells.rate, self._level)
        scale = self.estimator.generator.scale(best, cells.mu)
        # A peak must be placed, so the flatter W is, or the closer its rival, the less is allowed.
        lead = np.minimum(1e-3 * np.ptp(cells.profile, axis=1), 0.05 * (best - self._runner_up))
        at_best = np.maximum(np.minimum(lead, tolerance), 1.5 * TIE * scale)
        # A strategy that is behind needs only enough accuracy to stay behind.
        behind = best[owner] - tried.rate
        # The chain gives a growing pure strategy exactly, so there only the slope is in doubt.
        for end, inner in (0, 1), (-1, -2):
            at_end = (tried.points[:, SIGMA_B] == GRID[end]) & self._exact[owner, end]
            beside = (best - cells.profile[:, inner])[owner]
            behind[at_end] = np.maximum(behind, 0.3 * beside)[at_end]
        return np.asarray(np.maximum(at_best[owner], 0.03 * behind))

    def _nodes(self, owner: Integers, rho: Floats, guess: Floats, last_step: float) -> Floats:
        where = rho_points(rho, self.cells.mu[owner], self.cells.epsilon[owner])
        found = self.estimator.estimate(where, guess, self._level[owner], last_step)
        self._tried.append((owner, found))
        return np.array([rho, found.rate, found.slope])

    def _peaks(self, searched: NDArray[np.bool_]) -> tuple[Floats, Integers, Floats]:
        """The most that each interval might reach; and the polished peaks, with their cells."""
        grid = self._grid
        left, right = grid[:, :, :-1], grid[:, :, 1:]
        rho = np.where(searched, hermite.peak(left, right), np.nan)
        doubt = (np.abs(left[2]) + np.abs(right[2])) * _WIDTHS / 8
        hope = hermite.interpolate(left, right, rho)[0] + doubt
        heights = np.fmax(hope, np.maximum(left[1], right[1]))
        owner, interval = np.nonzero(hope >= np.maximum(grid[1].max(axis=1), self._level)[:, None])
        left, right = left[:, owner, interval], right[:, owner, interval]

        peaks = np.where(left[1] > right[1], left, right)
        active, rho = np.arange(len(owner)), rho[owner, interval]
        for _ in range(12):
            if not active.size:
                break
            guess, _ = hermite.interpolate(left[:, active], right[:, active], rho)
            peaks[:, active] = node = self._nodes(owner[active], rho, guess, 1e-4)
            rising = node[2] > 0
            left[:, active[rising]], right[:, active[~rising]] = node[:, rising], node[:, ~rising]
            ahead = hermite.peak(left[:, active], right[:, active])
            step = np.abs(ahead - rho)
            peaks[0, active] = np.where(step <= 3e-4, ahead, rho)  # the last step comes free
            tie = TIE * self.estimator.generator.scale(node[1], self.cells.mu[owner[active]])
            moving = (step > 3e-4) | (step * np.abs(node[2]) > tie / 3)
            active, rho = active[moving], ahead[moving]
        return heights, owner, peaks

    def _choose(self, ends: Floats, owner: Integers, peaks: Floats) -> None:
        grid, cells, count = self._grid, self.cells, len(ends)
        cell, top = np.arange(count), grid[1].argmax(axis=1)
        tie = TIE * self.estimator.generator.scale(
            np.maximum(grid[1].max(axis=1), self._level), cells.mu
        )

        # An end loses to a peak that it climbs toward, however slight the gain: this places a
        # continuous boundary by the sign of the slope, which is far better known than the gain.
        contenders = ends.copy()
        for end in 0, -1:
            near = (np.abs(peaks[0] - GRID[end]) < 0.02) & (cells.climb[owner, end] > 0)
            near &= peaks[1] > grid[1, owner, end] - tie[owner]
            contenders[owner[near], end] = -np.inf
        # The best grid point stands in if no peak came of it.
        highest = contenders.max(axis=1)
        np.maximum.at(highest, owner, peaks[1])
        inner = (top > 0) & (top < len(GRID) - 1) & (grid[1, cell, top] > highest + tie)

        owner = np.concatenate([cell, cell, owner, cell[inner]])
        rho = np.concatenate([np.zeros(count), np.ones(count), peaks[0], GRID[top[inner]]])
        rate = np.concatenate([*contenders.T, peaks[1], grid[1, cell, top][inner]])
        np.maximum.at(highest, owner, rate)
        best = rate >= (highest - tie)[owner]
        first, last = np.ones(count), np.zeros(count)
        np.minimum.at(first, owner[best], rho[best])
        np.maximum.at(last, owner[best], rho[best])

        self._runner_up, apart = self._level.copy(), np.abs(rho - first[owner]) > 0.02
        np.maximum.at(self._runner_up, owner[apart], rate[apart])

        flat = np.ptp(grid[1], axis=1) <= tie
        cells.rho, cells.last_rho = np.where(flat, 0.0, first), np.where(flat, 1.0, last)
        cells.rate = np.maximum(highest, ends.max(axis=1))
        cells.phase = np.select(
            [flat, last - first > 0.05, first == 0, first == 1], [FLAT, TIED, PURE_B, PURE_A], MIXED
        )

    def _note_deficits(self, searched: NDArray[np.bool_], heights: Floats) -> None:
        cells, grid = self.cells, self._grid
        best = np.maximum(cells.rate, self._level)
        deficit = best[:, None] - heights
        # Beside a winning end, what counts is how steeply W falls away from it.
        for end, inward, phase in (0, 1, PURE_B), (-1, -1, PURE_A):
            fall = np.minimum(-cells.climb[:, end] * _WIDTHS[end], best - grid[1, :, end + inward])
            deficit[:, end] = np.where(cells.phase == phase, fall, deficit[:, end])
        deficit[overlapping(cells.rho, cells.rho) & (cells.phase == MIXED)[:, None]] = 0
        deficit /= self.estimator.generator.scale(best, cells.mu)[:, None]
        cells.deficit = np.where(searched, np.where(deficit > 10 * TIE, deficit, 0), cells.deficit)
