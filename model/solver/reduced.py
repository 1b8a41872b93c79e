"""The fast path: the renewal equation projected on a few exact solutions.

A *snapshot* factorises λ − T at one point and keeps the solutions of (λ − T)x = U and
(λ − T)ᵀy = C. Projecting on both sets gives a matrix of some tens of rows whose R is exact at
each snapshot and errs elsewhere by the product of two small residuals. The error is judged by
how far R moves when the newest vectors are left out, and snapshots go where it is too large.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgesv, dgetrs

from model.parameters import Floats
from model.progress import checkpoint
from model.solver.estimates import Estimates
from model.solver.generator import EPSILON, MU, SIGMA_A, SIGMA_B, Generator
from model.solver.lattice import Integers
from model.solver.renewal import newton

MOST_VECTORS = 160
_ENTRIES_AT_ONCE = 100_000


class _Basis:
    """Rows that are orthonormal under a weighted inner product."""

    def __init__(self, weights: Floats) -> None:
        self.weights = weights
        self.rows = np.empty((MOST_VECTORS + 8, len(weights)))  # untouched rows cost no memory
        self._spare = np.random.default_rng(0)

    def put(self, row: int, vector: Floats) -> None:
        known, weighted = self.rows[:row], vector * self.weights
        length = np.sqrt(weighted @ vector)
        for _ in range(6):
            vector = vector - (known @ weighted) @ known
            weighted = vector * self.weights
            before, length = length, np.sqrt(weighted @ vector)
            if length > 1e-4 * before:
                break
            if not length > 1e-15 * before:
                # Nothing new on this side, but the two bases must stay the same size.
                vector = self._spare.random(len(vector)) / np.sqrt(self.weights)
                weighted = vector * self.weights
                length = np.sqrt(weighted @ vector)
        self.rows[row] = vector / length


class ReducedEstimator:
    def __init__(self, generator: Generator, typical: Floats, derivatives: bool) -> None:
        """`typical` is a point amid those to come.

        With `derivatives` a snapshot also keeps how its solutions change with ρ and λ. That suits
        a short sweep: it needs fewer factorisations, and each evaluation costs more.
        """
        self.generator, self.size = generator, 0
        self.proven = False  # for its user to set, once nearly all of a batch has passed
        self._derivatives = derivatives
        self._tails = (4, 6, 7) if derivatives else (2, 4, 6)  # how many vectors to leave out
        # Weighing by the rate of leaving a type compares flows, which vary less than numbers do.
        leaving = generator.rates(typical).sum(axis=0) + generator.ceiling(typical[MU]) / 2
        self._right, self._left = _Basis(leaving**2), _Basis(np.ones_like(leaving))
        self._snapshots: list[Floats] = []
        # λ − T projected, as terms that go with σ_A, σ_B, μ, ε, 1 and λ.
        self._projected = np.empty((6, MOST_VECTORS + 8, MOST_VECTORS + 8))

    @property
    def complete(self) -> bool:
        """The basis spans every patch type, so the projection loses nothing."""
        return self.size == self.generator.lattice.size

    @property
    def full(self) -> bool:
        return self.complete or self.size >= MOST_VECTORS

    def add_snapshot(self, point: Floats, shift: float) -> None:
        if self.full:
            return
        generator, known = self.generator, self.size
        factors = generator.factorise(generator.rates(point), shift)
        right = [*factors.solve(generator.founding(point).T).T]
        left = [*factors.solve(generator.counts.T, "T").T]
        if self._derivatives:
            right += _derivatives(right, generator.outflows, factors.solve)
            left += _derivatives(left, generator.inflows, partial(factors.solve, trans="T"))

        self.size = size = min(known + len(right), generator.lattice.size)
        for row in range(known, size):
            self._right.put(row, right[row - known])
            self._left.put(row, left[row - known])
        v, z = self._right.rows[:size], self._left.rows[:size]
        pushed = np.array(
            [[term @ x for x in v[known:]] for term in generator.outflows] + [v[known:]]
        )
        pulled = np.array(
            [[term @ y for y in z[known:]] for term in generator.inflows] + [z[known:]]
        )
        columns = pushed.reshape(-1, v.shape[1]) @ z.T
        self._projected[:, :size, known:size] = columns.reshape(6, -1, size).transpose(0, 2, 1)
        rows = pulled.reshape(-1, v.shape[1]) @ v[:known].T
        self._projected[:, known:size, :known] = rows.reshape(6, size - known, known)
        self._matrices = self._projected[:, :size, :size].copy()
        self._counts = generator.counts @ v.T
        self._snapshots.append(np.array([*point, 1, shift]))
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
        lost = ~np.isfinite(rate + error + gradient.sum(axis=1))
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
            worst = wrong[np.argmax(excess)]
            self.add_snapshot(tried.points[worst], tried.shift[worst])
            wrong = wrong[wrong != worst]
            if self.full or not remaining or not wrong.size:
                return
            error = self._renewal(tried.points[wrong], tried.shift[wrong])[2]
            excess = np.where(np.isfinite(error), error, np.inf) / allowed[wrong]
            if np.mean(excess > 1) < 0.1:
                return

    def _renewal(self, points: Floats, shift: Floats) -> Floats:
        """Rows: the radius, ∂radius/∂λ, the error as a change in W, ∂W/∂σ_A and ∂W/∂σ_B."""
        weights = np.column_stack([points, np.ones(len(points)), shift])
        pieces = np.array_split(weights, len(points) * self.size**2 // _ENTRIES_AT_ONCE + 1)
        with np.errstate(all="ignore"):
            return np.hstack([self._renewal_of(piece) for piece in pieces])

    def _renewal_of(self, weights: Floats) -> Floats:
        count, size, mu = len(weights), self.size, weights[:, MU]
        tails = [min(tail, size - 1) for tail in self._tails]
        matrices = (weights @ self._matrices.reshape(6, -1)).reshape(count, size, size)
        sources = np.zeros((count, 2 + tails[-1], size))
        landing = self.generator.landing(weights[:, EPSILON])
        sources[:, :2] = np.tensordot(landing, self._founders, (1, 2)).transpose(0, 2, 1)
        sources[:, 2:, -tails[-1] :] = np.eye(tails[-1])
        left = np.repeat(self._counts[None], count, axis=0)
        # NumPy's batched solve would factorise twice. Each transpose here is a Fortran view.
        for matrix, exports, source in zip(matrices, left, sources, strict=True):
            factors, pivots, _, _ = dgesv(matrix.T, exports.T, True, True)
            dgetrs(factors, pivots, source.T, 1, True)
        right = sources.transpose(0, 2, 1)
        radius, founders, worth = _perron(mu[:, None, None] * (self._counts @ right[..., :2]))
        x = right[..., :2] @ founders[..., None]
        y = left.transpose(0, 2, 1) @ (mu[:, None] * worth)[..., None]
        try:
            # What the radius would lose without the last few vectors, by the Schur complement.
            moves = [
                (y[:, -tail:] * np.linalg.solve(right[:, -tail:, -tail:], x[:, -tail:])).sum((1, 2))
                for tail in tails
            ]
        except np.linalg.LinAlgError:
            return np.full((5, count), np.nan)
        *by_sigma, slope = -((y[..., 0] @ self._matrices[[SIGMA_A, SIGMA_B, -1]]) * x[..., 0]).sum(
            2
        )
        # Far below 1 the radius hardly depends on λ, and its slope is noise.
        reach = 4 * (np.abs(weights[:, -1]) + self.generator.ceiling(mu))
        slope = np.where(radius < 0.9, np.minimum(slope, (radius - 1) / reach), slope)
        # The median, because any one smaller basis may have a stray pole near the point.
        error = np.sort(np.abs(moves), axis=0)[1] / np.abs(slope) * self._doubt(weights)
        rounding = 1e-15 * (mu + self.generator.fastest_rate)
        return np.array([radius, slope, error + rounding, *(-np.array(by_sigma) / slope)])

    def _doubt(self, weights: Floats) -> Floats:
        """0 where R is exact, 1 elsewhere: leaving a snapshot out says nothing at that snapshot."""
        if self.complete:
            return np.zeros(len(weights))
        recent = np.array(self._snapshots[-3:])[:, None]
        gaps = np.abs(weights - recent)
        gaps[..., [MU, -1]] /= np.abs(recent[..., [MU, -1]])
        return np.minimum(1, (gaps.sum(axis=2).min(axis=0) / 0.005) ** 2)


def _derivatives(
    solutions: list[Floats], terms: list[sparse.sparray], solve: Callable[[Floats], Floats]
) -> list[Floats]:
    """Three by ρ and one by λ, up to factors. The last keeps the error check alive where ρ is idle."""
    found = [solutions[0] + solutions[1]]
    for _ in range(3):
        found.append(solve(terms[SIGMA_B] @ found[-1] - terms[SIGMA_A] @ found[-1]))
    return [*found[1:], solve(found[0])]


def _perron(matrices: Floats) -> tuple[Floats, Floats, Floats]:
    """The larger eigenvalue of 2 × 2 matrices, and right and left eigenvectors with product 1."""
    (p, q), (r, s) = matrices.transpose(1, 2, 0)
    half = (p - s) / 2
    root = np.sqrt(np.maximum(half**2 + q * r, 0))
    big, first = root + np.abs(half) + 1e-150, half >= 0
    right = np.where(first, [big, r], [q, big]).T
    left = np.where(first, [big, q], [r, big]).T
    return (p + s) / 2 + root, right, left / (big**2 + q * r)[:, None]
