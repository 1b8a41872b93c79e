"""The next-generation matrix R(λ), by block tridiagonal elimination (the block Thomas algorithm).

R counts the founders that one founder's patch sends out, each discounted by exp(−λt). W is the λ at
which its spectral radius is 1. No event changes a patch's size by more than one, so the equations
for what a patch will send out link each level only to the two beside it.

This is the plain twin of kernel.c.
"""

from typing import NamedTuple

import numpy as np

from ..parameters import Floats
from .projection import STEPS, Projection


class Problem(NamedTuple):
    """Many points. Rates come in pairs: in an empty patch and in a full one."""

    shift: Floats  # [point]: λ
    rates: Floats  # [point, environment, move, pair]
    founding: Floats  # [point, environment, phenotype, pair]
    weather: Floats  # [point, environment, next environment]: rates, with rows that sum to 0
    landing: Floats  # [point, environment]


class Radius(NamedTuple):
    """The spectral radius of R, and its derivatives. It is NaN where d is plainly too small."""

    radius: Floats
    by_shift: Floats
    # [point, environment, move]: by the rate of a birth that takes the place of another birth.
    # It is 0 for the other moves.
    by_rate: Floats


def eliminate(problem: Problem, projection: Projection, capacity: int, d: int) -> Radius:
    """With d functions on each level. Vectors there have d entries for each environment."""
    points, environments = problem.landing.shape
    size, tables = environments * d, projection.moves[:capacity, :d, :, :d]

    def block(n: int, step: int) -> Floats:
        """[point, size, size]: the rates of the moves from level n to level n + step."""
        rates = (problem.rates @ [1 - n / capacity, n / capacity]) * (step == STEPS)
        each, whole = np.tensordot(rates, tables[n - 1], (2, 1)), np.zeros((points, size, size))
        for e in range(environments):
            whole[:, e * d : (e + 1) * d, e * d : (e + 1) * d] = each[:, e]
        return whole

    # Going down. What level n sends out is `from_below` times what level n − 1 does, plus `own`.
    discount = problem.shift[:, None, None] * np.eye(size) - np.kron(problem.weather, np.eye(d))
    from_below, own = np.zeros((points, size, size)), np.zeros((points, size, 2))
    levels, is_sound = [], np.ones(points, dtype=bool)
    for n in range(capacity, 0, -1):
        leaving = problem.founding @ [1 - n / capacity, n / capacity]
        sent = (leaving[:, :, None] * projection.counts[n - 1, :d]).reshape(points, size, 2)
        up = block(n, 1)
        inverse = np.linalg.inv(discount - block(n, 0) - up @ from_below)
        # For real patches this is positive. Too few polynomials can make a level grow by itself,
        # and R then loses every patch that gets there. Small levels are padded, and do not count.
        is_sound &= (np.linalg.slogdet(inverse).sign > 0) | (n + 1 < d)
        from_below, own = inverse @ block(n, -1), inverse @ (sent + up @ own)
        levels.append((inverse, from_below, own))

    founded = np.kron(problem.landing[:, None], projection.lone[:, :d])  # [point, founder, size]
    radius, founders, migrants = _lasting(founded @ own)

    # Going up. `patches` is the time that founders spend on a level, and `value` what they send
    # out from there. A change in a rate changes the radius by patches × change × value.
    entering, value = founders[:, None] @ founded, np.zeros((points, size, 1))
    born = np.zeros((points, environments, len(STEPS), d))
    by_shift, by_rate = np.zeros(points), np.zeros(born.shape[:3])
    for n, (inverse, from_below, own) in enumerate(reversed(levels), start=1):
        patches, value = entering @ inverse, from_below @ value + own @ migrants[..., None]
        by_shift -= (patches @ value)[:, 0, 0]
        by_rate += (born @ value.reshape(points, environments, d, 1))[..., 0]
        moved = np.tensordot(patches.reshape(points, environments, d), tables[n - 1], 1)
        born = (1 - n / capacity) * moved * (STEPS > 0)[:, None]
        entering = (problem.rates[..., :1] * born).sum(axis=2).reshape(points, 1, size)
    return Radius(np.where(is_sound, radius, np.nan), by_shift, by_rate)


def _lasting(matrices: Floats) -> tuple[Floats, Floats, Floats]:
    """The larger eigenvalue of each 2 × 2 matrix, and its two vectors, whose product is 1."""
    (p, q), (r, s) = matrices.transpose(1, 2, 0)
    half = (p - s) / 2
    root = np.sqrt(np.maximum(half**2 + q * r, 0))
    big = root + np.abs(half) + 1e-150
    length = np.sqrt(np.abs(big**2 + q * r))
    left = np.where(half >= 0, [big, q], [r, big]) / length
    right = np.where(half >= 0, [big, r], [q, big]) / length
    return (p + s) / 2 + root, left.T, right.T
