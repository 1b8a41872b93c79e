"""From W and its slope at the nodes, to the best ρ.

Each interval gets a Hermite cubic. Every peak of those that could be the highest is polished, and
the peaks then compete with the two ends. `nodes` is always [ρ or W or slope, cell, node].
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..parameters import Floats
from . import hermite
from .cells import ENDS, INNER, NODES, Cells
from .exact import SolverError
from .kinds import Phase
from .rates import TIE, Solver

CLEAR = 1e-5  # of scale, which is what is promised of W*
EQUAL = 3e-9  # of scale: the ends are this exact, and B is taken to win if they are closer
# A peak must be placed. So its error is capped at these shares of how much W varies with ρ, and
# of its lead over the nearest rival.
OF_VARIATION, _OF_LEAD = 1e-3, 0.05
_SEPARATE = 0.05  # in ρ: strategies that tie and lie further apart are two, and not one
_LAST_STEP, _LEAST_STEP = 1e-3, 1e-10  # in ρ; the last is good to about a tenth of its length
_CUBIC_POLISHES, _MOST_POLISHES = 8, 60  # after the first few, the bracket is halved


def best_of(solver: Solver, cells: Cells, nodes: Floats, level: Floats) -> Cells:
    """Peaks that cannot rise above `level` are left rough."""
    left, right, rates = nodes[:, :, :-1], nodes[:, :, 1:], nodes[1]
    rho, height = np.where(cells.deficit == 0, hermite.peak(left, right), np.nan)
    hope = height + (np.abs(left[2]) + np.abs(right[2])) * np.diff(NODES) / 8
    hopeful = hope >= np.maximum(level, rates.max(axis=1))[:, None]
    profile, climb = np.where(np.isinf(rates), cells.profile, rates), nodes[2][:, ENDS] * [1, -1]
    cells = replace(cells, profile=profile, climb=climb, peak_rhos=rho, peaks=height)
    if not solver.accuracy.rough:
        cells = _with_peaks_placed(solver, cells, nodes, hopeful, level)
    cells = _chosen(solver, cells, rates, np.where(hopeful, cells.peaks, -np.inf))
    reach = np.fmax(hope, np.maximum(left[1], right[1]))
    return replace(cells, deficit=_deficits(solver, cells, reach, np.maximum(cells.rate, level)))


def _with_peaks_placed(
    solver: Solver, cells: Cells, nodes: Floats, hopeful: NDArray[np.bool_], level: Floats
) -> Cells:
    """Polishes each hopeful peak to the digits that tell it from its rivals."""
    left, right, ends = nodes[:, :, :-1], nodes[:, :, 1:], nodes[1][:, ENDS]
    # The rivals of a peak are the other peaks, an end that W does not climb away from, and a level
    # that is above both ends.
    floor = np.where(level > ends.max(axis=1), level, np.nan)
    rivals = np.column_stack([np.where(cells.climb > 0, np.nan, ends), floor])
    most = OF_VARIATION * np.ptp(cells.profile, axis=1)
    rho, height = cells.peak_rhos.copy(), cells.peaks.copy()
    polished_to = np.full(height.shape, np.inf)
    # A polished peak may prove closer to a rival than its cubic was, and then needs more digits.
    while True:
        cap = np.minimum(most[:, None], _OF_LEAD * _leads(height, rivals))
        allowed = solver.allowed(height, cells.at(0)[:, None], cap)
        due = hopeful & (2 * allowed < polished_to)
        if not due.any():
            return replace(cells, peak_rhos=rho, peaks=height)
        owner, polished_to[due] = np.nonzero(due)[0], allowed[due]
        rho[due], height[due] = _polished(
            solver, cells[owner], left[:, due], right[:, due], floor=level[owner], cap=cap[due]
        )


def _leads(peaks: Floats, rivals: Floats) -> Floats:
    """[cell, interval]: how far each peak's height is from the nearest other, or from a rival."""
    gaps = np.abs(peaks[..., None] - np.hstack([peaks, rivals])[:, None])
    own = np.arange(peaks.shape[1])
    gaps[:, own, own] = np.nan
    return np.asarray(np.fmin.reduce(gaps, axis=2, initial=np.inf))


