"""The global maximum of W(ρ), in many *cells* at once. A cell has a value for every other axis.

W and its slope at a few *nodes* of ρ give a cubic on each interval between them. Every peak of
those cubics that could be the highest is polished, and the peaks then compete with the two ends.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import Booleans, Floats, Integers
from . import hermite, renewal
from .exact import SolverError
from .kinds import Phase
from .rates import TIE, Solver
from .table import Table

# Closer near the ends, where a rare phenotype makes W bend sharply.
NODES = np.array([0, 0.06, 0.19, 0.34, 0.5, 0.66, 0.81, 0.94, 1])
ENDS = [0, -1]

EQUAL = 3e-9  # of scale: the ends are this exact, and B is taken to win if they are closer
_SEPARATE = 0.05  # in ρ: strategies that tie and lie further apart are two, and not one
_LAST_STEP = 1e-3  # in ρ; the cubic that takes it is good to about a tenth of that
_SURPRISE = 2
_LEAST_STEP = 1e-10
_CUBIC_POLISHES, _MOST_POLISHES = 8, 60  # after the first few, the bracket is halved
# A peak must be placed. So its error is capped at these shares of how much W varies with ρ, and
# of its lead over the nearest rival.
_OF_VARIATION, _OF_LEAD = 1e-3, 0.05


@dataclass
class Cells(Table):
    """A question and its answer. Rates are before catastrophes."""

    place: Floats  # [cell, axis after ρ]
    profile: Floats  # [cell, node]: W, roughly; a guess until the node is solved
    deficit: Floats  # [cell, interval]: how far it stays behind the best; searched if 0
    climb: Floats  # [cell, end]: the slope from each end inward, or NaN if it was not needed
    peak_rhos: Floats  # [cell, interval]: where a peak inside is, or NaN
    peaks: Floats  # and its height
    rate: Floats  # W*; rough where the species dies out
    top: Floats  # the best ρ, however slight its lead
    rho: Floats  # the smallest ρ that ties with it
    last_rho: Floats  # and the largest
    phase: Integers

    @classmethod
    def blank(cls, place: Floats) -> "Cells":
        def unknown(*columns: int) -> Floats:
            return np.full((len(place), *columns), np.nan)

        deficit, phase = np.zeros((len(place), len(NODES) - 1)), np.full(len(place), Phase.FLAT)
        profile, climb = unknown(len(NODES)), unknown(2)
        peak_rhos, peaks = np.full((2, *deficit.shape), np.nan)
        rate, top, rho, last_rho = unknown(4).T
        return cls(
            place, profile, deficit, climb, peak_rhos, peaks, rate, top, rho, last_rho, phase
        )

    def at(self, rho: Floats | float) -> Floats:
        """The cells' points at this ρ."""
        return np.column_stack([np.broadcast_to(rho, len(self)), self.place])

    @property
    def region(self) -> Integers:
        """The phase, with a tie between separate strategies given to the one that is ahead."""
        ahead = np.select([self.top == 0, self.top == 1], [Phase.PURE_B, Phase.PURE_A], Phase.MIXED)
        return np.where(np.isin(self.phase, [Phase.FLAT, Phase.DIES_OUT]), self.phase, ahead)


def overlapping(low: Floats, high: Floats) -> Booleans:
    """[cell, interval]: whether the interval comes near the stretch of ρ from low to high."""
    near = 0.01
    return np.asarray((low[:, None] <= NODES[1:] + near) & (high[:, None] >= NODES[:-1] - near))


def search(solver: Solver, cells: Cells, *, growing_only: bool) -> Cells:
    """If `growing_only`, a cell where no W exceeds the catastrophe rate is marked DIES_OUT."""
    generator, points = solver.generator, cells.at(0)
    if generator.fixed["capacity"] == 1 or not generator.value("mu", points).any():
        return _all_tied(cells, np.zeros(len(cells)))  # nobody is born, or nobody leaves
    survival = generator.value("catastrophe", points) if growing_only else np.zeros(len(cells))
    if solver.accuracy.rough:
        cells = replace(cells, deficit=np.zeros_like(cells.deficit))
    found = _search_above(solver, cells, survival)
    dying = np.flatnonzero(found.phase == Phase.DIES_OUT)
    if dying.size and not growing_only:
        found[dying] = _search_below_zero(solver, cells[dying])
    return found


def _all_tied(cells: Cells, rate: Floats) -> Cells:
    tied = Cells.blank(cells.place)
    tied.rate, tied.profile[:], tied.top[:], tied.rho[:], tied.last_rho[:] = (
        rate,
        rate[:, None],
        0,
        0,
        1,
    )
    return tied


