"""Where the best strategy changes kind: a root between each two neighbouring cells that differ.

Every trial is a whole cell, so a bracket always holds a true change, and splits if a third region
turns up inside. Trials go where a *margin* that is 0 on the boundary says, as in the ITP method,
or just past its root if a chain can find that.
Between the two pure strategies the first trial is where they tie: a mixed band, however thin,
must hold that point.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import Booleans, Floats, Integers
from .cells import ENDS, NODES, Cells, either_dies
from .grid import between, inherited, separation
from .kinds import Boundary, Phase
from .peaks import EQUAL
from .pure_roots import lead_of_a, ties, where_it_fails
from .rates import SHARP, Solver
from .search import search

FINEST = 2e-6  # in the units of `separation`: five digits of a rate, and six of a share
_JUMP = 0.1  # in ρ, between two mixes
_CLOSE_BEHIND = 0.99  # of W*
_OVERSHOOT = 0.05  # of a bracket that is one unit wide; a secant errs by about as much
_STALLED = 0.6  # a bracket that keeps more than this of its width is then halved
_PURE = [Phase.PURE_B, Phase.PURE_A]


@dataclass(frozen=True)
class Crossings:
    """Pairs of cells that lie just either side of a boundary, in the order of their origins."""

    before: Cells
    after: Cells
    place: Floats
    origin: Integers  # which of the starting pairs each came from

    @property
    def kind(self) -> Integers:
        """A boundary is continuous when the pure strategy loses by ceasing to be a local peak."""
        phases = np.array([self.before.phase, self.after.phase])
        cases = [(phases == each).any(axis=0) for each in (Phase.DIES_OUT, Phase.FLAT)]
        smooth = _is_smooth(self.before, self.after)
        kinds = [Boundary.EXTINCTION, Boundary.TIE, Boundary.CONTINUOUS]
        return np.select([*cases, smooth], kinds, Boundary.JUMP)

    @property
    def regions(self) -> Integers:
        return np.column_stack([self.before.region, self.after.region])

    @property
    def rhos(self) -> Floats:
        """[crossing, before or after]; NaN where no one ρ is best."""
        rhos = np.column_stack([self.before.top, self.after.top])
        pure_end = (self.regions == Phase.PURE_A).any(axis=1, keepdims=True)
        rhos = np.where((self.kind == Boundary.CONTINUOUS)[:, None], pure_end, rhos)
        return np.where(self.regions == Phase.FLAT, np.nan, rhos)


def crossings(solver: Solver, one: Cells, other: Cells, *, within: float) -> Crossings:
    """Each boundary between these pairs of cells, bracketed to `within` of the pair's distance."""
    generator, origin = solver.generator, np.arange(len(one))
    goal = np.maximum(within * separation(generator, one.place, other.place), FINEST)
    previous = np.full(len(one), np.inf)
    while True:
        keep = _differ(one, other)
        one, other, origin, previous = one[keep], other[keep], origin[keep], previous[keep]
        if not solver.accuracy.rough:
            _fill_in_climbs(solver, one, other)
            _fill_in_climbs(solver, other, one)
        width = separation(generator, one.place, other.place)
        margins = np.array([_margin(solver, each, one, other) for each in (one, other)])
        swaps = np.isin(one.region, _PURE) & np.isin(other.region, _PURE) & (width > 0)
        if not (going := swaps | (width > goal[origin])).any():
            break
        share = _next_share(margins, width, previous, goal[origin])
        may_close = np.minimum(share, 1 - share) * width <= goal[origin]
        if (far := ~may_close & (width <= _STALLED * previous)).any():
            beside = _beside_roots(solver, one[far], other[far], goal[origin[far]] / width[far])
            share[far] = np.where(np.isnan(beside), share[far], beside)
        places = between(generator, one.place, other.place, share)
        places[swaps] = ties(solver, one[swaps], other[swaps])
        start, end = one[going], other[going]
        middle = search(solver, inherited(generator, places[going], start, end), growing_only=True)
        # Where no mix wins at the tie, that one cell is both sides of a jump.
        jump = swaps[going] & ~np.isin(middle.region, [Phase.MIXED, Phase.DIES_OUT])
        left, right = (
            replace(
                middle,
                top=np.where(jump, side.top, middle.top),
                phase=np.where(jump, Phase.TIED, middle.phase),
            )
            for side in (start, end)
        )
        one = Cells.joined(one[~going], start, left, right)
        other = Cells.joined(other[~going], left, right, end)
        origin, previous = (
            np.r_[each[~going], np.tile(each[going], 3)] for each in (origin, width)
        )
    places = between(generator, one.place, other.place, _secant(margins))
    order = np.lexsort((*(one.place + other.place).T, origin))
    return Crossings(one[order], other[order], places[order], origin[order])


