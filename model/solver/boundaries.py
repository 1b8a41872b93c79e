"""Where the best strategy changes kind: a root between each two neighbouring cells that differ.

Every trial is a whole cell, so a bracket always holds a true change, and splits if a third region
turns up inside. Trials go where a *margin* that is 0 on the boundary says, as in the ITP method,
or just past its root if the pure strategies alone can find that.
Between the two pure strategies the first trial is where they tie: a mixed band, however thin,
must hold that point.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import Booleans, Floats, Integers
from .cells import NODES, Cells, either_dies
from .kinds import Boundary, Phase
from .neighbours import Neighbours, separation
from .peaks import EQUAL
from .pure_roots import lead_of_a, secant, ties, where_it_fails
from .rates import Solver
from .search import search, with_ends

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
    origin, previous = np.arange(len(one)), np.full(len(one), np.inf)
    goal = np.maximum(within * separation(solver, one, other), FINEST)
    while True:
        keep = _differ(one, other)
        one, other, origin, previous = one[keep], other[keep], origin[keep], previous[keep]
        width = separation(solver, one, other)
        margins = np.array([_margin(each, one, other) for each in (one, other)])
        swaps = np.isin(one.region, _PURE) & np.isin(other.region, _PURE) & (width > 0)
        if not (going := swaps | (width > goal[origin])).any():
            break
        share = _next_share(margins, width, previous, goal[origin])
        far = np.minimum(share, 1 - share) * width > goal[origin]
        far &= (width <= _STALLED * previous) & _a_pure_one_fails(one, other)
        if far.any():
            nearly = goal[origin[far]] / width[far]
            root = where_it_fails(solver, one[far], other[far], nearly.min() / 8)
            just_past = root + np.clip(0.5 - root, -0.4 * nearly, 0.4 * nearly)
            share[far] = np.where(np.isnan(root), share[far], just_past)
        share[swaps] = ties(solver, one[swaps], other[swaps])
        near = start, end, _ = Neighbours(one[going], other[going], share[going])
        middle = search(solver, near.places(solver), near)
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
    places = Neighbours(one, other, secant(margins)).places(solver)
    order = np.lexsort((*(one.place + other.place).T, origin))
    return Crossings(one[order], other[order], places[order], origin[order])


def triple_point(solver: Solver, corners: Cells) -> Floats | None:
    """In a square of four cells: where, on the line of ties, a mix takes over from both ends."""

    def at_ties(one: Cells, other: Cells) -> Floats:
        return Neighbours(one, other, ties(solver, one, other)).places(solver)

    following = corners[np.roll(np.arange(4), -1)]
    crossed = (lead_of_a(corners) > EQUAL) != (lead_of_a(following) > EQUAL)
    tied = search(solver, at_ties(corners[crossed], following[crossed]))
    pure = np.isin(tied.region, _PURE)
    if pure.all() or not pure.any():
        return None
    one, other = tied[np.flatnonzero(pure)[:1]], tied[np.flatnonzero(~pure)[:1]]
    low, high = corners.place.min(axis=0, keepdims=True), corners.place.max(axis=0, keepdims=True)
    goal, previous = np.array([FINEST]), np.array([np.inf])
    # Each trial fixes the axis that the line runs most along, and finds the tie on the other.
    along = np.arange(2) == (np.abs(one.place - other.place) / (high - low)).argmax()
    while True:
        width = separation(solver, one, other)
        rival = replace(one, top=np.where(other.climb[:, 1] > 0, 1.0, 0.0))
        margins = np.array([_margin(each, rival, other) for each in (one, other)])
        if width <= goal or (one.place == other.place)[:, along].all():
            break
        near = Neighbours(one, other, _next_share(margins, width, previous, goal))
        sides = (np.where(along, near.places(solver), side) for side in (low, high))
        place = at_ties(*(with_ends(solver, side, near) for side in sides))
        middle, previous = search(solver, place, near), width
        one, other = (middle, other) if middle.region in _PURE else (one, middle)
    point: Floats = Neighbours(one, other, secant(margins)).places(solver)[0]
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


def _is_smooth(one: Cells, other: Cells) -> Booleans:
    return _climbs(one, other) | _climbs(other, one)


def _climbs(pure: Cells, mixed: Cells) -> Booleans:
    """Whether, in the mixed cell, W rises away from the other cell's pure strategy."""
    climb = np.where(pure.top == 1, mixed.climb[:, 1], mixed.climb[:, 0])
    return np.asarray(np.isin(pure.region, _PURE) & (mixed.region == Phase.MIXED) & (climb > 0))


def _a_pure_one_fails(one: Cells, other: Cells) -> Booleans:
    """By dying out, or by ceasing to be a peak."""
    has_pure = np.isin(one.region, _PURE) | np.isin(other.region, _PURE)
    return has_pure & (either_dies(one, other) | _is_smooth(one, other))


def _margin(cells: Cells, one: Cells, other: Cells) -> Floats:
    """Of these cells, for the boundary between the other two. NaN where none is known."""
    own = np.arange(len(cells)), ((one.top == 1) | (other.top == 1)).astype(int)
    peak_ahead = np.fmax.reduce(cells.peaks, axis=1) - cells.rivals[own]
    dying, smooth = either_dies(one, other), _is_smooth(one, other)
    margins = [cells.rate - cells.floor, cells.climb[own]]
    return np.asarray(np.select([dying, smooth], margins, peak_ahead))


def _next_share(margins: Floats, width: Floats, previous: Floats, goal: Floats) -> Floats:
    """A little past the secant, so that the bracket closes from both sides; or else its middle."""
    share = secant(margins)
    overshoot = np.maximum(0.45 * goal / np.maximum(width, goal), _OVERSHOOT * width)
    stalled = width > _STALLED * previous
    return np.asarray(np.where(stalled, 0.5, share + np.clip(0.5 - share, -overshoot, overshoot)))
