"""Where the best strategy changes kind: bisection between neighbouring cells that differ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from ..parameters import Floats
from . import renewal
from .chain import pure_rates
from .lattice import Integers
from .optimum import Optimiser
from .search import DIES_OUT, FLAT, MIXED, PURE_A, PURE_B, TIED, Cells

CONTINUOUS, JUMP, EXTINCTION = range(3)


def regions(cells: Cells) -> Integers:
    """The phases, with a tie between separate strategies counted as its smallest ρ."""
    return np.where(cells.phase == TIED, np.where(cells.rho == 0, PURE_B, MIXED), cells.phase)


@dataclass(frozen=True)
class Crossings:
    """Pairs of cells that lie just either side of a boundary."""

    before: Cells
    after: Cells
    origin: Integers  # which of the starting pairs each came from

    @property
    def mu(self) -> Floats:
        return np.sqrt(self.before.mu * self.after.mu)

    @property
    def epsilon(self) -> Floats:
        return (self.before.epsilon + self.after.epsilon) / 2

    @property
    def kind(self) -> Integers:
        """A boundary is continuous when the pure strategy loses by ceasing to be a local peak."""
        smooth = np.zeros(len(self.origin), dtype=bool)
        for pure, mixed in (self.before, self.after), (self.after, self.before):
            for end, phase in (0, PURE_B), (1, PURE_A):
                sides = (regions(pure) == phase) & (regions(mixed) == MIXED)
                smooth |= sides & (mixed.climb[:, end] > 0)
        dying = (self.before.phase == DIES_OUT) | (self.after.phase == DIES_OUT)
        return np.select([dying, smooth], [EXTINCTION, CONTINUOUS], JUMP)


def _differ(one: Cells, other: Cells) -> NDArray[np.bool_]:
    changed = (regions(one) != regions(other)) | (np.abs(one.rho - other.rho) > 0.15)
    return np.asarray(changed & (one.phase != FLAT) & (other.phase != FLAT))


def bisect(optimiser: Optimiser, one: Cells, other: Cells, steps: int) -> Crossings:
    origin = np.arange(len(one))
    for step in range(steps + 1):
        keep = _differ(one, other)
        one, other, origin = one[keep], other[keep], origin[keep]
        if step == steps or not origin.size:
            break
        middle = optimiser.halfway(one, other)
        one, other = Cells.joined(one, middle), Cells.joined(middle, other)
        origin = np.tile(origin, 2)
    order = np.lexsort((one.epsilon, one.mu, origin))
    return Crossings(one[order], other[order], origin[order])


def along(optimiser: Optimiser, line: Cells) -> Crossings:
    """The boundaries that a line of cells crosses, to a hundred-thousandth of its spacing."""
    one, other = line[np.arange(len(line) - 1)], line[np.arange(1, len(line))]
    rough = bisect(optimiser, one, other, 7)
    optimiser.sharpen(rough.before)
    jumps = rough.kind == JUMP
    optimiser.sharpen(rough.after[jumps])
    # A boundary may lie within rounding of a cell, so the search starts again from the line.
    return bisect(optimiser, one, other, 16)


def triple_points(optimiser: Optimiser, mus: Floats, epsilons: Floats) -> Floats:
    """Rows (μ, ε): where, along the line on which both pure strategies tie, a mix stops winning."""
    mu, epsilon = (axis.ravel() for axis in np.meshgrid(mus, epsilons))
    lowest = renewal.lowest(optimiser.generator, mu, optimiser.survival)
    lead = np.diff(pure_rates(optimiser.generator, mu, epsilon, lowest)).reshape(-1, len(mus))
    found = []
    for left in range(len(mus) - 1):
        # The rows between which the pure strategies change places, in both columns.
        signs = np.sign(lead[:, left : left + 2])
        agreed = np.flatnonzero(np.abs(signs.sum(axis=1)) == 2)
        for flip in np.flatnonzero(np.diff(signs[agreed, 0])):
            found.append((*mus[left : left + 2], *epsilons[agreed[flip : flip + 2]]))
    if not found:
        return np.empty((0, 2))
    spans = np.array(found)
    _, wins = _mix_wins_at_tie(optimiser, spans[:, :2].ravel(), np.repeat(spans[:, 2:], 2, axis=0))
    points = [_triple_point(optimiser, span) for span in spans[wins[0::2] != wins[1::2]]]
    return np.array([point for point in points if point]).reshape(-1, 2)


def _triple_point(optimiser: Optimiser, span: Floats) -> tuple[float, float] | None:
    rounds = 0
    low, high = span[:2]
    while high / low > 1 + 2e-5:
        mus = np.geomspace(low, high, 9)
        cells, wins = _mix_wins_at_tie(optimiser, mus, np.tile(span[2:], (9, 1)))
        flips = np.flatnonzero(np.diff(wins))
        if not flips.size:
            return None
        pair = cells[flips[0] + np.arange(2)]
        low, high = pair.mu
        rounds += 1
        if rounds == 2:
            # Near enough for one exact solve to settle the rest; widen, in case it moves the point.
            winner = pair[wins[flips[0] : flips[0] + 2]]
            winner.rho = np.where(winner.rho > 0, winner.rho, winner.last_rho)
            optimiser.sharpen(winner)
            low, high = low * (low / high) ** 3, high * (high / low) ** 3
    return float(np.sqrt(low * high)), float(pair.epsilon.mean())


def _mix_wins_at_tie(
    optimiser: Optimiser, mus: Floats, brackets: Floats
) -> tuple[Cells, NDArray[np.bool_]]:
    def lead(epsilon: Floats, mu: Floats, lowest: Floats) -> Floats:
        pure = pure_rates(optimiser.generator, mu, epsilon, lowest)
        return pure[:, 1] - pure[:, 0]

    lowest = renewal.lowest(optimiser.generator, mus, optimiser.survival)
    root = find_root(lead, tuple(brackets.T), args=(mus, lowest), tolerances={"xatol": 1e-10})
    cells = optimiser.scattered(mus, np.where(root.success, root.x, brackets[:, 0]))
    inside = [(rho > 0) & (rho < 1) for rho in (cells.rho, cells.last_rho)]
    return cells, inside[0] | inside[1]