def _polished(
    solver: Solver, cells: Cells, left: Floats, right: Floats, *, floor: Floats, cap: Floats
) -> Floats:
    """(ρ, W) of the peak between each pair of nodes, by cubics on a bracket that shrinks."""
    peaks, active = np.empty((2, len(cells))), np.arange(len(cells))
    rho, guess = hermite.peak(left, right)
    for polishes in range(_MOST_POLISHES):
        if not active.size:
            return peaks
        points = cells[active].at(rho)
        found = solver.rates(points, guess=guess, floor=floor[active], cap=cap[active])
        node = np.array([rho, found.rate, found.gradient[:, 0]])
        left, right = np.where(node[2] > 0, [node, right], [left, node])
        ahead, guess = hermite.peak(left, right)
        # The cubic's last step comes free, unless a wild slope at its far end has bent it.
        modest = np.abs(guess - node[1]) <= solver.accuracy.finest * solver.scale(node[1], points)
        peaks[:, active] = np.where(modest, [ahead, guess], node[:2])
        moving = np.abs(ahead - rho) > np.where(modest, _LAST_STEP, _LEAST_STEP)
        if polishes >= _CUBIC_POLISHES:
            ahead = (left[0] + right[0]) / 2
        active, rho, guess = active[moving], ahead[moving], guess[moving]
        left, right = left[:, moving], right[:, moving]
    raise SolverError(f"A peak of W did not settle at {solver.generator.values(points[0])}")


def _chosen(solver: Solver, cells: Cells, at_nodes: Floats, peaks: Floats) -> Cells:
    """The candidates are the ends, the peaks, and the best inner node if no peak came of it."""
    cell, ends, inner = np.arange(len(cells)), at_nodes[:, ENDS], at_nodes[:, INNER]
    scale = solver.scale(np.hstack([at_nodes, peaks]).max(axis=1), cells.at(0))[:, None]
    # A node has fewer digits than the peak beside it, and may seem a little higher.
    nearby = np.maximum(peaks[:, :-1], peaks[:, 1:])
    inner = np.where(inner < nearby + CLEAR * scale, np.minimum(inner, nearby), inner)
    best = np.hstack([ends, inner, peaks]).max(axis=1)
    tied = best[:, None] - TIE * scale
    stand_in = np.where((np.hstack([ends, peaks]) >= tied).any(axis=1), -np.inf, best)
    # An end loses to the peak that it climbs toward, however slight the gain. That places a
    # continuous boundary by the sign of the slope, which is far better known than the gain.
    beside = peaks[:, ENDS]
    beaten = (cells.climb > EQUAL * scale) & np.isfinite(beside)
    beaten &= (ends > 0) | (beside > ends - TIE * scale)  # only a growing end's slope is exact
    peaks[:, ENDS] = np.where(beaten, np.maximum(beside, ends) + 2 * EQUAL * scale, beside)
    ends = np.where(beaten, -np.inf, ends + EQUAL * scale * [1, 0])

    rates = np.column_stack([ends, peaks, stand_in])
    ends_rho, node_rho = np.broadcast_to([0, 1], ends.shape), NODES[INNER][inner.argmax(axis=1)]
    rhos = np.column_stack([ends_rho, cells.peak_rhos, node_rho])
    top = rhos[cell, rates.argmax(axis=1)]
    first = np.where(rates >= tied, rhos, 1).min(axis=1)
    last = np.where(rates >= tied, rhos, 0).max(axis=1)
    flat, separate = (at_nodes >= tied).all(axis=1), last - first > _SEPARATE
    kinds = [Phase.FLAT, Phase.TIED, Phase.PURE_B, Phase.PURE_A]
    return replace(
        cells,
        rate=best,
        top=top,
        rho=np.select([flat, separate], [0, first], top),
        last_rho=np.select([flat, separate], [1, last], top),
        phase=np.select([flat, separate, top == 0, top == 1], kinds, Phase.MIXED),
    )


def _deficits(solver: Solver, cells: Cells, reach: Floats, best: Floats) -> Floats:
    """As shares of scale. `reach` is the most that W might be in each interval."""
    deficit = best[:, None] - reach
    # Beside a winning end, what counts is how steeply W falls away from it.
    for end, inner, phase in (0, 1, Phase.PURE_B), (-1, -2, Phase.PURE_A):
        fall = np.minimum(-cells.climb[:, end] * NODES[1], best - cells.profile[:, inner])
        wins = (cells.phase == phase) & (cells.rate == best)
        deficit[:, end] = np.where(wins, fall, deficit[:, end])
    deficit /= solver.scale(best, cells.at(0))[:, None]
    return np.where(cells.deficit == 0, np.where(deficit > 10 * TIE, deficit, 0), cells.deficit)
