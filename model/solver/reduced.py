"""The fast path: the renewal equation projected on a few exact solutions.

Projecting on the right and left vectors of a few snapshots gives a matrix of some tens of rows
whose R is exact at each snapshot and errs elsewhere by the product of two small residuals. The
error is judged by how far R moves when the newest vectors are left out, and snapshots go where it
is too large.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgesv, dgetrs

from ..parameters import Floats
from ..progress import checkpoint
from .estimates import Estimates
from .generator import EPSILON, MU, SIGMA_A, SIGMA_B, Generator
from .lattice import Integers
from .renewal import newton, perron
from .snapshots import LARGEST_SNAPSHOT, MOST_VECTORS, Basis, snapshot

_TAILS = (3, 5, 7)  # how many of the newest vectors the error check leaves out
_RHO_STEP = 0.02  # an error in the slope counts as the error in W that it makes over this step
_POINTS_AT_ONCE, _ENTRIES_AT_ONCE = 200, 50_000  # to stay in the processor's cache


class ReducedEstimator:
    def __init__(self, generator: Generator, typical: Floats, varying: Sequence[int] = ()) -> None:
        """`typical` is a point amid those to come, and `varying` names MU or EPSILON if they do."""
        self.generator, self.size, self._varying = generator, 0, varying
        self.proven = False  # for its user to set, once nearly all of a batch has passed
        # Weighing by the rate of leaving a type compares flows, which vary less than numbers do.
        leaving = generator.rates(typical).sum(axis=0) + generator.ceiling(typical[MU]) / 2
        self._right, self._left = Basis(leaving**2), Basis(np.ones_like(leaving))
        self._idle_snapshots = 0  # in a row, that added nothing
        self._snapshots: list[Floats] = []
        # λ − T projected, as terms that go with σ_A, σ_B, μ, ε, 1 and λ.
        self._projected = np.empty((6, MOST_VECTORS, MOST_VECTORS))

    @property
    def complete(self) -> bool:
        """The basis spans every patch type, so the projection loses nothing."""
        return self.size == self.generator.lattice.size

    @property
    def full(self) -> bool:
        no_room = self.size >= MOST_VECTORS - LARGEST_SNAPSHOT
        return self.complete or no_room or self._idle_snapshots > 8

    def add_snapshots(self, points: Floats, shifts: Floats) -> None:
        if self.full:
            return
        generator, known = self.generator, self.size
        found = []
        for weights in _weights(points, shifts):
            found.append(snapshot(generator, weights[:4], weights[-1], self._varying))
            self._snapshots.append(weights)
            checkpoint(min(len(self._snapshots), 3) / 10)
        # Interleaved, so that the newest vectors, which the error check leaves out, are from all.
        right, left = (
            [vector for rank in zip(*side, strict=True) for vector in rank]
            for side in zip(*found, strict=True)
        )
        # The side with less to add is then complete, which is enough to make R exact here.
        self.size = size = min(self._right.extend(known, right), self._left.extend(known, left))
        self._idle_snapshots = 0 if size > known else self._idle_snapshots + 1

        v, z = self._right.rows[:size], self._left.rows[:size]
        terms = [*generator.outflows, sparse.eye_array(v.shape[1], format="csc")]
        self._projected[:, :size, known:size] = _products(z, terms, v[known:])
        if known:
            back = _products(v[:known], [term.T for term in terms], z[known:])
            self._projected[:, known:size, :known] = back.transpose(0, 2, 1)
        self._matrices = self._projected[:, :size, :size].copy()
        self._counts = generator.counts @ v.T
        self._founders = z[:, generator.lattice.founders]

    def estimate(
        self, points: Floats, guess: Floats, lowest: Floats, last_step: float = 1e-4
    ) -> Estimates:
        gradient, error = np.zeros((len(points), 2)), np.zeros(len(points))

        def radius_and_slope(which: Integers, shift: Floats) -> tuple[Floats, Floats]:
            radius, slope, error[which], *by_sigma = self._renewal(points[which], shift)
            gradient[which] = np.transpose(by_sigma)
            return radius, slope

        mu = points[:, MU]
        tolerance = last_step * self.generator.scale(guess, mu)
        ceiling = 1.001 * self.generator.ceiling(mu)
        rate, shift = newton(radius_and_slope, guess, lowest, ceiling, tolerance)
        lost = ~np.isfinite([rate, error, *gradient.T]).all(axis=0)
        rate[lost], gradient[lost], error[lost] = lowest[lost], 0, np.inf
        return Estimates(points, rate, gradient, error, shift)

    def improve(self, tried: Estimates, allowed: Floats, most: int) -> None:
        """Add up to `most` snapshots, each where the error is furthest over what is allowed."""
        excess = tried.error / allowed
        wrong = np.flatnonzero(excess > 1)
        wrong = wrong[np.argsort(-excess[wrong], kind="stable")]
        checkpoint(1 / (1 + np.log10(excess[wrong[0]]) / 2))
        wrong = wrong[:: len(wrong) // 60 + 1]
        excess = excess[wrong]
        for remaining in reversed(range(most)):
            # Beside the newest snapshots the error is overstated, and one more would add little.
            distance = self._distance(_weights(tried.points[wrong], tried.shift[wrong]))
            worst = wrong[np.argmax(np.minimum(excess, 1e9) * np.minimum(2 * distance, 1) ** 2)]
            self.add_snapshots(tried.points[[worst]], tried.shift[[worst]])
            wrong = wrong[wrong != worst]
            if self.full or not remaining or not wrong.size:
                return
            error = self._renewal(tried.points[wrong], tried.shift[wrong])[2]
            excess = np.where(np.isfinite(error), error, np.inf) / allowed[wrong]
            if np.mean(excess > 1) < 0.1:
                return

    def _renewal(self, points: Floats, shift: Floats) -> Floats:
        """Rows: the radius, ∂radius/∂λ, the error as a change in W, ∂W/∂σ_A and ∂W/∂σ_B."""
        weights = _weights(points, shift)
        pieces = np.array_split(weights, len(points) // _POINTS_AT_ONCE + 1)
        with np.errstate(all="ignore"):
            return np.hstack([self._renewal_of(piece) for piece in pieces])

    def _solve(self, weights: Floats, tail: int) -> tuple[Floats, Floats]:
        """[point, vector, column]: from the right for U and the last `tail` vectors; left for C."""
        count, size = len(weights), self.size
        sources = np.zeros((count, 2 + tail, size))
        landing = self.generator.landing(weights[:, EPSILON])
        sources[:, :2] = np.tensordot(landing, self._founders, (1, 2)).transpose(0, 2, 1)
        sources[:, 2:, -tail:] = np.eye(tail)
        left = np.repeat(self._counts[None], count, axis=0)
        step = _ENTRIES_AT_ONCE // size**2 + 1
        for first in range(0, count, step):
            matrices = weights[first : first + step] @ self._matrices.reshape(6, -1)
            # NumPy's batched solve would factorise twice. Each transpose here is a Fortran view.
            for i, matrix in enumerate(matrices.reshape(-1, size, size), first):
                factors, pivots, _, _ = dgesv(matrix.T, left[i].T, True, True)
                dgetrs(factors, pivots, sources[i].T, 1, True)
        return sources.transpose(0, 2, 1), left.transpose(0, 2, 1)

    def _renewal_of(self, weights: Floats) -> Floats:
        mu, tails = weights[:, MU], [min(tail, self.size - 1) for tail in _TAILS]
        right, left = self._solve(weights, tails[-1])
        renewal = mu[:, None, None] * (self._counts @ right[..., :2])
        radius, founders, worth = perron(renewal)
        x = right[..., :2] @ founders[..., None]
        y = left @ (mu[:, None] * worth)[..., None]
        try:
            # What would go from x with the last few vectors, by the Schur complement.
            shares = [np.linalg.solve(right[:, -tail:, -tail:], x[:, -tail:]) for tail in tails]
        except np.linalg.LinAlgError:
            return np.full((5, len(weights)), np.nan)
        pulls = -(y[..., 0] @ self._matrices[[SIGMA_A, SIGMA_B, -1]])
        *by_sigma, slope = (pulls * x[..., 0]).sum(2)
        # Far below 1 the radius hardly depends on λ, and its slope is noise.
        reach = 4 * (np.abs(weights[:, -1]) + self.generator.ceiling(mu))
        slope = np.where(radius < 0.9, np.minimum(slope, (radius - 1) / reach), slope)
        # Beside a stray pole W can be right while its slope is not, which misleads a search.
        along = pulls[1] - pulls[0] - pulls[2] * ((by_sigma[1] - by_sigma[0]) / slope)[:, None]
        probes = np.stack([y[:, -tails[-1] :], _RHO_STEP * right[..., 2:].mT @ along[..., None]])
        moves = [
            np.abs((probes[:, :, -tail:] * share).sum((2, 3))).max(axis=0)
            for tail, share in zip(tails, shares, strict=True)
        ]
        # The median, because any one smaller basis may have a stray pole near the point.
        error = np.sort(moves, axis=0)[1] / np.abs(slope)
        # Leaving a snapshot out says nothing at that snapshot, where R is exact.
        error *= 0 if self.complete else np.minimum(1, (self._distance(weights) / 0.005) ** 2)
        # R has no negative entry, so one that appears is an error at least that large. It shows
        # that λ is on the wrong side of a pole, where all the smaller bases may agree.
        error = np.maximum(error, (renewal.diagonal(axis1=1, axis2=2).min(axis=1) + 1e-3) / slope)
        rounding = 1e-15 * (mu + self.generator.fastest_rate)
        return np.array([radius, slope, error + rounding, *(-np.array(by_sigma) / slope)])

    def _distance(self, weights: Floats) -> Floats:
        """To the nearest of the newest snapshots, with μ and λ taken relatively."""
        recent = np.array(self._snapshots[-3:])[:, None]
        gaps = np.abs(weights - recent)
        gaps[..., MU] /= recent[..., MU]
        gaps[..., -1] /= self.generator.scale(recent[..., -1], recent[..., MU])
        return np.asarray(gaps.sum(axis=2).min(axis=0))


def _products(rows: Floats, terms: list[sparse.sparray], columns: Floats) -> Floats:
    """[term, row, column], reading the long rows from memory only once."""
    upright = np.ascontiguousarray(columns.T)
    images = np.empty((len(terms), *upright.shape))
    for image, term in zip(images, terms, strict=True):
        image[:] = term @ upright
    pieces = (slice(start, start + 512) for start in range(0, rows.shape[1], 512))
    return np.asarray(sum(rows[:, piece] @ images[:, piece] for piece in pieces))


def _weights(points: Floats, shift: Floats) -> Floats:
    """Of the terms of λ − T."""
    return np.column_stack([points, np.ones(len(points)), shift])
