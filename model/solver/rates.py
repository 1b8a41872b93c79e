"""W at any points of a sweep, to a checked accuracy. Searches ask here, and know nothing of how.

The reduced basis grows greedily: each new snapshot goes where the error is furthest over what is
allowed. A full basis makes way for a new one, which in a map starts from its snapshots nearest to
what it missed. A point that none can settle is solved exactly.
"""

from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..parameters import Floats, Integers
from ..progress import checkpoint
from . import exact, reduced, renewal
from .basis import Basis
from .chains import Chain
from .generator import Generator
from .reduced import Estimates
from .table import Table

TIE = 3e-7  # of scale: strategies this close are equally good


@dataclass(frozen=True)
class Accuracy:
    """The estimated errors allowed. They lie a few times under what is promised."""

    of_largest: float = 2.5e-6  # of the largest W in the sweep,
    loosest: float = 1e-4  # but no more than this share of a point's own scale,
    finest: float = 1.5 * TIE  # nor less than this, whatever the caller asks.
    # A rival that is behind cannot overtake, so it needs only this share of its gap as accuracy.
    of_gap: float = 0.1
    of_slope: float = 0  # likewise a node on a slope is no peak, and needs only this share of that
    slope_reach: float = 0.02  # an error in a slope counts as the one that it makes over this step
    last_step: float = 1e-4  # Newton's, as a share of scale; a slope errs by about as much
    rough: bool = False  # few snapshots, and NaN for any W that they leave in doubt


FINAL = Accuracy()
# A grid promises ρ* to 0.01, not 0.002. But among its thousands of points, one may have an error
# ten times its estimate.
GRID = replace(FINAL, of_largest=6e-7, of_slope=3e-4, slope_reach=0.01, last_step=4e-4)
# Of a W under the floor, a curve needs only to know that it is.
CURVE = replace(FINAL, of_gap=0.3, slope_reach=0.005, last_step=4e-4)
SHARP = replace(FINAL, finest=3e-8, last_step=2e-5)  # to place a jump to five digits
SKETCH = Accuracy(5e-4, loosest=1e-2, finest=5e-4, of_gap=0.3, slope_reach=0.005, last_step=0.01)
ROUGH = Accuracy(2e-3, loosest=2e-3, finest=2e-3, of_gap=0.1, last_step=0.03, rough=True)
# A rough solver spends its few snapshots only where a mix seems to win by at least this share.
_ROUGH_SNAPSHOTS, _CLEAR_WIN = 5, 0.05

_SAMPLE = 32  # points that a basis must get right before it is tried on the rest
_SEEDS = {1: (0.1, 0.9), 2: (0.08, 0.5, 0.92)}  # ρ of the first snapshots, by count of environments
# A young basis may lack a whole kind of patch, such as those in which two specialists live side by
# side. It then finds W far too low, and so does each smaller one. So its imbalance counts as
# error too. That fault was seen from 0.05 with up to 78 vectors, and from 0.13 with up to 102.
_YOUNG, _MOST_IMBALANCE = (72, 120), (0.03, 0.3)
_DROPPED = 0.2  # of a full basis's snapshots, when it is narrowed
_NEAR = 0.1  # any snapshot within this distance of a point counts about the same for it
_TRUSTED = 1e-3  # the relative error under which a W may count as the largest


@dataclass
class _Questions(Table):
    points: Floats
    lowest: Floats
    bar: Floats
    cap: Floats
    of_slope: Floats