def pure_rates(solver: Solver, cells: Cells) -> Floats:
    """[cell, end]: exact where positive, and otherwise rough."""
    points, guess = cells.at(0), cells.profile[:, ENDS].T
    lowest = renewal.lowest(solver.generator, points, np.zeros(len(cells)))
    guess = np.where(np.isnan(guess), solver.generator.ceiling(points) / 3, guess)
    pairs = zip(solver.chains, guess, strict=True)
    return np.column_stack([chain.rates(cells.place, each, lowest) for chain, each in pairs])


def _search_above(solver: Solver, cells: Cells, survival: Floats) -> Cells:
    ends = pure_rates(solver, cells)
    # As far as the neighbours misjudged the lead of one end, they may misjudge any deficit.
    both = np.array([ends, cells.profile[:, ENDS]]).clip(min=0)
    leads = np.diff(both)[..., 0] / solver.scale(both.max(axis=2), cells.at(0))
    trusted = cells.deficit > _SURPRISE * np.abs(leads[0] - leads[1])[:, None]
    cells = replace(cells, deficit=np.where(trusted, cells.deficit, 0))
    nodes, needed = _nodes_to_solve(cells)
    solver.largest = ends.max(initial=solver.largest)
    lowest = renewal.lowest(solver.generator, cells.at(0), np.zeros(len(cells)))
    nodes[1][:, ENDS] = ends
    for end, chain, rate in zip(ENDS, solver.chains, ends.T, strict=True):
        which = needed[:, end]
        nodes[2, which, end] = chain.slopes(cells.place[which], np.maximum(rate, lowest)[which])
    needed[:, ENDS] = False

    floor, ceiling = np.maximum(survival, lowest), solver.generator.ceiling(cells.at(0))
    needed[ceiling <= floor] = False
    same = solver.generator.is_indifferent(cells.at(0))
    needed[same], nodes[1, same], nodes[2, same] = False, ends[same, :1], 0
    level = np.maximum(ends.max(axis=1), floor)
    if solver.accuracy.rough:
        _sketch_inside(solver, cells, nodes, level)
        needed[:] = False
    guess = np.where(np.isnan(cells.profile), level[:, None], cells.profile)
    guess[:, ENDS] = ends
    found = _finish(solver, replace(cells, profile=guess), nodes, needed, level)
    dying = found.rate <= floor
    found.phase[dying] = Phase.DIES_OUT
    found.top[dying] = found.rho[dying] = found.last_rho[dying] = np.nan
    if (again := np.flatnonzero(_skipped_too_much(cells, nodes, level))).size:
        found[again] = _search_above(solver, Cells.blank(cells.place[again]), survival[again])
    return found


def _sketch_inside(solver: Solver, cells: Cells, nodes: Floats, level: Floats) -> None:
    """Fills in the inner nodes from cubics through the ends and, where it is sure, the middle."""
    ends = nodes[:, :, ENDS].copy()
    found = solver.rates(cells.at(0.5), guess=level, floor=level)
    straight = ends[1].mean(axis=1), np.diff(ends[1])[:, 0]
    rate, slope = np.where(np.isnan(found.rate), straight, [found.rate, found.gradient[:, 0]])
    # A steep climb from a losing end soon levels off, so a cubic would make a false hump of it.
    parabola = 2 * (rate[:, None] - ends[1]) / (0.5 - ends[0]) - slope[:, None]
    too_steep = (ends[1] < level[:, None]) & ((ends[2] - parabola) * [1, -1] > 0)
    ends[2] = np.where(too_steep, parabola, ends[2])
    middle = np.array([np.full_like(rate, 0.5), rate, slope])
    for node, rho in enumerate(NODES[1:-1], 1):
        nodes[1:, :, node] = hermite.interpolate(middle, ends[:, :, int(rho > 0.5)], rho)


def _search_below_zero(solver: Solver, cells: Cells) -> Cells:
    """Nearly every W takes an exact solve here, so an end is first given the chance to prove
    itself the best: it is, if no type of patch would gain by a birth of the other phenotype."""
    found, open_ = cells[np.arange(len(cells))], np.ones(len(cells), dtype=bool)
    guess, indifferent = np.nan_to_num(cells.profile), solver.generator.is_indifferent(cells.at(0))
    for i, end in enumerate((guess[:, -1] > guess[:, 0]).astype(int)):
        pair = solver.exactly(cells.at(end)[i], guess[i, -end])
        inward = 1 - 2 * end
        tie = TIE * solver.scale(np.array(pair.rate), cells.at(end)[i])
        if indifferent[i]:
            open_[i], found[np.array([i])] = (
                False,
                _all_tied(cells[np.array([i])], np.array([pair.rate])),
            )
        elif (inward * pair.slope_bounds).max() < tie < -inward * pair.gradient[0] * NODES[1]:
            open_[i], found.deficit[i], found.phase[i] = False, 0, (Phase.PURE_B, Phase.PURE_A)[end]
            found.top[i] = found.rho[i] = found.last_rho[i] = end
            found.profile[i], found.rate[i] = (
                pair.rate + pair.gradient[0] * (NODES - end),
                pair.rate,
            )
    if open_.any():
        cells = replace(cells, profile=guess)[open_]
        nodes, needed = _nodes_to_solve(cells)
        needed[np.arange(len(cells)), cells.profile.argmax(axis=1)] = True
        level = np.full(len(cells), -np.inf)
        rest = _finish(solver, cells, nodes, needed, level)
        if (again := np.flatnonzero(_skipped_too_much(cells, nodes, level))).size:
            rest[again] = _search_below_zero(solver, Cells.blank(cells.place[again]))
        found[open_] = rest
    return found


