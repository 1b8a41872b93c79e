"""W and its slope at ρ = 0 or 1, which need only an edge of the lattice.

A pure strategy makes a *chain* of K types for each environment. That is a diagonal block of H,
and has the whole H's W when that is positive. The slope is the gain from a rare birth of the other
phenotype, so it also needs the types with one stranger. Both matrices are banded, and those of
many points, end to end, make one banded system.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from ..parameters import Floats, Integers
from . import renewal
from .exact import SolverError
from .generator import RHO, Generator
from .lattice import Edge

_LAST_STEP, _ROUGH_STEP = 2e-5, 1e-2  # the error is about the square: the first is under a tie
_ROWS_AT_ONCE = 10_000  # to stay in the processor's cache


class Chain:
    """*Places* are the points of a sweep, without its strategy."""

    def __init__(self, whole: Generator, rho: int, *, rough: bool) -> None:
        self._last_step = _ROUGH_STEP if rough else _LAST_STEP
        self._rho, axes = rho, whole.axes[whole.strategy_axes :]
        self._chain = _Banded({**whole.fixed, "rho": rho}, axes, Edge(rho))

    @cached_property
    def _strip(self) -> "_Banded":
        return _Banded(self._chain.fixed, RHO + self._chain.axes, Edge(self._rho, strangers=1))

    def rates(self, places: Floats, guess: Floats | float = np.nan) -> Floats:
        """Exact where positive, and otherwise rough."""
        chain, lowest = self._chain, self._lowest(places)
        guess = np.where(np.isnan(guess), chain.ceiling(places) / 3, guess)

        def radius_and_slope(which: Integers, shift: Floats) -> tuple[Floats, Floats]:
            radius, slope = chain.in_pieces(self._renewal, places[which], shift)
            return radius, slope

        rates, _ = renewal.newton(
            radius_and_slope, chain, places, guess=guess, lowest=lowest, last_step=self._last_step
        )
        if np.isnan(rates).any():
            raise SolverError(f"W did not converge at {chain.values(places[np.isnan(rates)][0])}")
        return rates

    def slopes(self, places: Floats, rates: Floats) -> Floats:
        """dW/dρ, given W."""
        points, shift = (
            np.insert(places, 0, self._rho, axis=1),
            np.maximum(rates, self._lowest(places)),
        )
        return self._strip.in_pieces(self._slopes, points, shift) if len(places) else rates

    def _lowest(self, places: Floats) -> Floats:
        return renewal.lowest(self._chain, places, np.zeros(len(places)))

    def _renewal(self, places: Floats, shift: Floats) -> Floats:
        chain = self._chain
        solve = chain.factorised(places, shift)
        once = solve(chain.founding(places)[:, :1], False)
        twice = solve(once, False)
        totals = np.array([once[:, 0], -twice[:, 0]]) @ chain.counts.sum(axis=0)
        return np.asarray(chain.value("mu", places) * totals)

    def _slopes(self, points: Floats, shift: Floats) -> Floats:
        strip = self._strip
        solve = strip.factorised(points, shift)
        leaving = strip.value("mu", points)[:, None, None] * strip.counts
        right, left = solve(strip.founding(points), False), solve(leaving, True)
        _, right, left = renewal.lasting(leaving @ right.mT, right, left)
        pulls = [(left * (term @ right.T).T).sum(axis=1) for term in strip.outflows]
        gain = -(strip.weight_slopes(points, 0).T * pulls).sum(axis=0)
        weight = (left * right).sum(axis=1)  # 0 if no migrant arrives
        return np.asarray(np.divide(gain, weight, np.zeros(len(gain)), where=weight != 0))


class _Banded(Generator):
    @cached_property
    def _bands(self) -> Floats:
        """[term, column, diagonal]: the terms of λ − T, in LAPACK's band storage."""
        matrices = [matrix.tocoo() for matrix in self.outflows]
        width = max(np.abs(each.row - each.col).max(initial=1) for each in matrices)
        bands = np.zeros((len(matrices) + 1, self.lattice.size, 3 * width + 1))
        for band, matrix in zip(bands, matrices, strict=False):
            band[matrix.col, 2 * width + matrix.row - matrix.col] = matrix.data
        bands[-1, :, 2 * width] = 1
        return bands

    def factorised(self, points: Floats, shift: Floats) -> Callable[[Floats, bool], Floats]:
        """Solves λ − T, or its transpose, for right-hand sides [point, side, type]."""
        terms, size, height = self._bands.shape
        width, weights = height // 3, np.column_stack([self.weights(points), shift])
        stacked = (weights @ self._bands.reshape(terms, -1)).reshape(-1, height).T
        factors, pivots, _ = dgbtrf(stacked, kl=width, ku=width, overwrite_ab=True)

        def solve(sides: Floats, transposed: bool) -> Floats:
            columns = sides.swapaxes(0, 1).reshape(sides.shape[1], -1).T
            found, _ = dgbtrs(factors, kl=width, ku=width, b=columns, ipiv=pivots, trans=transposed)
            return np.asarray(found.T.reshape(-1, len(points), size).swapaxes(0, 1))

        return solve

    def in_pieces(
        self, work: Callable[[Floats, Floats], Floats], points: Floats, shift: Floats
    ) -> Floats:
        step = _ROWS_AT_ONCE // self.lattice.size + 1
        pieces = (slice(start, start + step) for start in range(0, len(points), step))
        return np.hstack([work(points[piece], shift[piece]) for piece in pieces])
