"""The vectors that the fast path projects on.

A *snapshot* factorises λ − T at one point. It keeps the solutions of (λ − T)x = U and
(λ − T)ᵀy = C, and some of their derivatives, which cost a sixteenth of a factorisation each.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from ..parameters import Floats
from .generator import Generator
from .renewal import perron

MOST_VECTORS, LARGEST_SNAPSHOT = 168, 8  # on each side
_ORDERS_IN_RHO = (4, 2, 1)  # when none, one or both of μ and ε vary too
_NEW = 1e-8  # the least part of a vector that counts as a new direction


class Basis:
    """Rows that are orthonormal under a weighted inner product."""

    def __init__(self, weights: Floats) -> None:
        self.weights = weights
        self.rows = np.empty((MOST_VECTORS, len(weights)))  # untouched rows cost no memory

    def extend(self, size: int, vectors: list[Floats]) -> int:
        """Adds what is new in each vector after the first `size` rows; returns the new size."""
        for vector in vectors[: min(self.rows.shape) - size]:
            known, lengths = self.rows[:size], [np.sqrt(vector * self.weights @ vector)]
            while len(lengths) < 2 or (len(lengths) < 3 and lengths[1] < 1e-3 * lengths[0]):
                vector = vector - (known @ (vector * self.weights)) @ known
                lengths.append(np.sqrt(vector * self.weights @ vector))
            # What is left of a repeated vector is rounding, which would only add stray poles.
            if lengths[-1] > _NEW * lengths[0]:
                self.rows[size] = vector / lengths[-1]
                size += 1
        return size


def snapshot(
    generator: Generator, point: Floats, shift: float, varying: Sequence[int]
) -> tuple[list[Floats], list[Floats]]:
    """Right vectors and left vectors."""
    factors = generator.factorise(generator.rates(point), shift)
    right, left = factors.solve(generator.founding(point).T), factors.solve(generator.counts.T, "T")
    # W depends on the lasting mix of founders alone, so only its derivatives are worth a solve.
    _, (founders,), (worth,) = perron((generator.counts @ right)[None])
    terms = [generator.by_rho, *(generator.outflows[each] for each in varying)]
    by_right = _derivatives(right @ (founders / founders.max()), terms, shift, factors.solve)
    solve_left, transposed = partial(factors.solve, trans="T"), [term.T for term in terms]
    by_left = _derivatives(left @ (worth / worth.max()), transposed, shift, solve_left)
    return [*right.T, *by_right], [*left.T, *by_left]


def _derivatives(
    solution: Floats, terms: list[sparse.sparray], shift: float, solve: Callable[[Floats], Floats]
) -> list[Floats]:
    """By λ, by each of the other terms, then by ρ, whose term comes first; all up to factors.

    Those by ρ lean a little toward λ, which keeps the error check alive where ρ has no effect.
    """
    by_rho, *others = terms
    found = [solve(solution), *(solve(term @ solution) for term in others)]
    for _ in range(_ORDERS_IN_RHO[len(others)]):
        solution = solve(by_rho @ solution + 0.1 * shift * solution)
        found.append(solution)
    # A curve has few snapshots, at values of λ that are only guesses, so it gains by a mixed one.
    return found if others else [*found, solve(found[1])]