class Solver:
    def __init__(
        self, generator: Generator, accuracy: Accuracy = FINAL, *, fast: bool = True, kept: int = 0
    ) -> None:
        """`kept` full bases stay in use, so that a new one need learn only what they miss."""
        self.generator, self.accuracy, self.fast = generator, accuracy, fast
        self.largest = 0.0  # of the |W| known so far
        self.snapshots = 0
        self._basis: Basis | None = None
        self._full: deque[Basis] = deque(maxlen=kept)

    @cached_property
    def chains(self) -> tuple[Chain, Chain]:
        """For ρ = 0 and 1."""
        rough = self.accuracy.rough
        return Chain(self.generator, 0, rough=rough), Chain(self.generator, 1, rough=rough)

    def scale(self, rate: Floats, points: Floats) -> Floats:
        return np.asarray(np.maximum(np.abs(rate), self.generator.least_scale(points)))

    def allowed(self, rate: Floats, points: Floats, cap: Floats) -> Floats:
        """The error in a W that is to be known in full."""
        accuracy, scale = self.accuracy, self.scale(rate, points)
        allowed = np.minimum(accuracy.of_largest * np.maximum(self.largest, scale), cap)
        return np.asarray(np.clip(allowed, accuracy.finest * scale, accuracy.loosest * scale))

    def rates(
        self,
        points: Floats,
        *,
        guess: Floats,
        floor: Floats,
        bar: Floats | None = None,
        cap: Floats | float = np.inf,
        nodes: bool = False,
    ) -> Estimates:
        """W and its gradient.

        A W under `floor` says only roughly how far under. One under `bar`, which by default is
        the floor, is only accurate enough to stay there. `cap` lowers the error that is allowed.
        `nodes` serve only to bracket peaks.
        """
        lowest = renewal.lowest(self.generator, points, floor)
        bar = floor if bar is None else bar
        of_slope = self.accuracy.of_slope if nodes else 0
        asked = _Questions(points, *np.broadcast_arrays(lowest, bar, cap, of_slope))
        gradient = np.zeros((len(points), self.generator.strategy_axes))
        error, slope_error, imbalance = np.full((3, len(points)), np.inf)
        found = Estimates(
            guess.astype(float), gradient, error, slope_error, imbalance, lowest.copy()
        )
        unsettled = np.arange(len(points))
        if self.fast:
            unsettled = self._settle(asked, found, unsettled)
        if self.accuracy.rough:
            found.rate[unsettled] = np.nan
            return found
        beyond_reach = np.flatnonzero((found.rate < lowest) & (floor < np.minimum(lowest, 0)))
        for done, i in enumerate(rest := np.union1d(unsettled, beyond_reach)):
            checkpoint(done / len(rest))
            pair = self.exactly(points[i], guess[i], bar[i])
            found.rate[i], found.gradient[i] = pair.rate, pair.gradient
        return found

    def exactly(self, point: Floats, guess: float, bar: float = -np.inf) -> exact.Eigenpair:
        """Only roughly, if that shows W to be well under `bar`."""
        accuracy = self.accuracy
        if guess < bar:
            slack = accuracy.of_gap * (bar - guess) / 2
            pair = exact.solve(self.generator, point, guess=guess, slack=slack)
            if slack <= accuracy.of_gap * (bar - pair.rate):
                return pair
            guess = pair.rate
        return exact.solve(self.generator, point, guess=guess, tolerance=accuracy.finest / 10)

    def _settle(self, asked: _Questions, found: Estimates, open_: Integers) -> Integers:
        """Fills in `found`, and returns the points that no basis could settle."""
        if self._full:
            open_ = self._try_full(asked, found, open_)
        fresh = narrowed = False
        while open_.size:
            if self._basis is None:
                self._basis, fresh = self._seeded(asked[open_], found.rate[open_]), True
            # A poor basis can agree with itself by luck, but hardly on a whole sample.
            sample = np.random.default_rng(0).permutation(open_)[:_SAMPLE]
            sample = open_ if self.accuracy.rough else np.union1d(sample, open_[[0, -1]])
            wrong = self._train(self._basis, asked, found, sample)
            rest = np.setdiff1d(open_, sample)
            if rest.size:
                wrong = np.union1d(wrong, rest[self._try(self._basis, asked, found, rest) > 1])
            open_, fresh = wrong, fresh and len(wrong) > len(open_) / 2
            if self.accuracy.rough or self._basis.complete:
                break
            if self._basis.full and open_.size:
                if fresh:
                    break
                self._full.append(self._basis.without_vectors())
                if self._full.maxlen and not narrowed:
                    self._narrow(self._basis, asked.points[open_], found[open_])
                    narrowed = True
                else:
                    self._basis = None
        return open_

    def _try_full(self, asked: _Questions, found: Estimates, open_: Integers) -> Integers:
        """Each point tries the bases with the nearest snapshots first. Returns what all miss."""
        points, guess = asked.points[open_], np.maximum(found.rate, asked.lowest)[open_]
        nearness = [_nearness(basis, points, guess).sum(axis=0) for basis in self._full]
        missed = np.ones(len(open_), dtype=bool)
        for choice in np.argsort(nearness, axis=0)[::-1]:
            for i, basis in enumerate(self._full):
                if (due := missed & (choice == i)).any():
                    missed[due] = self._try(basis, asked, found, open_[due]) > 1
        return open_[missed]

    def _narrow(self, basis: Basis, points: Floats, missed: Estimates) -> None:
        """Drops the snapshots that are furthest from these points, to make room for nearer ones."""
        by_nearness = _nearness(basis, points, missed.shift).sum(axis=1).argsort()
        basis.make_room(by_nearness[int(_DROPPED * len(by_nearness)) :])
        # A mere part of the basis that missed a point could pass it only by luck.
        worst = [missed.error.argmax()]
        basis.add_snapshots(points[worst], missed.shift[worst])
        self.snapshots += 1

    def _seeded(self, asked: _Questions, guess: Floats) -> Basis:
        generator, shares = self.generator, np.array(_SEEDS[len(self.generator.environments)])
        rhos = shares
        if self.accuracy.rough:  # it asks only for the middle
            shares, rhos = np.array([1 / 3, 2 / 3]), np.full(2, 0.5)
        which, count = (shares * len(guess)).astype(int), generator.strategy_axes
        seeds = asked.points[which]
        seeds[:, :count] = np.column_stack([1 - rhos, rhos])[:, -count:]
        basis = Basis(generator, asked.points[len(guess) // 2])
        basis.add_snapshots(seeds, np.maximum(guess, asked.lowest)[which])
        self.snapshots += len(basis.snapshots)
        return basis

    def _train(
        self, basis: Basis, asked: _Questions, found: Estimates, sample: Integers
    ) -> Integers:
        """Adds snapshots until the sample is right or no more fit. Returns what is still wrong."""
        while (excess := self._try(basis, asked, found, sample)).max() > 1:
            need = np.where(excess > 1, excess, 0)
            if self.accuracy.rough:
                need *= found.rate[sample] > (1 + _CLEAR_WIN) * asked.bar[sample]
                need *= self.snapshots < _ROUGH_SNAPSHOTS
            if basis.full or not need.any():
                break
            checkpoint(1 / (1 + np.log10(excess.max()) / 2))
            # Beside the newest snapshots the error is overstated, and one more would add little.
            apart = reduced.distance(basis, asked.points[sample], found.shift[sample])
            need *= np.clip(2 * apart, 1e-3, 1) ** 2
            worst = sample[[need.argmax()]]
            basis.add_snapshots(asked.points[worst], found.shift[worst])
            self.snapshots += 1
        return sample[excess > 1]

    def _try(self, basis: Basis, asked: _Questions, found: Estimates, which: Integers) -> Floats:
        """Estimates these points, and returns each error as a multiple of what is allowed."""
        accuracy, asked = self.accuracy, asked[which]
        found[which] = new = reduced.estimate(
            basis,
            asked.points,
            guess=found.rate[which],
            lowest=asked.lowest,
            last_step=accuracy.last_step,
        )
        trusted = (new.error < _TRUSTED * np.abs(new.rate)) & (new.rate > asked.lowest)
        self.largest = np.abs(new.rate[trusted]).max(initial=self.largest)
        allowed = self.allowed(np.maximum(new.rate, asked.lowest), asked.points, asked.cap)
        allowed = np.maximum(allowed, asked.of_slope * np.abs(new.gradient[:, 0]))
        gap = np.maximum(asked.bar, asked.lowest) - new.rate
        if accuracy.rough:  # a winner too need only stay on its side
            gap = np.abs(gap)
        error = np.maximum(new.error, accuracy.slope_reach * new.slope_error)
        error += self.generator.rounding(asked.points)
        excess = np.minimum(error, 1e100) / np.maximum(allowed, accuracy.of_gap * gap)
        places_vary = len(self.generator.axes) > self.generator.strategy_axes
        if places_vary and basis.size < _YOUNG[-1] and not accuracy.rough:
            excess += new.imbalance / np.interp(basis.size, _YOUNG, _MOST_IMBALANCE)
        return np.asarray(excess)


def _nearness(basis: Basis, points: Floats, shift: Floats) -> Floats:
    """[snapshot, point]"""
    return (reduced.distances(basis.generator, basis.snapshots, points, shift) + _NEAR) ** -2
