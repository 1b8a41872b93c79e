"""The global maximum of W(ρ), in many cells at once: first the ends, then the nodes that matter."""

from dataclasses import replace

import numpy as np

from ..parameters import Booleans, Floats
from ..progress import checkpoint
from . import exact, hermite, renewal
from .cells import ENDS, INNER, NODES, Cells
from .generator import NO_AXES, Generator
from .kinds import Phase
from .lattice import Edge
from .peaks import CLEAR, OF_VARIATION, best_of
from .rates import TIE, Solver

_IN_THE_RUNNING = 0.9  # of the best W so far; a rough search takes no slope at an end under it
_SURPRISE = 2  # the neighbours may misjudge a deficit by this many times the lead of one end


def search(solver: Solver, cells: Cells, *, growing_only: bool) -> Cells:
    """If `growing_only`, a cell where no W exceeds the catastrophe rate is marked DIES_OUT."""
    generator, points, zeros = solver.generator, cells.at(0), np.zeros(len(cells))
    if generator.fixed["capacity"] == 1 or not generator.value("mu", points).any():
        still = Cells.blank(cells.place)  # nobody is born, or nobody leaves
        still.profile[:] = 0
        return best_of(solver, still, _straight(zeros, zeros), level=zeros)
    if growing_only:
        return _above(solver, cells, generator.value("catastrophe", points))
    found = _above(solver, cells, zeros)
    if (dying := found.phase == Phase.DIES_OUT).any():
        found[dying] = _below_zero(solver, cells[dying])
    return found


def pure_rates(solver: Solver, cells: Cells) -> Floats:
    """[cell, end]: exact where positive, and otherwise rough."""
    guesses = zip(solver.chains, cells.profile[:, ENDS].T, strict=True)
    return np.column_stack([chain.rates(cells.place, guess) for chain, guess in guesses])


def _above(solver: Solver, cells: Cells, survival: Floats) -> Cells:
    generator, points, ends = solver.generator, cells.at(0), pure_rates(solver, cells)
    solver.largest = ends.max(initial=solver.largest)
    floor = renewal.lowest(generator, points, survival)
    level = np.maximum(ends.max(axis=1), floor)

    found_and_guessed = np.array([ends, cells.profile[:, ENDS]]).clip(min=0)
    leads = np.diff(found_and_guessed)[..., 0] / solver.scale(found_and_guessed.max(axis=2), points)
    trusted = cells.deficit > _SURPRISE * np.abs(leads[0] - leads[1])[:, None]
    guess = np.where(np.isnan(cells.profile), level[:, None], cells.profile)
    guess[:, ENDS] = ends
    skipped = np.where(trusted & (not solver.accuracy.rough), cells.deficit, 0)
    cells = replace(cells, profile=guess, deficit=skipped)

    nodes, needed = _straight(np.full(len(cells), -np.inf), np.nan * level), _needed(cells)
    nodes[1][:, ENDS] = ends
    for end, chain in zip(ENDS, solver.chains, strict=True):
        which = needed[:, end]
        if solver.accuracy.rough:
            which = ends[:, end] > _IN_THE_RUNNING * level
        nodes[2, which, end] = chain.slopes(cells.place[which], ends[which, end])
    same = generator.is_indifferent(points)
    needed[:, ENDS] = needed[same | (generator.ceiling(points) <= floor)] = False
    if solver.accuracy.rough:
        nodes[1:, :, INNER] = _sketched(solver, cells, nodes[:, :, ENDS], level)
    else:
        nodes = _solved(solver, cells, nodes, needed, level)
    nodes[:, same] = _straight(ends[same, 0], 0 * level[same])

    found = best_of(solver, cells, nodes, level)
    dying = found.rate <= floor
    found.phase[dying] = Phase.DIES_OUT
    found.top[dying] = found.rho[dying] = found.last_rho[dying] = np.nan
    if (again := _skipped_too_much(cells, nodes, level)).any():
        found[again] = _above(solver, Cells.blank(cells.place[again]), survival[again])
    # A node that stands clear of the ends and of every peak can only be the fast path's error.
    highest = np.fmax.reduce(np.hstack([found.peaks, ends, floor[:, None]]), axis=1)
    wrong = found.rate - highest > CLEAR * solver.scale(highest, points)
    if solver.fast and not solver.accuracy.rough and wrong.any():
        exactly = Solver(generator, solver.accuracy, fast=False)
        found[wrong] = _above(exactly, Cells.blank(cells.place[wrong]), survival[wrong])
    return found