def triple_point(solver: Solver, corners: Cells) -> Floats | None:
    """In a square of four cells: where, on the line of ties, a mix takes over from both ends."""
    solver.accuracy = SHARP
    generator, following = solver.generator, corners[np.roll(np.arange(4), -1)]
    crossed = (lead_of_a(solver, corners) > EQUAL) != (lead_of_a(solver, following) > EQUAL)
    blank = Cells.blank(ties(solver, corners[crossed], following[crossed]))
    tied = search(solver, blank, growing_only=True)
    pure = np.isin(tied.region, _PURE)
    if pure.all() or not pure.any():
        return None
    one, other = tied[np.flatnonzero(pure)[:1]], tied[np.flatnonzero(~pure)[:1]]
    low, high = corners.place.min(axis=0, keepdims=True), corners.place.max(axis=0, keepdims=True)
    goal, previous = np.array([FINEST]), np.array([np.inf])
    # Each trial fixes the axis that the line runs most along, and finds the tie on the other.
    along = np.arange(2) == (np.abs(one.place - other.place) / (high - low)).argmax()
    while True:
        width = separation(generator, one.place, other.place)
        rival = replace(one, top=np.where(other.climb[:, 1] > 0, 1.0, 0.0))
        margins = np.array([_margin(solver, each, rival, other) for each in (one, other)])
        if width <= goal or (one.place == other.place)[:, along].all():
            break
        place = between(
            generator, one.place, other.place, _next_share(margins, width, previous, goal)
        )
        ends = (replace(one, place=np.where(along, place, side)) for side in (low, high))
        blank = inherited(generator, ties(solver, *ends), one, other)
        middle, previous = search(solver, blank, growing_only=True), width
        one, other = (middle, other) if middle.region in _PURE else (one, middle)
    point: Floats = between(generator, one.place, other.place, _secant(margins))[0]
    return point if other.region == Phase.MIXED else None


def _differ(one: Cells, other: Cells) -> Booleans:
    # A mix that changes fast is no jump. That needs a second peak to jump to.
    twins = _has_a_rival_peak(one, other.top) | _has_a_rival_peak(other, one.top)
    jumps = (one.region == Phase.MIXED) & twins & (np.abs(one.top - other.top) > _JUMP)
    return np.asarray((one.region != other.region) | jumps)


def _has_a_rival_peak(cells: Cells, rho: Floats) -> Booleans:
    """One that could be the best at this ρ next door. Far behind, rough nodes make false peaks."""
    around = np.searchsorted(NODES, rho).clip(1, len(NODES) - 1)[:, None] - [1, 0]
    there = np.take_along_axis(cells.profile, around, axis=1).min(axis=1)
    high = cells.peaks > np.minimum(there, _CLOSE_BEHIND * cells.rate)[:, None]
    apart = np.abs(cells.peak_rhos - cells.top[:, None]) > _JUMP / 2
    return np.asarray((high & apart).any(axis=1))


def _fill_in_climbs(solver: Solver, cells: Cells, beside: Cells) -> None:
    """A mixed cell may have skipped the slope at its pure neighbour's end, which is the margin."""
    for end, region in enumerate(_PURE):
        skipped = (cells.region == Phase.MIXED) & (beside.region == region)
        skipped &= np.isnan(cells.climb[:, end])
        slopes = solver.chains[end].slopes(cells.place[skipped], cells.profile[skipped, -end])
        cells.climb[skipped, end] = -slopes if end else slopes


def _is_smooth(one: Cells, other: Cells) -> Booleans:
    return _climbs(one, other) | _climbs(other, one)


def _climbs(pure: Cells, mixed: Cells) -> Booleans:
    """Whether, in the mixed cell, W rises away from the other cell's pure strategy."""
    climb = mixed.climb_from(pure.top)
    return np.asarray(np.isin(pure.region, _PURE) & (mixed.region == Phase.MIXED) & (climb > 0))


def _margin(solver: Solver, cells: Cells, one: Cells, other: Cells) -> Floats:
    """Of these cells, for the boundary between the other two. NaN where none is known."""
    cell, end = np.arange(len(cells)), ((one.top == 1) | (other.top == 1)).astype(int)
    peak_ahead = np.fmax.reduce(cells.peaks, axis=1) - cells.profile[:, ENDS][cell, end]
    alive = cells.rate - solver.generator.value("catastrophe", cells.at(0))
    dying, smooth = either_dies(one, other), _is_smooth(one, other)
    return np.asarray(np.select([dying, smooth], [alive, cells.climb[cell, end]], peak_ahead))


def _beside_roots(solver: Solver, one: Cells, other: Cells, goal: Floats) -> Floats:
    """Shares of the way, just past each boundary that a chain can place; and NaN for the rest."""
    roots = np.full(len(one), np.nan)
    by_a_chain = either_dies(one, other) | _is_smooth(one, other)
    for end, region in enumerate(_PURE):
        if (own := by_a_chain & ((one.region == region) | (other.region == region))).any():
            roots[own] = where_it_fails(solver, one[own], other[own], end, goal[own].min() / 8)
    return np.asarray(roots + np.clip(0.5 - roots, -0.4 * goal, 0.4 * goal))


def _secant(margins: Floats) -> Floats:
    """How far through a bracket its margin is 0; the middle, if the margins do not say."""
    crossed = margins[0] * margins[1] <= 0
    with np.errstate(all="ignore"):
        share = margins[0] / (margins[0] - margins[1])
    return np.where(crossed & np.isfinite(share), share, 0.5)


def _next_share(margins: Floats, width: Floats, previous: Floats, goal: Floats) -> Floats:
    """A little past the secant, so that the bracket closes from both sides; or else its middle."""
    share = _secant(margins)
    overshoot = np.maximum(0.45 * goal / np.maximum(width, goal), _OVERSHOOT * width)
    stalled = width > _STALLED * previous
    return np.asarray(np.where(stalled, 0.5, share + np.clip(0.5 - share, -overshoot, overshoot)))
