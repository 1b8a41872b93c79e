"""One W on the whole lattice, by inverse iteration with a shift that is proven to lie above W.

H has no negative entry off its diagonal. So a shift s exceeds W exactly when (s − H)⁻¹ keeps
positive vectors positive; iteration from a positive vector can then reach only the rightmost
eigenvalue; and each step gives an upper bound on W (Collatz–Wielandt) to check the estimate.
"""

from dataclasses import dataclass

import numpy as np

from ..parameters import Floats
from .generator import EPSILON, MU, SIGMA_A, SIGMA_B, Generator
from .lattice import LOSE_A

TOLERANCE = 1e-9
_STEPS_PER_SHIFT = 6
_MOST_SHIFTS = 200


class SolverError(ArithmeticError):
    """A solve could not meet its tolerance, so it gives no number."""


@dataclass(frozen=True)
class Eigenpair:
    rate: float
    gradient: Floats  # ∂W/∂σ_A, ∂W/∂σ_B
    patches: Floats  # the right eigenvector, which sums to 1


class _ShiftTooLowError(Exception):
    pass


class _Resolvent:
    """(shift − H)⁻¹, from the factors of shift − T and the Woodbury identity."""

    def __init__(self, generator: Generator, point: Floats, shift: float) -> None:
        try:
            self.factors = generator.factorise(generator.rates(point), shift)
        except RuntimeError as singular:
            raise _ShiftTooLowError from singular
        self.founding, self.leaving = generator.founding(point), point[MU] * generator.counts
        self.exports = self.factors.solve(self.leaving.T, "T")
        total = self.exports.sum(axis=1)
        if not (np.isfinite(total).all() and total.min() > 0):
            raise _ShiftTooLowError
        self.occupancy = self.factors.solve(self.founding.T)
        (p, q), (r, s) = np.eye(2) - self.leaving @ self.occupancy
        if not (p > 0 and p * s > q * r):
            raise _ShiftTooLowError
        self.generations = np.array([[s, -q], [-r, p]]) / (p * s - q * r)

    def right(self, vector: Floats) -> Floats:
        direct = self.factors.solve(vector)
        return np.asarray(direct + self.occupancy @ (self.generations @ (self.leaving @ direct)))

    def left(self, vector: Floats) -> Floats:
        direct = self.factors.solve(vector, "T")
        return np.asarray(direct + self.exports @ (self.founding @ direct @ self.generations))


def solve(generator: Generator, point: Floats, guess: float | None = None) -> Eigenpair:
    """W at a point with μ > 0. A good guess saves factorisations; a bad one does no harm."""
    generator = generator.narrowed(point[EPSILON])
    rounding = 1e-14 * (point[MU] + generator.fastest_rate)
    upper = float(generator.ceiling(point[MU]))
    estimate = upper if guess is None else min(guess, upper)
    lead = 1e-3 * float(generator.scale(estimate, point[MU]))
    left = generator.counts.sum(axis=0)
    right = generator.founding(point).sum(axis=0) + 1 / len(left)

    for _ in range(_MOST_SHIFTS):
        tolerance = TOLERANCE * float(generator.scale(estimate, point[MU]))
        shift = min(estimate + lead, upper) + max(tolerance / 4, rounding)
        try:
            resolvent = _Resolvent(generator, point, shift)
        except _ShiftTooLowError:
            if shift > upper:
                rounding = 10 * (shift - upper)
            estimate, lead = shift, min(30 * lead, abs(upper - shift) / 2)
            continue
        for _ in range(_STEPS_PER_SHIFT):
            image, right = resolvent.left(left), resolvent.right(right)
            right /= right.sum()
            previous, estimate = estimate, shift - (left @ right) / (image @ right)
            upper = shift - (left / image).min()
            left = np.maximum(image / image.max(), 1e-200)  # stays positive, as the bound needs
            change = abs(estimate - previous)
            if max(upper - estimate, change) < TOLERANCE * generator.scale(estimate, point[MU]):
                return _eigenpair(generator, point, left, right)
        if shift - estimate < 4 * rounding:
            return _eigenpair(generator, point, left, right)
        lead = max(4 * change, 0.02 * (upper - estimate))
        del resolvent  # at K = 1,000 two sets of factors would not fit
    raise SolverError(f"W did not converge at (σ_A, σ_B, μ, ε) = {tuple(point.tolist())}")


def _eigenpair(generator: Generator, point: Floats, left: Floats, right: Floats) -> Eigenpair:
    """The Rayleigh quotient, summed event by event.

    The diagonal of H rounds away a small rate beside a large one (δ = 0.01 beside μ = 10,000).
    Differences of the left vector across each event keep both.
    """
    lattice, terms = generator.lattice, generator.terms
    gain = np.append(left, 0)[lattice.targets] - left
    local = np.tensordot(np.array([*point[:MU], 0, point[EPSILON], 1]), terms, 1)
    drift = (local * gain).sum(axis=0)
    for phenotype, founders in enumerate(lattice.founders):
        for chance, founder in zip(generator.landing(point[EPSILON]), founders, strict=True):
            net = gain[LOSE_A + phenotype] + left[founder]
            drift += chance * point[MU] * generator.counts[phenotype] * net
    overlap = left @ right
    gradient = (terms[[SIGMA_A, SIGMA_B]] * gain).sum(axis=1) @ right / overlap
    return Eigenpair(float(drift @ right / overlap), gradient, right)