def _nodes_to_solve(cells: Cells) -> tuple[Floats, Booleans]:
    """Blank nodes, as [ρ or W or slope, cell, node], and those beside an interval to search."""
    nodes = np.full((3, *cells.profile.shape), np.nan)
    nodes[0], nodes[1] = NODES, -np.inf
    searched = np.pad(cells.deficit == 0, ((0, 0), (1, 1)))
    return nodes, searched[:, :-1] | searched[:, 1:]


def _skipped_too_much(cells: Cells, nodes: Floats, level: Floats) -> Booleans:
    """W must not still be rising where the best node meets an interval that was skipped."""
    cell, best = np.arange(len(cells)), nodes[1].argmax(axis=1)
    _, rate, slope = nodes[:, cell, best]
    skipped = np.pad(cells.deficit > 0, ((0, 0), (1, 1)))[cell, best + (slope > 0)]
    return np.asarray(skipped & np.isfinite(slope) & (rate > level))


def _finish(solver: Solver, cells: Cells, nodes: Floats, needed: Booleans, level: Floats) -> Cells:
    """Solves the needed nodes, polishes the peaks that could rise above `level`, and chooses."""
    # The likeliest node goes first, since the others need then only be shown to be behind it.
    likeliest = np.where(needed, cells.profile - 1e-300 * np.abs(NODES - 0.5), -np.inf).argmax(
        axis=1
    )
    first = needed & (np.arange(len(NODES)) == likeliest[:, None])
    first &= (cells.profile > level[:, None]) | (nodes[1][:, ENDS].max(axis=1) < level)[:, None]
    variation = _OF_VARIATION * np.ptp(cells.profile, axis=1)
    for batch in first, needed & ~first:
        owner, node = np.nonzero(batch)
        bar = np.maximum(level, nodes[1].max(axis=1))[owner]
        points, guess = cells[owner].at(NODES[node]), cells.profile[owner, node]
        found = solver.rates(points, guess=guess, floor=bar, cap=variation[owner])
        nodes[1:, owner, node] = found.rate, found.gradient[:, 0]
    cells = replace(cells, profile=np.where(np.isinf(nodes[1]), cells.profile, nodes[1]))

    left, right = nodes[:, :, :-1], nodes[:, :, 1:]
    with np.errstate(invalid="ignore"):
        rho = np.where(cells.deficit == 0, hermite.peak(left, right), np.nan)
        heights = hermite.interpolate(left, right, rho)[0]
    hope = heights + (np.abs(left[2]) + np.abs(right[2])) * np.diff(NODES) / 8
    owner, interval = np.nonzero(hope >= np.maximum(level, nodes[1].max(axis=1))[:, None])
    # The rivals of a peak are the other peaks, and an end that W does not climb away from.
    climb = nodes[2][:, ENDS] * [1, -1]
    rivals = np.column_stack([heights, np.where(climb > 0, np.nan, nodes[1][:, ENDS])])[owner]
    rivals[np.arange(len(owner)), interval] = np.nan
    lead = np.fmin.reduce(np.abs(rivals - heights[owner, interval, None]), axis=1, initial=np.inf)
    cap = np.minimum(_OF_VARIATION * np.ptp(cells.profile, axis=1)[owner], _OF_LEAD * lead)
    brackets = left[:, owner, interval], right[:, owner, interval]
    peaks = _polish(solver, cells[owner], *brackets, floor=level[owner], cap=cap)
    rho[owner, interval], heights[owner, interval] = peaks
    polished = np.full_like(heights, -np.inf)
    polished[owner, interval] = peaks[1]

    cells = replace(cells, climb=climb, peak_rhos=rho, peaks=heights)
    cells = _choose(solver, cells, nodes[1], polished)
    reach = np.fmax(hope, np.maximum(left[1], right[1]))
    return replace(cells, deficit=_deficits(solver, cells, reach, np.maximum(cells.rate, level)))