def _below_zero(solver: Solver, cells: Cells) -> Cells:
    """Nearly every W takes an exact solve here, so the better end may first prove itself the best.

    It is, if no type of patch would gain by a birth of the other phenotype.
    """
    cells, level = replace(cells, profile=cells.profile.copy()), np.full(len(cells), -np.inf)
    nodes, needed = _straight(level, np.nan * level), _needed(cells)
    for i, point in enumerate(cells.at(0)):
        checkpoint(i / len(cells))
        values = solver.generator.values(point)
        chains = (Generator(values | {"rho": end}, edge=Edge(end)) for end in (0, 1))
        alone = [exact.solve(chain, NO_AXES).rate for chain in chains]
        end = int(alone[1] > alone[0])
        pair, inward = solver.exactly(cells.at(end)[i], alone[end]), 1 - 2 * end
        tie, slope = TIE * solver.scale(np.array(pair.rate), point), pair.gradient[0]
        proven = (inward * pair.slope_bounds).max() < tie < -inward * slope * NODES[1]
        if proven or solver.generator.is_indifferent(point):
            nodes[1, i], nodes[2, i] = pair.rate + slope * (NODES - end), slope
            needed[i] = False
        else:
            nodes[1:, i, -end], needed[i, -end] = (pair.rate, slope), False
        cells.profile[i] = np.where(np.isnan(cells.profile[i]), pair.rate, cells.profile[i])
    was_proven = np.isfinite(nodes[1]).all(axis=1)
    found = best_of(solver, cells, nodes := _solved(solver, cells, nodes, needed, level), level)
    found.deficit[was_proven] = 0  # that proof says nothing of a neighbour
    if (again := _skipped_too_much(cells, nodes, level) & ~was_proven).any():
        found[again] = _below_zero(solver, Cells.blank(cells.place[again]))
    return found


def _straight(rate: Floats, slope: Floats) -> Floats:
    """Nodes that all have this W and slope, in each cell."""
    return np.array(np.broadcast_arrays(NODES, rate[:, None], slope[:, None]))


def _needed(cells: Cells) -> Booleans:
    """[cell, node]: those beside an interval that is to be searched."""
    searched = np.pad(cells.deficit == 0, ((0, 0), (1, 1)))
    return np.asarray(searched[:, :-1] | searched[:, 1:])


def _solved(solver: Solver, cells: Cells, nodes: Floats, needed: Booleans, level: Floats) -> Floats:
    """The likeliest node goes first, since the others need then only be shown to be behind it."""
    nodes, cap = nodes.copy(), OF_VARIATION * np.ptp(cells.profile, axis=1)
    guess = np.where(needed, cells.profile, -np.inf)
    first = (guess == guess.max(axis=1, keepdims=True)) & (guess > level[:, None])
    first &= first.cumsum(axis=1) == 1
    for batch in first, needed & ~first:
        owner, node = np.nonzero(batch)
        if owner.size:
            floor = np.maximum(level, nodes[1].max(axis=1))[owner]
            points = cells[owner].at(NODES[node])
            found = solver.rates(
                points, guess=guess[batch], floor=floor, cap=cap[owner], nodes=True
            )
            nodes[1:, batch] = found.rate, found.gradient[:, 0]
    return nodes


def _sketched(solver: Solver, cells: Cells, ends: Floats, level: Floats) -> Floats:
    """W and its slope at the inner nodes, from cubics through the ends and a rough middle."""
    found = solver.rates(cells.at(0.5), guess=level, floor=level)
    chord = ends[1].mean(axis=1), np.diff(ends[1])[:, 0]
    rate, slope = np.where(np.isnan(found.rate), chord, [found.rate, found.gradient[:, 0]])
    # A steep climb from a losing end soon levels off, so a cubic would make a false hump of it.
    parabola = 2 * (rate[:, None] - ends[1]) / (0.5 - ends[0]) - slope[:, None]
    too_steep = (ends[1] < level[:, None]) & ~((ends[2] - parabola) * [1, -1] <= 0)
    ends = np.array([ends[0], ends[1], np.where(too_steep, parabola, ends[2])])
    middle = np.array([np.full_like(rate, 0.5), rate, slope])[..., None]
    nearer = ends[:, :, (NODES[INNER] > 0.5).astype(int)]
    return np.array(hermite.interpolate(middle, nearer, NODES[INNER]))


def _skipped_too_much(cells: Cells, nodes: Floats, level: Floats) -> Booleans:
    """W must not still be rising where the best node meets an interval that was skipped."""
    cell, best = np.arange(len(cells)), nodes[1].argmax(axis=1)
    _, rate, slope = nodes[:, cell, best]
    skipped = np.pad(cells.deficit > 0, ((0, 0), (1, 1)))[cell, best + (slope > 0)]
    return np.asarray(skipped & np.isfinite(slope) & (rate >= level))
