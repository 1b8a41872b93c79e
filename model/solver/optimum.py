"""The best ρ over a grid of cells (μ, ε), to a checked accuracy.

A coarse grid is searched in full. Each further cell lies between two solved neighbours, and
skips the stretches of ρ that are well behind in both.
"""

import numpy as np

from ..parameters import Floats
from ..progress import checkpoint
from . import renewal
from .chain import pure_rates
from .estimates import CautiousEstimator, ExactEstimator
from .generator import EPSILON, MU, Generator, rho_points
from .lattice import Integers
from .reduced import ReducedEstimator
from .search import DIES_OUT, FLAT, GRID, MIXED, Cells, Search, overlapping

_TOLERANCE = 3e-6  # of the largest scale in a grid
_LOOSEST = 1e-4  # of a cell's own scale
_WIDEST_LOG_MU, _WIDEST_EPSILON = 1.4, 0.101  # between neighbours that may vouch for a cell
_TRAINING_CELLS = 12


class Optimiser:
    """Keeps its reduced basis, so that later cells near earlier ones come almost free.

    With `survival`, a cell where no W exceeds that rate is marked DIES_OUT and searched no more.
    """

    def __init__(
        self, generator: Generator, survival: float | None, reduced: ReducedEstimator | None = None
    ) -> None:
        self.generator, self.survival, self._reduced = generator, survival, reduced
        self._largest = 0.0

    def grid(self, mus: Floats, epsilons: Floats) -> Cells:
        """Row by row, for rising μ > 0 and rising ε."""
        cells = self._blank(*(axis.ravel() for axis in np.meshgrid(mus, epsilons)))
        self._largest = cells.pure.max()
        number = np.arange(len(cells)).reshape(len(epsilons), len(mus))
        columns, column_stages = _halvings(np.log(mus), _WIDEST_LOG_MU)
        rows, row_stages = _halvings(epsilons, _WIDEST_EPSILON)
        self._solve(cells, number[np.ix_(rows, columns)].ravel())
        for stage in row_stages:
            self._solve_between(cells, *number[stage][:, :, columns].reshape(3, -1))
        for stage in column_stages:
            self._solve_between(cells, *number.T[stage].reshape(3, -1))
        return cells

    def sketch(self, mus: Floats, epsilons: Floats) -> Cells:
        """As `grid`, but with no promise of accuracy: from the basis given, or a few snapshots."""
        cells = self._blank(*(axis.ravel() for axis in np.meshgrid(mus, epsilons)))
        reduced = self._reduced or self._start(cells)
        sample = _sample(np.arange(len(cells)))
        for _ in range(0 if self._reduced else 2):
            search = Search(reduced, cells[sample])
            owner, tried = search.trail()
            allowed = 100 * search.allowed_errors(owner, tried, self._tolerance(search.cells))
            if (tried.error > allowed).any() and not reduced.full:
                reduced.improve(tried, allowed, most=3)
        Search(CautiousEstimator(reduced), cells)
        self._mark_dying(cells, np.arange(len(cells)))
        return cells

    def scattered(self, mu: Floats, epsilon: Floats) -> Cells:
        cells = self._blank(mu, epsilon)
        self._solve(cells, np.arange(len(cells)))
        return cells

    def halfway(self, one: Cells, other: Cells) -> Cells:
        """The cells midway between solved ones, with μ on a log scale."""
        cells = self._blank(one.mu * np.sqrt(other.mu / one.mu), (one.epsilon + other.epsilon) / 2)
        close = np.abs(np.log(other.mu / one.mu)) <= _WIDEST_LOG_MU
        close &= np.abs(other.epsilon - one.epsilon) <= _WIDEST_EPSILON
        _inherit(cells, one, other)
        cells.deficit[~close] = 0
        self._solve(cells, np.arange(len(cells)))
        return cells

    def sharpen(self, cells: Cells) -> None:
        """Make W and its slope exact at the optima of these cells."""
        growing = cells[cells.rate > 0]
        if self._reduced and len(growing):
            where = rho_points(growing.rho, growing.mu, growing.epsilon)
            self._reduced.add_snapshots(where[:4], growing.rate[:4])

    def _blank(self, mu: Floats, epsilon: Floats) -> Cells:
        generator, count = self.generator, len(mu)
        lowest = renewal.lowest(generator, mu, self.survival)
        pure = pure_rates(generator, mu, epsilon, lowest)
        level = pure.max(axis=1)
        guess = np.where(level > lowest, level, generator.ceiling(mu) / 20)
        profile = np.repeat(guess[:, None], len(GRID), axis=1)
        deficit = np.zeros((count, len(GRID) - 1))
        rho, last_rho, rate = np.zeros((3, count))
        climb, phase = np.zeros((count, 2)), np.full(count, FLAT)
        return Cells(mu, epsilon, lowest, pure, profile, deficit, climb, rho, last_rho, rate, phase)

    def _solve_between(self, cells: Cells, new: Integers, one: Integers, other: Integers) -> None:
        children = cells[new]
        _inherit(children, cells[one], cells[other])
        cells[new] = children
        self._solve(cells, new)

    def _solve(self, cells: Cells, which: Integers) -> None:
        unsolved = self._search_until_accurate(cells, which)
        if self.survival is None:
            unsolved = np.union1d(unsolved, which[cells.rate[which] <= cells.lowest[which]])
        for done, cell in enumerate(unsolved[:, None]):
            checkpoint(done / len(unsolved))
            alone = cells[cell]
            alone.deficit[:] = 0
            alone.pure[alone.pure <= alone.lowest] = -np.inf  # no longer a bound on W*
            Search(ExactEstimator(self.generator.narrowed(alone.epsilon[0])), alone)
            cells[cell] = alone
        self._mark_dying(cells, which)

    def _mark_dying(self, cells: Cells, which: Integers) -> None:
        if self.survival is not None:
            dying = which[cells.rate[which] <= cells.lowest[which]]
            cells.rho[dying] = cells.last_rho[dying] = cells.rate[dying] = np.nan
            cells.phase[dying] = DIES_OUT

    def _search_until_accurate(self, cells: Cells, open_: Integers) -> Integers:
        """Returns the cells that a reduced basis could not settle."""
        stuck = False
        while open_.size:
            reduced = self._reduced = self._reduced or self._start(cells[open_])
            trying = open_ if reduced.proven else _sample(open_)
            attempt = cells[trying]
            search = Search(reduced, attempt)
            owner, tried = search.trail()
            allowed = search.allowed_errors(owner, tried, self._tolerance(attempt))
            wrong = tried.error > allowed
            # A basis that is still poor can agree with itself by luck, so it settles nothing.
            reduced.proven |= bool(wrong.sum() < 0.03 * len(wrong))
            accurate = np.full(len(trying), reduced.proven or not wrong.size)
            accurate[owner[wrong]] = False
            cells.deficit[trying[accurate & search.skipped_too_much]] = 0
            settled = accurate & ~search.skipped_too_much
            cells[trying[settled]] = attempt[settled]
            open_, stuck = np.setdiff1d(open_, trying[settled]), stuck and not settled.any()
            if not wrong.any():
                continue
            if reduced.complete or (reduced.full and stuck):
                break
            if reduced.full:
                self._reduced, stuck = None, True
            else:
                reduced.improve(tried, allowed, most=8)
        return open_

    def _tolerance(self, cells: Cells) -> Floats:
        scale = self.generator.scale(cells.rate, cells.mu)
        return np.asarray(np.clip(_TOLERANCE * self._largest, _TOLERANCE * scale, _LOOSEST * scale))

    def _start(self, cells: Cells) -> ReducedEstimator:
        mu, epsilon = cells.mu, cells.epsilon
        shift = np.maximum(cells.pure.max(axis=1), self.generator.ceiling(mu) / 20)
        typical = rho_points(0.5, np.exp(np.log(mu).mean()), epsilon.mean())[0]
        varying = [which for which, values in ((MU, mu), (EPSILON, epsilon)) if np.ptp(values)]
        reduced = ReducedEstimator(self.generator, typical, varying)
        seeds = [0, len(mu) // 2, -1]
        reduced.add_snapshots(rho_points([0.1, 0.5, 0.9], mu[seeds], epsilon[seeds]), shift[seeds])
        return reduced


def _sample(cells: Integers) -> Integers:
    """A few cells to train a basis on, the first and the last among them."""
    chosen = np.random.default_rng(0).permutation(cells)[:_TRAINING_CELLS]
    return np.union1d(chosen, cells[[0, -1]])


def _inherit(cells: Cells, one: Cells, other: Cells) -> None:
    """Take guesses, and stretches of ρ to skip, from the solved cells on either side."""
    least, most = np.sort([one.deficit, other.deficit], axis=0)
    low, high = np.minimum(one.rho, other.rho), np.maximum(one.last_rho, other.last_rho)
    # The best rate dips between two different winners, and a third may rise into the dip.
    alike = (high - low < 0.25) | ((one.phase == DIES_OUT) & (other.phase == DIES_OUT))
    same_end = (one.phase == other.phase) & (one.phase != MIXED)
    on_the_way = overlapping(low, high) & ~same_end[:, None]
    cells.deficit = np.where((least > most / 3) & alike[:, None] & ~on_the_way, least, 0)
    product = one.profile * other.profile
    mean = np.sign(one.profile) * np.sqrt(np.abs(product))
    cells.profile = np.where(product > 0, mean, cells.profile)


def _halvings(positions: Floats, widest: float) -> tuple[Integers, list[Integers]]:
    """Indices no more than `widest` apart, then stages of (middle, left, right) that fill in."""
    coarse = [0]
    while (last := coarse[-1]) < len(positions) - 1:
        reach = int(np.searchsorted(positions, positions[last] + widest, "right")) - 1
        coarse.append(max(last + 1, reach))
    known, stages = np.array(coarse), []
    while (wide := np.flatnonzero(np.diff(known) > 1)).size:
        left, right = known[wide], known[wide + 1]
        stages.append(np.array([(left + right) // 2, left, right]))
        known = np.union1d(known, stages[-1][0])
    return np.array(coarse), stages
