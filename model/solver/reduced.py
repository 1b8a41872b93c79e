"""The fast path: the renewal equation on a reduced basis, with an estimate of its error.

The error is judged by how far R moves when the newest vectors of the basis are left out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesv, dgetrs

from ..parameters import Floats, Integers
from . import renewal
from .basis import Basis
from .generator import Generator
from .table import Table

_TAILS = (3, 5, 7)  # how many of the newest vectors the error check leaves out
_BESIDE = 0.005  # the distance from a snapshot within which its own vectors leave no error
_NEGATIVE = -1e-3  # an entry of R that is under this is no rounding
_POINTS_AT_ONCE, _ENTRIES_AT_ONCE = 200, 50_000  # to stay in the processor's cache


@dataclass
class Estimates(Table):
    rate: Floats
    gradient: Floats  # [point, axis of the strategy]
    error: Floats  # infinite where the rate means nothing
    slope_error: Floats
    imbalance: Floats  # a second check, of whether the basis knows what full patches are worth
    shift: Floats  # the λ at which the error was judged


def estimate(
    basis: Basis, points: Floats, *, guess: Floats, lowest: Floats, last_step: float
) -> Estimates:
    generator = basis.generator
    gradient, error = np.zeros((len(points), generator.strategy_axes)), np.zeros((2, len(points)))
    imbalance = np.zeros(len(points))

    def radius_and_slope(which: Integers, shift: Floats) -> tuple[Floats, Floats]:
        pieces = (slice(i, i + _POINTS_AT_ONCE) for i in range(0, len(which), _POINTS_AT_ONCE))
        with np.errstate(all="ignore"):
            rows = np.hstack([_renewal(basis, points[which[i]], shift[i]) for i in pieces])
        error[:, which], imbalance[which], gradient[which] = rows[2:4], rows[4], rows[5:].T
        return rows[0], rows[1]

    rate, shift = renewal.newton(
        radius_and_slope, generator, points, guess=guess, lowest=lowest, last_step=last_step
    )
    if not basis.complete:  # leaving a snapshot out says nothing at it, where R is exact
        error = (
            np.minimum(error, 1e100) * np.minimum(1, distance(basis, points, shift) / _BESIDE) ** 2
        )
    lost = ~np.isfinite([rate, *error, imbalance, *gradient.T]).all(axis=0)
    rate[lost], gradient[lost], error[:, lost] = lowest[lost], 0, np.inf
    return Estimates(rate, gradient, error[0], error[1], np.where(lost, 0, imbalance), shift)


def distance(basis: Basis, points: Floats, shift: Floats) -> Floats:
    """To the nearest of the three newest snapshots."""
    return np.asarray(distances(basis.generator, basis.snapshots[-3:], points, shift).min(axis=0))


def distances(generator: Generator, snapshots: Floats, points: Floats, shift: Floats) -> Floats:
    """[snapshot, point], with rates and λ taken relatively."""
    snapshots = snapshots[:, None]
    units = np.abs(snapshots) + 1e-300
    units[..., [generator.is_share(axis) for axis in range(points.shape[1])] + [False]] = 1
    units[..., -1] = np.maximum(units[..., -1], generator.least_scale(snapshots[..., :-1]))
    gaps = np.abs(np.column_stack([points, shift]) - snapshots)
    return np.asarray((np.minimum(gaps, units) / units).sum(axis=2))


def _renewal(basis: Basis, points: Floats, shift: Floats) -> Floats:
    """Rows: the radius, ∂radius/∂λ, the errors in W and its slopes, the imbalance, and ∇W."""
    generator, tails = basis.generator, [min(tail, basis.size - 1) for tail in _TAILS]
    right, left = _solve(basis, points, shift, 0 if basis.complete else tails[-1])
    mu = generator.value("mu", points)[:, None, None]
    matrix, responses = mu * (basis.counts @ right[:, :2].mT), right[:, 2:]
    radius, x, y = renewal.lasting(matrix, right[:, :2], mu * left)

    # pulls[term, point]·x is the change in the radius with that term's weight.
    pulls = -(y @ basis.terms)
    slope = (pulls[-1] * x).sum(axis=1)
    # Far below 1 the radius hardly depends on λ, and its slope is noise.
    reach = 4 * (np.abs(shift) + generator.ceiling(points))
    slope = np.where(radius < 0.9, np.minimum(slope, (radius - 1) / reach), slope)
    weights = [generator.weight_slopes(points, axis) for axis in range(generator.strategy_axes)]
    by_strategy = np.einsum("spk,kpv->spv", weights, pulls[:-1])
    gradient = -(by_strategy * x).sum(axis=2) / slope
    if basis.complete:
        return np.array([radius, slope, *np.zeros((3, len(points))), *gradient])

    # Beside a stray pole W can be right while its slope is not, so both are probed.
    along_w = by_strategy + gradient[..., None] * pulls[-1]
    slope_probes = np.einsum("ptv,spv->spt", responses, along_w)
    probes = np.concatenate([y[None, :, -tails[-1] :], slope_probes])
    moves = []
    for tail in tails:
        try:  # what would go from x with the last few vectors, by the Schur complement
            share = np.linalg.solve(responses[:, -tail:, -tail:].mT, x[:, -tail:, None])[..., 0]
        except np.linalg.LinAlgError:
            share = np.full((len(points), tail), np.nan)
        moves.append(np.abs((probes[..., -tail:] * share).sum(axis=2)))
    # The median, because any one smaller basis may have a stray pole near the point.
    error, *slope_errors = np.sort(moves, axis=0)[1] / np.abs(slope)
    # R has no negative entry. One that appears shows that λ is on the wrong side of a pole, where
    # all the smaller bases may agree.
    error = np.maximum(error, (matrix.diagonal(axis1=1, axis2=2).min(axis=1) - _NEGATIVE) / slope)
    # A stray pole also makes roots, which are so steep that they seem accurate. But no patch sends
    # out more than μK founders in unit time, and log R is convex, which bounds the true slope.
    most = mu[:, 0, 0] * generator.fixed["capacity"]
    too_steep = -slope * shift / radius > 2 * np.log(2 * most / (shift * radius))
    error[too_steep & (shift > 0) & (radius > 0.5)] = np.inf
    imbalance = _imbalance(basis, points, shift, left)
    return np.array([radius, slope, error, np.max(slope_errors, axis=0), imbalance, *gradient])


def _imbalance(basis: Basis, points: Floats, shift: Floats, left: Floats) -> Floats:
    """The mean residual of (λ − T)ᵀy = C over the full patches, as a share of K.

    It is 0 where migrants leave faster than any patch can grow.
    """
    generator = basis.generator
    weights = np.column_stack([generator.weights(points), shift])
    counted = np.einsum("pv,pfv->pf", weights @ basis.from_full, left)
    # The full patches have K/2 of each phenotype on average.
    residual = np.abs(counted / generator.fixed["capacity"] - 0.5).max(axis=1)
    can_fill = generator.value("mu", points) < generator.ceiling(points)
    return np.where(can_fill, residual, 0)


def _solve(basis: Basis, points: Floats, shift: Floats, tail: int) -> tuple[Floats, Floats]:
    """[point, side, vector]: from the right for U and the last `tail` vectors; left for C."""
    size, terms = basis.size, basis.terms.reshape(len(basis.terms), -1)
    weights = np.column_stack([basis.generator.weights(points), shift])
    right = np.zeros((len(points), 2 + tail, size))
    right[:, :2] = np.tensordot(basis.generator.landing(points), basis.founders, (1, 1))
    right[:, 2:, size - tail :] = np.eye(tail)
    left = np.repeat(basis.counts[None], len(points), axis=0)
    step = _ENTRIES_AT_ONCE // size**2 + 1
    for first in range(0, len(points), step):
        matrices = (weights[first : first + step] @ terms).reshape(-1, size, size)
        # NumPy's batched solve would factorise twice. Each transpose is a Fortran view, which
        # LAPACK overwrites with its solution.
        for i, matrix in enumerate(matrices, first):
            factors, pivots, _, _ = dgesv(matrix.T, left[i].T, overwrite_a=True, overwrite_b=True)
            dgetrs(factors, pivots, right[i].T, trans=1, overwrite_b=True)
    return right, left