def _polish(
    solver: Solver, cells: Cells, left: Floats, right: Floats, *, floor: Floats, cap: Floats
) -> Floats:
    """(ρ, W) of the peak between each pair of nodes, by cubics on a bracket that shrinks."""
    peaks, active = np.empty((2, len(cells))), np.arange(len(cells))
    rho = hermite.peak(left, right)
    guess = hermite.interpolate(left, right, rho)[0]
    if solver.accuracy.rough:
        return np.array([rho, guess])
    for polishes in range(_MOST_POLISHES):
        if not active.size:
            return peaks
        points = cells[active].at(rho)
        found = solver.rates(points, guess=guess, floor=floor[active], cap=cap[active])
        node = np.array([rho, found.rate, found.gradient[:, 0]])
        left, right = np.where(node[2] > 0, [node, right], [left, node])
        with np.errstate(invalid="ignore", divide="ignore"):
            ahead = hermite.peak(left, right)
            guess = hermite.interpolate(left, right, ahead)[0]
        step, slight = np.abs(ahead - rho), solver.accuracy.finest * solver.scale(node[1], points)
        # The cubic's last step comes free, unless a wild slope at its far end has bent it.
        modest = np.abs(guess - node[1]) <= slight
        peaks[:, active] = np.where(modest, [ahead, guess], node[:2])
        moving = (step > _LAST_STEP) | ((step > _LEAST_STEP) & ~modest)
        if polishes >= _CUBIC_POLISHES:
            ahead = (left[0] + right[0]) / 2
        active, rho, guess = active[moving], ahead[moving], guess[moving]
        left, right = left[:, moving], right[:, moving]
    raise SolverError(f"A peak of W did not settle at {solver.generator.values(points[0])}")


def _choose(solver: Solver, cells: Cells, at_nodes: Floats, height: Floats) -> Cells:
    """Among the nodes and the peaks, which are [cell, interval]."""
    best = np.maximum(at_nodes.max(axis=1), height.max(axis=1))
    scale = solver.scale(best, cells.at(0))[:, None]
    tie, rates = TIE * scale, at_nodes.copy()
    # An inner node only stands in, if no peak came of it.
    rates[:, 1:-1] = np.where(
        rates[:, 1:-1] > best[:, None] - EQUAL * scale, rates[:, 1:-1], -np.inf
    )
    rates[
        np.maximum(height.max(axis=1), rates[:, ENDS].max(axis=1)) > best - tie[:, 0], 1:-1
    ] = -np.inf
    # An end loses to the peak that it climbs toward, however slight the gain. That places a
    # continuous boundary by the sign of the slope, which is far better known than the gain.
    ends = rates[:, ENDS]
    beaten = (cells.climb > EQUAL * scale) & np.isfinite(height[:, ENDS])
    beaten &= (ends > 0) | (height[:, ENDS] > ends - tie)  # only a growing end's slope is exact
    height[:, ENDS] = np.where(beaten, np.maximum(height[:, ENDS], ends), height[:, ENDS])
    rates[:, ENDS] = np.where(beaten, -np.inf, ends)

    rhos, rates = (
        np.hstack([np.broadcast_to(NODES, rates.shape), cells.peak_rhos]),
        np.hstack([rates, height]),
    )
    tied = rates >= best[:, None] - tie
    first, last = np.where(tied, rhos, 1).min(axis=1), np.where(tied, rhos, 0).max(axis=1)
    favour = EQUAL * scale * (rhos == 0)
    favour[:, [len(NODES), -1]] += 2 * EQUAL * scale * beaten
    top = rhos[np.arange(len(rhos)), (rates + favour).argmax(axis=1)]
    flat, separate = best - at_nodes.min(axis=1) <= tie[:, 0], last - first > _SEPARATE
    first = np.select([flat, separate], [0, first], top)
    last = np.select([flat, separate], [1, last], top)
    kinds = [Phase.FLAT, Phase.TIED, Phase.PURE_B, Phase.PURE_A]
    phase = np.select([flat, separate, top == 0, top == 1], kinds, Phase.MIXED)
    return replace(cells, rate=best, top=top, rho=first, last_rho=last, phase=phase)


def _deficits(solver: Solver, cells: Cells, reach: Floats, best: Floats) -> Floats:
    """As shares of scale. `reach` is the most that W might be in each interval."""
    deficit = best[:, None] - reach
    # Beside a winning end, what counts is how steeply W falls away from it.
    for end, inner, phase in (0, 1, Phase.PURE_B), (-1, -2, Phase.PURE_A):
        fall = np.minimum(-cells.climb[:, end] * NODES[1], best - cells.profile[:, inner])
        wins = (cells.phase == phase) & (cells.rate == best)
        deficit[:, end] = np.where(wins, fall, deficit[:, end])
    deficit[overlapping(cells.rho, cells.rho) & (cells.phase == Phase.MIXED)[:, None]] = 0
    deficit /= solver.scale(best, cells.at(0))[:, None]
    return np.where(cells.deficit == 0, np.where(deficit > 10 * TIE, deficit, 0), cells.deficit)
