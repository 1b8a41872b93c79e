"""The best ρ over a grid of cells, with the lattice used only where a mix could win.

A coarse grid is searched in full. Each further cell lies between two solved neighbours, and skips
the intervals of ρ that are well behind in both. In most pure cells that leaves only a chain,
and a mixed one between two alike follows their peak.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..parameters import Floats, Integers
from ..progress import part
from .cells import NODES, Cells
from .generator import Generator
from .kinds import Phase
from .rates import Solver
from .ridge import followed, on_a_ridge
from .search import search

# Neighbours may vouch for a cell if they differ by no more than this: a share, and a rate's log.
_SHARE_REACH, _LOG_REACH = 0.101, 1.4
_FEW_CELLS = 64  # for these, stages would cost more than they save
_STEADY = 3  # a deficit that changes by a larger factor between them might reach 0 on the way
_BULGE = 0.02  # of how much W varies with ρ: how far a deficit may sag between distant neighbours
# In ρ: a peak that moves less than the first passes through all between, give or take the second.
_ALIKE, _BESIDE = 0.25, 0.01
# In ρ: a step over the first is halved, and again if its middle is the second off the chord.
_STEEP, _STRAIGHT, _MOST_HALVINGS = 0.08, 0.008, 4
_AT_A_JUMP = 1e-3  # neighbours closer than this are the two sides of one


class _Stage(NamedTuple):
    """The cells that halve the gaps along one axis, and the solved ones on either side."""

    axis: int
    new: Integers
    guesses: Cells
    one: Cells
    other: Cells


def search_grid(solver: Solver, axes: Sequence[Floats], *, growing_only: bool) -> Cells:
    """Rising values for each axis after ρ. In the result the first of them varies fastest."""
    cells = Cells.blank(np.array([place[::-1] for place in product(*axes[::-1])]))
    if len(cells) <= _FEW_CELLS:
        return search(solver, cells, growing_only=growing_only)
    number = np.arange(len(cells)).reshape([len(axis) for axis in axes], order="F")
    plans = [_halvings(_stretched(solver.generator, i, each)) for i, each in enumerate(axes)]
    solved = [coarse for coarse, _ in plans]
    first = number[np.ix_(*solved)].T.ravel()
    with part(0, 0.5):  # most snapshots are taken here
        cells[first] = search(solver, cells[first], growing_only=growing_only)

    stages = [stages for _, stages in plans]
    count = sum(map(len, stages))

    def next_along(axis: int) -> _Stage:
        rows = [stages[axis][0].ravel() if i == axis else each for i, each in enumerate(solved)]
        new, one, other = np.moveaxis(number[np.ix_(*rows)], axis, 0).reshape(3, -1)
        sides = cells[one], cells[other]
        return _Stage(axis, new, inherited(solver.generator, cells.place[new], *sides), *sides)

    for done in range(count, 2 * count):
        # Each stage about doubles the cells, so the one that can skip the least goes first.
        choices = (next_along(axis) for axis in range(len(axes)) if stages[axis])
        stage = min(choices, key=lambda each: (each.guesses.deficit > 0).mean())
        with part(done / count / 2, (done + 1) / count / 2):
            cells[stage.new] = _filled_in(solver, stage, growing_only)
        solved[stage.axis] = np.union1d(solved[stage.axis], stages[stage.axis].pop(0)[0])
    _test_ends_beside_mixes(solver, cells, number, growing_only)
    return cells


def _filled_in(solver: Solver, stage: _Stage, growing_only: bool) -> Cells:
    _, _, guesses, one, other = stage
    found = Cells.blank(guesses.place)
    if not solver.accuracy.rough and (ridge := on_a_ridge(solver, guesses, one, other)).any():
        found[ridge] = followed(solver, guesses[ridge], one[ridge], other[ridge])
    if (rest := found.phase != Phase.MIXED).any():
        found[rest] = search(solver, guesses[rest], growing_only=growing_only)
    return found


def _test_ends_beside_mixes(
    solver: Solver, cells: Cells, number: Integers, growing_only: bool
) -> None:
    """A mix can reach in between two neighbours that both vouch against it. So a pure cell that
    skipped the slope at its own end is searched there after all, if a mixed one is beside it."""
    starts, ends = grid_edges(number)
    cell, beside = np.r_[starts, ends], np.r_[ends, starts]
    own_climb = cells.climb_from(cells.top)
    untested = np.isin(cells.phase, [Phase.PURE_B, Phase.PURE_A]) & np.isnan(own_climb)
    while (due := np.unique(cell[untested[cell] & (cells.phase[beside] == Phase.MIXED)])).size:
        again, untested[due] = cells[due], False
        again.deficit[np.arange(len(due)), np.where(again.top == 1, -1, 0)] = 0
        cells[due] = search(solver, again, growing_only=growing_only)


def grid_edges(number: Integers) -> tuple[Integers, Integers]:
    """The cells at which each edge starts and ends: first those along rows, and then the rest."""
    axes = range(number.ndim)[::-1]
    starts = np.concatenate([np.delete(number, -1, axis).ravel() for axis in axes])
    return starts, np.concatenate([np.delete(number, 0, axis).ravel() for axis in axes])


def where_it_bends(solver: Solver, line: Cells) -> Cells:
    """More cells between the mixed neighbours on a line, until chords between them follow ρ*."""
    generator, order = solver.generator, line.place[:, 0].argsort()
    one, other, found = line[order[:-1]], line[order[1:]], [line[order[:0]]]
    for _ in range(_MOST_HALVINGS):
        mixed = (one.phase == Phase.MIXED) & (other.phase == Phase.MIXED)
        apart = separation(generator, one.place, other.place) > _AT_A_JUMP
        if not (steep := mixed & apart & (np.abs(one.rho - other.rho) > _STEEP)).any():
            break
        one, other = one[steep], other[steep]
        places = between(generator, one.place, other.place, np.full(len(one), 0.5))
        middle = search(solver, inherited(generator, places, one, other), growing_only=True)
        found.append(middle[middle.phase == Phase.MIXED])
        bent = np.abs(middle.rho - (one.rho + other.rho) / 2) > _STRAIGHT
        one, other = Cells.joined(one[bent], middle[bent]), Cells.joined(middle[bent], other[bent])
    return Cells.joined(*found)


def inherited(generator: Generator, places: Floats, one: Cells, other: Cells) -> Cells:
    """Cells with guesses, and intervals to skip, from the solved cells on either side."""
    cells, width = Cells.blank(places), separation(generator, one.place, other.place)
    least, most = np.sort([one.deficit, other.deficit], axis=0)
    # The best rate dips between two different winners, and a third may rise into the dip.
    dip = np.minimum(_behind(generator, one, other.top), _behind(generator, other, one.top))
    variation = _behind(generator, one, NODES[one.profile.argmin(axis=1)]).clip(max=1)
    skip = least - (dip + _BULGE * width**2 * variation)[:, None] > most / _STEADY
    low, high = np.sort([one.top, other.top], axis=0)[..., None]
    on_the_way = (
        (low <= NODES[1:] + _BESIDE) & (high >= NODES[:-1] - _BESIDE) & (high - low < _ALIKE)
    )
    has_mix = (one.phase == Phase.MIXED) | (other.phase == Phase.MIXED)
    comparable = (width <= 1) & ((one.phase == Phase.DIES_OUT) == (other.phase == Phase.DIES_OUT))
    cells.deficit = np.where(
        skip & comparable[:, None] & ~(on_the_way & has_mix[:, None]), least, 0
    )

    share = (separation(generator, one.place, places) / (width + 1e-300)).clip(0, 1)
    cells.profile = _blend(one.profile, other.profile, share[:, None])
    cells.rate = _blend(one.rate, other.rate, share)
    cells.top = one.top + share * (other.top - one.top)
    return cells


def _behind(generator: Generator, cells: Cells, rho: Floats) -> Floats:
    """Roughly how far this ρ is behind the best, as a share of scale."""
    rate = cells.profile[np.arange(len(cells)), np.abs(NODES - rho[:, None]).argmin(axis=1)]
    scale = np.maximum(np.abs(cells.rate), generator.least_scale(cells.at(0)))
    return np.where(np.isnan(rho), 0, (cells.rate - rate) / scale).clip(min=0)


def between(generator: Generator, one: Floats, other: Floats, share: Floats) -> Floats:
    """The places this share of the way from one to the other."""
    is_share = [generator.is_share(axis) for axis in range(1, len(generator.axes))]
    straight = one + share[:, None] * (other - one)
    return np.where(is_share | (one == other), straight, _blend(one, other, share[:, None]))


def separation(generator: Generator, one: Floats, other: Floats) -> Floats:
    """Between places, in units of how far neighbours may vouch for each other."""
    pairs = enumerate(np.stack([one, other], axis=-1).swapaxes(0, 1))
    gaps = [np.diff(_stretched(generator, axis, pair))[:, 0] for axis, pair in pairs]
    return np.asarray(np.abs(gaps).max(axis=0))


def _stretched(generator: Generator, axis: int, values: Floats) -> Floats:
    if generator.is_share(axis + 1):
        return values / _SHARE_REACH
    return np.asarray(np.log(np.maximum(values, 1e-300)) / _LOG_REACH)


def _blend(one: Floats, other: Floats, share: Floats) -> Floats:
    """On a log scale where the two have the same sign."""
    curved = np.sign(one) * np.abs(one) ** (1 - share) * np.abs(other) ** share
    return np.where(one * other > 0, curved, one + share * (other - one))


def _halvings(positions: Floats) -> tuple[Integers, list[Integers]]:
    """Indices no more than 1 apart, then stages of (middle, left, right) that fill in."""
    coarse = [0]
    while (last := coarse[-1]) < len(positions) - 1:
        reach = int(np.searchsorted(positions, positions[last] + 1, "right")) - 1
        coarse.append(max(last + 1, reach))
    known, stages = np.array(coarse), []
    while (wide := np.flatnonzero(np.diff(known) > 1)).size:
        left, right = known[wide], known[wide + 1]
        stages.append(np.array([(left + right) // 2, left, right]))
        known = np.union1d(known, stages[-1][0])
    return np.array(coarse), stages
